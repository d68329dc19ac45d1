"""What a mining run found."""

import operator
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, overload

from treemine._answers.files import StrPath
from treemine._answers.notebook import rows_html
from treemine._answers.trace import Matches, PatternLike, Tracer, write_matches
from treemine._core.errors import TreemineError
from treemine._core.forest import Forest
from treemine._core.found import Found

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Result:
    """The patterns that `report` asks for, by falling support."""

    rows: Collection[Found]  #: a list; for `report="frequent"`, rows that are read from disk
    minsup: int
    report: str
    support: str
    closed: int | None  #: None, like `maximal`, where nothing checked it
    maximal: int | None
    counters: dict[str, int]
    seconds: float
    forest: Forest | None = None
    note: str | None = None  #: why there are no rows, and what would give some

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

    def __repr__(self) -> str:
        return f"<Result: {headline(self)}{f'; {self.note}' if self.note else ''}>"

    def _repr_html_(self) -> str:
        return rows_html(self, len(self), self.note or headline(self))

    def locate(self, pattern: PatternLike) -> Matches:
        """Where a row, or any other pattern, occurs in the data that was mined."""
        return self._tracer.locate(pattern)

    @cached_property
    def _tracer(self) -> Tracer:
        if self.forest is None:
            raise TreemineError(
                "this result has no data to trace to: use load_result(folder, forest)"
            )
        return Tracer(self.forest)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_tracer"}

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `patterns.tsv`. `maximal` is `<NA>` where nothing checked it."""
        import pandas as pd

        types = {"support": "int64", "size": "int64", "maximal": "boolean", "pattern": "string"}
        return pd.DataFrame(list(self), columns=list(types)).astype(types)

    def save(self, folder: StrPath, *, html: bool = True, matches: bool = False) -> None:
        """Writes a result folder as a run does, with `report.html` and `matches.jsonl` if asked."""
        from treemine._answers import folder as files
        from treemine._answers.page import write_page

        files.save_result(self, folder)
        if html:
            write_page(self, Path(folder, files.REPORT), Path(folder).resolve().name)
        if matches:
            write_matches(self, Path(folder, files.MATCHES))


def headline(result: Result) -> str:
    """Such as `1,732 closed patterns (502 maximal) at minsup 250`."""
    rows = f"{len(result):,} {result.report} pattern{'' if len(result) == 1 else 's'}"
    totals = {"closed": result.closed, "maximal": result.maximal}
    others = [f"{n:,} {kind}" for kind, n in totals.items() if n and kind != result.report]
    also = f" ({', '.join(others)})" if others else ""
    unit = " trees" if result.support == "trees" else ""
    return f"{rows}{also} at minsup {result.minsup:,}{unit}"
