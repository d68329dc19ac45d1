"""One job as plain data, which a process that knows nothing of Hydra can carry out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from treemine._analysis.analysis import Analysis, analyses, create, keyed_options
from treemine._core.errors import ConfigError
from treemine._core.forest import Forest
from treemine._core.options import Topic, check_options, labels, option, options_of, whole_from
from treemine._core.request import Request
from treemine._data.datasets import check_dataset, load_dataset
from treemine._data.files import Files
from treemine._mining.plan import Plan, plan
from treemine._plugins.registry import registry, use_plugin
from treemine._results.summary import Summary


def interruption(summary: Summary) -> str:
    """The error of a job that was stopped at this point."""
    advice = "" if summary.command else " For a shorter run, try a higher minsup or auto."
    return f"stopped by Ctrl-C or a signal.{advice}"


def dataset_of_paths() -> str:
    """The dataset that reads whatever paths the user names."""
    entries = registry().entries["dataset"].items()
    return next(name for name, entry in entries if entry.factory is Files)


@dataclass(frozen=True)
class JobSpec:
    """What a config asks for: the data, the request, and how to run it and what to write."""

    dataset: str
    dataset_options: dict[str, Any]
    keywords: dict[str, Any]  #: of the `Request`; one bad combination fails only its job in a sweep
    cwd: str  #: where the command was given; a launcher may run the job elsewhere
    #: The values of the keys that analyses declare, where they are given.
    analysis_keys: dict[str, Any] = field(default_factory=dict)
    plugins: Sequence[str] = option((), Topic.METHOD, "[idea.py]", "load these files as plugins")
    repeats: int = option(1, Topic.RUN, "N", "mine N times, and report the medians", whole_from(1))
    resume: bool = option(False, Topic.RUN, "true", "in a sweep, skip the finished jobs")
    html: bool | None = option(
        None,
        Topic.RUN,
        "true|false",
        "write report.html; this is on for one run and off in a sweep",
        key="output.html",
    )
    matches: bool = option(
        False,
        Topic.RUN,
        "true",
        "write the places of every pattern to matches.jsonl",
        key="output.matches",
    )
    analyses: Sequence[str] = option(
        (), Topic.RUN, "[a,b]", "run these analyses after mining", labels
    )
    command: str | None = option(None, Topic.RUN, "NAME", "run this analysis in place of mining")

    def __post_init__(self) -> None:
        check_options(self, JOB_OPTIONS)

    @cached_property
    def request(self) -> Request:
        return Request(**self.keywords)

    @property
    def algorithm(self) -> str:
        return str(self.keywords["algorithm"])

    @property
    def data_name(self) -> str:
        """What a person calls the data: the name of their file, or else of the dataset."""
        path = self.dataset_options.get("path")
        first, *others = path if isinstance(path, list) and path else [path]
        name = (isinstance(first, str) and Path(first).name) or self.dataset
        return f"{name}+{len(others)}" if others else name

    def asked_analyses(self) -> dict[str, Analysis]:
        """The analyses that are named, or whose own keys are given."""
        if self.command:
            return {self.command: self._analysis(self.command)}
        keyed = [name for name in analyses() if self._keyed(name)]
        return {name: self._analysis(name) for name in dict.fromkeys([*self.analyses, *keyed])}

    def all_analyses(self) -> dict[str, Analysis]:
        """Those that are asked for, and then those that come with the page of a mining run."""
        chosen = self.asked_analyses()
        for name, factory in analyses().items():
            if self.html and not self.command and getattr(factory, "with_page", False):
                chosen.setdefault(name, self._analysis(name))
        return chosen

    def _analysis(self, name: str) -> Analysis:
        return create(name, {**self.request.options.get(name, {}), **self._keyed(name)})

    def _keyed(self, name: str) -> dict[str, Any]:
        declared, given = keyed_options(analyses().get(name)), self.analysis_keys
        return {one.name: given[one.key] for one in declared if one.key in given}

    def load(self, analyses: Mapping[str, Analysis]) -> tuple[Forest, dict[str, Forest]]:
        """The data, and the other data of each analysis that has any, all read in one way."""
        paths = {name: one.other_data() for name, one in analyses.items()}
        paths = {name: path for name, path in paths.items() if path is not None}
        first = next((name for name in paths if analyses[name].other_is_read_first), None)
        others = {}
        if first and self.dataset == dataset_of_paths():
            options = self.dataset_options | {"path": paths.pop(first)}
            others[first] = load_dataset(self.dataset, **options)
            forest = self._load_like(self.dataset_options["path"], others[first])
        else:
            forest = load_dataset(self.dataset, **self.dataset_options)
        return forest, others | {name: self._load_like(paths[name], forest) for name in paths}

    def _load_like(self, path: object, forest: Forest) -> Forest:
        """Other files, read as `forest` was. The sample of a named dataset is that one's alone."""
        own = () if self.dataset == dataset_of_paths() else ("scale", "seed")
        keys = {key: value for key, value in forest.read_with.items() if key not in own}
        keys["cache"] = self.dataset_options.get("cache", True)
        return load_dataset(dataset_of_paths(), path=path, **keys)

    def check(self) -> Plan:
        """Refuses whatever can be refused without reading the data."""
        for plugin in self.plugins:
            use_plugin(plugin)
        check_dataset(self.dataset, **self.dataset_options)
        for name, analysis in self.all_analyses().items():
            if self.command and analysis.needs_result:
                raise ConfigError(
                    f"{name} needs patterns, so it cannot run alone: use analyses=[{name}]"
                )
            if (path := analysis.other_data()) is not None:
                check_dataset(dataset_of_paths(), path=path)
        return plan(self.request)


JOB_OPTIONS = options_of(JobSpec)
