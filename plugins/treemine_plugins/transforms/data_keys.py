"""`dataset.data_keys`."""

import re
from collections import Counter, defaultdict

import numpy as np

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType
from treemine_plugins.transforms._fields import GLANCE, Sample, has_fields, record_label
from treemine_plugins.transforms._paths import Paths, below, written

ANY = "*"  #: the label that takes the place of a key
_MAPS = 6  # the most that are suggested, so that the keys fit on a line
_NO_FIELD_NAME = re.compile(r"^[^A-Za-z_$@#]|\d\d|^[A-Za-z]{1,8}[-_]?\d+$|[/@].*[/@.]")


class DataKeys(Transform):
    """The keys of these objects are data: each becomes a node `*`, with the key as its value."""

    order = 20
    needs_values = True

    def __init__(self, objects: object) -> None:
        self._objects = Paths("data_keys", objects)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        masks = self._objects.each(forest)
        maps = np.logical_or.reduce(masks)
        # A property that happens to be called `properties` is data, and no map of more properties.
        for path, mask in zip(self._objects.paths, masks, strict=True):
            if not path.endswith(ANY):
                for node in np.flatnonzero(mask & below(forest, maps)).tolist():
                    maps[node] = not maps[forest.parent[node]]
        keys = np.flatnonzero(below(forest, maps) & ~forest.is_value)
        label = forest.label.copy()
        label[keys] = len(forest.names)
        keys = keys[forest.label[keys] != forest.ids.get("", -1)]  # no value is blank
        parent = np.where(forest.parent < 0, -1, forest.parent + len(keys))
        # The values come first, so that each is the first child of its key's node.
        return forest.derive(
            np.concatenate([keys, np.arange(len(forest))]),
            np.concatenate([keys + len(keys), parent]),
            np.concatenate([forest.label[keys], label]),
            [*forest.names, ANY],
            np.concatenate([np.full(len(keys), ValueType.TEXT, np.uint8), forest.value_type]),
        )

    @classmethod
    def suggest(cls, forest: Forest) -> list[str] | None:
        # The names of XML's elements are a schema's, not data.
        return _maps(Sample(forest)) if has_fields(forest) and record_label(forest) else None

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        if has_fields(forest) and record_label(forest) and (maps := _maps(Sample(forest, GLANCE))):
            return f"give the keys of {maps[0]!r} one label"
        return None


def _maps(sample: Sample) -> list[str]:
    """The paths of the objects whose keys are data. It relabels the sample as it finds them."""
    found: list[str] = []
    while len(found) < _MAPS:
        groups = defaultdict[str, list[int]](list)
        for node in sample.fields:
            groups[_path(sample, node)].append(node)
        weight = {path: sum(sample.size[node] for node in group) for path, group in groups.items()}
        # The largest first: the keys of an outer map hide what its entries have in common.
        large = [path for path in groups if 20 * weight[path] >= sample.total and path not in found]
        large.sort(key=lambda path: -weight[path])
        path = next((path for path in large if _keys_are_data(sample, groups[path])), "")
        if not path:
            break
        found.append(path)
        for node in groups[path]:
            if sample.label[node] != ANY or path.endswith(ANY):
                for field in sample.fields[node]:
                    sample.label[field] = ANY
    return found


def _path(sample: Sample, node: int) -> str:
    """A node's label; for a `*`, the path from the nearest other label."""
    labels = [sample.label[node]]
    while labels[0] == ANY and (node := sample.parent[node]) >= 0:
        labels.insert(0, sample.label[node])
    return written(labels)


def _keys_are_data(sample: Sample, maps: list[int]) -> bool:
    """Whether these objects' keys come from no fixed set of names, and stand for like things."""
    counts = Counter(name for node in maps for name in sample.names(node))
    commonest = max(counts.values())
    if len(counts) < 2 or ANY in counts:
        return False
    entries = [field for node in maps for field in sample.fields[node]]
    objects = sum(entry in sample.fields for entry in entries) / len(entries)
    odd = sum(n for name, n in counts.items() if _NO_FIELD_NAME.search(name)) / counts.total()
    fixed = len(maps) >= 3 and commonest >= 0.9 * len(maps)
    if objects < 0.8:
        # With nothing below the keys to compare, only the keys themselves can tell.
        return len(counts) >= 10 and odd >= 0.8 and not fixed
    alike = _likeness(sample, entries)
    if odd >= 0.8:
        return alike >= 0.3 or len(counts) >= 10
    # Keys that occur once show that more would come with more data.
    growing = sum(count == 1 for count in counts.values()) >= 0.15 * counts.total()
    if growing or len(counts) >= 30:
        return len(counts) >= 5 and alike >= (0.6 if fixed else 0.5)
    return len(counts) >= 5 and alike >= 0.7 and not fixed


def _likeness(sample: Sample, entries: list[int]) -> float:
    """The chance that an entry's field is also in an entry that has another key."""
    by_key = Counter(sample.label[entry] for entry in entries)
    pairs = Counter(
        (sample.label[entry], name) for entry in entries for name in sample.names(entry)
    )
    by_field = Counter[str]()
    for (_, name), count in pairs.items():
        by_field[name] += count
    shared = sum(
        count * (by_field[name] - count) / (len(entries) - by_key[key])
        for (key, name), count in pairs.items()
    )
    return shared / pairs.total()


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"data_keys": DataKeys}
