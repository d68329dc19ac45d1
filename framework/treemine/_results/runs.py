"""What is known of finished jobs, and what they say when put side by side."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from treemine._core.kind import Kind
from treemine._core.request import QUESTION
from treemine._results.summary import Summary

KIND_KEYS = ("kind", "ordered")
_FIGURES = (
    "rows",
    "closed",
    "maximal",
    "computed",
    "load_seconds",
    "mine_seconds",
    "peak_memory_mb",
)


@dataclass(frozen=True)
class Run:
    """One job of a sweep.

    Attributes:
        name: Such as `prune cslogs 250`.
        status: `complete`, `timeout`, `out_of_memory`, `interrupted` or `failed`.
        settings: Its keys, as on the command line, with the parts resolved and the minsup a count.
        summary: Its `summary.json` as it is stored. The property `outcome` gives it as a `Summary`.

    Example:
        >>> Run.of({"name": "prune demo 20", "status": "timeout", "settings": {}}).complete
        False
    """

    name: str
    status: str
    settings: dict[str, Any]
    summary: dict[str, Any]

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> Self:
        """The run that a summary.json describes."""
        return cls(summary["name"], summary["status"], summary["settings"], dict(summary))

    @cached_property
    def outcome(self) -> Summary:
        return Summary.from_json(self.summary)

    @property
    def complete(self) -> bool:
        return self.status == "complete"


@dataclass(frozen=True)
class Sweep:
    """The jobs of one `treemine -m` command, in order.

    Attributes:
        id: The id of its parent run in MLflow.
        name: The name of that run.
        runs: Its jobs.

    Example:
        >>> sweep = Sweep("3f2a", "trial", [Run("prune demo 20", "complete", {}, {})])
        >>> [run.name for run in sweep.runs if run.complete]
        ['prune demo 20']
    """

    id: str
    name: str
    runs: list[Run]


def varied(runs: Sequence[Run]) -> list[str]:
    """The keys that differ among the runs: of those swept, and of those that choose the kind."""
    keys = dict.fromkeys([*(key for run in runs for key in run.outcome.swept), *KIND_KEYS])
    return [key for key in keys if len({repr(setting(run, key)) for run in runs}) > 1]


def setting(run: Run, key: str) -> Any:
    """A run from before there were kinds had the default one."""
    return run.settings.get(key, getattr(run.outcome, key) if key in KIND_KEYS else None)


def disagreements(runs: Iterable[Run]) -> list[list[Run]]:
    """Finds the runs that asked one question of the same data and got different patterns.

    Args:
        runs: Any runs. Those that did not complete are passed over.

    Returns:
        Each group of such runs. The list is empty if all agree.

    Example:
        >>> runs = [Run(name, "complete", {}, {"digest": name}) for name in ("eager", "prune")]
        >>> [[run.name for run in group] for group in disagreements(runs)]
        [['eager', 'prune']]
    """
    groups: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        if run.complete:
            groups[_question(run.outcome)].append(run)
    return [runs for runs in groups.values() if len({run.outcome.sha256 for run in runs}) > 1]


def _question(summary: Summary) -> str:
    """Equal for runs that must have the same rows. An option newer than a run had its default."""
    asked = {one.key: summary.settings.get(one.key, one.default) for one in QUESTION}
    if summary.asked_minsup is None:  # under top_k alone, the minsup is part of the answer
        asked["minsup"] = None
    unchecked = summary.maximal is None  # such rows lack a flag
    return json.dumps([summary.dataset.sha256, asked, unchecked])


def table_keys(runs: Sequence[Run]) -> list[str]:
    """The settings that tell runs apart. The kind is among them unless all have the default."""
    default = Kind.of().keywords
    usual = all(setting(run, key) == value for run in runs for key, value in default.items())
    kind = () if usual else KIND_KEYS
    mined = not all(run.outcome.command for run in runs)
    first = ["algorithm", "dataset", "minsup"] if mined else ["command", "dataset"]
    return list(dict.fromkeys([*first, *kind, *varied(runs)]))


def sweep_table(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """Makes the table of a sweep.

    Args:
        runs: The sweep's jobs.

    Returns:
        A dict for each run. It has the settings that tell the run from the others, and then its
        figures, with None for those that it lacks.

    Example:
        >>> settings = {"algorithm": "prune", "dataset": "demo", "minsup": 20}
        >>> (row,) = sweep_table([Run("prune demo 20", "complete", settings, {"closed": 21})])
        >>> row["algorithm"], row["closed"]
        ('prune', 21)
    """
    keys = table_keys(runs)
    disputed = {id(run) for group in disagreements(runs) for run in group}
    return [
        {
            **{key: setting(run, key) for key in keys},
            "status": run.status,
            **{key: run.summary.get(key) for key in _FIGURES},
            **_rows_of_command(run.outcome),
            **{
                f"mine_seconds_{end}": run.summary.get("repeats", {}).get(f"mine_seconds_{end}")
                for end in ("min", "max")
            },
            "shared_machine": run.summary.get("shared_machine"),
            "digest": run.summary.get("digest"),
            "disagrees": id(run) in disputed,
        }
        for run in runs
    ]


def _rows_of_command(summary: Summary) -> dict[str, int]:
    facts = summary.analyses.get(summary.command)
    return {"rows": facts["rows"]} if facts else {}
