"""What changed between two sets of trees: docs/compare.md."""

from dataclasses import dataclass, fields
from pathlib import Path
from textwrap import fill, wrap
from typing import Any, NamedTuple

from treemine import ConfigError, Forest, Kind, Pattern, Quote, analyse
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
from treemine_plugins.analyses._differences.changes import Change, Changes
from treemine_plugins.analyses._differences.evidence import LEVEL, are_too_few, p_text, sensitivity
from treemine_plugins.analyses._differences.sides import Sides, unit_option
from treemine_plugins.analyses._differences.story import Story, Teller, percent
from treemine_plugins.analyses._findings import reading
from treemine_plugins.analyses._findings.wording import example_lines, place

_FOLLOWERS = 2  # of a row, in the terminal
_DOUBTFUL = 3  # rows that are not significant, in the terminal


class CompareRow(NamedTuple):
    """A small pattern whose share differs between the sides."""

    here: int  #: the pattern's support here; for a pattern of one node, by trees
    of_here: int  #: the nodes here that could have matched, since they have the rest of the pattern
    there: int
    of_there: int
    change: float  #: the share here less the share there
    p: float  #: corrected for the number of patterns tested
    significant: bool
    size: int
    text: str
    kind: Kind
    direction: str  #: `appeared`, `more common`, `less common` or `went missing`
    sentence: str
    followers: tuple[str, ...]  #: a sentence for each change that comes with this one
    example: str  #: the source text of a match, from the side where it is more common
    file: str | None  #: of that match
    line: int | None
    example_here: str  #: empty if this side has no match
    example_there: str

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text, self.kind)


class Comparison(Rows[CompareRow]):
    """The changes between two sides, the largest first. It prints the significant ones.

    Example:
        >>> found = compare(Forest.parse(["a(b,c)"] * 30), Forest.parse(["a(b)"] * 20))
        >>> found.trees_here, found.trees_there, found[0].significant
        (30, 20, True)
    """

    fields = CompareRow._fields

    def __init__(self, changes: Changes, rows: int, examples: bool) -> None:
        self._sides, self._kind = changes.sides, changes.candidates.kind
        self.trees_here, self.trees_there = self._sides.trees
        self.unit = self._sides.unit  #: what counted as one piece of evidence
        self.units_here, self.units_there = self._sides.units
        self.tested = changes.tested  #: patterns
        #: A sentence that says how large a difference could have been seen.
        self.sensitivity = sensitivity(self._sides, self._sides.units, changes.factor)
        self.pairs = len(changes.pairs)  #: the units that both sides have, in two versions
        found = changes.rows(rows)
        self._doubtful = _doubtful(changes, found)
        self._stories = list(map(Teller(changes, examples).story, found))
        super().__init__(list(map(_row, found, self._stories)))

    def _heading(self) -> list[str]:
        here, there = (
            side.domain.counted(len(side.roots)) for side in (self._sides.here, self._sides.there)
        )
        read = f"Compared {here} here with {there} there. {self._sides.evidence()}"
        if self.pairs:
            read += f" Both sides have {self.pairs:,} of them, which are also compared in pairs."
        if skipped := len(self._sides.here.skipped) + len(self._sides.there.skipped):
            read += f" Skipped {skipped:,} broken file{'s' * (skipped > 1)}."
        all_values = self._sides.here.read_with.get("keep_values") is True
        keys = {"dataset.keep_values": True} if all_values else {}
        return [read, reading.as_read(self._sides.here, keys | self._kind.keywords)[-1]]

    def _verdict(self) -> str:
        tested = f"{self.tested:,} pattern{'s' * (self.tested != 1)} tested"
        if any(row.significant for row in self):
            return f"The largest changes come first. p is corrected for the {tested}."
        return f"Of the {tested}, none differs significantly. {self.sensitivity}"

    def listing(self) -> Listing:
        rows = [row for row in self if row.significant]
        cells = [
            (
                f"{number}",
                f"{row.here:,} of {row.of_here:,}",
                f"{row.there:,} of {row.of_there:,}",
                p_text(row.p),
            )
            for number, row in enumerate(rows, 1)
        ]
        columns, patterns = ("row", "here", "there", "p"), [row.pattern for row in rows]
        return Listing("What changed", self._verdict(), columns, cells, patterns)

    def text(self, width: int) -> str:
        width = min(width, 120)
        read, keys = self._heading()
        lines = [fill(read, width), keys, fill(self._verdict(), width)]
        for number, (row, story) in enumerate(zip(self, self._stories, strict=True), 1):
            if row.significant:
                lines += ["", *self._lines(number, row, story, width)]
        if self._doubtful:
            lines += ["", "These differences are not significant, and may be chance:"]
            lines += [_wrapped(self[at].sentence, width, "  - ") for at in self._doubtful]
        return "\n".join(lines)

    def _lines(self, number: int, row: CompareRow, story: Story, width: int) -> list[str]:
        lines = [
            _wrapped(
                f"{row.sentence} p={p_text(row.p)}".replace("p=<", "p<"), width, f"{number:>2}. "
            )
        ]
        lines += [_wrapped(remark, width, "    ") for remark in story.remarks]
        lines += [_wrapped(one, width, "    + ") for one in row.followers[:_FOLLOWERS]]
        if (more := len(row.followers) - _FOLLOWERS) > 0:
            lines.append(f"    + {more} more that come{'s' * (more == 1)} with it")
        for side, example in zip(("here", "there"), story.examples, strict=True):
            if example and example.is_match:
                quoted = example_lines(self._sides.here, example.brief, width - 6)
                lines.append(f"    ┌ {side}: {place(example.brief)}")
                lines += [f"    │ {line}" for line in quoted]
        return lines

    def __repr__(self) -> str:
        return safe(self.text(100))

    def html(self) -> str:
        return render(
            Path(__file__).with_suffix(".html"),
            heading=self._heading(),
            verdict=self._verdict(),
            rows=list(zip(self, self._stories, strict=True)),
            percent=percent,
            p_text=p_text,
        )

    def to_json(self) -> dict[str, Any]:
        figures: tuple[str, ...] = (
            "trees_here",
            "trees_there",
            "unit",
            "units_here",
            "units_there",
            "pairs",
        )
        figures += "tested", "sensitivity"
        return {name: getattr(self, name) for name in figures} | super().to_json()


def _doubtful(changes: Changes, rows: list[Change]) -> list[int]:
    """The rows that are worth a mention although they are not significant.

    Where the sides differ, those are the ones that would outrank a significant row. Otherwise there
    are none, unless the sides are two versions or too small to test.
    """
    sure = [changes.weight(row) for row in rows if row.p <= LEVEL]
    if not (sure or changes.pairs or are_too_few(changes.sides.units, changes.factor)):
        return []
    least = min(sure, default=0)
    large = [at for at, row in enumerate(rows) if row.p > LEVEL and changes.weight(row) > least]
    return large[:_DOUBTFUL]


def _wrapped(text: str, width: int, mark: str) -> str:
    lines = wrap(text, width - len(mark), break_on_hyphens=False, break_long_words=False)
    return mark + f"\n{' ' * len(mark)}".join(lines)


def _row(change: Change, story: Story) -> CompareRow:
    here, there = (
        one.brief if one and one.is_match else Quote(None, None) for one in story.examples
    )
    example = here if change.lead > 0 else there
    return CompareRow(
        here=change.hits[0],
        of_here=change.trials[0],
        there=change.hits[1],
        of_there=change.trials[1],
        change=change.lead,
        p=change.p,
        significant=change.p <= LEVEL,
        size=len(story.pattern),
        text=story.pattern.text,
        kind=story.pattern.kind,
        direction=story.direction,
        sentence=story.sentence,
        followers=tuple(story.followers),
        example=example.text,
        file=example.file,
        line=example.line,
        example_here=here.text,
        example_there=there.text,
    )


@dataclass(frozen=True)
class Compare(Analysis):
    """What appeared and what went missing, between two sets of trees."""

    there: object = option(None, "FILE", "the data to compare with, such as a healthy day's")
    rows: int = option(10, "N", "the most rows to list", whole_from(1))
    unit: str | None = unit_option()
    kind: str | None = reading.kind_option()
    ordered: bool | None = reading.ordered_option()
    examples: bool = reading.examples_option()

    # Every field and value is read, since what looks dull on one side may be what changed.
    command = Command(
        {**reading.DEFAULTS, "dataset.keep_values": True, "dataset.drop": False},
        last_path="there",
        paths="HERE THERE",
        unless=reading.UNLESS,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.there is None:
            raise ConfigError("a comparison needs two sets of data: treemine compare HERE THERE")

    def other_data(self) -> object:
        return self.there

    def run(self, study: Study) -> Comparison:
        assert study.other is not None
        sides = Sides(study.forest, study.other, self.unit)
        kind = reading.Choice.of(study.forest, self.kind, self.ordered).kind
        return Comparison(Changes(sides, kind, study.progress), self.rows, self.examples)


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"compare": Compare}


def compare(here: Any, there: Any, **keys: Any) -> Comparison:
    """What changed between two sets of trees, as `treemine compare` tells it.

    Args:
        here: A forest, or anything that `load` reads.
        there: The same for the other side, such as a healthy day or the last version. Unless it is
            a forest, it is read just as `here` was.
        keys: `rows`, `unit`, `kind`, `ordered` and `examples`, as the command takes them; and any
            keyword of `load`.

    Returns:
        The rows: first the significant changes, from the largest down, and then any others.

    Raises:
        ConfigError: A key is unknown or wrong, or a side has a `scale` above 1.
        InputError: The data cannot be read, or the sides have no trees that are alike.

    Example:
        >>> paid, unpaid = {"item": 1, "card": 1}, {"item": 1}
        >>> print(compare([unpaid] * 30 + [paid] * 10, [paid] * 40)[0].sentence)
        Less common: `record` has `card` in 10 of 40 cases here (25%) and 40 of 40 there (100%).
    """
    own = {one.name: keys.pop(one.name) for one in fields(Compare) if one.name in keys}
    if isinstance(there, Forest) and not isinstance(here, Forest) and not keys:
        here = reading.read_like(here, there)
    elif not isinstance(here, Forest):
        keys = {"drop": False} | ({} if "values" in keys else {"keep_values": True}) | keys
    forest = reading.read(here, keys)
    found: Comparison = analyse("compare", forest, there=reading.read_like(there, forest), **own)
    return found
