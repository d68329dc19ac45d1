"""`treemine.count` and `treemine.locate`."""

from functools import cached_property

import numpy as np

from treemine._core.errors import InputError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._core.options import one_of
from treemine._core.pattern import Pattern
from treemine._core.request import SUPPORTS
from treemine._matching.trace import RootList, Tracer
from treemine._quoting.quote import Quote
from treemine._quoting.quoter import Quoter
from treemine._render.drawing import excerpt, to_svg

PatternLike = str | Pattern | Found


class Matches(RootList):
    """A pattern's root list: a `Place` for each node that its root maps to."""

    def __repr__(self) -> str:
        return f"<Matches of {self.pattern}: {len(self):,}>"

    def quote(self, index: int = 0, lines: int = 8, width: int = 100) -> Quote:
        """The source text of the embedding under the `index`th root.

        Args:
            index: Which match.
            lines: The most lines to show.
            width: The length past which a line is shortened.

        Returns:
            The quote. If the file has changed or gone, it has no text, and `problem` says so.

        Raises:
            IndexError: There are not so many matches.

        Example:
            >>> locate(Forest.parse("order(item)"), "order(item)").quote().problem
            'the data came from no file'
        """
        return self._quoter.quote(self._images(index), lines, width)

    @cached_property
    def _quoter(self) -> Quoter:
        return Quoter(self._tracer.forest)

    def to_svg(self, index: int = 0) -> str:
        """The embedding under the `index`th root as a picture, with the levels that it skips."""
        return to_svg(excerpt(self._tracer.forest, self._images(index)))

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self else None


def count(
    forest: Forest,
    pattern: PatternLike,
    *,
    support: str = "root",
    kind: str | None = None,
    ordered: bool | None = None,
) -> int:
    """The support of any pattern, frequent or not: its root nodes, or the trees that hold it."""
    one_of(SUPPORTS)("support", support)
    roots = locate(forest, pattern, kind=kind, ordered=ordered).nodes
    if support == "root":
        return len(roots)
    return len(np.unique(np.searchsorted(forest.roots, roots, "right")))


def locate(
    forest: Forest, pattern: PatternLike, *, kind: str | None = None, ordered: bool | None = None
) -> Matches:
    """The nodes that a pattern's root maps to, in the order of the data.

    `kind` and `ordered` default to those of a `Pattern` or a row, and for text to those of `mine`.
    """
    own = pattern.kind if isinstance(pattern, Pattern | Found) else Kind.EMBEDDED
    asked = Kind.of(
        own.edges if kind is None else kind, own.ordered if ordered is None else ordered
    )
    return Matches(Tracer(forest), as_pattern(pattern, asked))


def as_pattern(pattern: PatternLike, kind: Kind) -> Pattern:
    """What the user gave, read as a pattern of `kind`."""
    if not isinstance(pattern, PatternLike):
        raise InputError(f"expected a pattern or its text, not {type(pattern).__name__}")
    return Pattern.parse(pattern if isinstance(pattern, str) else pattern.text, kind)
