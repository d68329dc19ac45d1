"""`dataset.label_by`."""

import math
import re
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType
from treemine_plugins.transforms._fields import GLANCE, Sample, has_fields, is_term
from treemine_plugins.transforms._paths import Paths, above, below, written

#: What people call a field that names its object. It decides only where the figures leave doubt.
_NAMING = re.compile(r"(?i)(type|kind|name|label|tag|class|op|operator|key|\bk)\W*$|__$")
#: The same if its values recur. A chart's patterns are of titles, since each name is there once.
_SORTING = re.compile(r"(?i)(title|role|position|rank|category|method)\W*$")


class LabelBy(Transform):
    """Names each node by the value of one of its fields: the first of these that it has."""

    order = 40
    needs_values = True

    def __init__(self, fields: object) -> None:
        self._fields = Paths("label_by", fields)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        numbers = np.arange(len(forest), dtype=np.int32)
        says = np.append((forest.value_type != ValueType.NULL)[1:] & forest.is_value[1:], False)
        usable = (forest.end == numbers + 2) & says & (forest.parent >= 0)
        label, keep = forest.label.copy(), np.ones(len(forest), bool)
        named = np.zeros(len(forest), bool)
        masks = self._fields.each(forest)
        for mask in masks:
            fields = np.flatnonzero(mask & usable & ~below(forest, named))
            owners, first = np.unique(forest.parent[fields], return_index=True)
            fields = fields[first]
            label[owners], named[owners] = forest.label[fields + 1], True
            keep[fields] = keep[fields + 1] = False
        if not named.any():
            if any(mask.any() for mask in masks):
                self.warn("label_by: no node has such a field with a single value")
            return forest
        # `"children": []` and `"init": null` would leave a key that is gone everywhere else.
        replaced = np.zeros(len(forest.names), bool)
        replaced[forest.label[named]] = True
        empty = ~above(forest, forest.value_type != ValueType.NULL) & ~forest.is_value
        vacant = empty & replaced[forest.label] & below(forest, named)
        kept = np.flatnonzero(keep & ~vacant & ~below(forest, vacant))
        return forest.derive(kept, label=label[kept])

    @classmethod
    def suggest(cls, forest: Forest) -> list[str] | None:
        fields = naming_fields(Sample(forest)) if has_fields(forest) else []
        return [written([field]) for field in fields]

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        field = likely_field(Sample(forest, GLANCE)) if has_fields(forest) else None
        return field and f"name the nodes by a field such as {field!r}"


def likely_field(sample: Sample) -> str | None:
    """A guess at one of `naming_fields` from the labels alone."""
    for name, fields in sample.scalars.items():
        if _NAMING.search(name) and _is_common(sample, fields) and _nest(sample, fields):
            return name
    return None


def naming_fields(sample: Sample) -> list[str]:
    """The fields that name the objects of this data, whose own labels say little.

    A second field may name the objects that the first leaves, as `<property name="title">` does
    below `<object class="Window">`.
    """
    if (first := _naming_field(sample, set())) is None:
        return []
    second = _naming_field(sample, {sample.parent[field] for field in sample.scalars[first]})
    return [first] if second is None else [first, second]


def _naming_field(sample: Sample, named: set[int]) -> str | None:
    """The best field for the objects that are not `named` yet. Its values must be terms.

    Either its objects nest, as the nodes of a syntax tree or a plan do, or they are entries such as
    `<field name="title">` that stand for keys.
    """
    ranks = {}
    for name, every in sample.scalars.items():
        fields = [field for field in every if sample.parent[field] not in named]
        if len(fields) < 4:
            continue
        texts = {sample.parent[field]: text for field in fields if (text := sample.text(field))}
        terms = Counter(text for text in texts.values() if is_term(text) and not text[0].isdigit())
        if len(terms) < 2 or terms.total() < 0.8 * len(fields):
            continue
        recurs = 2 * len(terms) <= terms.total()
        naming = bool(_NAMING.search(name) or (recurs and _SORTING.search(name)))
        share = _share(sample, fields, named) if _is_common(sample, fields) else 0
        skeleton = 4 * len(terms) <= 3 * terms.total() and _are_skeleton(sample, set(texts))
        if share < 0.3 and not skeleton:
            continue
        told = _information(sample, texts) if recurs else 0
        if not _nest(sample, fields):
            fits = naming and recurs and share >= 0.5 and _are_entries(sample, texts)
        elif share >= 0.6:
            fits = naming or told >= 0.25 or _is_only_text(sample, name, fields)
        else:
            fits = naming and (skeleton or told >= 0.4)
        if fits and (naming or not named):
            # The field that most objects have, then the one that tells the most about the others.
            ranks[name] = (
                skeleton and naming and share < 0.6,
                round(5 * len(texts) / len(sample.fields)),
                round(5 * told),
                naming,
                recurs,
                told,
            )
    return max(ranks, key=ranks.__getitem__, default=None)


def _is_common(sample: Sample, fields: list[int]) -> bool:
    """Whether many objects have such a field once, and are not already told apart by tags."""
    if len(fields) < max(4, 0.15 * len(sample.fields)):
        return False
    owners = {sample.parent[field] for field in fields}
    if len(owners) < 0.95 * len(fields):
        return False
    if sample.label[fields[0]].startswith("@"):
        tags = Counter(sample.label[owner] for owner in owners)
        return max(tags.values()) >= 0.8 * len(owners)
    return True


def _share(sample: Sample, fields: list[int], named: set[int]) -> float:
    """The share of the objects in need of a name that have one of these fields."""
    owners = {sample.parent[field] for field in fields}
    # A position such as `"start": {"line": 1, "column": 0}` is no object that needs a name.
    others = sum(not sample.numeric[node] for node in sample.fields.keys() - owners - named)
    return len(owners) / (len(owners) + others)


def _are_skeleton(sample: Sample, owners: set[int]) -> bool:
    """Whether these objects have a label or two to themselves, and most of the data hangs on them.

    So it is with the operators of a plan, however many other objects describe each.
    """
    labels = dict(Counter(sample.label[owner] for owner in owners).most_common(2))
    if sum(labels.values()) < 0.95 * len(owners):
        return False
    if sum(labels.values()) < 0.9 * sum(sample.objects[label] for label in labels):
        return False
    held = reach = 0
    for owner in sorted(owners):
        if owner >= reach:
            held, reach = held + sample.size[owner], owner + sample.extent[owner]
    return 2 * held >= sample.total


def _nest(sample: Sample, fields: list[int]) -> bool:
    """Whether the owners of these fields form trees, in which like things stand at any depth."""
    owned = {sample.parent[field]: field for field in fields}
    depth = [0] * (len(sample) + 1)
    for node, parent in enumerate(sample.parent):
        depth[node] = depth[parent] + (node in owned)
    # Objects are alike if they stand under the same key, or have the same text.
    depths = defaultdict[str, Counter[int]](Counter)
    for owner, field in owned.items():
        for like in filter(None, [sample.label[owner], sample.text(field)]):
            depths[like][depth[owner]] += 1
    off_usual_depth = sum(counts.total() - max(counts.values()) for counts in depths.values())
    deep = sum(depth[owner] >= 3 for owner in owned)
    # A wide tree has most nodes at one depth, but their key is then that of their parent too.
    pairs = ((owner, sample.parent[owner]) for owner in owned)
    recursive = sum(up in owned and sample.label[up] == sample.label[one] for one, up in pairs)
    return 10 * min(deep, max(off_usual_depth, recursive)) >= len(owned)


def _information(sample: Sample, texts: dict[int, str]) -> float:
    """The share of the doubt about an object's set of fields that its text removes, from 0 to 1."""
    pairs = [(text, frozenset(sample.names(owner))) for owner, text in texts.items()]
    doubt = _entropy(Counter(fields for _, fields in pairs))
    left = _entropy(Counter(pairs)) - _entropy(Counter(texts.values()))
    # Rare texts seem to tell much by chance alone, so each is charged for.
    chance = len(set(texts.values())) / len(pairs)
    return max(0, 1 - left / doubt - chance) if doubt > 0.5 else 0


def _entropy(counts: Counter[Any]) -> float:
    total = counts.total()
    return -sum(count / total * math.log2(count / total) for count in counts.values())


def _is_only_text(sample: Sample, name: str, fields: list[int]) -> bool:
    """Whether no other field that is about as common holds text."""
    return not any(
        other != name and 2 * sum(map(bool, map(sample.text, others))) > len(fields)
        for other, others in sample.scalars.items()
    )


def _are_entries(sample: Sample, texts: dict[int, str]) -> bool:
    """Whether the objects are namesakes that hold one thing each, told apart by their texts."""
    lists = {(sample.parent[owner], sample.label[owner]) for owner in texts}
    entries = {(sample.parent[owner], text) for owner, text in texts.items()}
    small = sum(len(sample.fields[owner]) <= 2 for owner in texts)
    return 2 * len(lists) <= len(texts) and min(len(entries), small) >= 0.8 * len(texts)


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"label_by": LabelBy}
