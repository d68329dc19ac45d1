"""The trees that are checked and those that teach, with their nodes grouped by path."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treemine import Forest
from treemine_plugins.analyses._check.suspects import quoted

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Numbers = NDArray[np.intp]
Mask = NDArray[np.bool_]

LONGEST_PATH = 24  #: labels; a rule looks no further up or down than this
_MOST_PEERS = 1000
LEAST_NODES = 16  #: that keep a rule, for it to be one


class Group(NamedTuple):
    """The nodes whose paths end in the same labels, such as every `containers` of a `spec`."""

    nodes: Numbers
    tops: Numbers  #: for each of them, the ancestor at which those labels begin
    length: int  #: the number of labels


class Corpus:
    """One forest. The checked nodes come first, so they have their own forest's numbers.

    A *path* is a run of labels from some node down to another. Paths that occur twice are numbered.
    """

    def __init__(self, checked: Forest, good: Forest | None) -> None:
        self.forest = checked if good is None else _joined(checked, good)
        self.checked = np.arange(len(self.forest)) < len(checked)
        self.teaches = self.checked if good is None else ~self.checked
        self.is_field = ~self.forest.is_value
        #: The label of each node's parent; a root has one past the last label.
        self.above = np.append(self.forest.label, len(self.forest.names))[self.forest.parent]
        self._levels: list[tuple[Numbers, Numbers, Numbers]] = []  # nodes, tops and paths
        self._ends: list[tuple[int, int]] = []  # for each path, a node that ends it, and its length
        self._number_paths()
        roots = self.forest.label[self.forest.roots]
        self._tree = checked.domain.tree if (roots == roots[:1]).all() else None

    def _number_paths(self) -> None:
        forest = self.forest
        symbol = 2 * forest.label.astype(np.int64) + forest.is_value
        nodes = tops = np.arange(len(forest))
        paths = np.zeros(len(forest), np.intp)
        while len(nodes) and len(self._levels) < LONGEST_PATH:
            keys = paths * (2 * len(forest.names)) + symbol[tops]
            _, first, paths, counts = np.unique(keys, True, True, True)
            common = counts > 1
            starts, kept = nodes[first[common]], common[paths]
            nodes, tops = nodes[kept], tops[kept]
            paths = (np.cumsum(common) - 1 + len(self._ends))[paths[kept]]
            self._levels.append((nodes, tops, paths))
            self._ends += [(node, len(self._levels)) for node in starts.tolist()]
            goes_on = forest.parent[tops] >= 0
            nodes, paths = nodes[goes_on], paths[goes_on]
            tops = forest.parent[tops[goes_on]].astype(np.intp)

    @cached_property
    def groups(self) -> list[Group]:
        """The groups of fields that are large enough to have rules, the shorter paths first."""
        return list(self._groups())

    def _groups(self) -> Iterator[Group]:
        for length, (nodes, tops, paths) in enumerate(self._levels, 1):
            teachers = np.bincount(paths, (self.teaches & self.is_field)[nodes])
            large = np.flatnonzero(teachers[paths] >= LEAST_NODES)
            order = large[np.argsort(paths[large], kind="stable")]
            for members in np.split(order, np.flatnonzero(np.diff(paths[order])) + 1):
                if self.checked[nodes[members]].any():
                    yield Group(nodes[members], tops[members], length)

    @cached_property
    def below(self) -> "csr_array[np.int32]":
        """Nodes by paths: 1 where the path begins at a child of the node."""
        owners = np.concatenate([self.forest.parent[tops] for _, tops, _ in self._levels])
        paths = np.concatenate([paths for *_, paths in self._levels])
        return self._incidence(owners, paths, len(self._ends))

    @cached_property
    def fields(self) -> "csr_array[np.int32]":
        """Nodes by labels: 1 where the node has a child of that label that is no value."""
        parent, label = self.forest.parent[self.is_field], self.forest.label[self.is_field]
        return self._incidence(parent, label, len(self.forest.names))

    def _incidence(
        self, nodes: NDArray[np.integer], columns: NDArray[np.integer], width: int
    ) -> "csr_array[np.int32]":
        from scipy.sparse import csr_array

        real = nodes >= 0
        cells = np.ones(np.count_nonzero(real), np.int32), (nodes[real], columns[real])
        matrix = csr_array(cells, shape=(len(self.forest), width))
        matrix.data[:] = 1
        return matrix

    @cached_property
    def whole_path(self) -> Numbers:
        """A number for each node's longest numbered path, which is mostly that from its root."""
        longest = np.full(len(self.forest), len(self._ends))
        for nodes, _, paths in self._levels:
            longest[nodes] = paths
        return longest

    @cached_property
    def holders(self) -> Numbers:
        """For each path that ends in a value, the path to the field that holds it; else -1."""
        holders, shorter = np.full(len(self._ends), -1), np.full(len(self.forest), -1)
        for nodes, _, paths in self._levels:
            values = self.forest.is_value[nodes]
            holders[paths[values]] = shorter[self.forest.parent[nodes[values]]]
            shorter[nodes] = paths
        return holders

    @cached_property
    def last_nodes(self) -> Numbers:
        """For each path, the last node of one of its occurrences."""
        return np.array([node for node, _ in self._ends], np.intp)

    def path_nodes(self, path: int) -> list[int]:
        """The nodes of one occurrence of a path, from the top down."""
        return self.lineage(*self._ends[path])

    def lineage(self, node: int, length: int = LONGEST_PATH) -> list[int]:
        """A node and its ancestors, `length` at most, from the top down."""
        nodes = [node]
        while len(nodes) < length and (node := self.forest.parent.item(node)) >= 0:
            nodes.append(node)
        return nodes[::-1]

    def name(self, node: int) -> str:
        return self.forest.names[self.forest.label.item(node)]

    def called(self, node: int) -> str:
        """As a message has it: `"spec"`, `"jobs/*"` if the label is no word, or `document`."""
        if self._tree and self.forest.parent[node] < 0:
            return self._tree
        is_word = any(map(str.isalnum, self.name(node)))
        return quoted("/".join(map(self.name, self.lineage(node, 1 if is_word else 2))))

    def familiar(self, node: int, peers: NDArray[np.integer]) -> tuple[int, int]:
        """How many of a node's fields some of its peers have too, and how many none has."""
        own = self.fields[[node]].indices
        known = int(np.isin(own, self.fields[peers[:_MOST_PEERS]].indices).sum())
        return known, len(own) - known

    def child(self, node: int, label: int) -> int | None:
        """The first field of a node that has this label."""
        inside = self.inside(node, label)
        found = inside[self.forest.parent[inside] == node]
        return found.item(0) if len(found) else None

    def inside(self, node: int, label: int) -> NDArray[np.int32]:
        """The fields of this label at any depth below a node."""
        nodes = self.forest.nodes(label)
        low, high = nodes.searchsorted(np.array([node + 1, self.forest.end[node]], np.int32))
        return nodes[low:high][self.is_field[nodes[low:high]]]


def nearest(nodes: NDArray[np.integer], node: int) -> int:
    """The one of some sorted nodes that comes last before `node`, or else the first of them."""
    return int(nodes[max(0, int(nodes.searchsorted(node)) - 1)])


def _joined(first: Forest, second: Forest) -> Forest:
    ids = dict(first.ids)
    labels = np.array([ids.setdefault(name, len(ids)) for name in second.names], np.int32)
    parent = np.where(second.parent < 0, -1, second.parent + len(first))
    return Forest(
        np.concatenate([first.parent, parent]),
        np.concatenate([first.label, labels[second.label]]),
        list(ids),
        value_type=np.concatenate([first.value_type, second.value_type]),
    )
