"""`dataset.ignore`."""

import numpy as np

from treemine import Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, label_names


class Ignore(Transform):
    """Leaves out labels. Such a node's children move up, and its values go with it."""

    order = 70

    def __init__(self, labels: object) -> None:
        self._labels = label_names("ignore", labels)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        if absent := [name for name in self._labels if name not in forest.ids]:
            self.warn(f"ignore: no node is labelled {', '.join(map(repr, absent))}")
        if len(absent) == len(self._labels):
            return forest
        wanted = np.ones(len(forest.names), bool)
        wanted[[forest.ids[name] for name in self._labels if name in forest.ids]] = False
        keep = wanted[forest.label]
        keep[forest.is_value] &= keep[forest.parent[forest.is_value]]
        if not keep.any():
            raise InputError("ignore leaves no node of the data")
        return forest.derive(np.flatnonzero(keep))


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"ignore": Ignore}
