"""Where a forest's nodes were read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treemine._core.domain import Domain


@dataclass(frozen=True, slots=True)
class Receipt:
    """How a file was read, and what it held: enough to read it again, and to tell if it changed."""

    folder: str | None  #: the one that its name is relative to; None for a stream
    encoding: str | None
    checksum: int  #: CRC-32 of its bytes, unpacked
    format: str
    options: Mapping[str, Any]  #: the loader's
    values: bool
    first: int  #: the number of its first node, as loaded
    nodes: int  #: how many it gave
    domain: Domain
    documents: Sequence[tuple[int, str]] = ()  #: the first line and the name of each one inside it


@dataclass(frozen=True)
class Origins:
    """The file and the line of each node."""

    files: Sequence[str]
    starts: NDArray[np.int32]  #: the first node of each run of nodes that came from one file
    file: NDArray[np.int32]  #: for each run, its index in `files`
    line: NDArray[np.int32]  #: for each node, its line, from 1; 0 where the format has none to give
    receipts: Sequence[Receipt | None] = ()  #: for each file, if a loader read it
    number: NDArray[np.int32] | None = None  #: each node's number as loaded, once nodes have moved

    def take(self, nodes: NDArray[np.int32]) -> "Origins":
        """The origins of a forest whose nodes stand for these, one by one."""
        file = np.repeat(self.file, np.diff(self.starts, append=len(self.line)))[nodes]
        starts = np.flatnonzero(np.diff(file, prepend=np.int32(-1))).astype(np.int32)
        line, number = self.line[nodes], self.numbers(nodes)
        return replace(self, starts=starts, file=file[starts], line=line, number=number)

    def files_of(self, nodes: NDArray[np.int32]) -> NDArray[np.int32]:
        """For each of these nodes, its index in `files`."""
        return self.file[self.starts.searchsorted(nodes, "right") - 1]

    def numbers(self, nodes: NDArray[np.int32]) -> NDArray[np.int32]:
        """The numbers that these nodes had when they were loaded."""
        return nodes if self.number is None else self.number[nodes]

    def receipt(self, file: int) -> Receipt | None:
        return self.receipts[file] if self.receipts else None

    def domain(self) -> Domain:
        """That of the files which gave most of the nodes."""
        nodes: dict[Domain, int] = {}
        for receipt in filter(None, self.receipts):
            nodes[receipt.domain] = nodes.get(receipt.domain, 0) + receipt.nodes
        return max(nodes, key=nodes.__getitem__, default=Domain())

    def documents(self, nodes: NDArray[np.int32]) -> tuple[NDArray[np.int32], list[str]]:
        """For each of these nodes, its index among their documents; and those documents' names."""
        keys = (self.files_of(nodes).astype(np.int64) << 32) + self.line[nodes]
        starts = [
            ((file << 32) + line, name)
            for file, path in enumerate(self.files)
            for line, name in [(0, path), *getattr(self.receipt(file), "documents", ())]
        ]
        found = np.searchsorted([key for key, _ in starts], keys, "right") - 1
        used, index = np.unique(found, return_inverse=True)
        return index.astype(np.int32), [starts[one][1] for one in used]
