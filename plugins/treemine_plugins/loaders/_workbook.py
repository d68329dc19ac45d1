"""A program that unpacks a workbook from standard input, and writes out its sheets, marshalled.

It has a process to itself, because calamine holds a sheet as a full rectangle and aborts if that
does not fit: a file of 5 kB with one cell in the far corner asks for 500 GB. The one argument is
the memory that it may take, in bytes. It imports nothing of treemine, so that it starts quickly.
"""

import io
import marshal
import resource
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

Grid = dict[int, list[str | int | float | bool]]  #: the rows that are not empty, by number from 1
Sheet = tuple[str, bool, Grid]  #: its name, whether it is visible, and its cells

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the stream in which Excel locks a workbook


def _sheets(content: bytes) -> list[Sheet] | str:
    """The sheets, or else why they cannot be read."""
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            (
                one.name,
                one.visible == calamine.SheetVisibleEnum.Visible,
                _grid(book.get_sheet_by_name(one.name))
                if one.typ == calamine.SheetTypeEnum.WorkSheet
                else {},
            )
            for one in book.sheets_metadata
        ]
    except calamine.CalamineError as error:
        if isinstance(error, calamine.PasswordError) or _ENCRYPTED in content:
            return "the workbook is protected by a password"
        return f"not a valid workbook: {error}"


def _grid(sheet: "CalamineSheet") -> Grid:
    top, left = sheet.start or (0, 0)
    return {
        number: [*[""] * left, *map(_plain, row)]
        for number, row in enumerate(sheet.to_python(), top + 1)
        if row.count("") < len(row)
    }


def _plain(cell: object) -> str | int | float | bool:
    """Dates and times become text, since they cannot be marshalled."""
    return cell if isinstance(cell, str | int | float) else str(cell)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # a lower limit holds already, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
    sys.stdout.buffer.write(marshal.dumps(_sheets(sys.stdin.buffer.read())))
