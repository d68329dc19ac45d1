"""Parts of a forest, as forests."""

import numpy as np
from numpy.typing import NDArray

from treemine._core.forest import Forest, Nodes

_PIECES = 16  # a sample has room for at least this many of its largest subtrees
_LARGEST_RECORD = 1000  # nodes; up to this size, a typical record is never split


def shuffled(count: int) -> NDArray[np.int64]:
    """Shuffles numbers in the same way every time.

    Args:
        count: How many there are.

    Returns:
        The numbers from 0 up to `count`, in a random order.

    Example:
        >>> shuffled(4).tolist()
        [2, 3, 1, 0]
    """
    return np.random.RandomState(0).permutation(count)  # the stream that numpy promises to keep


def subtrees(forest: Forest, roots: Nodes) -> Forest:
    """Makes a forest of some subtrees.

    Args:
        forest: The data.
        roots: The roots of the subtrees, which must not overlap.

    Returns:
        A forest with one tree for each of them.

    Example:
        >>> forest = Forest.parse("shop(order(book),order(pen))")
        >>> subtrees(forest, forest.records)
        <Forest: 2 trees, 4 nodes>
    """
    return _part(forest, inside(forest, roots))


def sample(forest: Forest, share: float) -> Forest:
    """Takes a random part of a forest, in whole subtrees and with all their ancestors.

    So a match in the sample, of any kind, is a match in the forest.

    Args:
        forest: The data.
        share: About what share of the nodes to take.

    Returns:
        The sample, which is the same every time.

    Example:
        >>> sample(Forest.parse(["a(b)"] * 100), 0.25)
        <Forest: 25 trees, 50 nodes>
    """
    sizes = forest.end - np.arange(len(forest), dtype=np.int32)
    record = min(float(np.median(sizes[forest.records])), _LARGEST_RECORD)
    large = sizes > max(share * len(forest) / _PIECES, record, 1)
    pieces = np.flatnonzero(~large & np.append(large, True)[forest.parent]).astype(np.int32)
    drawn = pieces[shuffled(len(pieces))[: max(_PIECES, round(share * len(pieces)))]]
    return _part(forest, with_ancestors(forest, inside(forest, drawn)))


def with_ancestors(forest: Forest, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether each node is marked, or above one that is."""
    before = np.append(np.int32(0), np.cumsum(marked, dtype=np.int32))
    return before[forest.end] > before[:-1]


def inside(forest: Forest, roots: Nodes) -> NDArray[np.bool_]:
    """Whether each node is one of `roots`, or below one."""
    reach = np.zeros(len(forest), dtype=np.int32)
    reach[roots] = forest.end[roots]
    return np.maximum.accumulate(reach) > np.arange(len(forest), dtype=np.int32)


def _part(forest: Forest, kept: NDArray[np.bool_]) -> Forest:
    """The kept nodes. One whose parent is not kept becomes a root."""
    number = np.append(np.where(kept, np.cumsum(kept, dtype=np.int32) - 1, -1), np.int32(-1))
    return Forest(number[forest.parent[kept]], forest.label[kept], forest.names)
