"""Sheets of Excel and LibreOffice as parent-child tables, read by calamine."""

import io
from dataclasses import dataclass
from typing import TYPE_CHECKING
from unicodedata import normalize

from treemine import ConfigError, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Columns, Loader, Source, Table

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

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
        from python_calamine import CalamineError, CalamineWorkbook, PasswordError

        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.content()))
            return self._choose(book, source)
        except PasswordError:
            raise InputError(f"{source.name}: the workbook is protected by a password") from None
        except CalamineError as error:
            raise InputError(f"{source.name}: not a valid workbook: {error}") from None

    def _choose(self, book: "CalamineWorkbook", source: Source) -> Table:
        """The sheet that the user names, or else the first that shows a table of nodes."""
        tables = {}
        for name in self._sheets(book, source):
            if table := self._table(book.get_sheet_by_name(name), source):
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

    def _sheets(self, book: "CalamineWorkbook", source: Source) -> list[str]:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        names = book.sheet_names
        if self.sheet is None:
            sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
            sheets.sort(key=lambda one: one.visible != SheetVisibleEnum.Visible)
            return [one.name for one in sheets]
        if named := [name for name in names if name.casefold() == str(self.sheet).casefold()]:
            return named
        if isinstance(self.sheet, int) and 1 <= self.sheet <= len(names):
            return [names[self.sheet - 1]]
        listed = ", ".join(map(repr, names))
        raise InputError(
            f"{source.name}: there is no sheet {self.sheet!r}. The sheets are {listed}"
        )

    def _table(self, sheet: "CalamineSheet", source: Source) -> Table | None:
        """Columns and rows are numbered as on the screen. A title may stand above the header."""
        grid = sheet.to_python(skip_empty_area=False)
        filled = [number for number, row in enumerate(grid, 1) if row.count("") < len(row)]
        for at, number in enumerate(filled[:_TITLE_ROWS]):
            names = list(map(_text, grid[number - 1]))
            if sum(map(bool, names)) > 1 and self.is_header(names):
                rows = [one for one in filled[at:] if grid[one - 1] != grid[number - 1]]
                break
        else:
            if not (filled and isinstance(self.parent, int)):
                return None
            names, rows = [str(at + 1) for at in range(len(grid[0]))], filled
        rounded: set[int] = set()

        def cells(at: int) -> list[str]:
            values = [grid[number - 1][at] for number in rows]
            if any(isinstance(value, float) and abs(value) >= _EXACT for value in values):
                rounded.add(at)
            return list(map(_text, values))

        return Table(names, cells, rows, f"{source.name}, sheet {sheet.name!r}", "row", rounded)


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
