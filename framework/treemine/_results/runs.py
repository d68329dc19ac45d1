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
    """One job."""

    name: str
    status: str  #: complete, timeout, out_of_memory, interrupted or failed
    settings: dict[str, Any]  #: keyed as on the command line; parts resolved, minsup a count
    summary: dict[str, Any]  #: its summary.json, as it is stored; `outcome` has it typed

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
    """The jobs of one `treemine -m` command, in order."""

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
    """Each group of runs that asked one question of the same data and got different patterns."""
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
    """A row a run: what tells it from the others, then its figures (None where it has none)."""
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
