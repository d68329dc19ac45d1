"""How JSON, and Python's dicts and lists, become trees."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

from treemine._core.forest import ValueType
from treemine._data.builder import Builder

ROOT = "record"
ITEM = "item"  #: the label of a member of an array that has no key of its own


class Nested:
    """Turns a stream of events into trees.

    The events are `start_map`, `map_key`, `end_map`, `start_array` and `end_array`, each with a
    value that only a key uses; any other is a scalar. Its type is that of its Python value, unless
    the event is named `number`, `boolean` or `null`.

    A key is a node. An array repeats its key, once for each member. A scalar is a value.
    """

    def __init__(self, trees: Builder, root: str, *, split: bool = True) -> None:
        """With `split`, each member of a top-level array is a tree; without, the array is one."""
        self._trees, self._split = trees, split
        self._label, self._keyed = root, False  # of the next node: its label; whether it is a key
        # For each open container: the two above as they were, and for an array that is not itself
        # a node, the number of nodes before it.
        self._stack: list[tuple[str, bool, int | None]] = []

    @property
    def depth(self) -> int:
        """The number of containers that are open."""
        return len(self._stack)

    def feed(self, events: Iterable[tuple[str, Any]], line: int = 0) -> None:
        trees, stack, label, keyed = self._trees, self._stack, self._label, self._keyed
        for event, value in events:
            if event == "map_key":
                label, keyed = value, True
            elif event == "start_map":
                stack.append((label, keyed, None))
                trees.open(label, line)
            elif event == "start_array":
                if keyed or (self._split and not stack):
                    stack.append((label, keyed, len(trees)))
                else:
                    stack.append((label, keyed, None))
                    trees.open(label, line)
                    label = ITEM
                keyed = False
            elif event == "end_map" or event == "end_array":
                label, keyed, before = stack.pop()
                if before is None:
                    trees.close()
                elif keyed and before == len(trees):  # an empty array still shows its key
                    trees.leaf(label, line)
            elif stack:
                text, type = _scalar(event, value) if trees.values else ("", ValueType.NONE)
                trees.leaf(label, line, text, type)
            else:
                raise trees.error(line, "a record must be an object or an array")
        self._label, self._keyed = label, keyed


_TYPES = {"number": ValueType.NUMBER, "boolean": ValueType.BOOLEAN, "null": ValueType.NULL}


def _scalar(event: str, value: object) -> tuple[str, ValueType]:
    if value is None:
        return "null", ValueType.NULL
    if isinstance(value, bool):
        return str(value).lower(), ValueType.BOOLEAN
    type = ValueType.NUMBER if isinstance(value, Number) else ValueType.TEXT
    return str(value), _TYPES.get(event, type)
