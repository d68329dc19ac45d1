"""One file's nodes in plain lists, which are far quicker to fill than a builder."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from treemine import Forest
from treemine.reading import Builder, ValueType


@contextmanager
def collector_paused() -> Iterator[None]:
    """A syntax tree has no cycles, and looking for them in it would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def add_nodes(
    trees: Builder,
    parents: Sequence[int],
    labels: Sequence[str],
    lines: ArrayLike,
    values: list[int],
) -> None:
    """Add whole trees, whose nodes are in preorder. `values` lists those that are values."""
    if not labels:
        return
    ids = {name: label for label, name in enumerate(dict.fromkeys(labels))}
    numbered = np.fromiter(map(ids.__getitem__, labels), np.int32, len(labels))
    types = np.zeros(len(labels), np.uint8)
    types[values] = ValueType.TEXT
    forest = Forest(np.array(parents, np.int32), numbered, list(ids), value_type=types)
    trees.extend(forest, np.asarray(lines, np.int32))
