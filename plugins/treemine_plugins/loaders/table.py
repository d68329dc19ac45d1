"""Parent-child tables: a row for each node, in CSV, TSV or Parquet, and bare edge lists."""

import re
from dataclasses import dataclass, replace

from treemine import ConfigError, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Columns, Loader, Source, Table, frame_table
from treemine_plugins.loaders._delimited import Layout, Row, read_table, sample
from treemine_plugins.transforms._span_rows import are_timed_spans

Column = str | int | None

_DELIMITERS = ("\t", ",", ";", "|", " ")
_BRACKETED = re.compile(r"\s*([<{(]|\[\s*[^a-zA-Z])")  # but `[id],[parent]` is a header


class Delimited:
    """A table in CSV or TSV with a row for each node and a column for its parent; an edge list."""

    suffixes = ()  # most files called .csv hold other things
    if_empty = "for rows in JSON or YAML, give dataset.links=true (links= in Python) and no format"
    auxiliary = replaceable = True

    def __init__(
        self,
        node: Column = None,
        parent: Column = None,
        label: Column = None,
        tree: Column = None,
        value: Column = None,
        delimiter: str | None = None,
        orphans: str = "auto",
    ) -> None:
        """Columns go by name, or by number from 1. What is not given is recognised."""
        self._columns = Columns(node, parent, label, tree, value, orphans)
        delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(delimiter), delimiter)
        if delimiter is not None and (len(str(delimiter)) != 1 or str(delimiter) in '"\n\r'):
            raise ConfigError(f"delimiter must be one character, tab or space, not {delimiter!r}")
        self._delimiters = _DELIMITERS if delimiter is None else (str(delimiter),)

    def recognise(self, head: str) -> float:
        if _BRACKETED.match(head) or not (layout := self._layout(head)):
            return 0
        if isinstance(self._columns.parent, int):
            return 0.87
        if layout.headed:
            return 0.55 if layout.delimiter == " " else 0.87
        return 0.5 if _is_edge_list(sample(head, layout.delimiter)) else 0.05

    def read(self, source: Source, trees: Builder) -> None:
        if not (layout := self._layout(source.head)):
            if source.head.strip():
                raise source.error(1, "no table starts here: name dataset.options.delimiter")
            return
        table, columns = read_table(source, layout), self._columns
        if not layout.headed:
            if columns.node is None and columns.parent is None:
                columns = _edge_columns(table, columns, source)
            elif isinstance(columns.parent, str) or isinstance(columns.node, str):
                raise source.error(layout.start, _no_such_columns(layout.first, columns))
        if (
            columns.are_guessed
            and are_timed_spans(table.names)
            and not trees.wants_rows(table.names)
        ):
            source.warn(
                "these rows are spans; dataset.traces=true, which dataset.shape=auto chooses, "
                "labels them by service and operation and adds their errors and times"
            )
        table.add_to(trees, columns, source.warn)

    def _layout(self, head: str) -> Layout | None:
        """The first header under any delimiter, or else the delimiter that gives even rows.

        A title, notes and Excel's `sep=;` may stand above the table.
        """
        headed, even = [], []
        for delimiter in self._delimiters:
            if not (rows := sample(head, delimiter)):
                continue
            widths = [len(cells) for _, cells in rows]
            for at, (line, cells) in enumerate(rows[:10]):
                below = widths[at + 1 :]
                alike = 2 * sum(len(cells) - 1 <= n <= len(cells) and n > 1 for n in below)
                named = sum(map(bool, cells)) > 1 and self._columns.is_header(cells)
                if len(cells) == 2 and any(len({*cells} & {*row}) == 1 for _, row in rows[at:]):
                    named = False  # in an edge list, a node may be called "manager"
                if named and alike >= len(below) and (below or not at):
                    headed.append(Layout(delimiter, line, cells, True))
                    break
                if len(cells) == max(widths, key=widths.count) > 1 and all(cells[1:]):
                    break  # a full row: the table has begun
            if first := _first_of_even(rows):
                even.append(Layout(delimiter, *first, False))
        return next(iter(headed + even), None)


def _first_of_even(rows: list[Row]) -> Row | None:
    """The first row of data, if most rows are as wide. It may follow a count, or unknown names."""
    if len(rows) > 1:
        (_, top), below = rows[0], rows[1:]
        words = all(re.fullmatch(r"\D+", cell) for cell in top)
        numbers = all(cell.isdecimal() for _, cells in below for cell in cells)
        if numbers and (words or len(top) == 1):
            rows = below
    first = rows[0][1]
    alike = sum(len(cells) == len(first) for _, cells in rows)
    even = alike >= 0.75 * len(rows) and (alike > 1 or "".join(first).isdecimal())
    return rows[0] if even and len(first) > 1 else None


def _is_edge_list(rows: list[Row]) -> bool:
    """Two columns, and some node that is in both."""
    pairs = [cells for _, cells in rows]
    if any(len(cells) != 2 for cells in pairs):
        return False
    return bool({left for left, _ in pairs} & {right for _, right in pairs})


def _edge_columns(table: Table, columns: Columns, source: Source) -> Columns:
    """Which way two nameless columns point. It is told only if they make exactly one tree."""
    ways = []
    for parent, node in ((1, 2), (2, 1)) if len(table.names) == 2 else ():
        nodes, parents = set(table.cells(node - 1)), set(table.cells(parent - 1))
        if len(nodes) == len(table.rows) and len(parents - nodes) == 1 and "-1" not in nodes:
            ways.append(replace(columns, node=node, parent=parent))
    if not ways:
        first = [table.cells(at)[0] for at in range(len(table.names))]
        raise source.error(table.rows[0], _no_such_columns(first, columns))
    if len(ways) == 2:
        source.warn(
            "each line is read as a parent and then its child; for the other way round, give "
            "dataset.options.node=1 dataset.options.parent=2 (node=, parent= in Python)"
        )
    return ways[0]


def _no_such_columns(first: list[str], columns: Columns) -> str:
    given = [name for name in (columns.parent, columns.node) if isinstance(name, str)]
    fault = f"there is no column {given[0]!r}" if given else "the columns are not recognised"
    return (
        f"it is read as a table of nodes, but {fault} in {', '.join(first)[:200]!r}. Say what the "
        "columns are, by name, or by number from 1 if there is no header: dataset.options.node=2 "
        "dataset.options.parent=1, and label and tree if there are such (node=, parent= in "
        "Python). If it is no table, give dataset.format=NAME"
    )


@dataclass(frozen=True)
class Parquet(Columns):
    """A table in Parquet with a row for each node and a column for its parent. Needs pyarrow."""

    suffixes = (".parquet", ".pq")
    auxiliary = replaceable = True

    def recognise(self, head: str) -> float:
        return 0

    def read(self, source: Source, trees: Builder) -> None:
        self._read(source).add_to(trees, self, source.warn)

    def text(self, source: Source) -> str:
        """The table with a row on each line, to quote from."""
        return self._read(source).text()

    def _read(self, source: Source) -> Table:
        try:
            import pyarrow  # type: ignore[import-untyped]
            from pyarrow import parquet
        except ImportError:
            raise InputError(f"{source.name}: to read Parquet, run: pip install pyarrow") from None
        try:
            frame = parquet.ParquetFile(pyarrow.BufferReader(source.content())).read()
        except (pyarrow.ArrowException, OSError) as error:
            raise InputError(f"{source.name}: not valid Parquet: {error}") from None
        return frame_table(frame, source.name)


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"table": Delimited, "parquet": Parquet}
