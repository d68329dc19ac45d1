"""What sort of data a forest is, in words for its owner."""

from typing import NamedTuple


class Domain(NamedTuple):
    """What a format's trees are. A loader declares one, and `Forest.domain` passes it on.

    The built-in names are `code`, `sentences`, `traces`, `pages`, `records` and `phylogenies`.
    Data of which nothing is known is `trees`.

    Args:
        name: The sort of data.
        tree: What one tree is called. An `s` makes the plural.
        ordered: Whether the order of siblings means something.

    Example:
        >>> Domain("traces", "trace").counted(1)
        '1 trace'
    """

    name: str = "trees"
    tree: str = "tree"
    ordered: bool = False

    def counted(self, count: int) -> str:
        """A number of trees, in words.

        Args:
            count: How many there are.

        Returns:
            The number and the noun.

        Example:
            >>> Domain("code", "function").counted(1200)
            '1,200 functions'
        """
        return f"{count:,} {self.tree}{'' if count == 1 else 's'}"
