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
    """The places where a pattern occurs, as `locate` returns them.

    It is a sequence, with a `Place` for each node at which the pattern's root matches. `nodes` has
    the numbers of those nodes, and `pattern` is the pattern.

    Example:
        >>> matches = locate(Forest.parse("shop(order(book),order(book))"), "order(book)")
        >>> [place.path for place in matches]
        ['/shop/order[1]', '/shop/order[2]']
    """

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
        """Draws one match, with the levels that it skips.

        Args:
            index: Which match.

        Returns:
            The picture, as the text of an SVG file.

        Raises:
            IndexError: There are not so many matches.

        Example:
            >>> locate(Forest.parse("a(b(c))"), "a(c)").to_svg().startswith("<svg")
            True
        """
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
    """Counts how often a pattern occurs, whether it is frequent or not.

    Args:
        forest: The data.
        pattern: A `Pattern`, a row of a result, or text such as `"a(b,c)"`.
        support: `"root"` counts the nodes at which the root matches, and `"trees"` the trees.
        kind: `"embedded"` or `"induced"`. By default it is the pattern's own; for text, embedded.
        ordered: Whether the order of siblings counts. By default it does not, unless the pattern
            itself is ordered.

    Returns:
        The pattern's support.

    Raises:
        InputError: The pattern cannot be read, or `forest` is not a `Forest`.
        ConfigError: `support`, `kind` or `ordered` has a wrong value.

    Example:
        >>> forest = Forest.parse(["order(parcel(book))", "order(book)"])
        >>> count(forest, "order(book)"), count(forest, "order(book)", kind="induced")
        (2, 1)
    """
    one_of(SUPPORTS)("support", support)
    roots = locate(forest, pattern, kind=kind, ordered=ordered).nodes
    if support == "root":
        return len(roots)
    return len(np.unique(np.searchsorted(forest.roots, roots, "right")))


def locate(
    forest: Forest, pattern: PatternLike, *, kind: str | None = None, ordered: bool | None = None
) -> Matches:
    """Finds the places where a pattern occurs.

    Args:
        forest: The data.
        pattern: A `Pattern`, a row of a result, or text such as `"a(b,c)"`.
        kind: `"embedded"` or `"induced"`. By default it is the pattern's own; for text, embedded.
        ordered: Whether the order of siblings counts. By default it does not, unless the pattern
            itself is ordered.

    Returns:
        The place of each node at which the pattern's root matches, in the order of the data.

    Raises:
        InputError: The pattern cannot be read, or `forest` is not a `Forest`.
        ConfigError: `kind` or `ordered` has a wrong value.

    Example:
        >>> print(locate(Forest.parse(["order(pen)", "order(parcel(book))"]), "parcel(book)")[0])
        record 2, /order/parcel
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
