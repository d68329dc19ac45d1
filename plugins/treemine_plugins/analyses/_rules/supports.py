"""Counts the support of many patterns, one at a time."""

from collections import defaultdict

import numpy as np

from treemine import Forest, Pattern
from treemine.analysis import Matcher, subtrees


class Supports:
    """Call it with a pattern. Each pattern is matched once, and so are trees that are equal."""

    def __init__(self, forest: Forest, *, by_trees: bool) -> None:
        copies = defaultdict[bytes, list[int]](list)
        for root, end in zip(forest.roots.tolist(), forest.end[forest.roots].tolist(), strict=True):
            shape = forest.label[root:end].tobytes() + (forest.end[root:end] - end).tobytes()
            copies[shape].append(root)
        distinct = subtrees(forest, np.array([roots[0] for roots in copies.values()], np.int32))
        self._roots, self._matcher = distinct.roots, Matcher(distinct)
        self._weights = np.array([len(roots) for roots in copies.values()])
        self._by_trees = by_trees
        self._known: dict[str, int] = {}

    def __call__(self, pattern: Pattern) -> int:
        if pattern.text not in self._known:
            trees = np.searchsorted(self._roots, self._matcher.root_list(pattern), "right") - 1
            counted = np.unique(trees) if self._by_trees else trees
            self._known[pattern.text] = int(self._weights[counted].sum())
        return self._known[pattern.text]
