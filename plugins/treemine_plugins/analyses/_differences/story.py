"""A change in words, with the nodes that place it and an example from each side."""

from typing import NamedTuple

import numpy as np

from treemine import Pattern, Quote
from treemine.plugin import Nodes
from treemine_plugins.analyses._differences.candidates import Path, pattern_of
from treemine_plugins.analyses._differences.changes import Change, Changes
from treemine_plugins.analyses._findings.wording import Wording

_NEARLY_ALL = 0.9  # of the changed nodes, which an ancestor's label must be above to place them
_ANCESTORS = 4  # the most that are named
_CHOICES = 40  # matches, of which one becomes the example
_LINES_ON_PAGE, _LINES_IN_TERMINAL = 10, 2  # of an example
_LONGEST_LABEL = 80  # characters


class Example(NamedTuple):
    """A place on one side."""

    brief: Quote
    whole: Quote
    is_match: bool  #: if not, the side has no match, and this is a place that does without


class Story(NamedTuple):
    """What is shown of a change."""

    pattern: Pattern
    direction: str  #: `appeared`, `more common`, `less common` or `went missing`
    claim: str  #: what the counts count
    sentence: str
    remarks: list[str]  #: sentences that place it
    followers: list[str]  #: a sentence for each change that comes with it
    examples: list[Example | None]  #: here and there


class Teller:
    """Tells the changes between two sides."""

    def __init__(self, changes: Changes, examples: bool) -> None:
        self._sides, self._candidates = changes.sides, changes.candidates
        self._both, self._examples = self._sides.both, examples
        self._wordings = Wording(self._sides.here), Wording(self._sides.there)

    def story(self, change: Change) -> Story:
        paths, remarks = change.candidate.paths, []
        if above := self._ancestors(change.affected):
            remarks.append(f"It is under {_path(above)}.")
        if callee := self._callee(change):
            paths += ((paths[0][0], callee),)
            remarks.append(f"Its only call is to {_path((callee,))}.")
        pattern = pattern_of(paths, self._candidates.kind)
        return Story(
            pattern,
            _direction(change),
            self._claim(change),
            self._sentence(change),
            remarks,
            list(map(self._sentence, change.followers)),
            [self._example(change, pattern, side) for side in (0, 1)],
        )

    def _sentence(self, change: Change) -> str:
        here, there = (
            f"{hits:,} of {trials:,} {side} ({percent(hits / trials)})"
            for hits, trials, side in zip(
                change.hits, change.trials, ("here", "there"), strict=True
            )
        )
        return f"{_direction(change).capitalize()}: {self._claim(change)} in {here} and {there}."

    def _claim(self, change: Change) -> str:
        both, (branch, given, copies, first) = self._both, change.candidate
        if len(branch) == 1:
            return f"a {both.domain.tree} is {_path(branch)}"
        root, own = _path(branch[:1]), _path(branch[1:])
        if copies > 1:
            return f"{root} with {own} has {copies} or more of them"
        if given:
            order = (" before it" if first else " after it") * self._candidates.kind.ordered
            return f"{root} with {_path(given[0][1:])} also has {own}{order}"
        is_value = both.is_value[both.nodes(both.ids[branch[-1]])].all()
        verb = "is" if is_value and self._candidates.kind.induced else "has"
        return f"{_path(branch[:-1])} {verb} {_path(branch[-1:])}"

    def _ancestors(self, nodes: Nodes) -> Path:
        """The labels above nearly all of these nodes, as far up as they agree."""
        both, enough = self._both, _NEARLY_ALL * len(nodes)
        path: Path = ()
        while len(path) < _ANCESTORS:
            nodes = both.parent[nodes][both.parent[nodes] >= 0]
            counts = np.bincount(both.label[nodes], minlength=1)
            if counts.max() < enough:
                break
            nodes = nodes[both.label[nodes] == counts.argmax()]
            path = (both.names[counts.argmax()], *path)
        return path

    def _callee(self, change: Change) -> str | None:
        """The one call that each matching span makes, if the change is in the span itself.

        A span that only wraps a call spends its own time on the way to the callee and back, or in
        the callee's queue. So the callee belongs in the pattern, and adding it changes no count.
        """
        both, candidate = self._both, change.candidate
        if both.domain.name != "traces" or candidate.size != 2:
            return None
        children = np.flatnonzero(np.isin(both.parent, change.matches))
        labels = [both.names[label] for label in np.unique(both.label[children])]
        calls = [label for label in labels if _is_span(label)]
        if len(calls) != 1 or _is_span(candidate.branch[1]):
            return None
        callers = both.parent[children[both.label[children] == both.ids[calls[0]]]]
        return calls[0] if np.array_equal(np.sort(callers), change.matches) else None

    def _example(self, change: Change, pattern: Pattern, side: int) -> Example | None:
        wording, start = self._wordings[side], len(self._sides.here)
        if not self._examples or not wording.forest.origins:
            return None
        is_match = change.hits[side] > 0
        if not is_match and not change.candidate.context:
            return None
        if not is_match:
            pattern = pattern_of(change.candidate.context, pattern.kind)
        roots = change.matches if is_match else change.context
        roots = roots[(roots >= start) == side]
        embedding = self._candidates.matcher.embedding
        matches = [embedding(pattern, root) for root in roots[:: 1 + len(roots) // _CHOICES]]
        (images,) = wording.typical(np.array(matches) - side * start, 1)
        brief = wording.brief(images, _LINES_IN_TERMINAL)
        return Example(brief, wording.quoter.quote(images, _LINES_ON_PAGE), is_match)


def percent(share: float) -> str:
    """With a decimal where a whole number would say all, or none, and be wrong."""
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.01 else f"{share:.0%}"


def _direction(change: Change) -> str:
    if change.lead > 0:
        return "more common" if change.hits[1] else "appeared"
    return "less common" if change.hits[0] else "went missing"


def _is_span(label: str) -> bool:
    """Whether a label of a trace is an operation, and no leaf that `dataset.traces` adds."""
    return label != "error" and not label.startswith("own time > ")


def _path(labels: Path) -> str:
    short = (one if len(one) <= _LONGEST_LABEL else f"{one[:_LONGEST_LABEL]}…" for one in labels)
    return " > ".join(f"`{one if one.isprintable() else repr(one)[1:-1]}`" for one in short)
