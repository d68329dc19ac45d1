"""`dataset.drop`."""

from collections import defaultdict

import numpy as np

from treemine import Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType
from treemine_plugins.transforms._fields import Sample
from treemine_plugins.transforms._paths import NUMBER, Paths, inside, written

_LISTED = 5  # with more numeric fields than this, one word for all of them reads better


class Drop(Transform):
    """Leaves out fields, with all that is below them."""

    order = 50
    needs_values = True  # to tell the fields that hold numbers

    def __init__(self, fields: object) -> None:
        self._fields = Paths("drop", fields)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        dropped = inside(forest, self._fields.any(forest))
        if dropped.all():
            raise InputError("drop leaves no node of the data")
        return forest.derive(np.flatnonzero(~dropped))

    @classmethod
    def suggest(cls, forest: Forest) -> list[str] | None:
        """After `label_by`: the figures, flags and lists that nodes of any name have."""
        if not forest.read_with.get("label_by"):
            return None
        sample = Sample(forest)
        common = _common_fields(sample)
        numeric = [name for name, fields in common.items() if _is_numeric(sample, fields)]
        others = [
            name
            for name, fields in common.items()
            if name not in numeric and _is_flag_or_list(sample, fields)
        ]
        scalar = [  # those that NUMBER stands for
            name
            for name in numeric
            if not any(field in sample.fields or sample.text(field) for field in common[name])
        ]
        if len(scalar) > _LISTED:
            return [NUMBER, *(written([name]) for name in numeric + others if name not in scalar)]
        return [written([name]) for name in numeric + others]


def _common_fields(sample: Sample) -> dict[str, list[int]]:
    """By label, the fields that a third of the objects have, whatever those are called."""
    found = defaultdict[str, list[int]](list)
    for fields in sample.fields.values():
        for field in fields:
            found[sample.label[field]].append(field)
    positions = {name for name, fields in found.items() if _is_position(sample, fields)}
    owners = set[int]()
    for node in sample.fields:
        parent = sample.parent[node]
        if sample.label[node] not in positions and (parent < 0 or parent in owners):
            owners.add(node)
    names = {sample.label[node] for node in owners}
    common = {}
    for name, fields in found.items():
        own = [field for field in fields if sample.parent[field] in owners]
        having = {sample.parent[field] for field in own}
        spread = len({sample.label[node] for node in having})
        if (
            3 * len(having) >= len(owners)
            and spread >= max(3, len(names) / 2)
            and name not in names
        ):
            common[name] = own
    return common


def _is_position(sample: Sample, fields: list[int]) -> bool:
    """Whether these are like `loc`: numbers, of which every object of some names has just one."""
    parents = {sample.parent[field] for field in fields}
    if len(parents) < len(fields) or not _is_numeric(sample, fields):
        return False
    labels = {sample.label[parent] for parent in parents}
    able = sum(sample.label[node] in labels for node in sample.fields)
    return len(labels) >= 3 and len(fields) >= max(0.95 * able, 0.2 * len(sample.fields))


def _is_numeric(sample: Sample, fields: list[int]) -> bool:
    return sum(sample.numeric[field] for field in fields) >= 0.9 * len(fields)


def _is_flag_or_list(sample: Sample, fields: list[int]) -> bool:
    if any(field in sample.fields for field in fields):
        return False
    types = [sample.type[value] for field in fields for value in sample.values.get(field, ())]
    owners = {sample.parent[field] for field in fields}
    is_list = len(types) >= 2 * len(owners)
    return is_list or types.count(ValueType.BOOLEAN) >= 0.9 * len(fields)


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"drop": Drop}
