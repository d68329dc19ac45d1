"""The few rows that together describe the data best: docs/results.md, "The digest"."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from treemine import Forest, Found, Kind, Pattern
from treemine.analysis import (
    Analysis,
    Answer,
    Listing,
    Patterns,
    Rows,
    Study,
    option,
    sample,
    whole_from,
)
from treemine.plugin import Factories, hookimpl
from treemine_plugins.analyses._description.description import Description

MOST_CANDIDATES = 100_000
#: Candidates whose matches have more nodes than this in all are compared on a sample of the data.
MOST_IMAGES = 2_000_000
_NOTHING = 0.0005  # a share that prints as 0.0%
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
    """The rows of a result that together tell the most, each with what it adds.

    Example:
        >>> import treemine
        >>> digest = treemine.mine(treemine.Forest.parse(["a(b,c,d)"] * 20), 2).digest()
        >>> digest[0].text, digest[0].covers
        ('a(b,c,d)', 1.0)
    """

    fields = DigestRow._fields
    most_printed = None

    def listing(self) -> Listing:
        caption = (
            "The rows that together tell the most. Beyond the rows above it, each saves a share of "
            "the data's description, and covers a share of their nodes."
        )
        telling = [row for row in self if row.saves >= _NOTHING or row.covers >= 10 * _NOTHING]
        cells = [
            (f"{at}", f"{row.support:,}", f"{row.size}", f"{row.saves:.1%}", f"{row.covers:.1%}")
            for at, row in enumerate(telling, 1)
        ]
        columns = "row", "support", "size", "saves", "covers"
        return Listing("Digest", caption, columns, cells, [row.pattern for row in telling])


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
        data = forest if share >= 1 else sample(forest, share)
        rows = [
            rows[number]
            for number in _greedy(rows, data, answer.kind, count, 1 if share >= 1 else keep)
        ]
        if share >= 1:
            break
    return _measured(rows, forest, answer.kind)


def _images(row: Found) -> int:
    return row.support * row.size


def _namesakes(forest: Forest) -> float:
    """About how many nodes of a tree have the label of any one of them: a pattern's roots there."""
    counts = np.bincount(forest.label).astype(np.float64)
    return max(1.0, float(counts @ counts) / len(forest) / len(forest.roots))


def _most_promising(answer: Answer) -> list[Found]:
    return heapq.nlargest(MOST_CANDIDATES, answer, key=_images)


def _greedy(rows: Sequence[Found], forest: Forest, kind: Kind, count: int, keep: int) -> list[int]:
    """Takes the best candidate `count` times, and lists the `keep` best of each turn.

    Gains only fall, so a candidate is weighed again only when its old gain is the highest. Once
    the last stage has no more worth taking, rows go by the nodes that they add.
    """
    description = Description(forest)
    found = description.match_all(Patterns((row.text for row in rows), kind))
    left, listed, turn = set(range(len(rows))), dict[int, None](), 0

    def entry(number: int, by_nodes: bool) -> tuple[float, int, int]:
        gain = description.kernel.gain(found[number])
        return -(gain.fresh if by_nodes else gain.worth), number, turn

    for by_nodes in chain((False for _ in description.stages()), [True]):
        heap = sorted(entry(number, by_nodes) for number in left)
        while heap and turn < count and (by_nodes or not description.stage_is_over):
            best: list[tuple[float, int, int]] = []
            while heap and len(best) < keep:
                if heap[0][2] == turn:
                    best.append(heapq.heappop(heap))
                else:
                    heapq.heapreplace(heap, entry(heap[0][1], by_nodes))
            first = best[0][1]
            if not by_nodes and description.ends_stage(description.kernel.gain(found[first])):
                break
            description.take(found[first])
            left.remove(first)
            listed |= dict.fromkeys(number for _, number, _ in best)
            turn += 1
            for runner_up in best[1:]:
                heapq.heappush(heap, runner_up)
        if turn == count:
            break
    return list(listed)


def _measured(rows: Sequence[Found], forest: Forest, kind: Kind) -> list[DigestRow]:
    """The rows with what each adds, in all the data."""
    description = Description(forest)
    found = description.match_all(Patterns((row.text for row in rows), kind))
    return [
        DigestRow(*row, *description.take(matches), kind)
        for row, matches in zip(rows, found, strict=True)
    ]
