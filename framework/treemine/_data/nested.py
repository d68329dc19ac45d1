"""JSON's rules for trees, for a parser in Python. `treemine/tree_rules.hpp` has the rules."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

from treemine._core.forest import ValueType
from treemine._data import _rules
from treemine._data.builder import Builder

ROOT = "record"


class Nested:
    """Turns a stream of events into trees.

    The events are `start_map`, `map_key`, `end_map`, `start_array` and `end_array`, each with a
    value that only a key uses; any other is a scalar. Its type is that of its Python value, unless
    the event is named `number`, `boolean` or `null`.

    A key is a node. An array repeats its key, once for each member. A scalar is a value.

    Args:
        trees: Where the nodes go.
        root: The label of the roots.
        split: Whether each member of a top-level array is a tree. If not, the array is one tree.

    Example:
        >>> events = [("start_map", None), ("map_key", "id"), ("number", "7"), ("end_map", None)]
        >>> reading = treemine.reading.Reading(values=True)
        >>> reading.generate(lambda trees: Nested(trees, "record").feed(events)).names
        ('record', 'id', '7')
    """

    def __init__(self, trees: Builder, root: str, *, split: bool = True) -> None:
        self._values = trees.values
        self._rules = _rules.Nested(_rules.Sink(trees), root, bool(split))

    @property
    def depth(self) -> int:
        """The number of containers that are open."""
        return self._rules.depth()

    def feed(self, events: Iterable[tuple[str, Any]], line: int = 0) -> None:
        """Add the nodes of these events, which are all on one line."""
        self._rules.feed(events, line, _scalar if self._values else None)


_TYPES = {"number": ValueType.NUMBER, "boolean": ValueType.BOOLEAN, "null": ValueType.NULL}


def _scalar(event: str, value: object) -> tuple[str, ValueType]:
    if isinstance(value, str):
        return str(value), _TYPES.get(event, ValueType.TEXT)
    if value is None:
        return "null", ValueType.NULL
    if isinstance(value, bool):
        return str(value).lower(), ValueType.BOOLEAN
    type = ValueType.NUMBER if isinstance(value, Number) else ValueType.TEXT
    return str(value), _TYPES.get(event, type)
