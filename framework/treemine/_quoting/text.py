"""One file's text, with its lines and its nodes' spans."""

import re
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treemine._core.errors import ConfigError
from treemine._core.origins import Receipt
from treemine._data.spans import Content, Role, Span
from treemine._plugins.registry import registry
from treemine._quoting.quote import Range

_BLANKS = re.compile(rb"[ \t]*")


def loader_of(receipt: Receipt) -> Any:
    """The loader that read a file, or None if it can no longer be had."""
    try:
        entry = registry().entry("loader", receipt.format)
        return entry.create({k: v for k, v in receipt.options.items() if k in entry.options})
    except ConfigError:
        return None


class Text:
    """A file as its loader saw it, in UTF-8. Offsets count bytes, and lines count from 1."""

    def __init__(self, name: str, content: bytes, receipt: Receipt) -> None:
        self.content, self._receipt = Content(content), receipt
        self.content.name = name

    def __getitem__(self, part: Range) -> str:
        return self.content[part[0] : part[1]].decode(errors="ignore")  # a cut may halve a letter

    @cached_property
    def loader(self) -> Any:
        return loader_of(self._receipt)

    @cached_property
    def _breaks(self) -> NDArray[np.intp]:
        """The offset of each line end, with one before the text and one after it."""
        inner = np.flatnonzero(np.frombuffer(self.content, np.uint8) == ord("\n"))
        return np.concatenate([[-1], inner, [len(self.content)]])

    def line_at(self, offset: int) -> int:
        return int(self._breaks.searchsorted(offset))

    def line(self, number: int) -> Range:
        """A line without its end. One past the last is empty."""
        if not 0 < number < len(self._breaks):
            return len(self.content), len(self.content)
        return self._breaks.item(number - 1) + 1, self._breaks.item(number)

    def indent(self, number: int) -> int:
        start, end = self.line(number)
        blanks = _BLANKS.match(self.content, start, end)
        return blanks.end() - start if blanks else 0

    @cached_property
    def _table(self) -> tuple[NDArray[np.int32], NDArray[np.intp]] | None:
        """The loader's spans, and the row of each node that it gave.

        Spans that do not come to as many nodes as were read would misquote, and are not used.
        """
        if not hasattr(self.loader, "spans"):
            return None
        spans = np.asarray(self.loader.spans(self.content), np.int32).reshape(-1, len(Span._fields))
        rows = np.flatnonzero(spans[:, -1] <= (Role.VALUE if self._receipt.values else Role.NODE))
        return (spans, rows) if len(rows) == self._receipt.nodes else None

    def rows(self, numbers: NDArray[np.int32]) -> list[int] | None:
        """For nodes numbered as they were loaded, their rows among the spans, if there are any."""
        if self._table is None:
            return None
        within = numbers - self._receipt.first
        if not 0 <= within.min() <= within.max() < self._receipt.nodes:
            return None
        rows: list[int] = self._table[1][within].tolist()
        return rows

    def span(self, row: int) -> Span:
        assert self._table is not None
        return Span(*self._table[0][row].tolist())

    def inside(self, row: int) -> NDArray[np.int32]:
        """The span in a row, and those that follow it within its text: its subtree as loaded."""
        assert self._table is not None
        spans, size = self._table[0][row:], 256
        start, end = spans[0, :2]
        while True:
            outside = np.flatnonzero((spans[:size, 0] < start) | (spans[:size, 1] > end))
            if len(outside) or size >= len(spans):
                return spans[: outside[0] if len(outside) else size]
            size *= 8

    def comments(self, within: Range) -> list[Range]:
        assert self._table is not None
        spans = self._table[0]
        chosen = (spans[:, -1] == Role.COMMENT) & (spans[:, 0] >= within[0])
        return [(start, end) for start, end in spans[chosen & (spans[:, 1] <= within[1]), :2]]
