"""What `check` gives back, and how it looks."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill
from typing import Any, NamedTuple

from treemine import Quote
from treemine.analysis import Listing, Rows, render, safe
from treemine_plugins.analyses._check.corpus import LEAST_NODES
from treemine_plugins.analyses._findings.wording import place

MOST_QUOTED = 200  #: findings; quoting reads the files again
_EXAMPLE_WIDTH = 60


class Finding(NamedTuple):
    """A place that breaks a rule which the data nearly always keeps. It may still be right."""

    file: str | None  #: None, like `line`, where the data has none to give
    line: int | None
    tree: int  #: the number of the place's tree, from 0
    cause: str  #: `missing`, `misspelt`, `misplaced` or `unusual`
    message: str
    path: str  #: the labels from the root down to the place
    field: str  #: the label that the rule asks for
    rule: str  #: in words
    holds: int  #: the nodes that keep the rule
    of: int  #: and those that it applies to
    confidence: float  #: `holds / of`
    score: float  #: how suspicious it is, in bits
    example: str  #: the source text of a place that keeps the rule
    example_file: str | None
    example_line: int | None

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line) if part)
        where = where or f"tree {self.tree}, at {self.path}"
        return f"{where}: {self.message} [{self.cause}]"


class Findings(Rows[Finding]):
    """The unusual places in some data, the most suspicious first."""

    fields = Finding._fields
    most_printed = 50

    def __init__(
        self,
        rows: list[Finding],
        quotes: Sequence[tuple[Quote, Quote]],
        reading: Sequence[str],
        accepted: int,
    ) -> None:
        """`quotes` has the place and the example of each of the first rows."""
        super().__init__(rows)
        self._quotes, self._reading = quotes, reading
        self.accepted = accepted  #: the findings that were left out, as the user has accepted them

    def listing(self) -> Listing:
        count = f"{len(self):,} {'place breaks' if len(self) == 1 else 'places break'}"
        caption = (
            f"{count} a rule that the data nearly always keeps." if self else "Nothing is unusual."
        )
        if self.accepted:
            verb = "finding is" if self.accepted == 1 else "findings are"
            caption += f" {self.accepted:,} accepted {verb} left out."
        elif not self:
            caption += f" A rule needs {LEAST_NODES} or more nodes that keep it."
        if self:
            caption += " A finding is unusual, which does not prove it wrong."
        return Listing("Findings", caption, ("finding",), [(str(row),) for row in self])

    def text(self, width: int) -> str:
        """A finding is one line however long, since editors and logs link whole lines."""
        lines, shown = [*self._reading, ""], self[: self.most_printed]
        for row, (_, example) in zip(shown, self._quotes, strict=False):
            lines.append(_one_line(str(row)))
            if example.file:
                text = "" if not example.text else f": {_first_words(example)}"
                lines.append(_one_line(f"    usually as in {place(example)}{text}"))
        if more := len(self) - len(shown):
            lines.append(f"... and {more:,} more")
        return "\n".join([*lines, *[""] * bool(self), fill(self.listing().caption, width)])

    def __repr__(self) -> str:
        return safe(self.text(100))

    def html(self) -> str:
        return render(
            Path(__file__).parents[1] / "_findings/check.html",
            reading=self._reading,
            caption=self.listing().caption,
            cards=list(zip(self, self._quotes, strict=False)),
            more=len(self) - len(self._quotes),
        )

    def to_json(self) -> dict[str, Any]:
        return {"accepted": self.accepted} | super().to_json()


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


def _first_words(example: Quote) -> str:
    """From where the match begins to the end of that line."""
    start = example.marks[0][0] if example.marks else 0
    start -= example.text[:start].endswith(('"', "<"))
    line = example.text[start:].partition("\n")[0].strip()
    return line if len(line) <= _EXAMPLE_WIDTH else f"{line[:_EXAMPLE_WIDTH]}…"
