"""`dataset.bands`."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from treemine import ConfigError, Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType
from treemine_plugins.transforms._paths import Paths, below

_POWERS_OF_TEN = [10.0**power for power in range(10)]


class Bands(Transform):
    """Turns the numbers of these fields into leaves such as `>=10`, one for each bound reached."""

    order = 60
    needs_values = True

    def __init__(self, fields: object) -> None:
        """`fields` lists them, for bounds at the powers of ten; or maps each to its own bounds."""
        self._fields = Paths("bands", list(fields) if isinstance(fields, Mapping) else fields)
        given = {str(k): v for k, v in fields.items()} if isinstance(fields, Mapping) else {}
        self._bounds = [_bounds(path, given.get(path)) for path in self._fields.paths]

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        names, banded = list(forest.names), np.zeros(len(forest), bool)
        old, label = [], []
        masks = self._fields.each(forest)
        for path, mask, bounds in zip(self._fields.paths, masks, self._bounds, strict=True):
            values = np.flatnonzero(below(forest, mask) & forest.is_value & ~banded)
            distinct, index = np.unique(forest.label[values], return_inverse=True)
            numbers = np.array([_number(names[one]) for one in distinct.tolist()], float)[index]
            if mask.any() and np.isnan(numbers).all():
                self.warn(f"bands: no value of {path!r} is a number")
            banded[values[~np.isnan(numbers)]] = True
            for bound in bounds:
                old.append(values[numbers >= bound])
                label.append(np.full(len(old[-1]), len(names)))
                names.append(f">={bound:.15g}")
        kept = np.flatnonzero(~banded)
        nodes = np.concatenate([kept, *old])
        order = np.argsort(nodes, kind="stable")  # a number's leaves take its place
        nodes, labels = nodes[order], np.concatenate([forest.label[kept], *label])[order]
        above = forest.parent[nodes]
        parent = np.where(above < 0, -1, nodes.searchsorted(above))
        types = np.where(banded[nodes], ValueType.NONE, forest.value_type[nodes])
        return forest.derive(nodes, parent, labels, names, types)


def _bounds(path: str, given: object) -> list[float]:
    if given is None:
        return _POWERS_OF_TEN
    bounds: list[Any] = list(given) if isinstance(given, list | tuple | range) else [given]
    if not bounds or not all(
        isinstance(bound, Real) and not isinstance(bound, bool) and math.isfinite(bound)
        for bound in bounds
    ):
        raise ConfigError(f"bands: the bounds of {path!r} must be numbers, not {given!r}")
    return sorted(set(map(float, bounds)))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"bands": Bands}
