"""`dataset.scale`: a seeded sample of the records."""

import numpy as np

from treemine import ConfigError, Forest
from treemine.plugin import Factories, Nodes, hookimpl
from treemine.reading import MAX_NODES, Reading, Transform, positive


class Scale(Transform):
    """Takes a random sample of the records. Above 1, a record can be drawn more than once."""

    order = 100

    def __init__(self, factor: object) -> None:
        self._factor = positive("scale", factor)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        return _scaled(forest, self._factor, reading.seed)


def _scaled(forest: Forest, scale: float, seed: int) -> Forest:
    """`scale` times the records, to the nearest whole one."""
    if scale == 1:
        return forest
    if scale * len(forest) > MAX_NODES:
        raise ConfigError(f"scale={scale:g} is past the limit of {MAX_NODES:,} nodes")
    frame, groups = _layout(forest)
    random = np.random.RandomState(seed % 2**32)  # the one stream that numpy promises to keep
    # Rounding the running total gives each group its share, and the whole exactly its own.
    totals = np.floor(np.cumsum([0, *map(len, groups)]) * scale + 0.5).astype(np.int64)
    if totals[-1] == 0:
        raise ConfigError(f"scale={scale:g} leaves none of the {sum(map(len, groups)):,} records")
    drawn = [
        random.choice(group, count, replace=scale > 1)
        for group, count in zip(groups, np.diff(totals), strict=True)
    ]
    return _gather(forest, frame, np.concatenate(drawn))


def _layout(forest: Forest) -> tuple[Nodes, list[Nodes]]:
    """The nodes to keep once, and the groups of sibling records to draw from.

    A document's records are the root's children. But children that all differ in label are its
    sections, not records, and the records are sought inside them.
    """
    if len(forest.roots) != 1:
        return np.empty(0, np.int32), [forest.roots]
    end, label = forest.end.data, forest.label.data
    frame, groups = [0], []
    for node in frame:
        children, child = [], node + 1
        while child < end[node]:
            children.append(child)
            child = end[child]
        if len({label[child] for child in children}) < len(children):
            groups.append(np.array(children, np.int32))
        else:
            frame += children
    if not groups:
        return forest.roots, [forest.records]
    return np.sort(np.array(frame, np.int32)), groups


def _gather(forest: Forest, frame: Nodes, records: Nodes) -> Forest:
    """The forest of the frame's nodes and the records' subtrees, in their old order."""
    heads = np.sort(np.concatenate([frame, records]))
    framing = np.isin(heads, frame)
    sizes = np.where(framing, 1, forest.end[heads] - heads)
    if sizes.sum(dtype=np.int64) > MAX_NODES:
        raise ConfigError(f"the sample is past the limit of {MAX_NODES:,} nodes")
    places = np.cumsum(sizes, dtype=np.int32) - sizes
    shift = np.repeat(places - heads, sizes)
    old = np.arange(len(shift), dtype=np.int32)
    old -= shift
    parent = shift
    parent += forest.parent[old]
    above = forest.parent[heads]
    parent[places] = np.where(above < 0, -1, places[np.searchsorted(heads, above)])
    return forest.derive(old, parent, keep_names=True)


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"scale": Scale}
