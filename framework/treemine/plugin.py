"""What the author of a backend, checker, pruning strategy, miner or executor imports."""

from treemine._plugins.hookspecs import Factories, hookimpl

__all__ = ["Factories", "hookimpl"]
