"""What the transforms that choose their own setting look at: a sample of objects and fields."""

import re
from collections import Counter, defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from treemine import Forest
from treemine.reading import ValueType

GLANCE = 4_000  #: the size of the sample for a hint, which every load pays for
_SAMPLE = 100_000  # nodes: enough to see a field that one record in a hundred has
_STRETCHES = 10  # few, since a stretch cuts the records at its two ends

_ID = re.compile(
    r"""\d{4} | \d+[:/]\d\d    # a serial number, a date or a time
    | (?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7}  # a hash
    | :// | \w@[\w-]+\.[a-z]{2,}$  # an address""",
    re.VERBOSE | re.IGNORECASE,
)


def is_term(text: str) -> bool:
    """Whether it could be from a fixed vocabulary, and is no id, time, address or free text."""
    return len(text) <= 60 and text.count(" ") < 4 and not _ID.search(text)


def has_fields(forest: Forest) -> bool:
    """Whether its labels may be the names of fields, unlike those of code or of a treebank."""
    return forest.domain.name in ("records", "trees") and len(forest) > 0


def record_label(forest: Forest) -> str | None:
    """The label that all roots were given, if the format leaves them unnamed, as JSON does."""
    name = str(forest.read_with.get("options", {}).get("root", "record"))
    labels = forest.label[forest.roots]
    return name if (labels == labels[0]).all() and forest.names[labels[0]] == name else None


class Sample:
    """Evenly spaced stretches of a forest, with their ancestors, as plain lists in preorder.

    An *object* is a node with children that are no values. Those children are its *fields*.
    """

    def __init__(self, forest: Forest, size: int = _SAMPLE) -> None:
        nodes = _stretches(forest, size)
        above = forest.parent[nodes]
        self.parent: list[int] = np.where(above < 0, -1, nodes.searchsorted(above)).tolist()
        self.label = [forest.names[label] for label in forest.label[nodes].tolist()]
        self.type: list[int] = forest.value_type[nodes].tolist()
        self.fields: dict[int, list[int]] = {}  #: of each object
        self.values: dict[int, list[int]] = {}  #: of each node that has any
        for node, parent in enumerate(self.parent):
            if parent >= 0:
                (self.values if self.type[node] else self.fields).setdefault(parent, []).append(
                    node
                )

    def __len__(self) -> int:
        return len(self.label)

    @cached_property
    def size(self) -> list[int]:
        """The number of nodes in each subtree, values aside."""
        return self._totals([not type for type in self.type])

    @cached_property
    def extent(self) -> list[int]:
        """The number of nodes in each subtree, with its values."""
        return self._totals([True] * len(self))

    @cached_property
    def objects(self) -> Counter[str]:
        """The number of objects with each label."""
        return Counter(self.label[node] for node in self.fields)

    @cached_property
    def numeric(self) -> list[bool]:
        """Whether most of the values in each subtree are numbers, as in a position or a timing."""
        numbers = self._totals(
            [  # XML has no types, so its digits count too
                type == ValueType.NUMBER or (type == ValueType.TEXT and label.isdecimal())
                for type, label in zip(self.type, self.label, strict=True)
            ]
        )
        values = self._totals([type not in (ValueType.NONE, ValueType.NULL) for type in self.type])
        return [some > 0.75 * every for some, every in zip(numbers, values, strict=True)]

    @cached_property
    def total(self) -> int:
        """The number of nodes, values aside."""
        return self.type.count(ValueType.NONE)

    @cached_property
    def scalars(self) -> dict[str, list[int]]:
        """By label, the fields that have no fields of their own."""
        found = defaultdict[str, list[int]](list)
        for fields in self.fields.values():
            for field in fields:
                if field not in self.fields:
                    found[self.label[field]].append(field)
        return dict(found)

    def names(self, node: int) -> list[str]:
        """The distinct labels of a node's fields."""
        return list(dict.fromkeys(self.label[field] for field in self.fields.get(node, ())))

    def text(self, node: int) -> str | None:
        """A node's first value, if it is a text."""
        values = self.values.get(node)
        return self.label[values[0]] if values and self.type[values[0]] == ValueType.TEXT else None

    def _totals(self, counted: list[bool]) -> list[int]:
        totals = [*map(int, counted), 0]  # the last entry takes what the roots hand up
        for node in reversed(range(len(self))):
            totals[self.parent[node]] += totals[node]
        return totals[:-1]


def _stretches(forest: Forest, size: int) -> NDArray[np.int64]:
    if len(forest) <= size:
        return np.arange(len(forest))
    length, nodes = size // _STRETCHES, set[int]()
    for start in np.linspace(0, len(forest) - length, _STRETCHES, dtype=int).tolist():
        ancestor = forest.parent.item(start)
        while ancestor >= 0 and ancestor not in nodes:
            if len(nodes) > 2 * size:  # a tree so deep is judged by its top
                return np.arange(size)
            nodes.add(ancestor)
            ancestor = forest.parent.item(ancestor)
        nodes.update(range(start, start + length))
    return np.array(sorted(nodes))
