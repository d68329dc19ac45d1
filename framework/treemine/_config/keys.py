"""The keys of the config, from the options that declare them; and their help."""

from dataclasses import replace
from typing import Any

from treemine._analysis.analysis import analyses, keyed_options
from treemine._core.options import Option, Topic
from treemine._core.request import OPTIONS
from treemine._jobs.spec import JOB_OPTIONS

_SCALARS = (bool, int, float, str)

# These keys are set in the YAML files of conf/, or are Hydra's.
DATA_KEYS = {
    "dataset=NAME": "a named dataset",
    "dataset.path=FILE": "as FILE does, but at minsup=5% and logged",
    "dataset.format=NAME": "where it is not recognised; also dataset.options.KEY=VALUE",
    "dataset.values=true": "text and attribute values become leaves",
    "dataset.ignore=[a,b]": "labels to leave out",
    "dataset.scale=0.5": "a seeded sample of the records",
}
_AROUND = {
    "tracking=mlflow|none": "also tracking.experiment=NAME, tracking.name=NAME",
    "hydra.run.dir=FOLDER": "where the result goes",
    "experiment=PRESET": "a sweep from conf/experiment/",
    "hydra/launcher=joblib|ray": "run a sweep's jobs in parallel",
}


def analysis_options() -> list[Option]:
    """The options to which analyses give keys of their own. Such a key is null unless given."""
    keyed = (one for factory in analyses().values() for one in keyed_options(factory))
    return [
        replace(one, default=None, type=one.type | None if one.type in _SCALARS else Any)
        for one in keyed
    ]


def declared() -> dict[str, Option]:
    """The options, by their keys."""
    return {one.key: one for one in (*OPTIONS, *JOB_OPTIONS, *analysis_options())}


def undeclared() -> dict[str, str]:
    """The keys that no option declares, each with the syntax of its value."""
    return {key: syntax for key, _, syntax in (text.partition("=") for text in DATA_KEYS | _AROUND)}


def top_level() -> set[str]:
    """The keys at the top of the config."""
    return {key.partition(".")[0] for key in (*declared(), *undeclared())}


def keys_help() -> str:
    """A line for each key, by topic."""
    topics: dict[str, dict[str, str]] = {"the data": DATA_KEYS} | {
        topic.value: {} for topic in Topic
    }
    for key, option in declared().items():
        written = "options.PART.KEY" if key == "options" else key
        topics[option.topic.value][f"{written}={option.syntax}"] = option.help
    topics[Topic.RUN.value] |= _AROUND
    return as_help(topics)


def as_help(topics: dict[str, dict[str, str]]) -> str:
    return "\n".join(
        f"{topic}:\n" + "".join(f"  {key:<32}{text}\n" for key, text in keys.items())
        for topic, keys in topics.items()
        if keys
    )
