"""A pattern: a small rooted, labelled tree, of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from treemine._core.errors import InputError
from treemine._core.kind import Kind
from treemine._core.text import parse, quote


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Pattern:
    """A small tree to look for in the data. Equal trees of one kind are equal patterns.

    Only an ordered kind keeps the order of siblings. The attributes `labels` and `parents` list the
    nodes in the order of the pattern's `text`.

    Args:
        labels: The label of each node. The root is first, a parent is before its children, and
            siblings go from left to right.
        parents: The index of each node's parent, with -1 for the root.
        kind: How the pattern is matched.

    Raises:
        InputError: The nodes are not in such an order.

    Example:
        >>> Pattern(["order", "pen", "book"], [-1, 0, 0]).text
        'order(book,pen)'
    """

    text: str
    labels: tuple[str, ...] = field(compare=False)
    parents: tuple[int, ...] = field(compare=False)
    kind: Kind

    def __init__(
        self, labels: Sequence[str], parents: Sequence[int], kind: Kind = Kind.EMBEDDED
    ) -> None:
        rooted = len(labels) == len(parents) > 0 and parents[0] == -1
        if not rooted or any(not 0 <= parents[node] < node for node in range(1, len(parents))):
            raise InputError("list a pattern's root first, and each parent before its children")
        children: list[list[int]] = [[] for _ in labels]
        texts: dict[int, str] = {}
        for node in reversed(range(len(labels))):
            below = children[node]
            below.sort(key=None if kind.ordered else texts.__getitem__)
            texts[node] = quote(labels[node], root=node == 0)
            if below:
                texts[node] += f"({','.join([texts.pop(child) for child in below])})"
            if node:
                children[parents[node]].append(node)
        number, stack = {-1: -1}, [0]
        while stack:
            node = stack.pop()
            number[node] = len(number) - 1
            stack.extend(reversed(children[node]))
        order = list(number)[1:]
        object.__setattr__(self, "text", texts[0])
        object.__setattr__(self, "labels", tuple(labels[node] for node in order))
        object.__setattr__(self, "parents", tuple(number[parents[node]] for node in order))
        object.__setattr__(self, "kind", kind)

    @classmethod
    def parse(cls, text: str, kind: Kind = Kind.EMBEDDED) -> Self:
        """Reads a pattern from its text.

        Args:
            text: Such as `a(b,c(d))`. A label with a space or a bracket goes in single quotes.
            kind: How the pattern is matched.

        Returns:
            The pattern.

        Raises:
            InputError: The text is not a pattern. The message says at which character.

        Example:
            >>> Pattern.parse("order(pen, 'gift box')").labels
            ('order', 'gift box', 'pen')
        """
        return cls(*parse(text), kind)

    def __len__(self) -> int:
        return len(self.labels)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        kind = "" if self.kind.is_default else f", Kind.{self.kind.name}"
        return f"Pattern.parse({self.text!r}{kind})"
