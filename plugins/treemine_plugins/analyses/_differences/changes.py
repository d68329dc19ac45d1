"""From tested candidates to a few rows: docs/compare.md, "Which rows are listed"."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from treemine import Kind
from treemine.plugin import Nodes
from treemine_plugins.analyses._differences.candidates import Candidate, Candidates, Path
from treemine_plugins.analyses._differences.evidence import LEVEL, Evidence
from treemine_plugins.analyses._differences.pairs import Pairs
from treemine_plugins.analyses._differences.sides import Sides
from treemine_plugins.analyses._differences.spans import bands

_MOST_WEIGHED = 400  # changes, from the best down, that may become rows or be folded into them
_PER_NODE = 0.7  # what each node after the second leaves of a change's rank
_LOWEST_BAND = 1 / 3  # what is left of it in the lowest band of time, which any jitter crosses
_FEWEST_LEFT = 5  # nodes on each side, for them to tell whether a change remains


@dataclass
class Change:
    """A candidate with its figures. Pairs are for here and there, and nodes are of both sides."""

    candidate: Candidate
    matches: Nodes
    context: Nodes
    hits: tuple[int, int]
    trials: tuple[int, int]
    units: tuple[int, int]  #: of evidence, that have a node of the context
    p: float
    followers: list["Change"] = field(default_factory=list)  #: the changes that come with it

    @property
    def shares(self) -> tuple[float, float]:
        return self.hits[0] / self.trials[0], self.hits[1] / self.trials[1]

    @cached_property
    def lead(self) -> float:
        """The share here less the share there."""
        return self.shares[0] - self.shares[1]

    @cached_property
    def amount(self) -> float:
        """How much changed. The error is taken off, so that of equal changes the surer leads."""
        errors = 1 if self.p <= LEVEL else 2
        amount = abs(self.lead) - errors * _error(self.shares, self.units)
        return amount * _PER_NODE ** max(0, self.candidate.size - 2)

    @cached_property
    def holds(self) -> NDArray[np.bool_]:
        """For each node of the context, whether it is a match."""
        return np.isin(self.context, self.matches, assume_unique=True)

    @cached_property
    def affected(self) -> Nodes:
        """The nodes with the branch, or those without: whichever one side has fewer of."""
        misses = [trials - hits for hits, trials in zip(self.hits, self.trials, strict=True)]
        nodes: Nodes = self.context[self.holds == (min(self.hits) <= min(misses))]
        return nodes

    @cached_property
    def edges(self) -> set[Path]:
        return {edge for path in self.candidate.paths for edge in pairwise(path)}


class Changes:
    """Tests the candidates of two sides."""

    def __init__(self, sides: Sides, kind: Kind, progress: Callable[[str, float, float], None]):
        self.sides, self._bands = sides, bands(sides.both)
        self.pairs = Pairs(sides)
        progress("matching", 0, 2)
        self.candidates = Candidates(sides.both, kind)
        self.tested = len(self.candidates.simple) + len(self.candidates.larger)
        progress("testing", 1, 2)
        #: `factor` corrects the p of a simple pattern.
        simple, self.factor = self._test(self.candidates.simple)
        larger, _ = self._test(self.candidates.larger)
        changes = [*self._placed(simple), *_unexplained(larger, simple)]
        self._changes = sorted(changes, key=self._rank)

    def _placed(self, simple: list[Change]) -> list[Change]:
        """Without the lone labels that also stand below others, if a row may say where."""
        both = self.sides.both
        edges = (one.candidate.branch for one in simple if one.p <= LEVEL and one.edges)
        inner = {both.names[label] for label in np.unique(both.label[both.parent >= 0])}
        placed = inner & {label for edge in edges for label in edge}
        return [one for one in simple if one.edges or one.candidate.branch[0] not in placed]

    def _rank(self, change: Change) -> tuple[float, float, int, int]:
        """Of equal changes, the longer time or the rarer value is the news."""
        weight = round(self.weight(change), 9)
        return max(change.p, LEVEL), -weight, -self._band(change), sum(change.hits)

    def _band(self, change: Change) -> int:
        """Which band of time has changed, from 1 up; 0 if the change is not in a band."""
        leaf = change.candidate.branch[-1]
        return self._bands.index(leaf) + 1 if leaf in self._bands else 0

    def weight(self, change: Change) -> float:
        """What a change is ranked by, among those that are significant."""
        is_jitter = len(self._bands) > 1 and self._band(change) == 1
        return change.amount * (_LOWEST_BAND if is_jitter else 1)

    def _test(self, candidates: list[Candidate]) -> tuple[list[Change], int]:
        nodes, matches, sides = self.candidates.nodes, self.candidates.matches, self.sides
        contexts = {paths: at for at, paths in enumerate({c.context: 0 for c in candidates})}
        hits = sides.by_unit([matches(one) for one in candidates])
        trials = sides.by_unit([nodes(paths) for paths in contexts])
        column = np.array([contexts[one.context] for one in candidates], np.intp)
        evidence = Evidence(hits, trials, column, sides.is_here)
        parts = 4 if self.pairs else 2  # simple and larger patterns, with pairs and without
        p, factor = evidence.p(both_ways=True, parts=parts)
        if self.pairs:
            p = np.minimum(p, self.pairs.p(hits, trials, column, evidence.total, parts))
        counts = (map(tuple, one.T.tolist()) for one in (*evidence.total, evidence.units))
        changes = [
            Change(one, matches(one), nodes(one.context), hits, trials, units, p)
            for one, p, hits, trials, units in zip(candidates, p.tolist(), *counts, strict=True)
            if hits[0] * trials[1] != hits[1] * trials[0]
        ]
        return changes, factor

    def rows(self, most: int) -> list[Change]:
        """The best changes, each with the later ones that follow from it."""
        rows: list[Change] = []
        said: set[tuple[Path, bool]] = set()
        for change in self._changes[:_MOST_WEIGHED]:
            if change.p > LEVEL and len(rows) == most:
                break
            gist = change.candidate.branch[-2:], change.lead > 0
            if gist in said:
                continue
            said.add(gist)
            if earlier := next((row for row in rows if self._follows(change, row)), None):
                same_span = change.candidate.branch[-2:-1] == earlier.candidate.branch[-2:-1]
                is_implied = same_span and 0 < self._band(change) < self._band(earlier)
                earlier.followers += [change] * (change.p <= LEVEL and not is_implied)
            elif len(rows) < most:
                rows.append(change)
        return rows

    def _follows(self, change: Change, row: Change) -> bool:
        """Whether `change` is gone once the nodes that `row` affects are set aside."""
        trees = self.sides.tree_of_node
        own, other = change.candidate.branch, row.candidate.branch
        same_way = (change.lead > 0) == (row.lead > 0)
        if same_root := own[0] == other[0] and min(len(own), len(other)) > 1:
            aside = np.isin(change.context, row.affected, kind="table")
            # What took another's place is news, unless they are two values of one field.
            is_value = self.candidates.ends_in_value(own)
            if not (same_way or change.candidate.given or (is_value and own[:-1] == other[:-1])):
                return False
        else:
            aside = np.isin(trees[change.context], trees[row.affected], kind="table")
        side = change.context[~aside] >= len(self.sides.here)
        trials = np.bincount(side, minlength=2)
        if trials.min() < _FEWEST_LEFT:
            return same_way and same_root
        shares = np.bincount(side[change.holds[~aside]], minlength=2) / trials
        rest = (shares[0] - shares[1]) * np.sign(change.lead)
        return bool(max(2 * rest, rest + 2 * _error(shares, trials.tolist())) <= abs(change.lead))


def _unexplained(larger: list[Change], simple: list[Change]) -> list[Change]:
    """The significant larger changes that no smaller significant part of them shows as well."""
    by_edge: defaultdict[Path, list[Change]] = defaultdict(list)
    kept = []
    for change in sorted([*simple, *larger], key=lambda one: one.candidate.size):
        parts = (part for edge in change.edges for part in by_edge[edge])
        if change.p <= LEVEL and not any(_shows(part, change) for part in parts):
            by_edge[change.candidate.branch[-2:]].append(change)
            kept += [change] * (change.candidate.size > 2)
    return kept


def _shows(part: Change, whole: Change) -> bool:
    """A part shows it, unless the whole changed twice as much and has half of the changed nodes."""
    if part.candidate.size >= whole.candidate.size or not part.edges <= whole.edges:
        return False
    times = abs(whole.lead / part.lead)
    return times <= 2 or 2 * times * sum(whole.trials) < sum(part.trials)


def _error(shares: Iterable[float], sizes: Iterable[int]) -> float:
    """The standard error of the difference of two shares, after Agresti and Caffo."""
    pairs = zip(shares, sizes, strict=True)
    return sqrt(sum((n * p + 1) * (n * (1 - p) + 1) / (n + 2) ** 3 for p, n in pairs))
