"""An analysis's rows as a short table, which the terminal, a notebook and the page all show."""

from collections.abc import Sequence
from typing import NamedTuple

from treemine._core.pattern import Pattern
from treemine._render.outline import outlines

_NARROWEST = 40  # columns for a pattern


class Listing(NamedTuple):
    """A table of text, for the terminal and the page.

    Args:
        title: Its heading.
        caption: A sentence that says how to read it.
        columns: The heads of the columns.
        cells: The text of each row.
        patterns: If they are given, each row ends in one of them, which is indented or drawn.

    Example:
        >>> Listing("Leaves", "", ["label"], [["book"], ["pen"]]).head(1).cells
        [['book']]
    """

    title: str
    caption: str
    columns: Sequence[str]
    cells: Sequence[Sequence[str]]
    patterns: Sequence[Pattern] = ()

    def head(self, count: int | None) -> "Listing":
        return self._replace(cells=self.cells[:count], patterns=self.patterns[:count])


def as_text(listing: Listing, width: int = 100, most_lines: int | None = None) -> list[str]:
    """The table's lines. With `most_lines`, a pattern is cut to so many, and each to `width`."""
    if not listing.cells:
        return []
    table = [listing.columns, *listing.cells]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    margin = sum(widths) + 2 * len(widths)
    room = max(_NARROWEST, width - margin)
    last = [["pattern"], *outlines(listing.patterns, room)]
    lines = []
    for cells, outline in zip(
        table, last if listing.patterns else [[""]] * len(table), strict=True
    ):
        shown = outline if most_lines is None else _cut(outline, most_lines, room)
        figures = "".join(f"{cell:>{own}}  " for cell, own in zip(cells, widths, strict=True))
        lines += [(figures + shown[0]).rstrip(), *(" " * margin + line for line in shown[1:])]
    return lines


def _cut(lines: list[str], most: int, width: int) -> list[str]:
    if len(lines) > most:
        lines = [*lines[: most - 1], f"  ... and {len(lines) - most + 1} more lines"]
    return [line if len(line) <= width else f"{line[: width - 3]}..." for line in lines]
