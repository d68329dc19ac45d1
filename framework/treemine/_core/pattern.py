"""A pattern: a small rooted, labelled tree, of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from treemine._core.errors import InputError
from treemine._core.kind import Kind
from treemine._core.text import parse, quote


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Pattern:
    """Equal trees of one kind are equal patterns. Only an ordered kind keeps the order of siblings.

    Nodes are numbered as `text` lists them; `parents[0]` is -1.
    """

    text: str
    labels: tuple[str, ...] = field(compare=False)
    parents: tuple[int, ...] = field(compare=False)
    kind: Kind

    def __init__(
        self, labels: Sequence[str], parents: Sequence[int], kind: Kind = Kind.EMBEDDED
    ) -> None:
        """From the nodes: the root first, parents before children, siblings from left to right."""
        rooted = len(labels) == len(parents) > 0 and parents[0] == -1
        if not rooted or any(not 0 <= parents[node] < node for node in range(1, len(parents))):
            raise InputError("a pattern lists its root first and each parent before its children")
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
        """The pattern written as `a(b,c(d))`."""
        return cls(*parse(text), kind)

    def __len__(self) -> int:
        return len(self.labels)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        kind = "" if self.kind.is_default else f", Kind.{self.kind.name}"
        return f"Pattern.parse({self.text!r}{kind})"
