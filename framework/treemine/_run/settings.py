"""A job's settings as one flat mapping, and the name that it goes by."""

from collections.abc import Iterable, Mapping
from typing import Any

from treemine._run.job import Job
from treemine._run.records import shown

_RENAMED = {"seconds": "limits.seconds", "memory_mb": "limits.memory_mb"}


def flat(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """`{"a": {"b": 1}}` as `{"a.b": 1}`."""
    keys = {}
    for key, value in nested.items():
        if isinstance(value, Mapping):
            keys.update(flat(value, f"{prefix}{key}."))
        else:
            keys[f"{prefix}{key}"] = value
    return keys


def settings(job: Job, summary: Mapping[str, Any]) -> dict[str, Any]:
    """Keyed as on the command line, with the parts and minsup as far as they were resolved."""
    given = {_RENAMED.get(key, key): value for key, value in flat(job.request).items()}
    resolved = {kind: name for kind, name in summary["parts"].items() if kind in given}
    return {
        **given,
        **resolved,
        "minsup": summary["minsup"] or given["minsup"],
        "dataset": job.dataset,
        **flat(job.dataset_options, "dataset."),
        "plugins": job.plugins,
        "repeats": job.repeats,
    }


def run_name(job: Job, settings: Mapping[str, Any], swept: Iterable[str]) -> str:
    """`prune cslogs 250`, then whatever else tells the job from the others of its sweep."""
    top_k = settings["top_k"]
    words = [
        settings["algorithm"],
        job.data_name,
        settings["minsup"] if top_k is None else f"top {top_k}",
    ]
    told = {"algorithm", "dataset", "dataset.path", "minsup" if top_k is None else "top_k"}
    others = [key for key in swept if key not in told and settings.get(key) is not None]
    words += [f"{key.rpartition('.')[2]}={shown(settings[key])}" for key in others]
    return " ".join(str(word) for word in words if word is not None)
