"""The data: a forest of rooted, labelled, unordered trees, as arrays."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treemine._core import _kernel
from treemine._core.errors import InputError
from treemine._core.text import parse

Nodes = NDArray[np.int32]


@dataclass(frozen=True)
class Origins:
    """Where a forest's nodes were read."""

    files: Sequence[str]
    starts: Nodes  #: the first node of each run of nodes that came from one file
    file: Nodes  #: for each run, its index in `files`
    line: Nodes  #: for each node, its line, from 1; 0 where the format has none to give


class Forest:
    """Nodes are numbered in preorder, so `v`'s descendants are the nodes in `(v, end[v])`.

    That is the paper's regional encoding, with the node's number as its `begin`.
    """

    def __init__(
        self,
        parent: ArrayLike,
        label: ArrayLike,
        names: Sequence[str],
        origins: Origins | None = None,
    ) -> None:
        """`parent` is in preorder, with -1 for a root; `label` indexes the distinct `names`."""
        self.parent = _nodes(parent, "parent")
        self.label = _nodes(label, "label")
        self.names = tuple(names)
        self.origins = origins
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
        """A forest from trees in pattern text, such as `["a(b,c)", "a(c)"]`."""
        parent: list[int] = []
        label: list[int] = []
        ids: dict[str, int] = {}
        for tree in [trees] if isinstance(trees, str) else trees:
            labels, parents = parse(tree)
            parent += [-1 if above < 0 else above + len(label) for above in parents]
            label += [ids.setdefault(name, len(ids)) for name in labels]
        return cls(parent, label, list(ids))

    def __len__(self) -> int:
        return len(self.label)

    def __repr__(self) -> str:
        return f"<Forest: {len(self.roots):,} trees, {len(self):,} nodes>"

    @cached_property
    def ids(self) -> dict[str, int]:
        """The label of each name."""
        return {name: label for label, name in enumerate(self.names)}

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

    @cached_property
    def _inverted(self) -> tuple[Nodes, NDArray[np.intp]]:
        counts = np.bincount(self.label, minlength=len(self.names))
        order = np.argsort(self.label, kind="stable").astype(np.int32)
        return order, np.concatenate([[0], np.cumsum(counts)])

    def nodes(self, label: int) -> Nodes:
        """A label's inverted list: its nodes, in preorder."""
        order, starts = self._inverted
        return order[starts[label] : starts[label + 1]]

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the names and arrays."""
        digest = hashlib.sha256(json.dumps(self.names).encode())
        for array in (self.parent, self.label):
            digest.update(array.astype("<i4", copy=False).data)
        return digest.hexdigest()

    def statistics(self) -> dict[str, int | float]:
        """As in the paper's table of datasets. A root has depth 1; a path ends in a leaf."""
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
