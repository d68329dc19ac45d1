"""One job as plain data, which a process that knows nothing of Hydra can carry out."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from treemine._core.request import Request
from treemine._data.datasets import check_dataset
from treemine._mining.plan import Plan, plan
from treemine._plugins.registry import use_plugin

INTERRUPTED = "stopped by Ctrl-C or a signal. For a shorter run, try a higher minsup."


@dataclass(frozen=True)
class Job:
    """What to mine, and what to write."""

    dataset: str
    dataset_options: dict[str, Any]
    request: dict[str, Any]  #: the fields of `Request`
    plugins: list[str]
    repeats: int
    html: bool
    matches: bool
    cwd: str  #: where the command was given; a launcher may run the job elsewhere

    @property
    def data_name(self) -> str:
        """What a person calls the data: the name of their file, or else of the dataset."""
        path = self.dataset_options.get("path")
        return (isinstance(path, str) and Path(path).name) or self.dataset

    def check(self) -> Plan:
        """Refuses whatever can be refused without reading the data."""
        for plugin in self.plugins:
            use_plugin(plugin)
        check_dataset(self.dataset, **self.dataset_options)
        return plan(Request(**self.request))
