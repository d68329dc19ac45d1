"""Holds a transform to what the rest of treemine expects of one."""

import json
from collections.abc import Iterable, Iterator
from io import StringIO
from random import Random
from typing import Any

import numpy as np

from treemine._core.errors import InputError
from treemine._core.forest import Forest
from treemine._data.load import load

_SCALARS = ["x", "y", "a", "", 0, 7, 250, True, None]


def check_transform(key: str, setting: Any, sources: Iterable[Any] | None = None) -> None:
    """Try a transform on some data, with and without values.

    Its nodes must know their files and lines, its values must be leaves, and the keys that the
    forest remembers must be plain data that give the same forest again. It may refuse data with an
    `InputError`, but not all of it.

    Args:
        key: The transform's name.
        setting: The value of that key. Give `"auto"` to try what it suggests.
        sources: Paths to try it on. By default it gets random JSON with the keys `a` to `d`.

    Raises:
        AssertionError: It breaks a rule. The message has the rule and the data.

    Example:
        >>> check_transform("ignore", ["b"])
    """
    accepted = False
    for source in _random_texts() if sources is None else sources:
        for values in (False, True):
            try:
                fault = _fault(source, sources is None, {key: setting, "values": values})
            except InputError:
                continue
            if fault:
                raise AssertionError(f"{key}={setting!r}, values={values}: {fault}, on\n{source}")
            accepted = True
    if not accepted:
        raise AssertionError(f"{key}={setting!r} refuses all the data: give it `sources`")


def _fault(source: Any, is_text: bool, keys: dict[str, Any]) -> str | None:
    def read(**keys: Any) -> Forest:
        return load(StringIO(source) if is_text else source, **{"shape": "none", **keys})

    forest = read(**keys)
    if forest.origins is None or len(forest.origins.line) != len(forest):
        return "the nodes have lost their files and lines; make the forest with `derive`"
    if (forest.is_value & (forest.end > np.arange(1, len(forest) + 1))).any():
        return "a value has children"
    try:
        remembered = json.loads(json.dumps(forest.read_with))
    except TypeError:
        return "its setting is not plain data"
    if read(**remembered).sha256 != forest.sha256:
        return "the same keys give another forest the second time"
    return None


def _random_texts() -> Iterator[str]:
    rng = Random(0)

    def value(depth: int) -> object:
        if depth and (not rng.randrange(3) or depth > 3):
            return rng.choice(_SCALARS)
        if depth and not rng.randrange(3):
            return [value(depth + 1) for _ in range(rng.randrange(4))]
        return {key: value(depth + 1) for key in rng.sample("abcd", rng.randrange(5))}

    for _ in range(20):
        yield json.dumps([value(0) for _ in range(rng.randint(1, 6))], indent=1)
