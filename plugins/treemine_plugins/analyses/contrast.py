"""What is common in one forest and rare in another: docs/compare.md, "Whole patterns"."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from treemine import ConfigError, Forest, InputError, Kind, Pattern, Progress, analyse
from treemine.analysis import (
    AUTO,
    Analysis,
    Listing,
    Minsup,
    Patterns,
    Rows,
    Study,
    as_forest,
    option,
    read_minsup,
    request_of,
    shuffled,
    subtrees,
)
from treemine.plugin import Factories, hookimpl
from treemine_plugins.analyses._differences.duplicates import Remaining
from treemine_plugins.analyses._differences.evidence import (
    LEVEL,
    Evidence,
    p_text,
    sensitivity,
)
from treemine_plugins.analyses._differences.exact import Counts, Figures, Flags
from treemine_plugins.analyses._differences.sides import Sides, unit_option

if TYPE_CHECKING:
    from scipy.sparse import csc_array

MOST_ROWS = 50
_NEARLY = 0.8  # of the best evidence, which a larger near-duplicate needs to be listed in its place


class ContrastRow(NamedTuple):
    """A pattern that is more common here than there."""

    here: int  #: the trees that hold it, of all of them
    there: int
    ratio: float  #: of its shares of the trees; where no tree there holds it, half a tree is taken
    p: float  #: from the held-out units, and corrected for the number of patterns tested
    size: int
    text: str
    kind: Kind

    @property
    def significant(self) -> bool:
        return self.p <= LEVEL

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text, self.kind)


@dataclass(frozen=True, repr=False)
class Differences:
    """The rows of a contrast, by rising `p`. Users get them as a `Contrast`."""

    rows: list[ContrastRow]
    trees_here: int
    trees_there: int
    tested: int  #: patterns
    note: str | None = None  #: of the mining that chose them
    unit: str = "tree"  #: what counted as one piece of evidence
    remarks: tuple[str, str] = ("", "")  #: on the unit, and on what could have been seen


class Contrast(Rows[ContrastRow]):
    """Patterns that are more common here than there, by rising `p`. It prints the significant.

    Example:
        >>> found = contrast(Forest.parse(["a(b,c)"] * 30), Forest.parse(["a(b)"] * 20), 10)
        >>> found.trees_here, found.trees_there, found[0].significant
        (30, 20, True)
    """

    fields = ContrastRow._fields

    def __init__(self, differences: Differences) -> None:
        super().__init__(differences.rows)
        self.trees_here, self.trees_there = differences.trees_here, differences.trees_there
        self.tested = differences.tested  #: patterns, for which `p` is corrected
        self.note = differences.note  #: of the mining that chose them
        self.unit = differences.unit  #: what counted as one piece of evidence
        self._evidence, self.sensitivity = differences.remarks

    def listing(self) -> Listing:
        rows = [row for row in self if row.significant]
        here, there = self.trees_here, self.trees_there
        tested = f"{self.tested:,} pattern{'' if self.tested == 1 else 's'} tested"
        sides = f"here ({here:,} trees) than there ({there:,})"
        caption = (
            f"More common {sides}. p is corrected for the {tested}, and at most {LEVEL}."
            if rows
            else f"Of the {tested}, none is significantly more common {sides}."
        )
        caption += f" {self._evidence}" if rows else f" {self._evidence} {self.sensitivity}"
        if self.note:
            caption += f" They were mined from half of the data here: {self.note}"
        cells = [
            (
                f"{number}",
                f"{row.here:,} ({row.here / here:.1%})",
                f"{row.there:,} ({row.there / there:.1%})",
                f"{row.ratio:,.1f}",
                p_text(row.p),
            )
            for number, row in enumerate(rows, 1)
        ]
        columns = "row", "here", "there", "ratio", "p"
        return Listing("What differs", caption, columns, cells, [row.pattern for row in rows])

    def to_json(self) -> dict[str, Any]:
        figures = "trees_here", "trees_there", "tested", "note", "unit"
        return {name: getattr(self, name) for name in figures} | super().to_json()

    def files(self) -> Mapping[str, str]:
        lines = (
            f"{row.here}\t{row.there}\t{row.ratio:.4g}\t{row.p:.3g}\t{row.size}\t{row.text}\n"
            for row in self
        )
        return {"contrast.tsv": "".join(["here\tthere\tratio\tp\tsize\tpattern\n", *lines])}


@dataclass(frozen=True)
class ContrastAnalysis(Analysis):
    """The patterns that are common in the data and rare in other data."""

    against: object = option(None, "FILE", "what is common here and rare there", key="against")
    unit: str | None = unit_option(key="unit")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.against is None:
            raise ConfigError("a contrast needs other data to compare with: give `against`")

    def other_data(self) -> object:
        return self.against

    def run(self, study: Study) -> Contrast:
        return Contrast(contrast_of(study, self.unit))


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"contrast": ContrastAnalysis}


def contrast(
    forest: Forest,
    against: Forest,
    minsup: Minsup | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    unit: str | None = None,
    **keywords: Any,
) -> Contrast:
    """The whole patterns that are common in one forest and rare in another.

    Args:
        forest: The data whose patterns are mined.
        against: The data to compare it with.
        minsup: As in `mine`.
        progress: As in `mine`.
        unit: What counts as one piece of evidence, as in `compare`.
        keywords: Any other keywords of `mine`.

    Returns:
        The rows, by rising `p`.

    Raises:
        ConfigError: A keyword is unknown or wrong, or a side has a `scale` above 1.
        InputError: There are too few trees, or the sides have none that are alike.

    Example:
        >>> here, there = Forest.parse(["a(b,c)"] * 30), Forest.parse(["a(b)"] * 30)
        >>> [(row.text, row.here, row.there) for row in contrast(here, there, 10)]
        [('a(b,c)', 30, 0)]
    """
    request = request_of(minsup=minsup, **keywords)
    study = Study(as_forest(forest), request=request, on_mining=progress)
    found: Contrast = analyse("contrast", study, against=as_forest(against), unit=unit)
    return found


def contrast_of(study: Study, unit: str | None = None) -> Differences:
    """Mines half of the units, and tests each pattern on the other half against the other data.

    A pattern is mined because it is common in the trees at hand, so those trees cannot also tell
    whether it is more common than elsewhere.
    """
    assert study.other is not None
    sides = Sides(study.forest, study.other, unit)
    here, there, trees, units = sides.here, sides.there, sides.trees, sides.units
    if trees[0] < 2:
        raise InputError(
            "a contrast counts trees, and needs at least 2 against 1; "
            f"these data have {trees[0]} against {trees[1]}"
        )
    tests = np.append(shuffled(units[0]) < units[0] // 2, np.ones(units[1], bool))
    mined = subtrees(here, here.roots[~tests[sides.unit_of_tree[: trees[0]]]])
    answer = study.mine(mined, minsup=_halved(study.request.minsup))
    found = list(answer)
    patterns = Patterns((row.text for row in found), answer.kind)
    holds = patterns.by_tree(here), patterns.by_tree(there)
    ours, theirs = (np.diff(matrix.indptr).astype(np.int64) for matrix in holds)
    p, factor = _evidence(sides, holds, tests).p(both_ways=False)
    ratio = ours / trees[0] / (np.maximum(theirs, 0.5) / trees[1])

    evidence = _log_likelihood(ours, theirs, *trees)
    sizes = np.array([row.size for row in found], dtype=np.int64)
    ranked = np.lexsort((-sizes, -evidence, p > LEVEL))
    ranked = ranked[(ours * trees[1] > theirs * trees[0])[ranked]]
    kept = _distinct(Remaining(ranked, *holds, patterns.label_sets()), evidence, p, sizes)
    rows = [
        ContrastRow(
            here=ours.item(at),
            there=theirs.item(at),
            ratio=ratio.item(at),
            p=p.item(at),
            size=found[at].size,
            text=found[at].text,
            kind=answer.kind,
        )
        for at in sorted(kept, key=p.item)
    ]
    remarks = sides.evidence(), sensitivity(sides, (units[0] // 2, units[1]), factor)
    return Differences(rows, *trees, len(found), answer.note, sides.unit, remarks)


def _evidence(sides: Sides, holds: Sequence["csc_array[np.int32]"], tests: Flags) -> Evidence:
    """From the trees by patterns of each side, for the units that `tests` marks."""
    from scipy.sparse import csr_array, vstack

    unit = sides.unit_of_tree
    members = csr_array((np.ones(len(unit), np.int32), (unit, np.arange(len(unit)))))[tests]
    hits = (members @ vstack(holds, format="csc")).tocsc()
    trials = sides.by_unit([np.append(sides.here.roots, sides.there.roots + len(sides.here))])
    return Evidence(hits, trials[tests], np.zeros(hits.shape[1], np.intp), sides.is_here[tests])


def _distinct(left: Remaining, evidence: Figures, p: Figures, sizes: Counts) -> list[int]:
    """One pattern for each group of near-duplicates. Leaving rows out keeps every `p` valid."""
    kept: list[int] = []
    while len(left.numbers) and len(kept) < MOST_ROWS:
        best = left.numbers[0]
        alike = left.near_duplicates(best)
        # A fragment of a pattern also turns up by chance, and so may just outdo the whole.
        close = (evidence[alike] >= _NEARLY * evidence[best]) & (p[alike] <= max(p[best], LEVEL))
        kept.append(max(alike[close].tolist(), key=sizes.item, default=best))
        left.drop(np.concatenate([[best], alike, left.near_duplicates(kept[-1])]))
    return kept


def _halved(minsup: Minsup | None) -> Minsup | None:
    """The same threshold, for half of the trees. A share stays as it is."""
    count = None if minsup in (None, AUTO) else read_minsup(minsup)
    return max(min(count, 2), (count + 1) // 2) if isinstance(count, int) else minsup


def _log_likelihood(ours: Counts, theirs: Counts, here: int, there: int) -> Figures:
    """Half of the G statistic of each two-by-two table."""
    from scipy.special import rel_entr

    share = (ours + theirs) / (here + there)
    return np.asarray(
        sum(
            rel_entr(hits, trees * share) + rel_entr(trees - hits, trees * (1 - share))
            for hits, trees in ((ours, here), (theirs, there))
        )
    )
