"""Finds given patterns in a forest."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from operator import attrgetter

import numpy as np

from treemine._core import _kernel
from treemine._core.errors import InputError
from treemine._core.forest import Forest, Nodes
from treemine._core.pattern import Pattern


class Matcher:
    """Indexes a forest once, for any number of patterns. Each is matched as its own kind.

    Args:
        forest: The data.

    Example:
        >>> Matcher(Forest.parse(["a(c)", "a(b)"])).root_list(Pattern.parse("a(b)")).tolist()
        [2]
    """

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        every = np.ones(len(forest.names), dtype=bool)
        cells = np.zeros(_kernel.CELLS, dtype=np.int64)
        self._job = _kernel.Job(forest.parent, forest.label, cells, 1, False, every, every)

    def root_list(self, pattern: Pattern) -> Nodes:
        """The nodes that the pattern's root maps to, in preorder."""
        return self.root_lists([pattern])[0]

    def root_lists(self, patterns: Iterable[Pattern]) -> list[Nodes]:
        """The root list of each, in one compiled pass that matches a shared branch once."""
        lists: list[Nodes] = []
        for kind, run in groupby(patterns, attrgetter("kind")):
            trees = [(self._labels(pattern), pattern.parents) for pattern in run]
            nodes, ends = self._job.root_lists(trees, kind.induced, kind.ordered)
            lists += [nodes[start:end] for start, end in pairwise([0, *ends])]
        return lists

    def embedding(self, pattern: Pattern, root: int) -> Nodes:
        """A data node for each pattern node, in one embedding that has its root at `root`."""
        labels, kind = self._labels(pattern), pattern.kind
        if labels and 0 <= root < len(self._forest):
            images = self._job.embedding(labels, pattern.parents, root, kind.induced, kind.ordered)
            if images:
                return np.array(images, dtype=np.int32)
        raise InputError(f"the pattern {pattern} has no embedding with its root at node {root}")

    def _labels(self, pattern: Pattern) -> list[int]:
        """The forest's labels for the pattern's nodes, or none if it lacks one."""
        if len(pattern) > _kernel.MAX_PATTERN_SIZE:
            raise InputError(
                f"the pattern has {len(pattern):,} nodes; the limit is {_kernel.MAX_PATTERN_SIZE:,}"
            )
        labels = [self._forest.ids.get(name, -1) for name in pattern.labels]
        return [] if -1 in labels else labels
