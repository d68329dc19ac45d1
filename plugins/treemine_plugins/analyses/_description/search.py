"""Finds rows by their score, with no minsup: docs/explain.md, "The search"."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from treemine import Forest, Kind, Pattern
from treemine.plugin import Nodes
from treemine_plugins.analyses._description._describer import Gain
from treemine_plugins.analyses._description.description import Description, Share
from treemine_plugins.analyses._description.seeds import seeds

#: The steps that finding a stage's first row may take: a fixed number, and more for each node.
_STEPS, _STEPS_A_NODE = 40_000_000, 60
_LATER_STEPS = 0.15  # as a share of those, that each further row adds
_MOST_A_MATCH = {True: 4000, False: 40}  # the worth of one match: at flat prices, and otherwise
#: An embedded pattern says less than an induced one, and must be worth more to be chosen instead.
_LESS_SAID = 0.6
#: In dependency trees and in Penn's. It would be a part of every construction.
_PUNCTUATION = ("punct", "PUNCT", ".", ",", ":", "``", "''")

Report = Callable[[str, float, float], None]


class Finding(NamedTuple):
    """A pattern that was taken."""

    pattern: Pattern
    matches: Nodes  #: a row for each root, with a data node for each node of the pattern
    support: int
    share: Share


@dataclass(order=True)
class _Lead:
    """A seed, and the best that is known of it. The most promising is the least."""

    rank: tuple[float, int, int]  #: minus its worth, and the numbers of its seed and kind
    pattern: Pattern | None = field(default=None, compare=False)
    turn: int = field(default=-1, compare=False)  #: how many rows there were when it was proposed
    exact: bool = field(default=False, compare=False)  #: whether its worth is more than an estimate


class Search:
    """Lazy greedy choice among seeds.

    A pattern's worth only falls as rows are taken. So a seed is climbed again, and its pattern
    matched against all the data, only when what it was last worth is more than any other's.
    """

    def __init__(
        self, forest: Forest, kinds: Sequence[Kind], by_trees: bool, report: Report
    ) -> None:
        """`kinds` has the kind to prefer, and perhaps an embedded one that may stand in for it."""
        self._forest, self._kinds, self._by_trees, self._report = forest, kinds, by_trees, report
        #: A climb among embedded patterns keeps only those that need wrappers. So where every row
        #: is to be embedded, the others come from a climb among induced ones.
        self._climbs = kinds if kinds[0].induced else [Kind.of("induced", kinds[0].ordered), *kinds]
        report("counting labels", 0, 1)
        self._description = Description(forest)
        self._whole = forest.domain.name == "phylogenies" and kinds[0].induced
        is_treebank = forest.domain.name == "sentences"
        self._muted = [forest.ids[n] for n in _PUNCTUATION if is_treebank and n in forest.ids]
        self._least = 2 if len(forest.records) < 10 else 3
        self._seeds = [
            s for s in seeds(forest, self._least) if forest.label[s[0]] not in self._muted
        ]
        self._found: list[Finding] = []
        self._gains: dict[Pattern, Gain | None] = {}  # of this turn
        self._steps = 0  # that are left

    def findings(self, rows: int) -> list[Finding]:
        """Up to `rows` patterns, each the best addition that was found to those before it."""
        for stage in self._description.stages():
            if len(self._found) < rows:
                self._run_stage(stage.flat, rows)
        return self._found

    def _run_stage(self, flat: bool, rows: int) -> None:
        # What is in less than one record in a hundred is no part of the schema.
        least = max(self._least, len(self._forest.records) // 100 * flat)
        leads = [
            _Lead((-len(seed) * _MOST_A_MATCH[flat], number, kind))
            for number, seed in enumerate(self._seeds)
            for kind in range(len(self._climbs))
            if len(seed) >= least
        ]
        heapq.heapify(leads)
        self._steps = steps = _STEPS + _STEPS_A_NODE * len(self._forest)
        while len(self._found) < rows and not self._description.stage_is_over:
            self._gains = {}
            pattern = self._best(leads, least, f"finding row {len(self._found) + 1}")
            gain = self._gains[pattern] if pattern else None
            if not pattern or not gain or self._description.ends_stage(gain):
                return
            found = self._description.match(pattern)
            share = self._description.take(found)
            self._found.append(Finding(pattern, found.images, self._support(found.images), share))
            self._steps = max(0, self._steps) + round(_LATER_STEPS * steps)

    def _best(self, leads: list[_Lead], least: int, task: str) -> Pattern | None:
        """Brings the first lead up to date until it stays the first."""
        turn, steps = len(self._found), max(1, self._steps)
        resting: list[_Lead] = []
        while leads:
            lead = leads[0]
            if lead.turn == turn and lead.exact:
                for other in resting:
                    heapq.heappush(leads, other)
                return lead.pattern
            self._report(task, min(steps, steps - self._steps), steps)
            if lead.turn != turn and self._steps > 0:
                worth, pattern = self._proposal(lead, least)
                exact = False
            else:
                worth, pattern, exact = self._worth(lead.pattern), lead.pattern, True
            _, seed, kind = lead.rank
            if worth > 0:
                rank = -worth * _LESS_SAID**kind, seed, kind
                heapq.heapreplace(leads, _Lead(rank, pattern, turn, exact))
            elif heapq.heappop(leads).pattern and exact:
                resting.append(_Lead(lead.rank, turn=turn))  # it may give another one next turn
        return None

    def _proposal(self, lead: _Lead, least: int) -> tuple[float, Pattern | None]:
        seed, kind = self._seeds[lead.rank[1]], self._climbs[lead.rank[2]]
        style = kind.induced, kind.ordered, self._whole, self._muted
        worth, labels, parents, steps = self._description.kernel.propose(seed, least, *style)
        self._steps -= steps
        names = [self._forest.names[label] for label in labels]
        kind = kind if kind in self._kinds else self._kinds[0]
        return worth, Pattern(names, parents, kind) if len(labels) > 1 else None

    def _worth(self, pattern: Pattern | None) -> float:
        """In all the data; 0 for a pattern that would be no row."""
        if pattern is None:
            return 0
        if pattern not in self._gains:
            found = self._description.match(pattern)
            matches, gain = found.images, self._description.kernel.gain(found)
            self._steps -= matches.size
            stands_in = pattern.kind is not self._kinds[0]
            fit = (
                gain.bits > 0
                and self._support(matches) >= self._least
                and not (stands_in and 4 * gain.loose > len(matches))
                and not (stands_in and 4 * gain.wrapped < len(matches))
                and not (len(pattern) == 2 and self._forest.is_value[matches[0, 1]])
                and not self._repeats(pattern, gain)
            )
            self._gains[pattern] = gain if fit else None
        known = self._gains[pattern]
        return known.worth if known else 0

    def _support(self, matches: Nodes) -> int:
        trees = self._forest.roots.searchsorted(matches[:, 0], "right")
        return len(np.unique(trees)) if self._by_trees else len(matches)

    def _repeats(self, pattern: Pattern, gain: Gain) -> bool:
        """Whether earlier rows have a good part of its matches, and nearly all that it says."""
        if self._whole or gain.novelty > 0.8:
            return False
        new = set(_edges(pattern)).difference(*(_edges(row.pattern) for row in self._found))
        return 10 * len(new) <= len(pattern)


def _edges(pattern: Pattern) -> Iterator[tuple[str, str]]:
    for label, parent in zip(pattern.labels[1:], pattern.parents[1:], strict=True):
        yield pattern.labels[parent], label
