"""The tables and plots that a report is made of, and the formats that they are written in."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

Cell = str | int | float | None

_WIDE = 40  # characters; LaTeX has to wrap a column that is wider
_MARKDOWN = re.compile(r"[\]\[|<*`\\]")
_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # at the start of a row, `\\` would swallow them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


@dataclass(frozen=True)
class Table:
    """Rows with the same keys, which head the columns."""

    name: str  #: of its files
    caption: str
    rows: Sequence[dict[str, Cell]]

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(key for row in self.rows for key in row))

    @property
    def texts(self) -> list[list[str]]:
        """The cells, as a reader sees them."""
        columns = self.columns
        return [[show(row.get(key)) for key in columns] for row in self.rows]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers."""
        return [
            any(isinstance(row.get(key), int | float) for row in self.rows) for key in self.columns
        ]

    def to_csv(self) -> str:
        """Numbers in full; text that looks like a formula gets a spreadsheet's leading quote."""

        def safe(cell: Cell) -> Cell:
            if not isinstance(cell, str):
                return cell
            return ("'" if cell.lstrip().startswith(tuple("=+-@")) else "") + show(cell)

        text, columns = io.StringIO(), self.columns
        lines: list[Sequence[Cell]] = [
            columns,
            *([row.get(key) for key in columns] for row in self.rows),
        ]
        csv.writer(text, lineterminator="\n").writerows(map(safe, line) for line in lines)
        return text.getvalue()

    def to_latex(self) -> str:
        """A `tabular` that needs no package."""
        lines = [[show(key) for key in self.columns], *self.texts]
        kinds = "".join(
            "r" if numeric else "p{4cm}" if max(map(len, column)) > _WIDE else "l"
            for numeric, column in zip(self.numeric, zip(*lines, strict=True), strict=True)
        )
        escapes = str.maketrans(_LATEX)
        head, *body = (" & ".join(t.translate(escapes) for t in line) + r" \\" for line in lines)
        rule = r"\hline"
        return "\n".join(
            [rf"\begin{{tabular}}{{{kinds}}}", rule, head, rule, *body, rule, "\\end{tabular}\n"]
        )

    def to_markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(_MARKDOWN.sub(r"\\\g<0>", cell) for cell in cells) + " |"

        rule = ["--:" if numeric else "---" for numeric in self.numeric]
        return "\n".join(map(line, [self.columns, rule, *self.texts]))


@dataclass(frozen=True)
class Plot:
    name: str  #: of its files
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Section:
    title: str
    exhibits: Sequence[Table | Plot]


def show(cell: Cell) -> str:
    """Thousands apart, three significant digits, and no character that cannot be seen."""
    match cell:
        case None:
            return ""
        case str():
            return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in cell)
        case float() if abs(cell) < 100:
            return f"{float(f'{cell:.3g}'):g}"
    return f"{cell:,.0f}"
