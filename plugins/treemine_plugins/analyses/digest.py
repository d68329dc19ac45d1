"""The few rows that together describe the data best: docs/results.md, "The digest"."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treemine import Forest, Found, Kind, Pattern
from treemine.analysis import (
    Analysis,
    Answer,
    Cover,
    Listing,
    Patterns,
    Rows,
    Scan,
    Study,
    option,
    sample,
    whole_from,
)
from treemine.plugin import Factories, hookimpl

MOST_CANDIDATES = 100_000
#: Candidates whose matches have more nodes than this in all are compared on a sample of the data.
MOST_IMAGES = 2_000_000
_RUNNERS_UP = 30  # for each pick, kept for a second look at a larger sample


class DigestRow(NamedTuple):
    """A row of a result, and what it adds to the rows before it."""

    support: int
    size: int
    maximal: bool | None
    text: str
    saves: float  #: the share of the description of the data's labels that it saves
    covers: float  #: the share of the data's nodes that are in its matches, and in no earlier ones
    kind: Kind

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text, self.kind)


class Digest(Rows[DigestRow]):
    """The rows of a result that together tell the most, each with what it adds."""

    fields = DigestRow._fields
    most_printed = None

    def listing(self) -> Listing:
        caption = (
            "The rows that together tell the most. Beyond the rows above it, each saves a share of "
            "the data's description, and covers a share of their nodes."
        )
        cells = [
            (f"{at}", f"{row.support:,}", f"{row.size}", f"{row.saves:.1%}", f"{row.covers:.1%}")
            for at, row in enumerate(self, 1)
        ]
        columns = "row", "support", "size", "saves", "covers"
        return Listing("Digest", caption, columns, cells, [row.pattern for row in self])


@dataclass(frozen=True)
class DigestAnalysis(Analysis):
    """The few rows of a result that together describe the data best."""

    rows: int = option(
        10, "N", "lead with the N rows that tell the most; 0 for none", whole_from(0), key="digest"
    )

    needs_result = True
    with_page = True

    def run(self, study: Study) -> Digest:
        assert study.result is not None
        return Digest(digest_of(study.result, study.forest, self.rows))


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"digest": DigestAnalysis}


def digest_of(answer: Answer, forest: Forest, count: int) -> list[DigestRow]:
    """`count` rows, or all if there are fewer, each the best addition to those before it."""
    if not count or not len(answer):
        return []
    rows = list(answer) if len(answer) <= MOST_CANDIDATES else _most_promising(answer)
    roots_each = _namesakes(forest) if answer.support == "trees" else 1
    for keep in (_RUNNERS_UP, 1):
        share = MOST_IMAGES / (roots_each * sum(map(_images, rows)))
        scan = _scan(rows, forest if share >= 1 else sample(forest, share), answer.kind)
        scan.offer(range(len(rows)))
        best = _greedy(scan.cover, rows, count, 1 if share >= 1 else keep)
        rows = [rows[number] for number in best]
        del scan
        if share >= 1:
            break
    return _measured(rows, forest, answer.kind)


def _scan(rows: Sequence[Found], forest: Forest, kind: Kind) -> Scan:
    return Patterns((row.text for row in rows), kind).scan(forest)


def _images(row: Found) -> int:
    return row.support * row.size


def _namesakes(forest: Forest) -> float:
    """About how many nodes of a tree have the label of any one of them: a pattern's roots there."""
    counts = np.bincount(forest.label).astype(np.float64)
    return max(1.0, float(counts @ counts) / len(forest) / len(forest.roots))


def _most_promising(answer: Answer) -> list[Found]:
    return heapq.nlargest(MOST_CANDIDATES, answer, key=_images)


def _greedy(cover: Cover, rows: Sequence[Found], count: int, keep: int) -> list[int]:
    """Takes the best candidate `count` times, and lists the `keep` best of each turn.

    Gains only fall, so a candidate is weighed again only when its old gain is the highest.
    """

    alone = [cover.gain(number) for number in range(len(rows))]

    def entry(number: int, turn: int) -> tuple[float, int, int, int]:
        gain = cover.gain(number) if turn else alone[number]
        if not gain:
            return 0, -cover.fresh_nodes(number), number, turn
        return -_score(gain, alone[number], rows[number].size), 0, number, turn

    heap = sorted(entry(number, 0) for number in range(len(rows)))
    listed: dict[int, None] = {}
    for turn in range(min(count, len(rows))):
        best: list[tuple[float, int, int, int]] = []
        while heap and len(best) < keep:
            *_, number, weighed = heap[0]
            if weighed == turn:
                best.append(heapq.heappop(heap))
                listed[number] = None
            else:
                heapq.heapreplace(heap, entry(number, turn))
        cover.take(best[0][2])
        for runner_up in best[1:]:
            heapq.heappush(heap, runner_up)
    return list(listed)


def _score(gain: float, alone: float, size: int) -> float:
    """Bits favour tiny patterns, which teach little, so a gain counts once for each new edge.

    `alone` is the gain before any row was taken: what is left of it says how much is new. At most
    four edges count, of a pattern's first seven, or sheer size would win among records.
    """
    return gain * min(max(min(size, 8) * gain / alone - 1, 1), 4)


def _measured(rows: Sequence[Found], forest: Forest, kind: Kind) -> list[DigestRow]:
    """The rows with what each adds, in all the data."""
    counts = np.bincount(forest.label)
    counts = counts[counts > 0]
    all_bits = float(counts @ np.log2(len(forest) / counts)) or 1.0
    scan, measured = _scan(rows, forest, kind), []
    for number, row in enumerate(rows):
        scan.offer([number])
        bits, before = scan.cover.gain(number), scan.cover.covered
        scan.cover.take(number)
        covers = (scan.cover.covered - before) / len(forest)
        measured.append(DigestRow(*row, bits / all_bits, covers, kind))
    return measured
