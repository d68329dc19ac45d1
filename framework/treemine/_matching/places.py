"""Where a node is in the data, in terms that a person can look up."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from treemine._core.forest import Forest, Nodes
from treemine._core.text import quote

_LONGEST_PATH = 100  # steps; whole paths in a long chain would take quadratic space


class Place(NamedTuple):
    """Where a node is in the data.

    Attributes:
        node: Its number in the forest.
        label: Its label.
        file, line: Where it was read from. Each is None if the data has none to give.
        record: Which of its file's records it is in, from 1. It is None for the root of a forest
            that is a single tree.
        path: The way to it from its tree's root, such as `/orders/order[2]/item`.

    Example:
        >>> print(Place(7, "item", "orders.xml", 2, 14, "/orders/order[2]/item"))
        orders.xml, line 14, record 2, /orders/order[2]/item
    """

    node: int
    label: str
    file: str | None
    record: int | None
    line: int | None
    path: str

    def __str__(self) -> str:
        file = self.file if self.file is None or self.file.isprintable() else ascii(self.file)
        parts = [
            file,
            self.line and f"line {self.line}",
            self.record and f"record {self.record}",
            self.path,
        ]
        return ", ".join(part for part in parts if part)


class Locator:
    """Gives the `Place` of any node of one forest.

    Args:
        forest: The data.

    Example:
        >>> Locator(Forest.parse("order(item,item)")).place(2).path
        '/order/item[2]'
    """

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._step = lru_cache(1 << 16)(self._find_step)
        self._namesakes = lru_cache(1 << 10)(self._find_namesakes)
        self._numbers = np.arange(1, len(forest.records) + 1)
        if origins := forest.origins:
            files = origins.file[np.searchsorted(origins.starts, forest.records, "right") - 1]
            by_file = np.argsort(files, kind="stable")
            self._numbers[by_file] = self._numbers - np.searchsorted(files[by_file], files[by_file])

    def place(self, node: int) -> Place:
        forest, file, line = self._forest, None, None
        key = np.int32(node)  # a Python int would have numpy widen the whole array to search it
        if origins := forest.origins:
            file = origins.files[origins.file[origins.starts.searchsorted(key, "right") - 1]]
            line = origins.line.item(node) or None
        index = forest.records.searchsorted(key, "right") - 1
        record = self._numbers.item(index) if index >= 0 else None
        label = forest.names[forest.label.item(node)]
        return Place(node, label, file, record, line, self._path(node))

    def _path(self, node: int) -> str:
        steps: list[str] = []
        while node >= 0 and len(steps) < _LONGEST_PATH:
            steps.append(self._step(node))
            node = self._forest.parent.item(node)
        return "/".join(["" if node < 0 else "...", *reversed(steps)])

    def _find_step(self, node: int) -> str:
        """The node's label and, if it has siblings of that label, which of them it is."""
        forest = self._forest
        label, parent = forest.label.item(node), forest.parent.item(node)
        step = quote(forest.names[label])
        if not step.startswith("'") and (step == "..." or any(char in step for char in "/[]")):
            step = f"'{step}'"
        if parent >= 0 and len(namesakes := self._namesakes(parent, label)) > 1:
            step += f"[{namesakes.searchsorted(np.int32(node)) + 1}]"
        return step

    def _find_namesakes(self, parent: int, label: int) -> Nodes:
        """The children of `parent` that have `label`."""
        forest, nodes = self._forest, self._forest.nodes(label)
        low, high = nodes.searchsorted(np.array([parent, forest.end[parent]], dtype=np.int32))
        below = nodes[low:high]
        children: Nodes = below[forest.parent[below] == parent]
        return children
