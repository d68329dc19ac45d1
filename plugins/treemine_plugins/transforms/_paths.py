"""How a setting names nodes: by a label, or by the end of a path such as `jobs/*/steps`."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from treemine import Forest
from treemine.reading import Transform, ValueType, label_names

Mask = NDArray[np.bool_]

NUMBER = ":number"  #: a step that stands for any field whose value is a number


class Paths:
    """The labels or paths that one key was given.

    A `*` stands for any text within a label, and a leading `/` for the top of a tree.
    """

    def __init__(self, key: str, setting: object) -> None:
        self._key, self.paths = key, label_names(key, setting)

    def each(self, forest: Forest) -> list[Mask]:
        """For each path, whether it names each node. One that names none is warned of."""
        masks = [matches(forest, path) for path in self.paths]
        if absent := [path for path, mask in zip(self.paths, masks, strict=True) if not mask.any()]:
            Transform.warn(f"{self._key}: no node is labelled {', '.join(map(repr, absent))}")
        return masks

    def any(self, forest: Forest) -> Mask:
        """Whether some path names each node."""
        named: Mask = np.logical_or.reduce(self.each(forest))
        return named


def matches(forest: Forest, path: str) -> Mask:
    """Whether `path` names each node. It never names a value."""
    found = np.zeros(len(forest), bool)
    if "/" in path and path in forest.ids:  # a label such as application/json
        found = (forest.label == forest.ids[path]) & ~forest.is_value
    if found.any():
        return found
    first, *steps = re.split(r"(?<!\\)/", path.removeprefix("/"))
    found = _step(forest, first)
    if path.startswith("/"):
        found &= forest.parent < 0
    for step in steps:
        found = _step(forest, step) & below(forest, found)
    return found


def _step(forest: Forest, step: str) -> Mask:
    if step == NUMBER:
        return above(forest, forest.value_type == ValueType.NUMBER) & ~above(
            forest, ~forest.is_value
        )
    parts = [re.sub(r"\\([/*])", r"\1", part) for part in re.split(r"(?<!\\)\*", step)]
    wanted = np.zeros(len(forest.names), bool)
    if len(parts) > 1:
        pattern = re.compile(".*".join(map(re.escape, parts)), re.DOTALL)
        wanted[:] = [bool(pattern.fullmatch(name)) for name in forest.names]
    elif parts[0] in forest.ids:
        wanted[forest.ids[parts[0]]] = True
    return wanted[forest.label] & ~forest.is_value


def written(labels: Sequence[str]) -> str:
    """The path through these labels. A label `*` is left to stand for any."""
    return "/".join(
        label if label == "*" else re.sub(r"[/*]", r"\\\g<0>", label) for label in labels
    )


def below(forest: Forest, marked: Mask) -> Mask:
    """Whether each node's parent is marked."""
    return np.append(marked, False)[forest.parent]


def above(forest: Forest, marked: Mask) -> Mask:
    """Whether each node has a marked child."""
    found = np.zeros(len(forest) + 1, bool)
    found[forest.parent[marked]] = True
    return found[:-1]


def inside(forest: Forest, marked: Mask) -> Mask:
    """Whether each node is marked, or has a marked ancestor."""
    reach = np.maximum.accumulate(np.where(marked, forest.end, 0))
    return reach > np.arange(len(forest), dtype=np.int32)
