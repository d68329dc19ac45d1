"""The data: a forest of rooted, labelled, unordered trees, as arrays."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treemine._core import _kernel
from treemine._core.domain import Domain
from treemine._core.errors import InputError
from treemine._core.origins import Origins
from treemine._core.text import parse

Nodes = NDArray[np.int32]


class ValueType(IntEnum):
    """What a node is in its file. Formats without types, such as XML, have only `TEXT` values.

    Example:
        >>> forest = treemine.load({"port": 80}, values=True)
        >>> [ValueType(one).name for one in forest.value_type]
        ['NONE', 'NONE', 'NUMBER']
    """

    NONE = 0  #: it is no value
    TEXT = 1
    NUMBER = 2
    BOOLEAN = 3
    NULL = 4


class SkippedFile(NamedTuple):
    """A file that `skip_invalid` left out."""

    file: str
    cause: str  #: with its line, where it has one


class Forest:
    """The data: rooted trees with a label on each node, held as read-only arrays.

    Most forests come from `load` or `Forest.parse`. The nodes are numbered in preorder, so the
    descendants of node `v` are the nodes after `v` and before `end[v]`. That is the paper's
    regional encoding, with the node's number as its `begin`.

    Args:
        parent: The parent of each node, in preorder, with -1 for a root.
        label: The label of each node, as an index into `names`.
        names: The names of the labels. They must be distinct.
        origins: The files and lines of the nodes. `load` supplies them.
        value_type: The `ValueType` of each node. By default no node is a value.

    Raises:
        InputError: The arrays do not describe a forest in preorder.

    Example:
        >>> forest = Forest([-1, 0, 0, -1], [0, 1, 1, 0], ["order", "item"])
        >>> forest.roots.tolist(), forest.end.tolist()
        ([0, 3], [3, 2, 3, 4])
    """

    def __init__(
        self,
        parent: ArrayLike,
        label: ArrayLike,
        names: Sequence[str],
        origins: Origins | None = None,
        value_type: ArrayLike | None = None,
    ) -> None:
        self.parent = _nodes(parent, "parent")
        self.label = _nodes(label, "label")
        self.names = tuple(names)
        self.origins = origins
        #: What sort of data it is, and what its trees are called. A transform may set it anew.
        self.domain = origins.domain() if origins else Domain()
        #: Each node's `ValueType`. A value is a leaf that stands for a text, a scalar or a word.
        self.value_type = _value_types(value_type, len(self.label))
        #: The keys that it was read with: `load(other, **read_with)` reads in just the same way.
        self.read_with: dict[str, Any] = {}
        self.chosen: dict[str, Any] = {}  #: those of them that `auto` chose from the data
        self.skipped: tuple[SkippedFile, ...] = ()  #: the invalid files that were left out
        if len(self.parent) != len(self.label):
            raise InputError(f"{len(self.parent)} parents, but {len(self.label)} labels")
        if len(self) and not 0 <= self.label.min() <= self.label.max() < len(self.names):
            raise InputError(f"labels must be indexes into the {len(self.names)} names")
        if not all(isinstance(name, str) for name in self.names):
            raise InputError("label names must be strings")
        if len(set(self.names)) != len(self.names):
            raise InputError("label names must be distinct")
        try:
            self.end = _nodes(_kernel.subtree_ends(self.parent), "end")
        except ValueError as error:
            raise InputError(str(error)) from None

    @classmethod
    def parse(cls, trees: str | Iterable[str]) -> Self:
        """Makes a forest from trees that are written as patterns are.

        Args:
            trees: The text of one tree, or of several.

        Returns:
            The forest.

        Raises:
            InputError: A text is not a tree.

        Example:
            >>> len(Forest.parse(["a(b,c)", "a(c)"]))
            5
        """
        parent: list[int] = []
        label: list[int] = []
        ids: dict[str, int] = {}
        for tree in [trees] if isinstance(trees, str) else trees:
            labels, parents = parse(tree)
            parent += [-1 if above < 0 else above + len(label) for above in parents]
            label += [ids.setdefault(name, len(ids)) for name in labels]
        return cls(parent, label, list(ids))

    def derive(
        self,
        old: ArrayLike,
        parent: ArrayLike | None = None,
        label: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        value_type: ArrayLike | None = None,
        *,
        keep_names: bool = False,
    ) -> "Forest":
        """A forest whose nodes stand for nodes of this one, and have their places in the files.

        Args:
            old: For each new node, the old node that it stands for. Any order will do; siblings
                keep the order in which they are given.
            parent: For each new node, its parent's index in `old`, or -1 for a root. By default it
                is the nearest ancestor that is in `old`, which must then hold no node twice.
            label: For each new node, an index into `names`. By default it keeps its label.
            names: By default this forest's. A name may occur twice.
            value_type: For each new node, its `ValueType`. By default it keeps its own.
            keep_names: Whether the names that no new node has stay in `names`.

        Returns:
            The new forest, with its nodes in preorder.

        Raises:
            InputError: The arrays differ in length, or they do not describe a forest.

        Example:
            >>> forest = Forest.parse("a(b(c),d)").derive([0, 2, 3])
            >>> forest.names, forest.parent.tolist()
            (('a', 'c', 'd'), [-1, 0, 0])
        """
        nodes = _nodes(old, "old")
        if len(nodes) and not 0 <= nodes.min() <= nodes.max() < len(self):
            raise InputError(f"old must hold nodes of the forest, which has {len(self)}")
        above = self._parents_among(nodes) if parent is None else _nodes(parent, "parent")
        labels = self.label[nodes] if label is None else _nodes(label, "label")
        types = self.value_type[nodes] if value_type is None else np.asarray(value_type)
        if not len(nodes) == len(above) == len(labels) == len(types):
            raise InputError("old, parent, label and value_type must be equally long")
        try:
            order = _kernel.preorder(above)
        except ValueError as error:
            raise InputError(str(error)) from None
        if (order[1:] < order[:-1]).any():
            above = _numbers(order, len(order))[above[order]]
            nodes, labels, types = nodes[order], labels[order], types[order]
        del order
        names = self.names if names is None else names
        if not keep_names:
            labels, names = _names_in_use(labels, names)
        derived = Forest(above, labels, names, self.origins and self.origins.take(nodes), types)
        derived.read_with, derived.chosen = self.read_with, self.chosen
        derived.skipped, derived.domain = self.skipped, self.domain
        return derived

    def _parents_among(self, nodes: Nodes) -> Nodes:
        """The index in `nodes` of each one's nearest ancestor there, by pointer jumping."""
        number = _numbers(nodes, len(self))
        if np.count_nonzero(number >= 0) < len(nodes):
            raise InputError("old holds a node twice, so parent must be given")
        absent = number < 0
        absent[-1] = False  # the parent of a root
        above = self.parent.copy()
        pending = np.flatnonzero(absent[above])
        while len(pending):
            above[pending] = above[above[pending]]
            pending = pending[absent[above[pending]]]
        return number[above[nodes]]

    def __len__(self) -> int:
        return len(self.label)

    def __repr__(self) -> str:
        return f"<Forest: {len(self.roots):,} trees, {len(self):,} nodes>"

    @cached_property
    def ids(self) -> dict[str, int]:
        """The label of each name."""
        return {name: label for label, name in enumerate(self.names)}

    @cached_property
    def is_value(self) -> NDArray[np.bool_]:
        """Whether each node is a value."""
        return self.value_type > 0

    @cached_property
    def roots(self) -> Nodes:
        """The root of each tree."""
        return np.flatnonzero(self.parent < 0).astype(np.int32)

    @cached_property
    def records(self) -> Nodes:
        """What shares and samples count: the trees, or the root's children in a single tree."""
        if len(self.roots) != 1:
            return self.roots
        return np.flatnonzero(self.parent == 0).astype(np.int32)

    def documents(self, nodes: ArrayLike | None = None) -> tuple[Nodes, list[str]]:
        """The document that each tree is from: its file, or a part such as CoNLL-U's `# newdoc`.

        Args:
            nodes: The nodes to ask about, if not the roots.

        Returns:
            For each of them, an index into the documents' names; and those names. Data that came
            from no file is one document, with an empty name.

        Example:
            >>> Forest.parse(["a(b)", "a(c)"]).documents()
            (array([0, 0], dtype=int32), [''])
        """
        asked = self.roots if nodes is None else _nodes(nodes, "nodes")
        return self.origins.documents(asked) if self.origins else (np.zeros_like(asked), [""])

    @cached_property
    def _inverted(self) -> tuple[Nodes, NDArray[np.intp]]:
        counts = np.bincount(self.label, minlength=len(self.names))
        order = np.argsort(self.label, kind="stable").astype(np.int32)
        return order, np.concatenate([[0], np.cumsum(counts)])

    def nodes(self, label: int) -> Nodes:
        """Gives a label's inverted list.

        Args:
            label: The label's number, as `ids` has it.

        Returns:
            The nodes that have this label, in preorder.

        Example:
            >>> forest = Forest.parse("a(b,c(b))")
            >>> forest.nodes(forest.ids["b"]).tolist()
            [1, 3]
        """
        order, starts = self._inverted
        return order[starts[label] : starts[label + 1]]

    @cached_property
    def sha256(self) -> str:
        """SHA-256 of the names and arrays."""
        hasher = hashlib.sha256(json.dumps(self.names).encode())
        for array in (self.parent, self.label):
            hasher.update(array.astype("<i4", copy=False).data)
        return hasher.hexdigest()

    @property
    def digest(self) -> str:
        """An older name of `sha256`."""
        return self.sha256

    def statistics(self) -> dict[str, int | float]:
        """Measures the forest, as the paper's table of datasets does.

        Returns:
            The numbers of `trees`, `records`, `nodes`, `labels` and `paths`, and the
            `max_depth` and `mean_depth`. A root has depth 1, and there is one path for each leaf.

        Example:
            >>> Forest.parse("a(b,c(b))").statistics()["max_depth"]
            3
        """
        depth = _kernel.depths(self.parent)
        used = np.zeros(len(self.names), dtype=bool)
        used[self.label] = True
        return {
            "trees": len(self.roots),
            "records": len(self.records),
            "nodes": len(self),
            "labels": int(used.sum()),
            "paths": int(np.count_nonzero(depth[1:] <= depth[:-1])) + bool(len(self)),
            "max_depth": int(depth.max(initial=0)),
            "mean_depth": round(float(depth.mean()), 3) if len(self) else 0.0,
        }


def _numbers(nodes: Nodes, count: int) -> Nodes:
    """Each of `count` nodes' index in `nodes`, or -1. An extra entry maps -1 to itself."""
    number = np.full(count + 1, -1, np.int32)
    number[nodes] = np.arange(len(nodes), dtype=np.int32)
    return number


def _names_in_use(label: Nodes, names: Sequence[str]) -> tuple[Nodes, list[str]]:
    """The same labels over distinct names that are all in use."""
    if len(label) and not 0 <= label.min() <= label.max() < len(names):
        raise InputError(f"labels must be indexes into the {len(names)} names")
    used = np.zeros(len(names), bool)
    used[label] = True
    ids: dict[str, int] = {}
    renumbered = np.zeros(len(names), np.int32)
    renumbered[used] = [ids.setdefault(name, len(ids)) for name in compress(names, used.tolist())]
    return renumbered[label], list(ids)


def _value_types(types: ArrayLike | None, count: int) -> NDArray[np.uint8]:
    array = np.zeros(count, np.uint8) if types is None else np.asarray(types, np.uint8).view()
    if array.shape != (count,) or array.max(initial=0) > max(ValueType):
        raise InputError(f"value_type must hold a ValueType for each of the {count} nodes")
    array.flags.writeable = False
    return array


def _nodes(values: ArrayLike, what: str) -> Nodes:
    """`values` as a read-only array of 32-bit integers."""
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"{what} must be a flat array of integers")
    if array.size and not -1 <= int(array.min()) <= int(array.max()) < 2**31:
        raise InputError(f"{what} must hold numbers from -1 to 2**31 - 1")
    nodes = np.ascontiguousarray(array, dtype=np.int32).view()
    nodes.flags.writeable = False
    return nodes
