"""Splits delimited text into columns, a megabyte at a time where its rows are regular.

A column's cells become strings only when it is asked for, since most columns never are.
"""

import csv
import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain, compress, count, islice
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from treemine.reading import Source, Table
from treemine_plugins.loaders import _split

Row = tuple[int, list[str]]  #: the line on which it starts, and its cells
Passage = tuple[int, str]  #: the number of its first line, and whole lines
Part = Callable[[int], list[str]]  #: rows that follow each other; it gives a column by its index

_COMMENT = re.compile(r"#[ #]|% ")
_SAMPLE = 50  # lines in which the header is sought
_LONGEST_CELL = 64 << 20


class Layout(NamedTuple):
    delimiter: str
    start: int  #: the line of the table's first row
    first: list[str]  #: that row
    headed: bool  #: that row has a known name for a column


def sample(head: str, delimiter: str) -> list[Row]:
    """The first rows of a text."""
    lines = (normalize("NFC", line[0].rstrip("\n")) for line in re.finditer(r".*\n|.+", head))
    rows: list[Row] = []
    with suppress(csv.Error):  # the head may end inside a cell
        rows.extend(islice(_rows(enumerate(lines, 1), delimiter, iter(())), _SAMPLE))
    return rows


def read_table(source: Source, layout: Layout) -> Table:
    """The whole table. A passage that is not regular is read row by row, to the same effect."""
    grid, passages = _Grid(source, layout), _passages(source, layout.start)
    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        for line, text in passages:
            if (part := _regular(text, layout)) is not None:
                grid.add_part(line, part)
            else:
                grid.add_rows(_rows(enumerate(text.split("\n"), line), layout.delimiter, passages))
    except csv.Error as error:
        raise source.error(*error.args) from None
    finally:
        csv.field_size_limit(limit)
    return grid.table()


def _passages(source: Source, start: int) -> Iterator[Passage]:
    """The text from line `start` on."""
    for line, text in source.passages():
        if line < start:
            if not (rest := text.split("\n", start - line)[start - line :]):
                continue
            line, text = start, rest[0]
        # Files joined end to end keep their byte-order marks, and macOS may part é from its accent.
        text = normalize("NFC", text.replace("\ufeff", ""))
        if line == start and "\n" in text:  # apart, since all the cells of a header are looked at
            first, text = text.split("\n", 1)
            yield line, first
            line += 1
        yield line, text


def _regular(text: str, layout: Layout) -> Part | None:
    """The columns, if each line is a row of the right width."""
    delimiter, width = layout.delimiter, len(layout.first)
    if any(mark in text and (text[0] == mark or f"\n{mark}" in text) for mark in "#%"):
        return None
    if delimiter == " " and any(gap in f" {text} " for gap in ("  ", "\t", " \n", "\n ")):
        return None
    if '"' not in text and delimiter.isascii():
        utf8 = text.encode(errors="replace")
        even = _split.is_even(utf8, delimiter, width)
        return partial(_split.column, utf8, delimiter) if even else None
    cells: list[str] = []
    lines = text.split("\n")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(row) != width:
                return None
            cells += row
    except csv.Error:
        return None
    if len(cells) != len(lines) * width:  # a cell goes over several lines
        return None
    return lambda at: list(map(str.strip, cells[at::width]))


def _rows(lines: Iterable[Passage], delimiter: str, more: Iterator[Passage]) -> Iterator[Row]:
    """Each row that has something in it. A quoted cell may go on into `more` passages.

    `# a note` is a comment, and `#12,#7` is a row. Raises `csv.Error(line, cause)`.
    """
    start = 0  # the first line of the row that is being read; 0 between rows

    def continuation() -> Iterator[Passage]:
        while start and (passage := next(more, None)):
            yield from enumerate(passage[1].split("\n"), passage[0])

    def texts() -> Iterator[str]:
        nonlocal start
        for line, text in chain(lines, continuation()):
            if start or not (_COMMENT.match(text) or (text[:1] == "#" and delimiter not in text)):
                start = start or line
                yield (text.replace("\t", " ").strip() if delimiter == " " else text) + "\n"
        if start:
            raise csv.Error('a quote (") is never closed')

    try:
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True):
            if delimiter == "\t" and any("\n" in cell and "\t" in cell for cell in cells):
                raise csv.Error('a quote (") runs over several rows; write a lone one as """"')
            if any(cells := [cell.strip() for cell in cells]):
                yield start, cells
            start = 0
    except csv.Error as error:
        raise csv.Error(start, str(error)) from None


class _Grid:
    """The rows that have been read."""

    def __init__(self, source: Source, layout: Layout) -> None:
        self._source = source
        self._header = layout.first if layout.headed else None  # files joined end to end repeat it
        self._width, self._parts = len(layout.first), list[Part]()
        self._lines, self._short = array("i"), array("i")

    def add_part(self, first_line: int, part: Part) -> None:
        """Rows of one line each. Blank ones and headers are sought by their first cells."""
        part, suspects = cache(part), {"", *(self._header or [])[:1]}
        lines = np.arange(first_line, first_line + len(part(0)), dtype=np.int32)
        kept = [True] * len(lines)
        if not suspects.isdisjoint(part(0)):
            for row in compress(count(), map(suspects.__contains__, part(0))):
                kept[row] = self._is_data(part, row)
        if all(kept):
            self._parts.append(part)
        else:
            lines = lines[kept]
            self._parts.append(lambda at: list(compress(part(at), kept)))
        self._lines.frombytes(lines.tobytes())

    def add_rows(self, rows: Iterable[Row]) -> None:
        width = self._width
        columns: list[list[str]] = [[] for _ in range(width)]
        self._parts.append(columns.__getitem__)
        for line, cells in rows:
            if cells == self._header:
                continue
            if len(cells) != width:
                if any(cells[width:]) or len(cells) < min(2, width - 1):
                    raise self._source.error(line, f"the row has {len(cells)} cell(s), not {width}")
                if len(cells) < width - 1:  # an empty last cell often goes with the white space
                    self._short.append(line)
                cells += [""] * (width - len(cells))
            self._lines.append(line)
            for column, cell in zip(columns, cells, strict=False):
                column.append(cell)

    def _is_data(self, part: Part, row: int) -> bool:
        """Whether a row is neither blank nor the header. It asks for as few columns as it can."""
        if not any(part(at)[row] for at in range(self._width)):
            return False
        header = enumerate(self._header or [])
        return not self._header or any(part(at)[row] != name for at, name in header)

    def _column(self, at: int) -> list[str]:
        return list(chain.from_iterable(part(at) for part in self._parts))

    def table(self) -> Table:
        short = self._short
        if short:
            self._source.warn(
                f"{len(short):,} row(s) lack cells, which are read as empty: line {short[0]}"
            )
        names = self._header or [str(number + 1) for number in range(self._width)]
        return Table(names, cache(self._column), self._lines, self._source.name)
