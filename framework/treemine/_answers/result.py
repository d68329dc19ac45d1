"""What a mining run found."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from treemine._core.forest import Forest
from treemine._core.found import Found


@dataclass(frozen=True)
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
