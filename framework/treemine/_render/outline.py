"""Patterns as lines that a person can read: indented, or as a change to an earlier row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from itertools import groupby
from typing import NamedTuple, Self

from treemine._core.pattern import Pattern
from treemine._core.text import quote

_SMALL = 8  # nodes; a pattern of no more is always written out
_DEEPEST = 60  # levels; below them a branch is written and compared as a whole
_INDENT = "  "


class Branch(NamedTuple):
    """A node of a pattern with all that is below it."""

    text: str  #: pattern text, but with a run of equal siblings as `a x3`
    label: str  #: quoted
    size: int
    children: tuple["Branch", ...]
    unchanged: bool = False  #: in a change, a node that only leads to what differs

    def __hash__(self) -> int:
        return hash(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Branch) and self.text == other.text

    @classmethod
    def of(cls, pattern: Pattern) -> Self:
        below: list[list[Self]] = [
            [] for _ in range(len(pattern) + 1)
        ]  # the last: the root's parent
        for node in reversed(range(len(pattern))):
            label, children = (
                quote(pattern.labels[node], root=node == 0),
                tuple(reversed(below[node])),
            )
            size = 1 + sum(child.size for child in children)
            text = f"{label}({_joined(children)})" if children else label
            below[pattern.parents[node]].append(cls(text, label, size, children))
        return below[-1][0]


def outlines(patterns: Sequence[Pattern], width: int) -> list[list[str]]:
    """Lays patterns out for the terminal. One that mostly repeats an earlier one says what differs.

    Args:
        patterns: The patterns, in the order in which they are shown.
        width: The most characters in a line.

    Returns:
        The lines of each pattern.

    Example:
        >>> outlines([Pattern.parse("order(item,item,item,id)")], 80)
        [['order(id, item x3)']]
    """
    trees = [Branch.of(pattern) for pattern in patterns]
    comparer = _Comparer(ordered=any(pattern.kind.ordered for pattern in patterns))
    shown = []
    for at, tree in enumerate(trees):
        changes = [  # a node to take away is harder to picture than one to add
            (tree.size - shared + 3 * (earlier.size - shared), number)
            for number, earlier in enumerate(trees[:at])
            if tree.size > _SMALL and 2 * (shared := comparer.shared(tree, earlier)) >= tree.size
        ]
        effort, number = min(changes, default=(tree.size, 0))
        if effort < tree.size:
            shown.append(_as_change(number, comparer.changes(tree, trees[number]), width))
        else:
            shown.append(list(_indented([tree], "", width)))
    return shown


def _runs(branches: Sequence[Branch]) -> Iterator[tuple[Branch, str]]:
    """Siblings, each with the words for how often it stands there."""
    for branch, run in groupby(branches):
        count = len(list(run))
        yield branch, f" x{count}" if count > 1 else ""


def _indented(siblings: Sequence[Branch], margin: str, width: int) -> Iterator[str]:
    """Branches that fit share a line. Any other gets its label, and its children further in."""
    line = ""
    for branch, times in _runs(siblings):
        text = branch.text + times
        alone = branch.unchanged  # what followed it on its line would seem to be below it
        if line and not alone and len(margin) + len(line) + 2 + len(text) <= width:
            line += f", {text}"
            continue
        if line:
            yield margin + line
        line = text
        if len(margin) + len(text) > width and branch.children and len(margin) < 2 * _DEEPEST:
            line = ""
            yield margin + branch.label + times
            yield from _indented(branch.children, margin + _INDENT, width)
        elif alone:
            line = ""
            yield margin + text
    if line:
        yield margin + line


def _as_change(number: int, changes: Sequence[Sequence[Branch]], width: int) -> list[str]:
    """Such as `row 1, plus status: active`."""
    lines: list[str] = []
    for word, branches in zip(("plus", "minus"), changes, strict=True):
        if parts := list(_indented(branches, _INDENT, width)):
            head = word if lines else f"row {number + 1}, {word}"
            short = len(parts) == 1 and len(head) + len(parts[0]) <= width
            lines += [f"{head} {parts[0].lstrip()}"] if short else [head, *parts]
    return lines


def _within(label: str, branches: Sequence[Branch]) -> Branch:
    """Changes below a node that stays: `a: b`, or `a: {b, c}`."""
    text = _joined(branches) if len(branches) == 1 else f"{{{_joined(branches)}}}"
    return Branch(f"{label}: {text}", f"{label}:", 0, tuple(branches), unchanged=True)


def _joined(branches: Sequence[Branch]) -> str:
    return ", ".join(branch.text + times for branch, times in _runs(branches))


Pairs = list[tuple[int, int]]


class _Comparer:
    """Lays two trees on each other from the root down, so that many nodes coincide."""

    def __init__(self, *, ordered: bool) -> None:
        self._pair = cache(self._pair_in_order if ordered else self._pair_freely)

    def shared(self, one: Branch, other: Branch, depth: int = 0) -> int:
        if one == other:
            return one.size
        if one.label != other.label or depth > _DEEPEST:
            return 0
        return 1 + self._pair(one, other, depth + 1)[0]

    def changes(self, new: Branch, old: Branch, depth: int = 0) -> list[list[Branch]]:
        """The branches that only `new` has, and those that only `old` has."""
        pairs = self._pair(new, old, depth + 1)[1]
        changes = []
        for side, tree in enumerate((new, old)):
            paired = {pair[side] for pair in pairs}
            changes.append([one for at, one in enumerate(tree.children) if at not in paired])
        for left, right in sorted(pairs):
            if (child := new.children[left]) != old.children[right]:
                below = self.changes(child, old.children[right], depth + 1)
                for side in (0, 1):
                    changes[side] += [_within(child.label, below[side])] if below[side] else []
        return changes

    def _pair_freely(self, one: Branch, other: Branch, depth: int) -> tuple[int, Pairs]:
        """Greedily: equal children first, then those that share the most."""
        free: dict[Branch, list[int]] = defaultdict(list)
        for right, child in enumerate(other.children):
            free[child].append(right)
        partner = {left: free[a].pop() for left, a in enumerate(one.children) if free[a]}
        total, taken = sum(one.children[left].size for left in partner), set(partner.values())
        options = sorted(
            (-self.shared(a, b, depth), left, right)
            for left, a in enumerate(one.children)
            if left not in partner
            for b, rights in free.items()
            if a.label == b.label
            for right in rights
        )
        for loss, left, right in options:
            if loss and left not in partner and right not in taken:
                total, partner[left] = total - loss, right
                taken.add(right)
        return total, list(partner.items())

    def _pair_in_order(self, one: Branch, other: Branch, depth: int) -> tuple[int, Pairs]:
        """By the longest runs of equal children, and between those by equal labels."""
        total, pairs = 0, []
        runs = SequenceMatcher(None, one.children, other.children, autojunk=False)
        for _, left, left_end, right, right_end in runs.get_opcodes():
            for at in range(left, left_end):
                for partner in range(right, right_end):
                    if shared := self.shared(one.children[at], other.children[partner], depth):
                        total, right = total + shared, partner + 1
                        pairs.append((at, partner))
                        break
        return total, pairs
