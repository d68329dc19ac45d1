"""Where the search starts: sets of data nodes that have one label."""

import numpy as np
from numpy.typing import NDArray

from treemine import Forest
from treemine.plugin import Nodes

#: A search follows this many matches at most, so a rare pattern is lost in a larger seed.
_LARGE = 256
_DEPTHS = 3

Hashes = NDArray[np.uint64]


def seeds(forest: Forest, least: int) -> list[Nodes]:
    """The nodes of each label, and of a common label those that look alike for a few levels."""
    counts = np.bincount(forest.label, minlength=len(forest.names))
    found = [forest.nodes(label) for label in _distinct_labels(forest, counts >= least)]
    inner = forest.end > np.arange(1, len(forest) + 1, dtype=np.int32)
    crowded = np.flatnonzero(inner & (counts > _LARGE)[forest.label]).astype(np.int32)
    shape = label = _mixed(forest.label)
    for _ in range(_DEPTHS):
        below = np.zeros(len(forest) + 1, dtype=np.uint64)  # the last is for the roots' parent
        np.add.at(below, forest.parent, shape)
        before, shape = shape, _mixed(label + _mixed(below[:-1]))
        groups = _groups(crowded, shape[crowded], least)
        sizes = dict(zip(*np.unique(before[crowded], return_counts=True), strict=True))
        found += [group for group in groups if 2 * len(group) <= sizes[before[group[0]]]]
        large = [group for group in groups if len(group) > _LARGE]
        if not large:
            break
        crowded = np.sort(np.concatenate(large))
    return found


def _distinct_labels(forest: Forest, common: NDArray[np.bool_]) -> list[int]:
    """Without those that would start the same search as another: fields that always go together."""
    own, above = np.zeros((2, len(forest.names)), dtype=np.uint64)
    np.add.at(own, forest.label, _mixed(np.arange(len(forest))))
    np.add.at(above, forest.label, _mixed(forest.parent))
    seen = set(own[common].tolist())
    distinct = []
    for label in np.flatnonzero(common).tolist():
        if (parents := above.item(label)) not in seen or forest.parent[forest.nodes(label)[0]] < 0:
            distinct.append(label)
        seen.add(parents)
    return distinct


def _groups(nodes: Nodes, keys: Hashes, least: int) -> list[Nodes]:
    order = np.argsort(keys, kind="stable")
    _, starts, sizes = np.unique(keys[order], return_index=True, return_counts=True)
    nodes, common = nodes[order], sizes >= least
    return [nodes[at : at + size] for at, size in zip(starts[common], sizes[common], strict=True)]


def _mixed(numbers: NDArray[np.integer]) -> Hashes:
    """Scrambled, so that the sums of different sets differ."""
    mixed = numbers.astype(np.uint64)
    for _ in range(2):
        mixed = (mixed + np.uint64(0x9E3779B97F4A7C15)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(31)
    return mixed
