"""Closed and maximal embedded patterns in large tree data."""

from treemine._answers.folder import load_result
from treemine._answers.places import Place
from treemine._answers.result import Result
from treemine._answers.trace import Matches, count, locate
from treemine._core.errors import ConfigError, InputError, TreemineError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.monitor import Progress, Stopped
from treemine._core.pattern import Pattern
from treemine._data.datasets import load_dataset
from treemine._data.load import load
from treemine._mining.mine import mine
from treemine._plugins.registry import use_plugin

__all__ = [
    "ConfigError",
    "Forest",
    "Found",
    "InputError",
    "Matches",
    "Pattern",
    "Place",
    "Progress",
    "Result",
    "Stopped",
    "TreemineError",
    "count",
    "load",
    "load_dataset",
    "load_result",
    "locate",
    "mine",
    "use_plugin",
]
