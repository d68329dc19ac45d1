"""The small patterns that `compare` tests. They are chosen without a look at the sides."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from treemine import Forest, Kind, Pattern
from treemine.analysis import Matcher
from treemine.plugin import Nodes

_FEWEST = 4  # matches; no test could make anything of fewer
_LONGEST_PATH = 4  # nodes
_MOST_PATHS = 20_000, 3000, 1000  # of two, three and four nodes; the most common are taken
_COPIES = 2, 3, 4, 5, 10, 20  # of one child
_PAIRED = 24  # paths from one label, which are tried two at a time
_MOST_PAIRS, _MOST_PAIRED_NODES = 4000, 10**7
_FARTHEST = 32  # levels that an embedded edge spans, for it to be tried
#: Dates, times of day, long numbers and hexadecimal ids, which differ between any two samples.
_STAMP = re.compile(r"\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d|(?=[a-f]*\d)[\da-f]{8}")

Path = tuple[str, ...]  #: labels, from the top down


class Candidate(NamedTuple):
    """A question: of the nodes that have the branches `given`, how many have `branch` too?

    Each branch is a path from the root, so `a(b,c(d))` has `(a, b)` and `(a, c, d)`. A `branch` of
    one label asks how many of the trees hold that label, which some have as their root.
    """

    branch: Path
    given: tuple[Path, ...] = ()
    copies: int = 1  #: of `branch`
    first: bool = False  #: whether `branch` stands before the others, in an ordered pattern

    @property
    def paths(self) -> tuple[Path, ...]:
        own = (self.branch,) * self.copies
        return (*own, *self.given) if self.first else (*self.given, *own)

    @property
    def context(self) -> tuple[Path, ...]:
        """The paths of the pattern whose matches it is a share of; none for the trees."""
        if self.copies > 1:
            return (self.branch,)
        return self.given or (self.branch[:-1],) * (len(self.branch) > 1)

    @property
    def size(self) -> int:
        return 1 + sum(len(path) - 1 for path in self.paths)


def pattern_of(paths: tuple[Path, ...], kind: Kind) -> Pattern:
    labels, parents = [paths[0][0]], [-1]
    for path in paths:
        parents += [0, *range(len(labels), len(labels) + len(path) - 2)][: len(path) - 1]
        labels += path[1:]
    return Pattern(labels, parents, kind)


class Candidates:
    """The candidates in a forest, and their matches."""

    def __init__(self, forest: Forest, kind: Kind) -> None:
        self._forest, self.kind, self.matcher = forest, kind, Matcher(forest)
        self._lists: dict[tuple[Path, ...], Nodes] = {(): forest.roots}
        paths = list(self._paths())
        labels = [
            Candidate((forest.names[label],)) for label in np.unique(forest.label[forest.roots])
        ]
        #: A root's label, or a parent and its child.
        self.simple = self._matched(labels + [Candidate(path) for path in paths if len(path) == 2])
        self.larger = self._matched([Candidate(path) for path in paths if len(path) > 2])
        pairs = list(self._pairs(paths))
        self.larger += self._matched([*self._repeats(), *pairs])

    def nodes(self, paths: tuple[Path, ...]) -> Nodes:
        """The root list of some `paths`."""
        return self._lists[paths]

    def matches(self, candidate: Candidate) -> Nodes:
        """The nodes of its context that have its branch."""
        nodes, roots = self.nodes(candidate.paths), self._forest.roots
        if candidate.context:
            return nodes
        return roots[np.unique(roots.searchsorted(nodes, "right") - 1)]

    def ends_in_value(self, path: Path) -> bool:
        """Whether a path of two or more labels ends in a field and its value."""
        forest = self._forest
        ends = forest.nodes(forest.ids[path[-1]])
        ends = ends[forest.label[forest.parent[ends]] == forest.ids[path[-2]]]
        return bool(forest.is_value[ends].any())

    def _matched(self, candidates: list[Candidate]) -> list[Candidate]:
        """Those that have some matches, and that some nodes of their context do without."""
        wanted = (paths for one in candidates for paths in (one.paths, one.context))
        new = [paths for paths in dict.fromkeys(wanted) if paths not in self._lists]
        lists = self.matcher.root_lists(pattern_of(paths, self.kind) for paths in new)
        self._lists.update(zip(new, lists, strict=True))
        return [
            one
            for one in candidates
            if _FEWEST <= len(self.matches(one)) < len(self.nodes(one.context))
        ]

    def _paths(self) -> Iterator[Path]:
        forest, names = self._forest, self._forest.names
        label = forest.label.astype(np.int64)
        is_stamp = np.array([bool(_STAMP.search(name)) for name in names])
        top = np.flatnonzero(~(forest.is_value & is_stamp[label])).astype(np.int32)
        if not self.kind.induced:
            yield from self._distant(top)
        known: list[Path] = [(name,) for name in names]
        path = label[top]  # for each of `top`, the path that starts there, as an index into `known`
        for most in _MOST_PATHS:
            above = forest.parent[top]
            top, path = above[above >= 0], path[above >= 0]
            keys, path, counts = np.unique(
                path * len(names) + label[top], return_inverse=True, return_counts=True
            )
            common = np.argsort(-counts, kind="stable")[: min(most, np.sum(counts >= _FEWEST))]
            known = [(names[key % len(names)], *known[key // len(names)]) for key in keys[common]]
            number = np.full(len(keys), -1)
            number[common] = np.arange(len(common))
            top, path = top[number[path] >= 0], number[path][number[path] >= 0]
            yield from known

    def _distant(self, nodes: Nodes) -> Iterator[Path]:
        """Pairs of labels that are an ancestor and its descendant, and never parent and child."""
        forest, names = self._forest, self._forest.names
        below, levels = forest.label[nodes].astype(np.int64), []
        for _ in range(_FARTHEST):
            above = forest.parent[nodes]
            nodes, below = above[above >= 0], below[above >= 0]
            levels.append(below * len(names) + forest.label[nodes])
        keys, counts = np.unique(np.concatenate(levels), return_counts=True)
        counts[np.isin(keys, levels[0])] = 0
        for key in keys[np.argsort(-counts)[: min(_MOST_PATHS[0], np.sum(counts >= _FEWEST))]]:
            yield names[key % len(names)], names[key // len(names)]

    def _repeats(self) -> Iterator[Candidate]:
        forest, names = self._forest, self._forest.names
        below = forest.parent >= 0
        keys = forest.parent[below].astype(np.int64) * len(names) + forest.label[below]
        keys, counts = np.unique(keys, return_counts=True)
        parents, children = np.divmod(keys, len(names))
        edges = forest.label[parents].astype(np.int64) * len(names) + children
        for copies in _COPIES:
            found, times = np.unique(edges[counts >= copies], return_counts=True)
            for edge in found[times >= _FEWEST]:
                yield Candidate((names[edge // len(names)], names[edge % len(names)]), (), copies)

    def _pairs(self, branches: list[Path]) -> Iterator[Candidate]:
        """Two branches of one node, of those that vary most: they may have come together."""
        by_root: defaultdict[str, dict[object, Path]] = defaultdict(dict)
        varies: dict[Path, int] = {}
        for path in branches:
            matches = self.nodes((path,))
            everywhere = len(self._forest.nodes(self._forest.ids[path[0]]))
            varies[path] = min(len(matches), everywhere - len(matches))
            if self.kind.ordered and len(path) == 2:  # children that are always there can swap
                varies[path], by_root[path[0]][path] = len(matches), path
            elif varies[path] and len(path) < _LONGEST_PATH:
                by_root[path[0]].setdefault(matches.tobytes(), path)
        pairs = [
            pair
            for paths in by_root.values()
            for pair in (permutations if self.kind.ordered else combinations)(
                sorted(paths.values(), key=lambda path: -varies[path])[:_PAIRED], 2
            )
            if pair[0][1] != pair[1][1]
        ]
        pairs.sort(key=lambda pair: -min(varies[path] for path in pair))
        room = _MOST_PAIRED_NODES
        for left, right in pairs[:_MOST_PAIRS]:
            counts = [len(self.nodes((path,))) for path in (left, right)]
            if (room := room - min(counts)) < 0:
                return
            # The rarer branch is the one that is given, since the share of its nodes moves most.
            first = counts[0] > counts[1]
            yield Candidate(left, (right,), first=True) if first else Candidate(right, (left,))
