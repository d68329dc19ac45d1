"""From a pattern back to the data: how often it occurs, where, and how."""

import json
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, overload

import numpy as np

from treemine._answers.drawing import excerpt, to_svg
from treemine._answers.files import StrPath, write_text
from treemine._answers.places import Atlas, Place
from treemine._core.errors import InputError, unknown
from treemine._core.forest import Forest, Nodes
from treemine._core.found import Found
from treemine._core.match import Matcher
from treemine._core.pattern import Pattern
from treemine._core.request import SUPPORTS

if TYPE_CHECKING:
    from treemine._answers.result import Result

PatternLike = str | Pattern | Found
MATCHES_VERSION = 1


def count(forest: Forest, pattern: PatternLike, *, support: str = "root") -> int:
    """The support of any pattern, frequent or not: its root nodes, or the trees that hold it."""
    if support not in SUPPORTS:
        raise unknown("support", support, SUPPORTS)
    roots = locate(forest, pattern).nodes
    if support == "root":
        return len(roots)
    return len(np.unique(np.searchsorted(forest.roots, roots, "right")))


def locate(forest: Forest, pattern: PatternLike) -> "Matches":
    """The nodes that a pattern's root maps to, in the order of the data."""
    return Tracer(forest).locate(pattern)


class Tracer:
    """Indexes a forest once, for many patterns."""

    def __init__(self, forest: Forest) -> None:
        if not isinstance(forest, Forest):
            raise InputError(f"expected a Forest, as load gives, not {type(forest).__name__}")
        self.forest = forest
        self.matcher = Matcher(forest)

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas(self.forest)

    def locate(self, pattern: PatternLike) -> "Matches":
        if isinstance(pattern, Found):
            pattern = pattern.pattern
        elif isinstance(pattern, str):
            pattern = Pattern.parse(pattern)
        elif not isinstance(pattern, Pattern):
            raise InputError(f"expected a pattern or its text, not {type(pattern).__name__}")
        return Matches(self, pattern)


class Matches(Sequence[Place]):
    """A pattern's root list: a `Place` for each node that its root maps to."""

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
        return self._tracer.atlas.place(self._root(index))

    def __repr__(self) -> str:
        return f"<Matches of {self.pattern}: {len(self):,}>"

    def embedding(self, index: int = 0) -> list[Place]:
        """One whole embedding under the `index`th root: a place for each of `pattern.labels`."""
        return self._places(self._images(index))

    def to_svg(self, index: int = 0) -> str:
        """That embedding as a picture, with the levels that it skips."""
        return to_svg(excerpt(self._tracer.forest, self._images(index)))

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self else None

    def _root(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError(f"match {index} of {self.pattern}, which has {len(self):,}")
        return self.nodes.item(index)

    def _images(self, index: int) -> Nodes:
        return self._tracer.matcher.embedding(self.pattern, self._root(index))

    def _places(self, nodes: Nodes) -> list[Place]:
        return [self._tracer.atlas.place(node) for node in nodes.tolist()]


def write_matches(result: "Result", path: StrPath) -> None:
    """JSON Lines, a line for each row: all its roots, and an embedding under the first."""
    encode = json.JSONEncoder(separators=(",", ":")).encode  # ASCII: no label can end a line

    @lru_cache(1 << 17)  # most roots are shared by many patterns
    def place(node: int) -> str:
        return encode(result._tracer.atlas.place(node)._asdict())

    def pieces() -> Iterator[str]:
        for found in result:
            matches = result.locate(found)
            head = {
                "format_version": MATCHES_VERSION,
                "pattern": found.text,
                "support": found.support,
                "maximal": found.maximal,
                "parents": matches.pattern.parents,
                "example": [image._asdict() for image in matches.embedding()],
            }
            yield f'{encode(head)[:-1]},"roots":['
            for index, node in enumerate(matches.nodes.tolist()):
                yield f",{place(node)}" if index else place(node)
            yield "]}\n"

    write_text(path, pieces())
