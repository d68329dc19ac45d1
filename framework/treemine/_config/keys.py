"""The keys of the config, from the options that declare them; and their help."""

from dataclasses import replace
from textwrap import fill
from typing import Any

from treemine._analysis.analysis import analyses, keyed_options
from treemine._core.options import Option, Topic
from treemine._core.request import OPTIONS
from treemine._jobs.spec import JOB_OPTIONS
from treemine._plugins.registry import registry

_SCALARS = (bool, int, float, str)
_WIDTH = 100  # of the help

# These keys are set in the YAML files of conf/, or are Hydra's.
_DATA = {
    "dataset=NAME": "read a named dataset; `treemine plugins` lists them",
    "dataset.path=FILE": "read this file, mine it at minsup=5%, and log the run",
    "dataset.format=NAME": "name the files' format; dataset.options.KEY=VALUE sets its options",
    "dataset.values=true": "make text and attribute values leaves of the trees",
    "dataset.shape=auto": "choose the keys below from the data, and print the choice",
}
_AROUND = {
    "tracking=mlflow|none": "log to MLflow or not; see also tracking.experiment and .name",
    "hydra.run.dir=FOLDER": "write the result to this folder",
    "experiment=PRESET": "run a sweep that is saved in conf/experiment/",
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


def data_keys() -> dict[str, str]:
    """The help of the keys that say what to read and how. Each transform has one."""
    transforms = registry().entries["transform"].items()
    return _DATA | {
        f"dataset.{name}=VALUE": in_passing(entry.summary) for name, entry in transforms
    }


def in_passing(sentence: str) -> str:
    """The summary of a plugin's part, written as the rest of the help is."""
    return sentence[:1].lower() + sentence[1:].removesuffix(".")


def undeclared() -> dict[str, str]:
    """The keys that no option declares, each with the syntax of its value."""
    return {
        key: syntax for key, _, syntax in (text.partition("=") for text in data_keys() | _AROUND)
    }


def top_level() -> set[str]:
    """The keys at the top of the config."""
    return framework_keys() | {one.key for one in analysis_options()}


def framework_keys() -> set[str]:
    """Those of them that no analysis declares."""
    keys = (*(one.key for one in (*OPTIONS, *JOB_OPTIONS)), *_DATA, *_AROUND)
    return {key.partition("=")[0].partition(".")[0] for key in keys}


def keys_help() -> str:
    """A line for each key, by topic."""
    topics: dict[str, dict[str, str]] = {"the data": data_keys()} | {
        topic.value: {} for topic in Topic
    }
    for key, option in declared().items():
        written = "options.PART.KEY" if key == "options" else key
        topics[option.topic.value][f"{written}={option.syntax}"] = option.help
    topics[Topic.RUN.value] |= _AROUND
    return as_help(topics)


def help_line(subject: str, text: str) -> str:
    """Two columns, of which the second is wrapped."""
    first = f"  {subject:<31} "
    return fill(
        text, _WIDTH, initial_indent=first, subsequent_indent=" " * 34, break_on_hyphens=False
    )


def as_help(topics: dict[str, dict[str, str]]) -> str:
    return "\n".join(
        f"{topic}:\n" + "".join(f"{help_line(key, text)}\n" for key, text in keys.items())
        for topic, keys in topics.items()
        if keys
    )
