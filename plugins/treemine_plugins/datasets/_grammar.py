"""Draws documents from a table that says which children each label has, and how often."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random

from treemine.reading import Builder


@dataclass(frozen=True)
class Child:
    label: str
    chance: float = 1  #: that there is at least one
    mean: float = 1  #: how many there are on average, if any: a geometric law
    most: int = 40
    otherwise: str | None = None  #: the label that stands in its place when there is none


class Grammar:
    """Uses only `Random.random`, whose stream Python promises to keep."""

    def __init__(self, rules: Mapping[str, Sequence[Child | str]], seed: int) -> None:
        self._rules = {
            label: [Child(child) if isinstance(child, str) else child for child in children]
            for label, children in rules.items()
        }
        self._random = Random(seed).random

    def write(self, trees: Builder, label: str) -> None:
        """Add one subtree. `label/variant` has rules of its own, and is written as `label`."""
        name = label.partition("/")[0]
        if label not in self._rules:
            # Drawn whether wanted or not, so that values do not change the structure.
            trees.leaf(name, value=f"{name.lstrip('@')} {int(5000 ** self._random())}")
            return
        trees.open(name)
        for child in self._rules[label]:
            if child.chance == 1 or self._random() < child.chance:
                for _ in range(self._count(child)):
                    self.write(trees, child.label)
            elif child.otherwise:
                self.write(trees, child.otherwise)
        trees.close()

    def _count(self, child: Child) -> int:
        if child.mean == 1:
            return 1
        return min(child.most, 1 + int(math.log(1 - self._random(), 1 - 1 / child.mean)))
