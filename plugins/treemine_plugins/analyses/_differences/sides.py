"""Two sets of like trees, in groups that are independent: docs/compare.md, "Units of evidence"."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from treemine import ConfigError, Forest, InputError
from treemine.analysis import option
from treemine.plugin import Nodes

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_UNITS = ("tree", "document", "file")


def unit_option(key: str = "") -> Any:
    """The option `unit` of an analysis that compares."""
    text = "what counts as one piece of evidence; by default a document, where there are several"
    return option(None, "|".join([*_UNITS, "FIELD"]), text, lambda _, unit: str(unit), key)


class Sides:
    """The trees here and there, and the unit of evidence that each belongs to.

    Nodes, trees and units are numbered through both sides, with those here first.
    """

    def __init__(self, here: Forest, there: Forest, unit: str | None = None) -> None:
        for side in (here, there):
            if (scale := float(side.read_with.get("scale") or 1)) > 1:
                raise ConfigError(
                    f"scale={scale:g} copies records, and a comparison would take the copies for "
                    "evidence. Compare with a scale of at most 1"
                )
        self.here, self.there = _like_trees(here, there)
        self._was_cut = self.here is not here or self.there is not there
        self.trees = len(self.here.roots), len(self.there.roots)
        if not all(self.trees):
            raise InputError("a comparison needs trees on both sides, and one side has none")
        #: What a unit is called.
        self.unit, groups = _groups(self.here, self.there, unit)
        ours, theirs = (np.unique(group, return_inverse=True)[1] for group in groups)
        self.units = int(ours.max()) + 1, int(theirs.max()) + 1
        self.unit_of_tree = np.concatenate([ours, theirs + self.units[0]]).astype(np.int32)
        #: For each unit, whether it is here.
        self.is_here = np.arange(sum(self.units)) < self.units[0]

    @cached_property
    def both(self) -> Forest:
        """One forest of all the trees."""
        here, there = self.here, self.there
        ids = {name: at for at, name in enumerate(dict.fromkeys([*here.names, *there.names]))}
        labels = np.array([ids[name] for name in there.names], np.int32)[there.label]
        parents = np.where(there.parent < 0, -1, there.parent + len(here))
        both = Forest(
            np.concatenate([here.parent, parents]),
            np.concatenate([here.label, labels]),
            list(ids),
            value_type=np.concatenate([here.value_type, there.value_type]),
        )
        both.domain = here.domain
        return both

    @cached_property
    def tree_of_node(self) -> Nodes:
        return np.cumsum(self.both.parent < 0, dtype=np.int32) - 1

    def by_unit(self, lists: Sequence[Nodes]) -> "csc_array[np.int32]":
        """Units by lists: how many of each list's nodes the unit has."""
        from scipy.sparse import csc_array

        units = self.unit_of_tree[self.tree_of_node][np.concatenate([*lists, np.empty(0, int)])]
        columns = np.ones(len(units), np.int32), units, np.cumsum([0, *map(len, lists)])
        counts = csc_array(columns, shape=(len(self.is_here), len(lists)))
        counts.sum_duplicates()
        return counts

    def evidence(self) -> str:
        """A sentence that names the unit."""
        here, there = self.units
        counts = "" if self.units == self.trees else f": {here:,} here and {there:,} there"
        return f"The unit of evidence is the {self.unit}{counts}."

    def advice(self) -> str:
        """How to get more units, as a sentence that follows another; empty if there is no way."""
        if self.units != self.trees:
            return f" If each {self.here.domain.tree} is independent of the others, give unit=tree."
        return " To count smaller records, name them with dataset.split_at=LABEL." * self._was_cut


def _like_trees(here: Forest, there: Forest) -> tuple[Forest, Forest]:
    """A side that is one tree stands for its records. The other side is then cut to match."""
    if 1 not in (len(here.roots), len(there.roots)) or here.domain.name in ("traces", "sentences"):
        return here, there
    if len(here.roots) == len(there.roots):
        return _records(here), _records(there)
    single, many = sorted((here, there), key=lambda side: len(side.roots) != 1)
    roots = {many.names[label] for label in np.unique(many.label[many.roots])}
    if single.names[single.label[0]] in roots:
        return _records(here), _records(there)
    if roots & {single.names[label] for label in np.unique(single.label[single.records])}:
        return (_records(here), there) if single is here else (here, _records(there))
    raise InputError(
        f"one side is a single tree and the other has {len(many.roots):,}, which are like neither "
        "that tree nor its records. Name the records of both with dataset.split_at=LABEL"
    )


def _records(forest: Forest) -> Forest:
    if len(forest) == len(forest.roots):
        raise InputError(
            "a side that is one tree is compared by its records, and there is no node below a root"
        )
    records = forest.derive(np.flatnonzero(forest.parent >= 0))
    records.domain = forest.domain._replace(tree="record")
    return records


def _groups(here: Forest, there: Forest, unit: str | None) -> tuple[str, list[NDArray[Any]]]:
    """The name of the unit; and for each side, a number for each tree that tells its unit."""
    sides, tree = (here, there), here.domain.tree
    trees: list[NDArray[Any]] = [np.arange(len(side.roots)) for side in sides]
    if unit not in (None, *_UNITS, tree):
        return f"{unit} value", [_by_field(side, str(unit)) for side in sides]
    if unit not in (None, "document", "file"):
        return tree, trees
    files = [_files(side) for side in sides]
    groups = files if unit == "file" else [side.documents()[0] for side in sides]
    counts = [len(np.unique(group)) for group in groups]
    name = "file" if counts == [len(np.unique(file)) for file in files] else "document"
    if unit is None and max(counts) == 1:
        return tree, trees
    if unit is None and min(counts) == 1:
        # A lone file may hold what the other side has in many, so it is cut into runs as long.
        lone = counts.index(1)
        length = np.median(np.unique(groups[1 - lone], return_counts=True)[1])
        runs = max(1, int(len(trees[lone]) // length))
        groups[lone] = trees[lone] * runs // len(trees[lone])
        counts[lone] = runs
        name = name if runs == 1 else f"{name}-sized run"
    return (tree, trees) if counts == list(map(len, trees)) else (name, groups)


def _files(forest: Forest) -> Nodes:
    return forest.origins.files_of(forest.roots) if forest.origins else np.zeros_like(forest.roots)


def _by_field(forest: Forest, field: str) -> NDArray[np.int64]:
    """The label of each tree's first value of a field. A tree without one is a unit by itself."""
    above = np.append(forest.label, -1)[forest.parent]
    values = np.flatnonzero(forest.is_value & (above == forest.ids.get(field, -2)))
    if not len(values):
        raise ConfigError(
            f"unit must be {', '.join(_UNITS)}, or a field whose values are read on both sides; "
            f"{field!r} is none of these"
        )
    trees, first = np.unique(forest.roots.searchsorted(values, "right") - 1, return_index=True)
    groups = -1 - np.arange(len(forest.roots), dtype=np.int64)
    groups[trees] = forest.label[values[first]]
    return groups
