"""The patterns of many rows, matched against a forest in one compiled pass."""

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from treemine._core.forest import Forest, Nodes
from treemine._core.kind import Kind
from treemine._core.text import parse
from treemine._matching import _scan

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_FIRST_NODES, _GROWTH, _ROWS_AT_ONCE = 1024, 3, 16_384


class Patterns:
    """Many patterns of one kind, to be matched in one pass. They are numbered as they were given.

    Args:
        texts: Their canonical texts, as the rows of a result have them.
        kind: How they are matched.

    Example:
        >>> patterns = Patterns(["a(b)", "a(c)"], Kind.EMBEDDED)
        >>> patterns.by_tree(Forest.parse(["a(b(c))", "a(b)"])).toarray().tolist()
        [[1, 1], [1, 0]]
    """

    def __init__(self, texts: Iterable[str], kind: Kind) -> None:
        self._table = _scan.PatternTable("".join([f"{text}\n" for text in texts]))
        self.kind = kind
        #: Pattern `n` has the nodes from `starts[n]` up to `starts[n + 1]`.
        self.starts = self._table.starts
        #: The parent of each node, counted from its pattern's start.
        self.parents = self._table.parent
        #: The name of each label, by the way that the rows write it.
        self.names = {token: parse(token)[0][0] for token in self._table.tokens}

    def __len__(self) -> int:
        return len(self.starts) - 1

    def labels(self, forest: Forest) -> Nodes:
        """The forest's label for each node, or -1."""
        return self._token_labels(forest)[self._table.token]

    def _token_labels(self, forest: Forest) -> Nodes:
        return np.array([forest.ids.get(name, -1) for name in self.names.values()], np.int32)

    def scan(self, forest: Forest) -> _scan.Scan:
        labels, data = self._token_labels(forest), (forest.parent, forest.label, len(forest.names))
        return _scan.Scan(self._table, labels, *data, self.kind.induced, self.kind.ordered)

    def by_tree(self, forest: Forest, *, count_roots: bool = False) -> "csc_array[np.int32]":
        """Trees by patterns: 1, or its number of roots there, where a tree holds a pattern."""
        from scipy.sparse import csc_array

        roots, trees, ends = self.scan(forest).roots_by_tree()
        if not count_roots:
            roots[:] = 1
        starts = np.array(ends, np.int32) if ends[-1] < 2**31 else ends  # or SciPy widens all
        return csc_array((roots, trees, starts), shape=(len(forest.roots), len(self)))

    def label_sets(self) -> "csc_array[np.int32]":
        """Labels by patterns: 1 where the pattern has the label."""
        from scipy.sparse import csc_array

        numbers = {name: number for number, name in enumerate(self.names.values())}
        labels = np.array([numbers[name] for name in self.names.values()], dtype=np.int32)
        columns = np.ones(self.starts[-1], dtype=np.int32), labels[self._table.token], self.starts
        sets = csc_array(columns, shape=(len(labels), len(self)), copy=True)
        sets.sum_duplicates()
        sets.data[:] = 1
        return sets

    def examples(self, forest: Forest, seconds: float) -> Nodes:
        """An early embedding of each pattern, end to end; -1s for any not found in `seconds`.

        Most patterns occur near the start, so the search looks at ever longer starts of the data.
        """
        scan, deadline = self.scan(forest), time.monotonic() + seconds
        images = np.full(self.starts[-1], -1, dtype=np.int32)
        missing, end = np.arange(len(self)), 0
        while len(missing) and end < len(forest):
            end = min(max(_FIRST_NODES, _GROWTH * end), len(forest))
            for first in range(0, len(missing), _ROWS_AT_ONCE):
                if time.monotonic() > deadline:
                    return images
                rows = missing[first : first + _ROWS_AT_ONCE]
                sizes = self.starts[rows + 1] - self.starts[rows]
                places = np.repeat(self.starts[rows + 1] - sizes.cumsum(), sizes)
                images[places + np.arange(len(places))] = scan.first_embeddings(rows.tolist(), end)
            missing = missing[images[self.starts[missing]] < 0]
        return images
