"""Collects the nodes that a loader reports, in twelve bytes each."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from treemine._core import _kernel
from treemine._core.domain import Domain
from treemine._core.errors import InputError
from treemine._core.forest import Forest, Nodes, SkippedFile, ValueType
from treemine._core.origins import Origins, Receipt
from treemine._data.limits import MAX_DEPTH, MAX_NODES
from treemine._data.source import Source


class Batch(NamedTuple):
    """The next nodes in preorder, from a compiled parser. The columns are 32-bit integers.

    Nodes and names are numbered from 0, on through all the batches of one `Builder.stream`.

    Args:
        parent: The parent of each node, with -1 for a root.
        label: The number of each node's name.
        line: The line of each node.
        values: The nodes that are values.
        names: The names that no earlier batch had.
        value_types: A byte for each of `values`, which is its `ValueType`. By default all are text.

    Example:
        >>> columns = [array("i", column).tobytes() for column in ([-1, 0], [0, 1], [1, 1], [])]
        >>> batch = Batch(*columns, names=["order", "item"])
        >>> treemine.reading.Reading().generate(lambda trees: trees.stream([batch])).names
        ('order', 'item')
    """

    parent: bytes
    label: bytes
    line: bytes
    values: bytes
    names: Sequence[str]
    value_types: bytes = b""


class Builder:
    """The trees that a loader is making. Lines count from 1, and 0 stands for no line.

    Args:
        values: Whether values become leaves.

    Example:
        >>> def write(trees):
        ...     trees.open("order")
        ...     trees.leaf("item", value="tea")
        ...     trees.close()
        >>> treemine.reading.Reading(values=True).generate(write).names
        ('order', 'item', 'tea')
    """

    def __init__(self, values: bool = False) -> None:
        self.values = values  #: whether `value` adds a leaf; if not, a loader may skip the work
        #: Whether a table with these columns is wanted as a record for each row, for a transform.
        self.wants_rows: Callable[[Sequence[str]], bool] = lambda columns: False
        self._ids = defaultdict[str, int](count().__next__)
        # Unsigned arrays take a number twice as fast; they are read back as signed.
        self._parent, self._label, self._line = array("I"), array("I"), array("I")
        self._value_nodes, self._value_types = array("I"), bytearray()
        self._open = [-1 % 2**32]
        self._files: list[str] = []
        self._starts: list[int] = []
        self._left_out: dict[str, tuple[int, str]] = {}  # how many of each, and the first's place

    def __len__(self) -> int:
        return len(self._label)

    @property
    def max_depth(self) -> int:
        """The limit on a tree's levels."""
        return MAX_DEPTH

    def open(self, label: str, line: int = 0) -> None:
        """Start a node: a child of the innermost open one, or else a new tree's root."""
        node, above = len(self._label), self._open
        if len(above) > MAX_DEPTH or node >= MAX_NODES:
            raise self._too_much(line, nodes=node + 1)
        self._parent.append(above[-1])
        self._label.append(self._ids[label])
        self._line.append(line)
        above.append(node)

    def close(self) -> bool:
        """End the innermost open node. True if that ends a tree."""
        self._open.pop()
        return len(self._open) == 1

    def leaf(
        self, label: str, line: int = 0, value: str = "", type: ValueType = ValueType.TEXT
    ) -> None:
        """A node with no children, other than its value."""
        self.open(label, line)
        if value and self.values:
            self.value(value, line, type)
        self._open.pop()

    def value(self, text: str, line: int = 0, type: ValueType = ValueType.TEXT) -> None:
        """A value of the open node: a leaf, if values are wanted. White space is collapsed."""
        if self.values and (text := " ".join(text.split())):
            self.open(text, line)
            self._value_nodes.append(self._open.pop())
            self._value_types.append(type)

    def add(
        self,
        parents: Sequence[int],
        labels: Sequence[str],
        lines: Sequence[int] | None = None,
        values: Sequence[str] | None = None,
    ) -> None:
        """Whole trees, with their nodes in any order. A parent is an index, or -1 for a root."""
        first, sibling = array("i", [-1]) * (len(parents) + 1), array("i", [-1]) * len(parents)
        for node in reversed(range(len(parents))):
            if not -1 <= (parent := parents[node]) < len(parents):
                raise self.error(lines[node] if lines else 0, f"there is no parent {parent}")
            sibling[node], first[parent] = first[parent], node
        reached, node = bytearray(len(parents)), first[-1]
        while node >= 0:
            reached[node], line = 1, lines[node] if lines else 0
            self.open(labels[node], line)
            if values:
                self.value(values[node], line)
            following = first[node]
            while following < 0 <= node:
                self.close()
                following, node = sibling[node], parents[node]
            node = following
        if (lost := reached.find(0)) >= 0:
            cause = f"the node {labels[lost]!r} is below no root: its ancestors form a cycle"
            raise self.error(lines[lost], cause) if lines else self.error(0, f"at {lost}, {cause}")

    def extend(self, forest: Forest, lines: Nodes | None = None) -> None:
        """Whole trees at once, for a loader that parses in bulk."""
        lines = np.zeros_like(forest.label) if lines is None else lines
        start, depth = len(self), _kernel.depths(forest.parent)
        if len(forest) and (start + len(forest) > MAX_NODES or depth.max() > MAX_DEPTH):
            raise self._too_much(int(lines[depth.argmax()]), nodes=start + len(forest))
        labels = np.fromiter(map(self._ids.__getitem__, forest.names), np.int32)
        parent = np.where(forest.parent < 0, -1, forest.parent + start)
        self._parent.frombytes(parent.tobytes())
        self._label.frombytes(labels[forest.label].tobytes())
        self._line.frombytes(np.asarray(lines, np.int32).tobytes())
        values = np.flatnonzero(forest.value_type).astype(np.int32)
        self._value_nodes.frombytes((values + start).tobytes())
        self._value_types += forest.value_type[values].tobytes()

    def stream(self, batches: Iterable[Batch]) -> None:
        """Trees that a parser gives bit by bit. It must keep to `max_depth` itself."""
        start, first, ids = len(self), not self._ids, array("i")
        for batch in batches:
            parent, label, line, values = (np.frombuffer(column, np.int32) for column in batch[:4])
            if len(self) + len(label) > MAX_NODES:
                raise self._too_much(int(line[MAX_NODES - len(self)]), len(self) + len(label))
            ids.extend(map(self._ids.__getitem__, batch.names))
            if not first:
                parent, values = np.where(parent < 0, -1, parent + start), values + start
                label = np.frombuffer(ids, np.int32)[label]
            self._parent.frombytes(parent.data.cast("B"))
            self._label.frombytes(label.data.cast("B"))
            self._line.frombytes(batch.line)
            self._value_nodes.frombytes(values.data.cast("B"))
            self._value_types += batch.value_types or bytes([ValueType.TEXT]) * len(values)

    def leave_out(self, what: str, line: int) -> None:
        """Count a part that gives no tree, for one warning about all files: "left out 3 `what`"."""
        count, first = self._left_out.get(what, (0, f"{''.join(self._files[-1:])}, line {line}"))
        self._left_out[what] = count + 1, first

    def check_depth(self, depth: int, line: int) -> None:
        """Refuse a tree that is too deep at once, for a loader that holds it until its end."""
        if depth > MAX_DEPTH + 1:  # a format may have a bracket that is no node
            raise self.too_deep(line)

    def too_deep(self, line: int) -> InputError:
        """The error for a tree that is past `max_depth`."""
        return self._too_much(line, nodes=0)

    def error(self, line: int, cause: str) -> InputError:
        """The error for a line of the file that is being read."""
        place = ", ".join([*self._files[-1:], *([f"line {line}"] if line else [])])
        return InputError(f"{place}: {cause}" if place else cause)

    def _too_much(self, line: int, nodes: int) -> InputError:
        if nodes > MAX_NODES:
            return self.error(line, f"the data is past the limit of {MAX_NODES:,} nodes")
        return self.error(line, f"a tree is deeper than the limit of {MAX_DEPTH:,} levels")


class Assembly(Builder):
    """The framework's side of a builder: which file is being read, and the finished forest."""

    def __init__(self, values: bool) -> None:
        super().__init__(values)
        self.notes: list[str] = []  #: warnings for the user
        self.skipped: list[SkippedFile] = []
        self._receipts: dict[tuple[str, int], Receipt] = {}  # by a file's name and its first node

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """If an `InputError` ends the block, the files that it began leave no node and no name."""
        nodes, names, values = len(self), len(self._ids), len(self._value_nodes)
        try:
            yield
        except InputError:
            del self._parent[nodes:], self._label[nodes:], self._line[nodes:], self._open[1:]
            del self._value_nodes[values:], self._value_types[values:]
            while self._starts and self._starts[-1] >= nodes:
                del self._files[-1], self._starts[-1]
            while len(self._ids) > names:
                self._ids.popitem()
            self._ids.default_factory = count(names).__next__
            raise

    def left_out(self) -> list[str]:
        """The warnings about what loaders have left out."""
        return [
            f"left out {count:,} {what}, the first in {first}"
            for what, (count, first) in self._left_out.items()
        ]

    def begin(self, file: str) -> None:
        """The nodes that follow come from this file."""
        self._check_closed()
        if self._starts and self._starts[-1] == len(self):
            del self._files[-1], self._starts[-1]
        self._files.append(file)
        self._starts.append(len(self))

    def sign(self, source: Source, format: str, loader: object, options: Mapping[str, Any]) -> None:
        """Note how the file that was begun last has been read, so that it can be quoted."""
        first, domain = self._starts[-1], source.domain or getattr(loader, "domain", None)
        is_absolute = Path(source.name).is_absolute()
        self._receipts[source.name, first] = Receipt(
            None if source.folder is None else "" if is_absolute else str(Path.cwd()),
            source.encoding,
            source.checksum,
            format,
            options,
            self.values,
            first,
            len(self) - first,
            domain if isinstance(domain, Domain) else Domain(),
            tuple(source.documents),
        )

    def finish(self) -> Forest:
        self._check_closed()
        parent, label, line = (
            np.frombuffer(column, np.int32) for column in (self._parent, self._label, self._line)
        )
        types = np.zeros(len(label), np.uint8)
        types[np.frombuffer(self._value_nodes, np.int32)] = self._value_types
        names, starts = list(self._ids), np.array(self._starts, np.int32)
        self._ids.clear()
        runs = np.flatnonzero(np.diff(starts, append=len(label))).astype(np.int32)
        receipts = tuple(map(self._receipts.get, zip(self._files, self._starts, strict=True)))
        origins = Origins(tuple(self._files), starts[runs], runs, line, receipts)
        forest = Forest(parent, label, names, origins if self._files else None, types)
        forest.skipped = tuple(self.skipped)
        return forest

    def _check_closed(self) -> None:
        if len(self._open) != 1:
            raise self.error(0, "the nodes that were opened and closed do not pair up")
