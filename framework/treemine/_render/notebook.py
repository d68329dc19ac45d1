"""How patterns and results show themselves in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._core.pattern import Pattern
from treemine._render.drawing import LARGEST_DRAWN, pattern_svg
from treemine._render.listings import Listing
from treemine._render.outline import outlines

_ROWS, _WIDTH = 10, 80
# Notebooks typeset the text between two dollar signs, unless it is inside one of these classes.
_NO_MATH = '<div class="tex2jax_ignore mathjax_ignore">'
_LEFT = 'style="text-align:left"'


def draw(shown: Pattern | Found) -> str:
    """The `_repr_html_` of a pattern, or of one row of a result."""
    return in_notebook(pattern_svg(shown) if isinstance(shown, Pattern) else _rows_table([shown]))


def rows_html(rows: Iterable[Found], total: int, caption: str, note: str | None = None) -> str:
    """The `_repr_html_` of a result: its first rows."""
    first = f"; the first {_ROWS}:" if total > _ROWS else ""
    table = _rows_table(list(islice(rows, _ROWS))) if total else ""
    noted = f"<p>{escape(note)}</p>" if note else ""
    return in_notebook(f"{noted}<p>{escape(caption)}{first}</p>{table}")


def in_notebook(html: str) -> str:
    return f"{_NO_MATH}{html}</div>"


def listing_html(listing: Listing) -> str:
    """A listing as a table that needs no script."""
    patterns, table = listing.patterns, ""
    if patterns:
        shown = map(_shown, patterns, outlines(patterns, _WIDTH))
        table = _table(listing.columns, zip(listing.cells, shown, strict=True), patterns[0].kind)
    elif listing.cells:
        body = "".join(f"<tr>{_cells('td', cells)}</tr>" for cells in listing.cells)
        head = _cells("th", listing.columns)
        table = f'<table class="plain"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return f"<p>{escape(listing.caption)}</p>{table}"


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _rows_table(rows: Sequence[Found]) -> str:
    flags = {True: "yes", False: "no", None: ""}
    cells = [
        (
            (f"{row.support:,}", f"{row.size}", flags[row.maximal]),
            _shown(row.pattern, outlines([row.pattern], _WIDTH)[0]),
        )
        for row in rows
    ]
    return _table(("support", "size", "maximal"), cells, rows[0].kind)


def _shown(pattern: Pattern, lines: Sequence[str]) -> str:
    picture = pattern_svg(pattern) if len(pattern) <= LARGEST_DRAWN else ""
    text = "\n".join(lines)
    return f"{picture}<pre>{escape(text)}</pre>"


def _table(columns: Sequence[str], rows: Iterable[tuple[Sequence[str], str]], kind: Kind) -> str:
    """`rows` has each row's figures, and the markup of its pattern."""
    head = _cells("th", columns)
    body = "".join(
        f"<tr>{_cells('td', cells)}<td {_LEFT}>{shown}</td></tr>" for cells, shown in rows
    )
    return (
        f"<table><thead><tr>{head}<th {_LEFT}>pattern</th></tr></thead><tbody>{body}</tbody>"
        f"</table><p><small>{kind.legend}</small></p>"
    )
