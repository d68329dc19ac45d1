"""Finds plugins, through entry points or in a file, and builds their parts by name."""

import hashlib
import importlib
import importlib.util
import inspect
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from treemine._core.errors import ConfigError, unknown
from treemine._plugins import hookspecs

HOOKS = (
    *("loader", "dataset", "transform"),
    *("backend", "checker", "pruning", "miner", "executor"),
    "analysis",
)


@dataclass(frozen=True)
class Entry:
    """One named part that a plugin offers."""

    hook: str
    name: str
    factory: Callable[..., Any]
    origin: str  #: the distribution and its version, or the file

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.factory) or "").partition("\n")[0]

    @cached_property
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.factory)

    @property
    def options(self) -> Mapping[str, inspect.Parameter]:
        return self._signature.parameters

    def create(self, options: Mapping[str, Any] | None = None) -> Any:
        """The part, built with its options; a misspelt or missing one is refused."""
        given, what = dict(options or {}), f"{self.hook} {self.name!r}"
        if not any(option.kind is option.VAR_KEYWORD for option in self.options.values()):
            for key in sorted(given.keys() - self.options.keys()):
                raise unknown(f"option of {what}:", key, self.options)
        try:
            self._signature.bind(**given)
        except TypeError as error:
            raise ConfigError(f"{what}: {error}") from None
        return self.factory(**given)


class Registry:
    """The plugins in use. One that fails to load is noted in `broken` and harms no other."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager("treemine")
        self._manager.add_hookspecs(hookspecs)
        self.entries: dict[str, dict[str, Entry]] = {hook: {} for hook in HOOKS}
        self.broken: dict[str, str] = {}  #: the cause, by plugin
        self.packages: set[str] = set()  #: the top-level modules of the installed plugins

    def entry(self, hook: str, name: str) -> Entry:
        if name not in self.entries[hook]:
            raise self.unknown(hook, name, list(self.entries[hook]))
        return self.entries[hook][name]

    def unknown(self, what: str, name: str, choices: list[str]) -> ConfigError:
        """The error for a name that nothing offers, which may be a broken plugin's."""
        failures = [f"Plugin {plugin} failed to load: {why}" for plugin, why in self.broken.items()]
        return ConfigError("\n".join([str(unknown(what, name, choices)), *failures]))

    def add(self, plugin: object, origin: str) -> None:
        """Register a module or object with hook implementations: all its parts, or none."""
        if self._manager.is_registered(plugin):
            return
        try:
            self._manager.register(plugin)
            self._manager.check_pending()
            offered = list(self._offers(plugin, origin))
        except Exception:
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            raise
        for entry in offered:
            self.entries[entry.hook][entry.name] = entry

    def _offers(self, plugin: object, origin: str) -> Iterator[Entry]:
        others = self._manager.get_plugins() - {plugin}
        used = {caller.name for caller in self._manager.get_hookcallers(plugin) or ()}
        for hook in (hook for hook in HOOKS if f"treemine_{hook}" in used):
            for factories in self._manager.subset_hook_caller(f"treemine_{hook}", others)():
                for name, factory in factories.items():
                    # A built-in that is newer than a plugin of the same name gives way to it.
                    taken = self.entries[hook].get(name)
                    if taken and not getattr(taken.factory, "replaceable", False):
                        raise ConfigError(f"the {hook} name {name!r} is taken by {taken.origin}")
                    yield Entry(hook, name, factory, origin)

    def add_file(self, path: str | os.PathLike[str]) -> None:
        """Register one Python file. The user named it, so its failure is an error."""
        file = Path(path).expanduser().resolve()
        name = f"treemine_file_{hashlib.sha256(bytes(file)).hexdigest()[:12]}"
        if self._manager.has_plugin(name):
            return
        spec = importlib.util.spec_from_file_location(name, file)
        if not file.is_file() or spec is None or spec.loader is None:
            raise ConfigError(f"plugin {path}: there is no such .py file")
        sys.modules[name] = module = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
            self.add(module, str(file))
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(file)]
            raise ConfigError(f"plugin {path}{''.join(lines[-1:])}: {_cause(error)}") from None
        if not self._manager.get_hookcallers(module):
            self._manager.unregister(module)
            raise ConfigError(f"plugin {path}: no function in it is marked with @hookimpl")

    def add_installed(self) -> None:
        """Register the `treemine` entry points, treemine's own first.

        `TREEMINE_PLUGINS`, if set, lists the only other distributions to take them from.
        """
        allowed = os.environ.get("TREEMINE_PLUGINS")
        # Each use of a distribution's `name` would parse its metadata again.
        points = [(one.dist.metadata, one) for one in entry_points(group="treemine") if one.dist]
        for about, point in sorted(
            points, key=lambda p: (p[0]["Name"] != "treemine", p[0]["Name"])
        ):
            if allowed is None or about["Name"] in ("treemine", *allowed.split(",")):
                origin = f"{about['Name']} {about['Version']}"
                with self._isolated(point.value, origin):
                    self._add_with_submodules(point.load(), origin)
                    self.packages.add(point.module.partition(".")[0])

    def _add_with_submodules(self, plugin: object, origin: str) -> None:
        self.add(plugin, origin)
        if isinstance(plugin, ModuleType):
            for found in pkgutil.iter_modules(getattr(plugin, "__path__", [])):
                if not found.name.startswith("_"):
                    name = f"{plugin.__name__}.{found.name}"
                    with self._isolated(name, origin):
                        self._add_with_submodules(importlib.import_module(name), origin)

    @contextmanager
    def _isolated(self, name: str, origin: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            self.broken[f"{name} ({origin})"] = _cause(error)


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


@cache
def registry() -> Registry:
    """This process's plugins."""
    plugins = Registry()
    plugins.add_installed()
    return plugins


def use_plugin(plugin: object) -> None:
    """Adds a plugin that is not installed. Its names can then be used like the built-in ones.

    Args:
        plugin: The path of a `.py` file, or a module or an object whose hooks have `@hookimpl`.

    Raises:
        ConfigError: The file cannot be loaded or has no hook, or one of its names is taken.

    Example:
        >>> from treemine.plugin import Pruning, hookimpl
        >>> class Never(Pruning):
        ...     def skip(self, member, later):
        ...         return False
        >>> class Plugin:
        ...     @hookimpl
        ...     def treemine_pruning(self):
        ...         return {"never": Never}
        >>> use_plugin(Plugin())
        >>> forest = treemine.Forest.parse("a(b)")
        >>> treemine.mine(forest, 1, algorithm="eager", pruning="never")[0].text
        'a(b)'
    """
    if isinstance(plugin, str | os.PathLike):
        registry().add_file(plugin)
    else:
        registry().add(plugin, getattr(plugin, "__name__", type(plugin).__name__))
