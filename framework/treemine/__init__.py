"""Closed and maximal embedded patterns in large tree data."""

from treemine._core.errors import ConfigError, InputError, TreemineError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.pattern import Pattern

__all__ = ["ConfigError", "Forest", "Found", "InputError", "Pattern", "TreemineError"]
