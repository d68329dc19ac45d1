"""`dataset.split_at`."""

from collections import defaultdict

import numpy as np

from treemine import Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform
from treemine_plugins.transforms._fields import GLANCE, Sample, has_fields, record_label
from treemine_plugins.transforms._paths import Paths, below, inside, written
from treemine_plugins.transforms.data_keys import ANY
from treemine_plugins.transforms.label_by import likely_field, naming_fields

_MOST = 0.8  # of all nodes: what is left for the wrapper is too little to be records itself
_FEW = 10  # trees: fewer than this give no support worth having
_RICH = 20  # nodes: a record with so many is a whole thing, though its list be short
_PAGE = 20  # records in a tree: so many are a page of results, and not the parts of one thing


class SplitAt(Transform):
    """Makes a tree of each record inside a wrapper. A tree without such a node stays whole."""

    order = 30

    def __init__(self, records: object) -> None:
        self._records = Paths("split_at", records)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        marked = self._records.any(forest)
        within = inside(forest, marked)
        tops = marked & ~below(forest, within)
        sizes = forest.end[forest.roots] - forest.roots
        wrapped = np.logical_or.reduceat(marked, forest.roots)
        if wrapped.any() and not wrapped.all():
            self.warn(f"split_at: {np.sum(~wrapped):,} tree(s) have no such node, and stay whole")
        keep, label = within | ~np.repeat(wrapped, sizes), forest.label.copy()
        if (name := record_label(forest)) is not None:
            label[tops] = forest.ids[name]  # as if each had been saved by itself
            keep &= ~tops | (forest.end > np.arange(1, len(forest) + 1))  # `"items": []`
        if not keep.any():
            raise InputError("split_at leaves no node of the data")
        return forest.derive(np.flatnonzero(keep), label=label[keep])

    @classmethod
    def suggest(cls, forest: Forest) -> list[str] | None:
        if not has_fields(forest):
            return None
        sample = Sample(forest)
        path = _records(forest, sample)
        return None if path is None or naming_fields(sample) else [path]

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        if not has_fields(forest):
            return None
        sample = Sample(forest, GLANCE)
        path = _records(forest, sample)
        # The children of a single tree's root count as its records already.
        if path is None or (len(forest.roots) == 1 and path.count("/") < 3) or likely_field(sample):
            return None
        return f"make a tree of each {path!r}"


def _records(forest: Forest, sample: Sample) -> str | None:
    """The path to a list of objects that holds nearly all the data, with only wrappers above it."""
    unnamed = record_label(forest) is not None
    level = roots = [node for node, parent in enumerate(sample.parent) if parent < 0]
    path = [sample.label[roots[0]]]
    if any(sample.label[root] != path[0] for root in roots):
        return None
    while len(level) < 2 * len(roots):
        groups = defaultdict[str, list[int]](list)
        for node in level:
            for field in sample.fields.get(node, ()):
                groups[sample.label[field]].append(field)
        weight = {name: sum(sample.size[node] for node in group) for name, group in groups.items()}
        name = max(weight, key=weight.__getitem__, default=None)
        if name is None or name in path[1:] or weight[name] < _MOST * sample.total:
            return None
        level = groups[name]
        path.append(name)
    few = len(forest.roots) < _FEW and len(level) >= (3 if unnamed else _FEW)
    objects = sum(node in sample.fields for node in level) >= 0.9 * len(level)
    nested = sum(path[-1] in sample.names(node) for node in level) >= 0.1 * len(level)
    held = sum(sample.size[node] for node in level)
    wrapper = (sample.total - held) / len(roots)
    rich = unnamed and path[-1] != ANY and held / len(level) >= max(_RICH, 5 * wrapper)
    if not (few or rich or len(level) >= _PAGE * len(roots)) or not objects or nested:
        return None
    if not unnamed and len(forest.roots) == 1 and len(path) == 2:
        return None  # such as DBLP, whose records are read as records without help
    return "/" + written(path)


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"split_at": SplitAt}
