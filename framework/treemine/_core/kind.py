"""The four kinds of pattern."""

from enum import Enum
from typing import Any, Self

from treemine._core.options import flag, one_of

EDGES = ("embedded", "induced")


class Kind(Enum):
    """What an edge of a pattern means, and whether the order of siblings counts.

    An edge of an embedded pattern means "somewhere below", and that of an induced one "child".

    Example:
        >>> Kind.INDUCED_ORDERED.keywords
        {'kind': 'induced', 'ordered': True}
    """

    EMBEDDED = "embedded", False
    INDUCED = "induced", False
    EMBEDDED_ORDERED = "embedded", True
    INDUCED_ORDERED = "induced", True

    def __init__(self, edges: str, ordered: bool) -> None:
        self.edges = edges  #: the option `kind`: an edge leads to a descendant, or to a child
        self.induced = edges == "induced"
        self.ordered = ordered  #: the option `ordered`

    @classmethod
    def of(cls, kind: str = "embedded", ordered: bool = False) -> Self:
        """Gives the kind that two keywords of `mine` ask for.

        Args:
            kind: `"embedded"` or `"induced"`.
            ordered: Whether the order of siblings counts.

        Returns:
            The kind.

        Raises:
            ConfigError: One of the two has a wrong value.

        Example:
            >>> Kind.of("induced") is Kind.INDUCED
            True
        """
        value = one_of(EDGES)("kind", kind), flag("ordered", ordered)
        return next(member for member in cls if member.value == value)

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords of `mine`, and the keys of the command, that ask for it."""
        return {"kind": self.edges, "ordered": self.ordered}

    @property
    def is_default(self) -> bool:
        """Whether it goes without saying, in text and in stored results."""
        return self is Kind.EMBEDDED

    @property
    def departures(self) -> list[str]:
        """The words that tell it from the default, such as `["induced"]`."""
        default = str(Kind.EMBEDDED).split()
        return [word for word in str(self).split() if word not in default]

    @property
    def below(self) -> str:
        """What the lower end of an edge is to the upper."""
        return "child" if self.induced else "descendant"

    @property
    def legend(self) -> str:
        """How to read the picture of a pattern."""
        edge = "solid edge means “child”" if self.induced else "dashed edge means “somewhere below”"
        order = "this order, maybe with others between" if self.ordered else "any order"
        return f"A {edge}, and siblings come in {order}."

    @property
    def cheaper(self) -> "Kind | None":
        """A kind that has far fewer patterns, if there is one."""
        return None if self.induced else Kind.of("induced", self.ordered)

    def __str__(self) -> str:
        return f"{self.edges} {'ordered' if self.ordered else 'unordered'}"
