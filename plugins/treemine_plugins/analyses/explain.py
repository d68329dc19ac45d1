"""What recurs in some data, in the data's own words: docs/explain.md."""

from dataclasses import asdict, dataclass
from pathlib import Path
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np

from treemine import Forest, Kind, Pattern, Quote, analyse
from treemine.analysis import (
    Analysis,
    Command,
    Listing,
    Rows,
    Study,
    option,
    render,
    safe,
    whole_from,
)
from treemine.plugin import Factories, hookimpl
from treemine_plugins.analyses._description.search import Finding, Search
from treemine_plugins.analyses._findings import reading
from treemine_plugins.analyses._findings.outline import Folder
from treemine_plugins.analyses._findings.wording import Wording, example_lines, place

_EXAMPLES = 3  # of each row, on the page
_LINES_ON_PAGE, _LINES_IN_TERMINAL = 14, 6  # of an example
_PAGE_WIDTH = 66  # characters of a pattern's line
_SMALL = 8  # nodes; a row no larger is repeated in those that extend it, and needs no reference
_NOTHING = "Nothing recurs here often enough to be worth a row."


class ExplainRow(NamedTuple):
    """A pattern, and what it adds to the rows before it."""

    support: int  #: exact: what `count` gives under the explanation's `support`
    size: int
    text: str
    saves: float  #: the share of the description of the data's labels that it saves
    covers: float  #: the share of the data's nodes that are in its matches, and in no earlier ones
    kind: Kind
    wording: str  #: the pattern for a reader: code with holes, a group of species or an outline
    example: str  #: the source text of one match; empty if there is none to quote
    file: str | None  #: of that match
    line: int | None

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text, self.kind)


class _Card(NamedTuple):
    """What is shown of a row beside its fields."""

    pattern: Pattern
    images: list[int]  #: of a typical match
    heading: str
    remarks: list[str]
    share: float  #: of the trees, or of the nodes that have its root's label
    brief: Quote | None
    examples: list[Quote]


class Explanation(Rows[ExplainRow]):
    """The few patterns that tell the most about some data, the most telling first.

    Example:
        >>> found = explain(Forest.parse(["order(id,card(number,expiry))"] * 30))
        >>> len(found), found[0].support
        (1, 30)
    """

    fields = ExplainRow._fields
    forest: Forest

    def __init__(
        self, forest: Forest, choice: reading.Choice, findings: list[Finding], examples: bool
    ) -> None:
        self.forest, self._choice, self._wording = forest, choice, Wording(forest)
        self.support = choice.support  #: what a row's support counts: `trees`, or `root` nodes
        self._cards = [self._card(one, findings[:at], examples) for at, one in enumerate(findings)]
        super().__init__(list(map(self._row, findings, self._cards, self._outlines(_PAGE_WIDTH))))

    def _card(self, finding: Finding, earlier: list[Finding], examples: bool) -> _Card:
        forest, (pattern, matches, support, added) = self.forest, finding
        typical = self._wording.typical(matches, _EXAMPLES)
        remarks = [
            f"all also match row {number}"
            for number, other in enumerate(earlier, 1)
            if len(other.pattern) > _SMALL
            and len(other.matches) < 0.8 * len(forest.nodes(forest.label[other.matches[0, 0]]))
            and np.isin(matches[:, 0], other.matches[:, 0]).all()
        ][-1:]
        if len(matches) > support and pattern.kind.induced:
            remarks.append(f"{len(matches):,} times in all")
        if forest.domain.name == "phylogenies":
            remarks += self._wording.however_arranged(typical[0], support)
        elif added.covers >= 0.02:
            remarks.append(f"covers {added.covers:.0%} of the data")
        if not pattern.kind.induced:
            remarks.append("embedded: other nodes may stand between these")
        places = (
            forest.roots if self.support == "trees" else forest.nodes(forest.ids[pattern.labels[0]])
        )
        quote, quoted = self._wording.quoter.quote, typical if examples and forest.origins else []
        return _Card(
            pattern,
            typical[0],
            f"In {self._wording.share(pattern, support, self.support)}",
            remarks,
            support / len(places),
            self._wording.brief(quoted[0], _LINES_IN_TERMINAL) if quoted else None,
            [quote(images, _LINES_ON_PAGE) for images in quoted],
        )

    @staticmethod
    def _row(finding: Finding, card: _Card, lines: list[str]) -> ExplainRow:
        pattern, example = finding.pattern, card.brief or Quote(None, None)
        figures = finding.support, len(pattern), pattern.text, *finding.share, pattern.kind
        return ExplainRow(*figures, "\n".join(lines), example.text, example.file, example.line)

    def _outlines(self, width: int) -> list[list[str]]:
        folder = Folder()
        return [self._wording.lines(c.pattern, c.images, width, folder) for c in self._cards]

    def _as_read(self) -> list[str]:
        return reading.as_read(self.forest, self._keys())

    def _keys(self) -> dict[str, Any]:
        """`kind` is left out where rows have both, since giving it would allow only one."""
        kinds = {row.kind for row in self}
        return {
            k: v
            for k, v in self._choice.keys().items()
            if k != "kind" or kinds <= {self._choice.kind}
        }

    def listing(self) -> Listing:
        cells = [
            (f"{at}", f"{row.support:,}", f"{row.covers:.1%}") for at, row in enumerate(self, 1)
        ]
        caption = self._as_read()[0] if self else _NOTHING
        patterns = [row.pattern for row in self]
        return Listing("What recurs", caption, ("row", "support", "covers"), cells, patterns)

    def text(self, width: int) -> str:
        read, keys = self._as_read()  # the command has said how much it read
        lines, room = [read, keys] if self.forest.skipped else [keys], min(width, 120) - 4
        for number, (card, outline) in enumerate(
            zip(self._cards, self._outlines(room), strict=True), 1
        ):
            heading = f"{number:>2}. {'; '.join([card.heading, *card.remarks])}"
            lines += ["", fill(heading, room + 4, subsequent_indent="    ")]
            lines += [f"    {line}" for line in outline]
            if card.brief:
                lines.append(f"    ┌ {place(card.brief)}")
                lines += [
                    f"    │ {line}" for line in example_lines(self.forest, card.brief, room - 2)
                ]
        return "\n".join(lines if self else [*lines, "", _NOTHING])

    def __repr__(self) -> str:
        text, read = self.text(100), self._as_read()[0]
        return safe(text if text.startswith(read) else f"{read}\n{text}")

    def html(self) -> str:
        whole = [self._wording.lines(c.pattern, c.images, _PAGE_WIDTH) for c in self._cards]
        return render(
            Path(__file__).with_suffix(".html"),
            as_read=self._as_read(),
            rows=list(zip(self, self._cards, map("\n".join, whole), strict=True)),
            nothing=_NOTHING,
        )

    def to_json(self) -> dict[str, Any]:
        forest = self.forest
        data = {"trees": len(forest.roots), "nodes": len(forest), "skipped": len(forest.skipped)}
        return {**data, "support": self.support, "chosen": forest.chosen, **super().to_json()}


@dataclass(frozen=True)
class Explain(Analysis):
    """What recurs in the data: a few patterns, each with an example from the files."""

    rows: int = option(10, "N", "the most rows to list", whole_from(1))
    examples: bool = reading.examples_option()
    kind: str | None = reading.kind_option()
    ordered: bool | None = reading.ordered_option()
    support: str | None = reading.support_option()

    command = Command(
        defaults=reading.DEFAULTS, unless=reading.UNLESS, advice="To see what recurs, with examples"
    )

    def run(self, study: Study) -> Explanation:
        forest = study.forest
        choice = reading.Choice.of(forest, self.kind, self.ordered, self.support)
        kinds = [choice.kind]
        if self.kind is None and forest.domain.name in ("trees", "records", "pages", "traces"):
            kinds.append(Kind.of("embedded", choice.kind.ordered))

        def findings(support: str) -> list[Finding]:
            return Search(forest, kinds, support == "trees", study.progress).findings(self.rows)

        found = findings(choice.support)
        # The trees may have nothing in common, and each still repeat itself.
        if not found and self.support is None and choice.support == "trees":
            found = findings("root")
            choice = choice._replace(support="root") if found else choice
        return Explanation(forest, choice, found, self.examples)


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"explain": Explain}


def explain(
    source: Any = None,
    rows: int = 10,
    *,
    examples: bool = True,
    kind: str | None = None,
    ordered: bool | None = None,
    support: str | None = None,
    **keys: Any,
) -> Explanation:
    """Finds the few patterns that tell the most about some data.

    Args:
        source: A forest, or anything that `load` takes.
        rows: The most rows to list. There are fewer if no more are worth reading.
        examples: Whether to quote matches from the files.
        kind: `induced` or `embedded`. By default each row has the one that serves it better.
        ordered: Whether the order of siblings counts. By default it does in code and sentences.
        support: What a row's support counts: `trees`, or `root` nodes. By default it counts
            trees where there are ten or more.
        keys: For `load`. Unless they say otherwise, the shape and the values are chosen from the
            data, and broken files are skipped.

    Returns:
        The rows. `forest` has the data as it was read.

    Raises:
        ConfigError: An option is unknown or wrong.
        InputError: The data cannot be read.

    Example:
        >>> orders = [{"id": n, "to": {"city": "Oslo"}} for n in range(20)]
        >>> [(row.support, row.wording) for row in explain(orders)]
        [(20, 'record(id, to(city=Oslo))')]
    """
    options = asdict(Explain(rows, examples, kind, ordered, support))  # checked before any reading
    found: Explanation = analyse("explain", reading.read(source, keys), **options)
    return found
