"""From a pattern back to the data: where it occurs, and how."""

from collections.abc import Sequence
from functools import cached_property
from typing import overload

from treemine._core.arguments import as_forest
from treemine._core.forest import Forest, Nodes
from treemine._core.pattern import Pattern
from treemine._matching.matcher import Matcher
from treemine._matching.places import Locator, Place


class Tracer:
    """Indexes a forest once, for many patterns."""

    def __init__(self, forest: Forest) -> None:
        self.forest = as_forest(forest)
        self.matcher = Matcher(forest)

    @cached_property
    def locator(self) -> Locator:
        return Locator(self.forest)


class RootList(Sequence[Place]):
    """A `Place` for each node that a pattern's root maps to."""

    def __init__(self, tracer: Tracer, pattern: Pattern) -> None:
        self._tracer = tracer
        self.pattern = pattern
        #: The same nodes, as numbers.
        self.nodes: Nodes = tracer.matcher.root_list(pattern)

    def __len__(self) -> int:
        return len(self.nodes)

    @overload
    def __getitem__(self, index: int) -> Place: ...
    @overload
    def __getitem__(self, index: slice) -> list[Place]: ...
    def __getitem__(self, index: int | slice) -> Place | list[Place]:
        if isinstance(index, slice):
            return self._places(self.nodes[index])
        return self._tracer.locator.place(self._root(index))

    def embedding(self, index: int = 0) -> list[Place]:
        """Gives all the nodes of one match.

        Args:
            index: Which match.

        Returns:
            A place for each node of the pattern, in the order of `pattern.labels`.

        Raises:
            IndexError: There are not so many matches.

        Example:
            >>> matches = treemine.locate(Forest.parse("a(b(c))"), "a(c)")
            >>> [place.path for place in matches.embedding()]
            ['/a', '/a/b/c']
        """
        return self._places(self._images(index))

    def _root(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError(f"match {index} of {self.pattern}, which has {len(self):,}")
        return self.nodes.item(index)

    def _images(self, index: int) -> Nodes:
        return self._tracer.matcher.embedding(self.pattern, self._root(index))

    def _places(self, nodes: Nodes) -> list[Place]:
        return [self._tracer.locator.place(node) for node in nodes.tolist()]
