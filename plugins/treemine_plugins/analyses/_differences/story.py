"""A change in words, with the nodes that place it and an example from each side."""

from math import floor, log10
from typing import NamedTuple

import numpy as np

from treemine import Pattern, Quote
from treemine.plugin import Nodes
from treemine_plugins.analyses._differences.candidates import Path, pattern_of
from treemine_plugins.analyses._differences.changes import Change, Changes
from treemine_plugins.analyses._differences.spans import bands, only_callee
from treemine_plugins.analyses._findings.wording import Wording

_NEARLY_ALL = 0.9  # of the changed nodes, which an ancestor's label must be above to place them
_ANCESTORS, _ANCESTORS_LENGTH = 4, 40  # labels, and characters; past either, no more are named
_CHOICES = 40  # matches, of which one becomes the example
_LINES_ON_PAGE, _LINES_IN_TERMINAL = 10, 2  # of an example
_LONGEST_LABEL = 100  # characters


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
        self._bands = bands(self._both)
        self._wordings = Wording(self._sides.here), Wording(self._sides.there)

    def story(self, change: Change) -> Story:
        paths, remarks = change.candidate.paths, []
        if above := self._ancestors(change.affected):
            remarks.append(f"It is under {_path(above)}.")
        is_slowness = change.candidate.size == 2 and paths[0][1] in self._bands
        if is_slowness and (callee := only_callee(self._both, change.matches)):
            paths += ((paths[0][0], callee),)  # every match has it, so no count changes
            remarks.append(f"Its only call is to {_path((callee,))}.")
        pattern = pattern_of(paths, self._candidates.kind)
        examples = [self._example(change, pattern, side) for side in (0, 1)]
        if (example := examples[change.lead < 0]) and example.brief.template not in (None, "…"):
            remarks = [f"It is written {_path((str(example.brief.template),))}.", *remarks]
        return Story(
            pattern,
            _direction(change),
            self._claim(change),
            self._sentence(change),
            remarks,
            list(map(self._sentence, change.followers)),
            examples,
        )

    def _sentence(self, change: Change) -> str:
        cases = "spans" if self._both.domain.name == "traces" and change.edges else "cases"
        here, there = (
            f"{hits:,} of {trials:,} {side} ({percent(hits / trials)})"
            for hits, trials, side in zip(
                change.hits, change.trials, (f"{cases} here", "there"), strict=True
            )
        )
        return f"{_direction(change).capitalize()}: {self._claim(change)} in {here} and {there}."

    def _claim(self, change: Change) -> str:
        both, (branch, given, copies, first) = self._both, change.candidate
        if len(branch) == 1:
            return f"a {both.domain.tree} holds {_path(branch)}"
        root, own = _path(branch[:1]), _path(branch[1:])
        if copies > 1:
            return f"{root} with {own} has {copies} or more of them"
        if given:
            order = (" before it" if first else " after it") * self._candidates.kind.ordered
            return f"{root} with {_path(given[0][1:])} also has {own}{order}"
        verb = "is" if self._candidates.ends_in_value(branch) else "has"
        return f"{_path(branch[:-1])} {verb} {_path(branch[-1:])}"

    def _ancestors(self, nodes: Nodes) -> Path:
        """The labels above nearly all of these nodes, as far up as they agree."""
        both, enough = self._both, _NEARLY_ALL * len(nodes)
        path: Path = ()
        while len(path) < _ANCESTORS and sum(map(len, path)) < _ANCESTORS_LENGTH:
            nodes = both.parent[nodes][both.parent[nodes] >= 0]
            counts = np.bincount(both.label[nodes], minlength=1)
            if counts.max() < enough or (both.label[both.roots] == counts.argmax()).all():
                break  # a root that every tree has places nothing
            nodes = nodes[both.label[nodes] == counts.argmax()]
            path = (both.names[counts.argmax()], *path)
        return path

    def _example(self, change: Change, pattern: Pattern, side: int) -> Example | None:
        wording, start = self._wordings[side], len(self._sides.here)
        if not self._examples or not wording.forest.origins:
            return None
        is_match = change.hits[side] > 0
        if not is_match and not change.candidate.context:
            return None
        if not is_match:
            pattern = pattern_of(change.candidate.context, pattern.kind)
        roots = self._candidates.nodes(change.candidate.paths) if is_match else change.context
        roots = roots[(roots >= start) == side]
        embedding = self._candidates.matcher.embedding
        matches = [embedding(pattern, root) for root in roots[:: 1 + len(roots) // _CHOICES]]
        (images,) = wording.typical(np.array(matches) - side * start, 1)
        brief = wording.brief(images, _LINES_IN_TERMINAL)
        return Example(brief, wording.quoter.quote(images, _LINES_ON_PAGE), is_match)


def percent(share: float) -> str:
    """With decimals where a whole number would say all, or none, and be wrong."""
    rest = min(share, 1 - share)
    return f"{share:.{0 if not 0 < rest < 0.01 else -floor(log10(rest)) - 2}%}"


def _direction(change: Change) -> str:
    if change.lead > 0:
        return "more common" if change.hits[1] else "appeared"
    return "less common" if change.hits[0] else "went missing"


def _path(labels: Path) -> str:
    short = (one if len(one) <= _LONGEST_LABEL else f"{one[:_LONGEST_LABEL]}…" for one in labels)
    return " > ".join(f"`{one if one.isprintable() else repr(one)[1:-1]}`" for one in short)
