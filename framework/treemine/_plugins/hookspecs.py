"""The hooks. Each is called once, without arguments, when its plugin is registered.

It returns factories by name, and should read and compute nothing. A factory's keyword parameters
are its options; it is called whenever a run is checked or begun, and may raise `ConfigError`.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

import pluggy

hookspec = pluggy.HookspecMarker("treemine")
hookimpl = pluggy.HookimplMarker("treemine")

_Part = TypeVar("_Part")
Factories = Mapping[str, Callable[..., _Part]]


@hookspec
def treemine_loader() -> Factories[object]:
    """Of `reading.Loader`s, for `dataset.format=NAME`. All are asked to recognise a file."""
    raise NotImplementedError


@hookspec
def treemine_dataset() -> Factories[object]:
    """Of `reading.Dataset`s, for `dataset=NAME`. Their options are `dataset.KEY=VALUE`."""
    raise NotImplementedError


@hookspec
def treemine_transform() -> Factories[object]:
    """Of `reading.Transform`s, as classes. Each name is a key: `dataset.NAME=SETTING`."""
    raise NotImplementedError


@hookspec
def treemine_backend() -> Factories[object]:
    """Of `plugin.Backend`s, for `backend=NAME`: they count the class search's candidates."""
    raise NotImplementedError


@hookspec
def treemine_checker() -> Factories[object]:
    """Of `plugin.Checker`s, for `checker=NAME`: they sift what the class search visits."""
    raise NotImplementedError


@hookspec
def treemine_pruning() -> Factories[object]:
    """Of `plugin.Pruning`s, for `pruning=NAME`: they are asked before each expansion."""
    raise NotImplementedError


@hookspec
def treemine_miner() -> Factories[object]:
    """Of `plugin.Miner`s, for `algorithm=NAME`: each replaces the whole search."""
    raise NotImplementedError


@hookspec
def treemine_executor() -> Factories[object]:
    """Of `plugin.Executor`s, for `executor=NAME`: a miner hands one its tasks."""
    raise NotImplementedError


@hookspec
def treemine_analysis() -> Factories[object]:
    """Of `analysis.Analysis`es, for `analyses=[NAME]`: each makes rows of forests or a result."""
    raise NotImplementedError
