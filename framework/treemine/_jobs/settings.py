"""A job's settings as one flat mapping, and the name that it goes by."""

from collections.abc import Iterable, Mapping
from typing import Any

from treemine._core.errors import ConfigError
from treemine._core.kind import Kind
from treemine._core.options import shown
from treemine._core.request import OPTIONS
from treemine._jobs.spec import JobSpec
from treemine._results.summary import Summary


def flat(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """`{"a": {"b": 1}}` as `{"a.b": 1}`."""
    keys = {}
    for key, value in nested.items():
        if isinstance(value, Mapping):
            keys.update(flat(value, f"{prefix}{key}."))
        else:
            keys[f"{prefix}{key}"] = value
    return keys


def settings(job: JobSpec, summary: Summary) -> dict[str, Any]:
    """Keyed as on the command line, with the parts and minsup as far as they were resolved."""
    try:
        asked = vars(job.request)
    except ConfigError:
        asked = job.keywords
    chosen = {"analyses": list(job.analyses), "command": job.command}
    given = flat({option.key: asked[option.name] for option in OPTIONS})
    return {
        **given,
        **{hook: name for hook, name in summary.parts.items() if hook in given},
        **summary.instead,
        "minsup": summary.minsup or given["minsup"],
        "dataset": job.dataset,
        **flat(job.dataset_options, "dataset."),
        "plugins": job.plugins,
        "repeats": job.repeats,
        **job.analysis_keys,
        **{key: value for key, value in chosen.items() if value},
    }


def run_name(job: JobSpec, settings: Mapping[str, Any], swept: Iterable[str]) -> str:
    """`direct cslogs 250 induced`, then whatever else tells the job from others of its sweep."""
    top_k, kind = settings["top_k"], Kind.of(settings["kind"], settings["ordered"])
    words = [
        job.command or settings["algorithm"],
        job.data_name,
        None if job.command else settings["minsup"] if top_k is None else f"top {top_k}",
        *kind.departures,
    ]
    told = {"algorithm", "dataset", "dataset.path", "kind", "ordered"}
    told.add("minsup" if top_k is None else "top_k")
    others = [key for key in swept if key not in told and settings.get(key) is not None]
    words += [f"{key.rpartition('.')[2]}={shown(settings[key])}" for key in others]
    return " ".join(str(word) for word in words if word is not None)
