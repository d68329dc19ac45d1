"""One line of an answer."""

from collections.abc import Collection, Iterable
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from treemine._core.kind import Kind
from treemine._core.pattern import Pattern


class Found(NamedTuple):
    """One row of a result: a frequent pattern, with the columns of `patterns.tsv`.

    Attributes:
        support: How often the pattern occurs.
        size: Its number of nodes.
        maximal: Whether no larger frequent pattern contains it. It is None if nothing checked that,
            as with `checker=none`.
        text: The pattern, written as `a(b,c)`. The property `pattern` gives it as a `Pattern`.

    Example:
        >>> treemine.mine(treemine.Forest.parse(["a(b)", "a(b)"]), 2)[0]
        Found(support=2, size=2, maximal=True, text='a(b)')
    """

    support: int
    size: int
    maximal: bool | None
    text: str

    @property
    def kind(self) -> Kind:
        """That of the result that the row came from."""
        return Kind.EMBEDDED

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text, self.kind)


@cache
def row_type(kind: Kind) -> type[Found]:
    """Gives the class of the rows of one kind. It carries the kind, so a row has four columns.

    Args:
        kind: The kind of the patterns.

    Returns:
        `Found`, or a subclass of it.

    Example:
        >>> print(row_type(Kind.INDUCED)(3, 2, True, "a(b)").kind)
        induced unordered
    """
    if kind.is_default:
        return Found
    members = {"__slots__": (), "kind": kind, "__reduce__": lambda row: (_row, (kind, tuple(row)))}
    return type("Found", (Found,), members)


def _row(kind: Kind, columns: Iterable[Any]) -> Found:
    return row_type(kind)._make(columns)


def order(found: Found) -> tuple[int, str]:
    """The sort key of every answer: falling support, then text."""
    return -found.support, found.text


def sort_rows(rows: list[Found]) -> None:
    """Sorts by `order`, a column at a time, which is several times faster."""
    rows.sort(key=itemgetter(3))
    rows.sort(key=itemgetter(0), reverse=True)


def in_order(rows: Iterable[Found], kind: Kind) -> list[Found]:
    """A miner's rows as an answer has them: sorted, and of the kind's class."""
    own = row_type(kind)
    typed = [row if type(row) is own else own._make(row) for row in rows]
    sort_rows(typed)
    return typed


class RowsOnDisk(Collection[Found]):
    """Rows that are read as they are asked for. They pickle as a list, which needs no file."""

    def __contains__(self, found: object) -> bool:
        return any(row == found for row in self)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (), None, iter(self)
