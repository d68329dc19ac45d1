"""Closed and maximal patterns in large tree data."""

from importlib import import_module
from typing import TYPE_CHECKING

from treemine._api.analyses import analyse
from treemine._api.matches import Matches, count, locate
from treemine._api.mine import mine
from treemine._api.result import Result, load_result
from treemine._core.errors import ConfigError, InputError, TreemineError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._core.monitor import Progress, Stopped
from treemine._core.pattern import Pattern
from treemine._data.datasets import load_dataset
from treemine._data.load import load
from treemine._matching.places import Place
from treemine._plugins.registry import use_plugin
from treemine._quoting.quote import Quote
from treemine._quoting.quoter import Quoter

if TYPE_CHECKING:
    from treemine_plugins.analyses.check import check
    from treemine_plugins.analyses.compare import Comparison, compare
    from treemine_plugins.analyses.contrast import Contrast, contrast
    from treemine_plugins.analyses.digest import Digest
    from treemine_plugins.analyses.explain import Explanation, explain

#: The names that built-in analyses define, with their modules. Those import this one.
_FROM_ANALYSES = {
    "Comparison": "compare",
    "Contrast": "contrast",
    "Digest": "digest",
    "Explanation": "explain",
    "check": "check",
    "compare": "compare",
    "contrast": "contrast",
    "explain": "explain",
}

__all__ = [
    "Comparison",
    "ConfigError",
    "Contrast",
    "Digest",
    "Explanation",
    "Forest",
    "Found",
    "InputError",
    "Kind",
    "Matches",
    "Pattern",
    "Place",
    "Progress",
    "Quote",
    "Quoter",
    "Result",
    "Stopped",
    "TreemineError",
    "analyse",
    "check",
    "compare",
    "contrast",
    "count",
    "explain",
    "load",
    "load_dataset",
    "load_result",
    "locate",
    "mine",
    "use_plugin",
]


def __getattr__(name: str) -> object:
    if name not in _FROM_ANALYSES:
        raise AttributeError(f"module 'treemine' has no attribute {name!r}")
    return getattr(import_module(f"treemine_plugins.analyses.{_FROM_ANALYSES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_FROM_ANALYSES})
