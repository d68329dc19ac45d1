"""Applies the keys that all datasets share: whether to read values, and which transforms to run."""

import json
import logging
import re
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from treemine._core.errors import ConfigError, unknown
from treemine._core.forest import Forest
from treemine._data.settings import Reading
from treemine._data.source import printable
from treemine._data.transform import Transform
from treemine._plugins.registry import registry

AUTO = "auto"
FILE_KEYS = ("format", "encoding", "options")  #: how files are read, as opposed to which
_OWN_KEYS = ("values", "seed", "cache", "shape")

_log = logging.getLogger("treemine")
CHOICES_LOG = _log.getChild("choices")


def shared_keys() -> list[str]:
    """The keys that `Shaping` takes."""
    return [*_OWN_KEYS, *_transforms()]


def _transforms() -> dict[str, type[Transform]]:
    """Every transform by its key, in the order in which they run."""
    found: dict[str, Any] = {k: e.factory for k, e in registry().entries["transform"].items()}
    return dict(sorted(found.items(), key=lambda item: (item[1].order, item[0])))


class Shaping:
    """The shared keys of one load. Building it checks them, and reads nothing."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        shape = keys.get("shape")
        if shape not in (None, "none", AUTO):
            raise unknown("shape", shape, ["none", AUTO])
        self._reading = Reading(
            keys.get("values", False),
            seed=keys.get("seed", 0),
            cache=keys.get("cache", False),
            auto=shape == AUTO,
        )
        self._given = {key: value for key, value in keys.items() if key not in ("shape", "cache")}
        if shape is not None:
            self._given["shape"] = "none"  # what `auto` chooses joins the other keys
        self._asked = set(keys)
        #: The transforms to run. None stands for one that chooses its setting from the data.
        self._steps: dict[str, Transform | None] = {}
        for key, transform in _transforms().items():
            if key not in keys:
                if shape == AUTO and _can_suggest(transform) and not transform.keeps_values:
                    self._steps[key] = None
            elif isinstance(keys[key], str) and keys[key] == AUTO and _can_suggest(transform):
                self._steps[key] = None
                del self._given[key]
            elif not _is_off(keys[key]):
                self._steps[key] = _create(key, keys[key])
        # Whoever has given a shape, or a key that `auto` could choose, needs no hint of it.
        self._hints = shape is None and not any(
            _can_suggest(transform) and not transform.keeps_values
            for key, transform in _transforms().items()
            if key in keys
        )

    def load(self, read: Callable[[Reading], Forest], file_keys: Mapping[str, Any]) -> Forest:
        """What `read` gives, transformed. `file_keys` are those of `FILE_KEYS` that were given."""
        needing = [key for key, step in self._steps.items() if step is None or step.needs_values]
        values = self._reading.values or bool(needing)
        forest = read(replace(self._reading, values=values, rows=self._rows()))
        forest = copy(forest)  # a dataset may give the same object again
        chosen = dict(forest.chosen)
        keys = self._given | {key: value for key, value in file_keys.items() if value} | chosen
        if "options" in chosen:
            keys["options"] = {**(file_keys.get("options") or {}), **chosen["options"]}
        forest.read_with, forest.chosen = keys, chosen
        if self._hints and (hint := _hint(forest)):
            _log.warning("%s", printable(f"Try dataset.shape=auto, which would {hint}."))
        # A syntax tree is already the tree that its owner means.
        complete, unwanted = forest.domain.name == "code", not self._reading.values
        for key, step in self._steps.items():
            if step is None and (key in self._asked or not complete):
                setting = _transforms()[key].suggest(forest)
                if not _is_off(setting):
                    chosen[key] = keys[key] = setting
                    step = _create(key, setting)
            if step is not None:
                forest = copy(_checked(key, step.apply(forest, self._reading)))
                forest.read_with, forest.chosen = keys, chosen
                complete = complete or step.completes_shape
                unwanted = unwanted and not step.keeps_values
            if unwanted and [key] == needing[-1:]:
                forest = _without_values(forest)
        if chosen:
            CHOICES_LOG.warning("%s", printable(f"Chosen from the data: {as_keys(chosen)}"))
        return forest

    def _rows(self) -> bool | tuple[Callable[[Sequence[str]], bool], ...]:
        """For `Reading.rows`."""
        takers = [key for key in self._steps if _defines(_transforms()[key], "wants_rows")]
        tests = tuple(_transforms()[key].wants_rows for key in takers)
        return any(map(self._steps.get, takers)) or tests


def _create(key: str, setting: object) -> Transform:
    transform: Transform = registry().entry("transform", key).factory(setting)
    return transform


def _checked(key: str, forest: object) -> Forest:
    if not isinstance(forest, Forest):
        raise ConfigError(f"the transform {key!r} gave a {type(forest).__name__}, and no Forest")
    return forest


def _hint(forest: Forest) -> str | None:
    hints = (transform.hint(forest) for transform in _transforms().values())
    return next(filter(None, hints), None)


def _can_suggest(transform: type[Transform]) -> bool:
    return _defines(transform, "suggest")


def _defines(transform: type[Transform], method: str) -> bool:
    return any(method in vars(base) for base in transform.__mro__ if base is not Transform)


def _is_off(setting: object) -> bool:
    empty = isinstance(setting, Collection) and not isinstance(setting, str) and not len(setting)
    return setting is None or setting is False or empty


def _without_values(forest: Forest) -> Forest:
    """As if it had been read without values: the labels are numbered in order of first sight."""
    kept = np.flatnonzero(~forest.is_value)
    if len(kept) == len(forest):
        return forest
    if not len(kept):
        raise ConfigError("nothing but values is left of the data; to keep them, set values=true")
    _, first, label = np.unique(forest.label[kept], return_index=True, return_inverse=True)
    names = [forest.names[label] for label in forest.label[kept[np.sort(first)]]]
    return forest.derive(kept, label=first.argsort().argsort()[label], names=names)


def as_keys(settings: Mapping[str, Any]) -> str:
    """Writes settings as the command takes them.

    Args:
        settings: Keywords of `treemine.load`, such as `forest.chosen`.

    Returns:
        Their `dataset` keys, ready to paste into a shell.

    Example:
        >>> print(as_keys({"values": True, "label_by": ["type"]}))
        dataset.values=true 'dataset.label_by=[type]'
    """
    flat = {key: value for key, value in settings.items() if key != "options"}
    flat |= {f"options.{key}": value for key, value in settings.get("options", {}).items()}
    return " ".join(shlex.quote(f"dataset.{key}={_written(value)}") for key, value in flat.items())


def _written(value: object) -> str:
    """In the grammar of Hydra's overrides."""
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{_written(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_written, value))}]"
    if not isinstance(value, str):
        return json.dumps(value)
    is_word = re.fullmatch(r"[A-Za-z_@/*][\w@/*.-]*", value, re.ASCII)
    if is_word and value.lower() not in ("true", "false", "null", "inf", "nan"):
        return value
    escaped = re.sub(r'(\\*)("|$)', lambda m: 2 * m[1] + (m[2] and '\\"'), value)
    return '"' + escaped.replace("${", r"\${") + '"'
