"""What a mining run found."""

import operator
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, overload

from treemine._core.errors import TreemineError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._matching.trace import Tracer


@dataclass(frozen=True, repr=False)
class Answer:
    """The patterns that a run found, with the most frequent first. Users get it as a `Result`.

    Attributes:
        rows: The `Found` rows. They are a list, except that frequent patterns are read from disk.
        minsup: The minsup, as a count.
        report, support, kind: Which patterns are listed, how they are counted, and their `Kind`.
        closed, maximal: The numbers of such patterns. Each is None if nothing checked it.
        counters: The paper's counters.
        seconds: The time that mining took.
        forest: The data, if it is at hand.
        note: Why there are no rows, or how `auto` chose the minsup.
        limited_by: What kept `minsup=auto` from going lower: rows, seconds, memory, size or floor.
        instead: If no minsup fitted, the options that make the smaller question.

    Example:
        >>> forest = Forest.parse("a(c)")
        >>> answer = treemine.analysis.Study(forest).mine(forest, minsup=1)
        >>> answer.closed, answer[0].text
        (1, 'a(c)')
    """

    rows: Collection[Found]
    minsup: int
    report: str
    support: str
    closed: int | None
    maximal: int | None
    counters: dict[str, int]
    seconds: float
    forest: Forest | None = None
    note: str | None = None
    kind: Kind = Kind.EMBEDDED
    limited_by: str | None = None
    instead: dict[str, Any] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Found]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> Found: ...
    @overload
    def __getitem__(self, index: slice) -> list[Found]: ...
    def __getitem__(self, index: int | slice) -> Found | list[Found]:
        if not isinstance(index, slice):
            if not -len(self) <= operator.index(index) < len(self):
                raise IndexError(f"row {index} of a result with {len(self):,} rows")
            return self[index : index + 1 or None][0]
        if isinstance(self.rows, Sequence):
            return list(self.rows[index])
        wanted = range(len(self))[index]
        rising = wanted if wanted.step > 0 else wanted[::-1]
        rows = list(islice(self, rising.start, rising.stop, rising.step)) if rising else []
        return rows if wanted.step > 0 else rows[::-1]

    @cached_property
    def tracer(self) -> Tracer:
        """The forest, indexed for finding the rows in it."""
        if self.forest is None:
            raise TreemineError(
                "this result has no data to trace to: use load_result(folder, forest)"
            )
        return Tracer(self.forest)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "tracer"}
