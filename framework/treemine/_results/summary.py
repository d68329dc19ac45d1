"""What is known of one run: `summary.json` as a typed record. docs/results.md explains each key."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from treemine._core.forest import Forest
from treemine._core.kind import Kind
from treemine._core.minsup import Minsup
from treemine._core.monitor import COUNTERS
from treemine._mining.answer import Answer

#: Format 2 adds the kind. The default kind is still written as 1, which every release reads.
FORMAT_VERSION = 2

# A key at its default is left out of the file, but for these.
_ALWAYS = ("error", "parts", "minsup", "asked_minsup", "shared_machine", *COUNTERS)
_WITH_ROWS = (
    *("report", "support", "kind", "ordered", "rows", "sizes", "note"),
    *("closed", "maximal", "frequent_labels", "mine_seconds"),
)


@dataclass(frozen=True)
class DataSummary:
    """The data. Until it is loaded, only its name is known."""

    name: str = ""
    digest: str = ""  #: `sha256`, under the name that it is stored by
    trees: int = 0
    records: int = 0
    nodes: int = 0
    labels: int = 0
    paths: int = 0
    max_depth: int = 0
    mean_depth: float = 0.0

    @classmethod
    def of(cls, forest: Forest, name: str = "") -> Self:
        statistics: dict[str, Any] = forest.statistics()
        return cls(name, forest.sha256, **statistics)

    @property
    def sha256(self) -> str:
        """That of the forest; empty until it is loaded."""
        return self.digest


@dataclass(frozen=True)
class Repeats:
    """The spread of a finished job's passes."""

    count: int = 0
    mine_seconds_min: float = 0.0
    mine_seconds_max: float = 0.0
    peak_memory_mb_min: float = 0.0
    peak_memory_mb_max: float = 0.0


@dataclass(frozen=True)
class Summary:
    """A run's `summary.json`, with a field for each key that docs/results.md describes.

    A field that the run did not get far enough to know keeps its default.

    Example:
        >>> Summary(status="timeout").complete
        False
    """

    status: str = ""  #: complete, timeout, out_of_memory, interrupted or failed
    error: str | None = None
    traceback: str = ""
    extras_status: str = ""  #: of the page and the matches, if only those were cut short

    name: str = ""
    algorithm: str = ""
    parts: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)  #: keyed as on the command line
    dataset: DataSummary = DataSummary()
    minsup: int | None = None
    asked_minsup: Minsup | None = None
    report: str = "closed"
    support: str = "root"
    kind: str = "embedded"
    ordered: bool = False

    digest: str = ""  #: `sha256`, under the name that it is stored by
    rows: int = 0
    sizes: dict[str, dict[str, int]] = field(default_factory=dict)
    note: str | None = None
    limited_by: str | None = None
    instead: dict[str, Any] = field(default_factory=dict)
    closed: int | None = None
    maximal: int | None = None
    computed: int = 0
    frequent: int = 0
    locally_closed: int = 0
    locally_maximal: int = 0
    frequent_labels: int | None = None

    load_seconds: float = 0.0
    mine_seconds: float = 0.0
    peak_memory_mb: float = 0.0
    repeats: Repeats = Repeats()
    shared_machine: bool = False
    started: float = 0.0
    code: dict[str, str | None] = field(default_factory=dict)

    sweep: str = ""
    job: int | None = None
    swept: list[str] = field(default_factory=list)
    key: str = ""
    resumed_from: str = ""

    # A new field goes last, as callers may count positions.
    command: str = ""  #: the analysis that ran alone, with no mining run before it
    #: For each analysis by name, its number of `rows`, its `files` and its `exit_code`.
    analyses: dict[str, dict[str, Any]] = field(default_factory=dict)
    chosen: dict[str, Any] = field(default_factory=dict)  #: the `dataset` keys that `auto` chose
    skipped: list[dict[str, str]] = field(default_factory=list)  #: each `file`, and the `cause`

    # These travel from the job's process to the command, and are never stored.
    step: tuple[str, float, float] | None = None  #: what is being done, how much, and of what
    printed: str = ""  #: the analyses' text
    reads_more: bool = False  #: an analysis reads files of which `key` knows nothing

    @classmethod
    def from_json(cls, keys: Mapping[str, Any]) -> Self:
        """From the content of a `summary.json` of any format so far."""
        nested: dict[str, Any] = {
            "dataset": DataSummary(**_known(DataSummary, keys.get("dataset"))),
            "repeats": Repeats(**_known(Repeats, keys.get("repeats"))),
        }
        return cls(**_known(cls, keys) | nested)

    def to_json(self) -> dict[str, Any]:
        kept, blank = _ALWAYS + (_WITH_ROWS if self.sha256 else ()), asdict(Summary())
        keys = {k: value for k, value in asdict(self).items() if k in kept or value != blank[k]}
        for transient in ("step", "printed", "reads_more"):
            keys.pop(transient, None)
        if self.dataset.name and not self.dataset.sha256:
            keys["dataset"] = {"name": self.dataset.name}
        if self.sweep:
            keys["swept"] = self.swept
        version = 1 if self.pattern_kind.is_default else FORMAT_VERSION
        return {"format_version": version, **keys}

    @property
    def complete(self) -> bool:
        return self.status == "complete"

    @property
    def sha256(self) -> str:
        """That of the rows; empty until they are all written."""
        return self.digest

    @property
    def exit_code(self) -> int:
        """The highest that an analysis asks for."""
        return max((facts["exit_code"] for facts in self.analyses.values()), default=0)

    @property
    def pattern_kind(self) -> Kind:
        return Kind.of(self.kind, self.ordered)

    @property
    def counters(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in COUNTERS}

    def with_data(self, forest: Forest | None, name: str = "") -> Self:
        """With what is known of the data, and of how they were read."""
        if forest is None:
            return self
        data, skipped = DataSummary.of(forest, name), [one._asdict() for one in forest.skipped]
        return replace(self, dataset=data, chosen=forest.chosen, skipped=skipped)

    def with_counters(self, counters: Mapping[str, Any]) -> Self:
        return replace(self, **{name: counters[name] for name in COUNTERS if name in counters})

    def with_answer(self, answer: Answer, digest: str) -> Self:
        """With all that an answer tells; `digest` is the SHA-256 of its written rows."""
        return replace(
            self.with_counters(answer.counters),
            minsup=answer.minsup,
            report=answer.report,
            support=answer.support,
            **answer.kind.keywords,
            digest=digest,
            rows=len(answer),
            sizes=_sizes(answer),
            note=answer.note,
            limited_by=answer.limited_by,
            instead=answer.instead,
            closed=answer.closed,
            maximal=answer.maximal,
            frequent_labels=_frequent_labels(answer),
            mine_seconds=answer.seconds,
        )


def _known(record: type[Any], keys: object) -> dict[str, Any]:
    """Those of `keys` that have a value, and a field to go to."""
    given = keys if isinstance(keys, Mapping) else {}
    return {one.name: given[one.name] for one in fields(record) if given.get(one.name) is not None}


def _sizes(answer: Answer) -> dict[str, dict[str, int]]:
    """How many rows there are of each size, and how many maximal ones."""
    listed: Counter[int] = Counter()
    maximal: Counter[int] = Counter()
    for (size, flag), count in Counter(row[1:3] for row in answer).items():
        listed[size] += count
        if flag:
            maximal[size] += count
    sizes = {answer.report: listed} | ({} if answer.maximal is None else {"maximal": maximal})
    return {report: {str(n): by[n] for n in sorted(by)} for report, by in sizes.items()}


def _frequent_labels(answer: Answer) -> int | None:
    """The frequent patterns of one node, which no counter includes."""
    if answer.forest is None or answer.support != "root":
        return None
    nodes = np.zeros(len(answer.forest.names), dtype=np.int64)
    np.add.at(nodes, answer.forest.label, 1)  # bincount would copy the labels, at twice the width
    return int(np.count_nonzero(nodes >= answer.minsup))
