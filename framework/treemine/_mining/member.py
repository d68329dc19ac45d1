"""A member of an equivalence class: a frequent pattern, written in one order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from treemine._core.forest import Nodes


class Occurrences(Protocol):
    """What a backend knows of one pattern."""

    @property
    def support(self) -> int: ...

    def nodes(self, position: int, /) -> Nodes:
        """The occurrence list of a pattern node, in preorder. Position 0 gives the root list."""


@dataclass(slots=True, eq=False)
class Member:
    """The paper's P_x^i: its `prefix` P, with a rightmost leaf `label` under node `position`.

    Attributes:
        prefix: The member that it grew from. It is None for a pattern of two nodes.
        labels, parents: The label and the parent of each node, in preorder.
        occurrences: What the backend knows of it.
        support: How often it occurs.
        canonical: Whether its siblings stand in the one order that the search expands.
        locally_closed: It is true until a join is seen to keep its support.

    Example:
        >>> member = Member(None, labels=(4, 9), parents=(-1, 0), occurrences=None, support=12)
        >>> member.label, member.position
        (9, 0)
    """

    prefix: Member | None
    labels: tuple[int, ...]
    parents: tuple[int, ...]
    occurrences: Occurrences
    support: int
    canonical: bool = False
    locally_closed: bool = True

    @property
    def label(self) -> int:
        return self.labels[-1]

    @property
    def position(self) -> int:
        return self.parents[-1]


def canonical_test(member: Member, rank: dict[int, int]) -> Callable[[int, int], bool]:
    """For a canonical member: whether it stays so with a new leaf `(position, label)`.

    Write a node as the key (-depth, rank of its label). A pattern is canonical when the keys of no
    branch sort before those of its left sibling. A new leaf can break that in two ways: by sorting
    before its own left sibling, or inside a rightmost branch that repeats its left sibling so far.
    """
    parents, depths = member.parents, [0]
    left: dict[int, int] = {}  # the left sibling of a node
    last: dict[int, int] = {}  # the last child of a node
    for node in range(1, len(parents)):
        depths.append(depths[parents[node]] + 1)
        left[node], last[parents[node]] = last.get(parents[node], 0), node
    keys = [
        (-depth, rank.get(label, 0)) for depth, label in zip(depths, member.labels, strict=True)
    ]
    floor, node = (-len(keys), 0), len(keys) - 1
    while node:
        repeated = left[node] + len(keys) - node
        if left[node] and keys[left[node] : repeated] == keys[node:]:
            floor = max(floor, keys[repeated])
        node = parents[node]

    def test(position: int, label: int) -> bool:
        key = (-depths[position] - 1, rank[label])
        return key >= floor and (position not in last or key >= keys[last[position]])

    return test
