"""Sheets of Excel and LibreOffice as parent-child tables, read by calamine."""

import io
import marshal
import subprocess
import sys
from dataclasses import dataclass
from unicodedata import normalize
from zipfile import BadZipFile, ZipFile

from treemine import ConfigError, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Columns, Loader, Source, Table
from treemine_plugins.loaders import _workbook
from treemine_plugins.loaders._workbook import Grid, Sheet

_MEMORY = 512 << 20  # bytes that any workbook may take to open...
_MEMORY_PER_BYTE = 200  # ...and more for each byte of its file
_TITLE_ROWS = 50  # rows in which the header is sought
_EXACT = 1e15  # a spreadsheet keeps 15 digits of a number


@dataclass(frozen=True)
class Excel(Columns):
    """A sheet of Excel or LibreOffice with a row for each node and a column for its parent."""

    sheet: str | int | None = None  #: its name, or its number from 1

    suffixes = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
    last_resort = replaceable = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.sheet, bool) or not isinstance(self.sheet, str | int | None):
            raise ConfigError(f"sheet must be a sheet's name or number, not {self.sheet!r}")

    def recognise(self, head: str) -> float:
        return 0  # a text called .xls is CSV or HTML, as many programs export it

    def read(self, source: Source, trees: Builder) -> None:
        self._read(source).add_to(trees, self, source.warn)

    def text(self, source: Source) -> str:
        """The sheet with a row on each line, to quote from."""
        return self._read(source).text()

    def _read(self, source: Source) -> Table:
        """The sheet that the user names, or else the first that shows a table of nodes."""
        tables = {}
        for name, _, grid in self._candidates(_sheets(source), source):
            if table := self._table(grid, f"{source.name}, sheet {name!r}"):
                tables[name] = table
        if not tables:
            raise InputError(
                f"{source.name}: no sheet has a row of headings with a column of parents. Name the "
                "column, by its heading or its number from 1: dataset.options.parent=COLUMN "
                "(parent= in Python)"
            )
        first, *others = tables
        if others:
            source.warn(
                f"the sheet {first!r} is read, and not {', '.join(map(repr, others))}; "
                "dataset.options.sheet=NAME (sheet= in Python) chooses"
            )
        return tables[first]

    def _candidates(self, sheets: list[Sheet], source: Source) -> list[Sheet]:
        if self.sheet is None:
            return sorted(sheets, key=lambda sheet: not sheet[1])  # the hidden ones last
        if named := [one for one in sheets if one[0].casefold() == str(self.sheet).casefold()]:
            return named
        if isinstance(self.sheet, int) and 1 <= self.sheet <= len(sheets):
            return [sheets[self.sheet - 1]]
        listed = ", ".join(repr(name) for name, _, _ in sheets)
        raise InputError(
            f"{source.name}: there is no sheet {self.sheet!r}. The sheets are {listed}"
        )

    def _table(self, grid: Grid, place: str) -> Table | None:
        """Columns and rows are numbered as on the screen. A title may stand above the header."""
        filled = list(grid)
        for at, number in enumerate(filled[:_TITLE_ROWS]):
            names = list(map(_text, grid[number]))
            if sum(map(bool, names)) > 1 and self.is_header(names):
                rows = [one for one in filled[at:] if grid[one] != grid[number]]
                break
        else:
            if not (filled and isinstance(self.parent, int)):
                return None
            names, rows = [str(at + 1) for at in range(len(grid[filled[0]]))], filled
        rounded: set[int] = set()

        def cells(at: int) -> list[str]:
            values = [grid[number][at] for number in rows]
            if any(isinstance(value, float) and abs(value) >= _EXACT for value in values):
                rounded.add(at)
            return list(map(_text, values))

        return Table(names, cells, rows, place, "row", rounded)


def _sheets(source: Source) -> list[Sheet]:
    content = source.content()
    source.check_expansion(len(content), _unpacked_size(content))
    memory = _MEMORY + _MEMORY_PER_BYTE * len(content)
    command = [sys.executable, "-P", _workbook.__file__, str(memory)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if not done.returncode:
        result: list[Sheet] | str = marshal.loads(done.stdout)
    elif b"memory" in done.stderr.lower():
        result = (
            f"the workbook needs more than {memory >> 20:,} MB of memory, the limit for a file of "
            "its size. Delete any stray cell far from the table, or save the sheet as CSV"
        )
    else:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        result = f"not a valid workbook: calamine fails on it ({last})"
    if isinstance(result, str):
        raise InputError(f"{source.name}: {result}")
    return result


def _unpacked_size(content: bytes) -> int:
    try:
        with ZipFile(io.BytesIO(content)) as parts:
            return sum(part.file_size for part in parts.infolist())
    except (BadZipFile, ValueError, NotImplementedError):  # an .xls is no zip archive
        return len(content)


def _text(value: object) -> str:
    """A cell as a CSV export has it. Every number is a float, and 2.0 must still be 2."""
    if isinstance(value, str):
        return normalize("NFC", value).strip()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).upper() if isinstance(value, bool) else str(value)


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"excel": Excel}
