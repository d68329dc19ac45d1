"""Finds each row's parent in a table, under one choice of columns. It works on whole columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from treemine._data._lookup import first_rows

Rows = NDArray[np.intp]

#: What stands for "no parent", unless a node is called so. The last is the nil UUID.
NO_PARENT = re.compile(
    r"|null|none|nil|nan|<?n/?a>?|#n/a|\\n|-|-1(\.0)?|0x0+|\{?0{8}(-0{4}){3}-0{12}\}?", re.I
)
#: The same, except in an edge list, where it is as likely to be a root's name.
ROOT_NAME = re.compile(r"0+(\.0)?|\W*(root|top|no ?(one|body|parent)|none|null|undefined)\W*", re.I)
_WHOLE = re.compile(r"(-?\d+)\.0+")


def whole(cell: str) -> str:
    """A column of whole numbers with gaps is often saved as 1.0, 2.0, ..."""
    return found[1] if (found := _WHOLE.fullmatch(cell)) else cell


@dataclass(frozen=True)
class Links:
    """Each array has an entry for each row."""

    parent: Rows  #: the row of its parent in its own tree, or -1
    elsewhere: NDArray[np.bool_]  #: the parent has a row, but only in another tree
    first: Rows  #: the first row with the same id and tree: the row itself, unless a duplicate

    @cached_property
    def duplicates(self) -> Rows:
        return np.flatnonzero(self.first != np.arange(len(self.first)))

    @cached_property
    def own(self) -> Rows:
        """The rows that are their own parents."""
        return np.flatnonzero(self.parent == np.arange(len(self.parent)))

    def make_trees(self) -> bool:
        """Whether no id is there twice, and no row is its own ancestor except as a root."""
        if len(self.duplicates) or 2 * len(self.own) > len(self.parent):
            return False
        parent = self.parent.copy()
        parent[self.own] = -1
        return not len(rootless(parent))


def rootless(parent: Rows) -> Rows:
    """The rows in and below a cycle: those that still have an ancestor, however far one jumps."""
    above, pending = parent.copy(), np.flatnonzero(parent >= 0)
    for _ in range(len(parent).bit_length()):
        above[pending] = above[above[pending]]
        pending = pending[above[pending] >= 0]
    return pending


class Cells:
    """A table's columns, by index. Several choices are tried on them, and no work is done twice."""

    def __init__(self, column: Callable[[int], Sequence[str]]) -> None:
        self._column = cache(column)
        self._ids: dict[tuple[int, int], tuple[Rows, Rows]] = {}
        self._links: dict[tuple[int, int, int | None], Links] = {}

    def __call__(self, column: int) -> Sequence[str]:
        return self._column(column)

    def links(self, node: int, parent: int, tree: int | None) -> Links:
        if (node, parent) not in self._ids:
            self._ids[node, parent] = _numbered(self(node), self(parent))
        if (node, parent, tree) not in self._links:
            nodes, parents = self._ids[node, parent]
            if tree is None:
                links = Links(parents, np.zeros(len(nodes), np.bool_), nodes)
            else:
                links = _within(first_rows(self(tree), ())[0], nodes, parents)
            self._links[node, parent, tree] = links
        return self._links[node, parent, tree]


def _numbered(nodes: Sequence[str], parents: Sequence[str]) -> tuple[Rows, Rows]:
    """Both columns, with each id replaced by the first row that has it, or by -1."""
    first, above = first_rows(nodes, parents)
    absent = np.flatnonzero(above < 0)
    names = [parents[row] for row in absent.tolist()]
    if any(map(_WHOLE.fullmatch, set(names))):
        above[absent] = first_rows(nodes, map(whole, names))[1]
    return first, above


def _within(trees: Rows, nodes: Rows, parents: Rows) -> Links:
    """Links where an id only counts within its tree. A tree and an id make one sortable key."""
    size = len(nodes)
    if np.array_equal(nodes, np.arange(size)):  # no id repeats, so each parent is known already
        elsewhere = (parents >= 0) & (trees[parents] != trees)
        return Links(np.where(elsewhere, -1, parents), elsewhere, nodes)
    keys, first, key_of_row = np.unique(trees * size + nodes, True, True)
    wanted = trees * size + parents
    at = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    found = (parents >= 0) & (keys[at] == wanted)
    return Links(np.where(found, first[at], -1), (parents >= 0) & ~found, first[key_of_row])
