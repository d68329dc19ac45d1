"""The hooks. Each returns factories by name; a factory's keyword parameters are its options."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import pluggy

if TYPE_CHECKING:
    from treemine._data.protocols import Dataset, Loader
    from treemine._mining.parts import Backend, Checker, Executor, Miner, Pruning

hookspec = pluggy.HookspecMarker("treemine")
hookimpl = pluggy.HookimplMarker("treemine")

_Part = TypeVar("_Part")
Factories = Mapping[str, Callable[..., _Part]]


@hookspec
def treemine_loader() -> Factories[Loader]:
    """File formats, for `dataset.format=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_dataset() -> Factories[Dataset]:
    """Named datasets, for `dataset=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_backend() -> Factories[Backend[Any]]:
    """Occurrence backends, for `backend=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_checker() -> Factories[Checker]:
    """Closedness checkers, for `checker=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_pruning() -> Factories[Pruning]:
    """Pruning strategies, for `pruning=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_miner() -> Factories[Miner]:
    """Whole miners, for `algorithm=NAME`."""
    raise NotImplementedError


@hookspec
def treemine_executor() -> Factories[Executor]:
    """Places to run the tasks of one job, for `executor=NAME`."""
    raise NotImplementedError
