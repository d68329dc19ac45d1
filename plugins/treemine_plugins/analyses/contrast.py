"""What is common in one forest and rare in another: docs/results.md, "What differs"."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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
from treemine_plugins.analyses._candidates import Candidates, Counts

LEVEL = 0.05
MOST_ROWS = 50
_NEARLY = 0.8  # of the best evidence, which a larger near-duplicate needs to be listed in its place

Figures = NDArray[np.float64]


class ContrastRow(NamedTuple):
    """A pattern that is more common here than there."""

    here: int  #: the trees that hold it, of all of them
    there: int
    ratio: float  #: of its shares of the trees; where no tree there holds it, half a tree is taken
    p: float  #: from the held-out trees, and multiplied by the number of patterns tested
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


class Contrast(Rows[ContrastRow]):
    """Patterns that are more common here than there, by rising `p`. It prints the significant."""

    fields = ContrastRow._fields

    def __init__(self, differences: Differences) -> None:
        super().__init__(differences.rows)
        self.trees_here, self.trees_there = differences.trees_here, differences.trees_there
        self.tested = differences.tested  #: patterns, for which `p` is corrected
        self.note = differences.note  #: of the mining that chose them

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
        if self.note:
            caption += f" They were mined from half of the trees here: {self.note}"
        cells = [
            (
                f"{number}",
                f"{row.here:,} ({row.here / here:.1%})",
                f"{row.there:,} ({row.there / there:.1%})",
                f"{row.ratio:,.1f}",
                f"{row.p:.1g}" if row.p > 1e-300 else "<1e-300",
            )
            for number, row in enumerate(rows, 1)
        ]
        columns = "row", "here", "there", "ratio", "p"
        return Listing("What differs", caption, columns, cells, [row.pattern for row in rows])

    def to_json(self) -> dict[str, Any]:
        figures = "trees_here", "trees_there", "tested", "note"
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

    def __post_init__(self) -> None:
        if self.against is None:
            raise ConfigError("a contrast needs other data to compare with: give `against`")

    def other_data(self) -> object:
        return self.against

    def run(self, study: Study) -> Contrast:
        return Contrast(contrast_of(study))


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"contrast": ContrastAnalysis}


def contrast(
    forest: Forest,
    against: Forest,
    minsup: Minsup | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    **keywords: Any,
) -> Contrast:
    """What is common in `forest` and rare in `against`. The other arguments are those of `mine`."""
    request = request_of(minsup=minsup, **keywords)
    study = Study(as_forest(forest), request=request, on_mining=progress)
    found: Contrast = analyse("contrast", study, against=as_forest(against))
    return found


def contrast_of(study: Study) -> Differences:
    """Mines half of the trees, and tests each pattern on the other half against the other data.

    A pattern is mined because it is common in the trees at hand, so those trees cannot also tell
    whether it is more common than elsewhere.
    """
    assert study.other is not None
    here, there = _records(study.forest), _records(study.other)
    trees = len(here.roots), len(there.roots)
    if trees[0] < 2 or trees[1] < 1:
        raise InputError(
            "a contrast counts trees, and needs at least 2 against 1; "
            f"these data have {trees[0]} against {trees[1]}"
        )
    held_out = shuffled(trees[0]) < trees[0] // 2
    answer = study.mine(subtrees(here, here.roots[~held_out]), minsup=_halved(study.request.minsup))
    found = list(answer)
    patterns = Patterns((row.text for row in found), answer.kind)
    holds = patterns.by_tree(here), patterns.by_tree(there)
    ours, theirs = (np.diff(matrix.indptr).astype(np.int64) for matrix in holds)
    unseen = np.asarray(holds[0].T @ held_out.astype(np.int32), dtype=np.int64)
    p = np.minimum(1, len(found) * _fisher(unseen, theirs, trees[0] // 2, trees[1]))
    ratio = ours / trees[0] / (np.maximum(theirs, 0.5) / trees[1])

    evidence = _log_likelihood(ours, theirs, *trees)
    sizes = np.array([row.size for row in found], dtype=np.int64)
    ranked = np.lexsort((-sizes, -evidence, p > LEVEL))
    ranked = ranked[(ours * trees[1] > theirs * trees[0])[ranked]]
    kept = _distinct(Candidates(ranked, *holds, patterns.label_sets()), evidence, p, sizes)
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
    return Differences(rows, *trees, len(found), answer.note)


def _distinct(left: Candidates, evidence: Figures, p: Figures, sizes: Counts) -> list[int]:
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


def _records(forest: Forest) -> Forest:
    """The trees; of a single document, the root's children."""
    return subtrees(forest, forest.records) if len(forest.roots) == 1 else forest


def _halved(minsup: Minsup | None) -> Minsup | None:
    """The same threshold, for half of the trees. A share stays as it is."""
    count = None if minsup in (None, AUTO) else read_minsup(minsup)
    return max(min(count, 2), (count + 1) // 2) if isinstance(count, int) else minsup


def _fisher(ours: Counts, theirs: Counts, here: int, there: int) -> Figures:
    """One-sided exact tests of `ours` of `here` against `theirs` of `there`."""
    from scipy.stats import hypergeom

    (hits, both), which = np.unique([ours, ours + theirs], axis=1, return_inverse=True)
    return np.asarray(hypergeom.sf(hits - 1, here + there, both, here))[which.ravel()]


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
