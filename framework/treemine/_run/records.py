"""What is known of finished jobs, and what they say when put side by side."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

#: The settings, beside the data and minsup, that decide which patterns are right.
_QUESTION = ("report", "support", "top_k", "roots", "require", "forbid", "min_size", "max_size")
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
    summary: dict[str, Any]  #: its summary.json

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> Self:
        """The run that a summary.json describes."""
        return cls(summary["name"], summary["status"], summary["settings"], dict(summary))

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
    """The keys that the runs' sweep went through, and that differ among these runs."""
    keys = dict.fromkeys(key for run in runs for key in run.summary.get("swept", ()))
    return [key for key in keys if len({repr(run.settings.get(key)) for run in runs}) > 1]


def disagreements(runs: Iterable[Run]) -> list[list[Run]]:
    """Each group of runs that asked one question of the same data and got different patterns."""
    groups: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        if run.complete:
            # Under top_k alone, the minsup that a run ends with is part of its answer.
            minsup = run.summary["asked_minsup"] and run.settings["minsup"]
            question = [run.settings.get(key) for key in _QUESTION]
            question.append(run.summary["maximal"] is None)  # rows that nothing checked lack a flag
            groups[repr([run.summary["dataset"]["digest"], minsup, question])].append(run)
    return [runs for runs in groups.values() if len({run.summary["digest"] for run in runs}) > 1]


def sweep_table(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """A row a run: what tells it from the others, then its figures (None where it has none)."""
    keys = dict.fromkeys(["algorithm", "dataset", "minsup", *varied(runs)])
    disputed = {id(run) for group in disagreements(runs) for run in group}
    return [
        {
            **{key: run.settings.get(key) for key in keys},
            "status": run.status,
            **{key: run.summary.get(key) for key in _FIGURES},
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


def shown(value: object) -> str:
    """A setting as it is written on the command line."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(shown, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return "null" if value is None else str(value)
