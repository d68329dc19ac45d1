"""`dataset.data_keys`."""

import re
from collections import Counter, defaultdict

import numpy as np

from treemine import ConfigError, Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType, label_names
from treemine_plugins.transforms._fields import GLANCE, Sample, has_fields, record_label
from treemine_plugins.transforms._paths import Paths, below, matches, written

ANY = "*"  #: the label that takes the place of a key
EXCEPT = "!"  #: before a path, it names keys that stay
_MAPS = 6  # the most that are suggested, so that the keys fit on a line
_NO_FIELD_NAME = re.compile(r"^[^A-Za-z_$@#]|[/@].*[/@.]")
_NUMBERED = re.compile(r"\d\d|^[A-Za-z]{1,8}[-_]?\d+$")  # an id like `u17`, or a field like `line2`


class DataKeys(Transform):
    """The keys of these objects are data: each becomes a node `*`, with the key as its value."""

    order = 20
    needs_values = True

    def __init__(self, objects: object) -> None:
        paths = label_names("data_keys", objects)
        self._objects = Paths("data_keys", [one for one in paths if not one.startswith(EXCEPT)])
        self._reserved = [one.removeprefix(EXCEPT) for one in paths if one.startswith(EXCEPT)]
        if not self._objects.paths:
            raise ConfigError("data_keys names only keys that stay, and no object that has them")

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        masks = self._objects.each(forest)
        maps = np.logical_or.reduce(masks)
        # A property that happens to be called `properties` is data, and no map of more properties.
        for path, mask in zip(self._objects.paths, masks, strict=True):
            if not path.endswith(ANY):
                for node in np.flatnonzero(mask & below(forest, maps)).tolist():
                    maps[node] = not maps[forest.parent[node]]
        entries = below(forest, maps) & ~forest.is_value
        for path in self._reserved:
            entries &= ~matches(forest, path)
        keys = np.flatnonzero(entries)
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
    """The paths of the objects whose keys are data, and then those of their reserved keys.

    It relabels the sample as it finds them.
    """
    found: list[str] = []
    exceptions: list[str] = []
    while len(found) < _MAPS:
        groups = defaultdict[str, list[int]](list)
        for node in sample.fields:
            groups[_path(sample, node)].append(node)
        weight = {path: sum(sample.size[node] for node in group) for path, group in groups.items()}
        # The largest first: the keys of an outer map hide what its entries have in common.
        large = [path for path in groups if 20 * weight[path] >= sample.total and path not in found]
        for path in sorted(large, key=lambda path: -weight[path]):
            reserved = _reserved_keys(sample, groups[path])
            if _keys_are_data(sample, groups[path], reserved):
                break
        else:
            break
        found.append(path)
        exceptions += [f"{EXCEPT}{path}/{written([key])}" for key in reserved]
        for node in groups[path]:
            if sample.label[node] != ANY or path.endswith(ANY):
                for field in sample.fields[node]:
                    if sample.label[field] not in reserved:
                        sample.label[field] = ANY
    return found + exceptions


def _path(sample: Sample, node: int) -> str:
    """A node's label; for a `*`, the path from the nearest other label."""
    labels = [sample.label[node]]
    while labels[0] == ANY and (node := sample.parent[node]) >= 0:
        labels.insert(0, sample.label[node])
    return written(labels)


def _reserved_keys(sample: Sample, maps: list[int]) -> list[str]:
    """The keys that recur and are unlike the rest, as `stages` is among the jobs of a pipeline."""
    entries = [field for node in maps for field in sample.fields[node]]
    if 3 * sum(entry in sample.fields for entry in entries) < len(entries):
        return []  # scalars have no fields in which to differ
    counts = Counter(name for node in maps for name in sample.names(node))
    shared, least = _likeness(sample, entries), max(5, 0.15 * len(maps))
    return [key for key, n in counts.most_common() if n >= least and shared.get(key, 0) < 0.05 * n]


def _keys_are_data(sample: Sample, maps: list[int], reserved: list[str]) -> bool:
    """Whether these objects' keys come from no fixed set of names, and stand for like things."""
    counts = Counter(name for node in maps for name in sample.names(node) if name not in reserved)
    if len(counts) < 2 or ANY in counts:
        return False
    entries = [one for node in maps for one in sample.fields[node] if sample.label[one] in counts]
    if 2 * sum(sample.size[entry] for entry in entries) < sum(sample.size[node] for node in maps):
        return False
    objects = sum(entry in sample.fields for entry in entries) / len(entries)
    recurs = max(3, 0.05 * len(maps))  # a numbered key that so many objects have is a field
    odd = (
        sum(
            n
            for name, n in counts.items()
            if _NO_FIELD_NAME.search(name) or (n < recurs and _NUMBERED.search(name))
        )
        / counts.total()
    )
    fixed = len(maps) >= 3 and max(counts.values()) >= 0.9 * len(maps)
    if objects < 0.8:
        # With nothing below the keys to compare, only the keys themselves can tell.
        return len(counts) >= 10 and odd >= 0.8 and not fixed
    alike = sum(_likeness(sample, entries).values()) / sum(len(sample.names(e)) for e in entries)
    if odd >= 0.8:
        return alike >= 0.3 or len(counts) >= 10
    if len(entries) >= 2 * counts.total():  # a long list among plain fields
        return False
    # Keys that occur once show that more would come with more data.
    once = sum(count == 1 for count in counts.values()) / counts.total()
    # Where an object has just one such key, the key may well say what kind of thing it holds.
    several = counts.total() >= 1.3 * len(maps)
    if len(counts) < 5:
        plain = objects == 1 and len(entries) == counts.total()  # each holds just one object
        return len(counts) >= 3 and several and plain and once >= 0.5 and alike >= 0.65
    if len(counts) >= 20 and once >= 0.25 and several and not fixed:
        return alike >= 0.2
    if once >= 0.15 or len(counts) >= 30:
        return alike >= (0.6 if fixed else 0.5)
    return alike >= 0.7 and not fixed


def _likeness(sample: Sample, entries: list[int]) -> dict[str, float]:
    """By key, how many fields its entries share in all with a random entry of another key."""
    by_key = Counter(sample.label[entry] for entry in entries)
    pairs = Counter(
        (sample.label[entry], name) for entry in entries for name in sample.names(entry)
    )
    by_field = Counter[str]()
    for (_, name), count in pairs.items():
        by_field[name] += count
    shared = defaultdict[str, float](float)
    for (key, name), count in pairs.items():
        shared[key] += count * (by_field[name] - count) / max(1, len(entries) - by_key[key])
    return shared


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"data_keys": DataKeys}
