"""Which columns of a parent-child table hold the node, its parent, its label and its tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from treemine._core.errors import ConfigError, InputError, unknown
from treemine._data import headers
from treemine._data.guesses import Guesser
from treemine._data.headers import plain, usual
from treemine._data.links import Cells

_OPTIONAL = ("label", "tree", "value")
_ORPHANS = ("auto", "keep", "refuse")


class Roles(NamedTuple):
    """The index of each column that is used."""

    node: int
    parent: int
    label: int
    tree: int | None
    value: int | None


@dataclass(frozen=True)
class Columns:
    """How the user wants a table read.

    A column goes by its name or by its number from 1, and is guessed where it is None. For `label`,
    `tree` and `value`, False says that there is no such column.

    Args:
        node, parent: The columns of a row's own id and of its parent's.
        label: The column that labels the nodes.
        tree: The column that tells trees apart.
        value: The column of the values.
        orphans: Whether a row whose parent has no row starts a tree. It is `keep`, `refuse`, or
            `auto`, which refuses only if nearly all rows are such.

    Raises:
        ConfigError: One of them has a wrong value.

    Example:
        >>> Columns(parent="boss").is_header(["id", "boss", "title"])
        True
    """

    node: str | int | None = None
    parent: str | int | None = None
    label: str | int | None = None
    tree: str | int | None = None
    value: str | int | None = None
    orphans: str = "auto"

    def __post_init__(self) -> None:
        for role in Roles._fields:
            column = getattr(self, role)
            if column is False and role in _OPTIONAL:
                continue
            if isinstance(column, bool) or not isinstance(column, str | int | None):
                raise ConfigError(f"{role} must be a column's name or number, not {column!r}")
        if self.orphans not in _ORPHANS:
            raise unknown("value of orphans:", self.orphans, _ORPHANS)

    @property
    def are_guessed(self) -> bool:
        """Whether the user has said nothing of how the rows make trees."""
        return self.orphans == "auto" and all(getattr(self, one) is None for one in Roles._fields)

    def is_header(self, names: Sequence[str]) -> bool:
        """Whether a row could be the names of the columns: it has the parent's, and another."""
        if isinstance(self.parent, str):
            return len(names) > 1 and plain(self.parent) in map(plain, names)
        if isinstance(self.node, str) and plain(self.node) in map(plain, names):
            return len(names) > 1
        found = usual(headers.PARENT, names)
        return len(names) > 1 and (bool(found) if self.parent is None else self.parent - 1 in found)

    def assign(
        self,
        names: Sequence[str],
        cells: Callable[[int], Sequence[str]],
        warn: Callable[[str], None],
    ) -> Roles:
        """The columns that are not named are found by their usual names and by what they hold."""
        guess = Guesser(names, cells if isinstance(cells, Cells) else Cells(cells), warn)
        node, parent, label, tree, value = (self._index(role, names) for role in Roles._fields)
        taken = [node, parent, tree, value]
        if parent is None:
            parent = guess.parent(node, taken)
        trees = [] if tree is None else [tree]
        if self.tree is None:
            # `doc_id` beside `parent_doc_id` is the node, not the tree.
            others = [*taken, parent, label, *headers.counterparts(names, parent)]
            trees = usual(headers.TREE, names, others)
        if node is None and len(names) == 2 and (self.parent or "parent" in plain(names[parent])):
            node = 1 - parent
        elif node is None:
            node = guess.node(parent, trees, taken)
        if node == parent:
            raise InputError(f"{names[node]!r} cannot be both the node and its parent")
        trees = [at for at in trees if at != node]
        if self.value is None:
            value = next(iter(usual("value", names, [node, parent, tree, label])), None)
        if label is None:
            label = node if self.label is False else guess.label(node, [parent, *trees[:1], value])
        if self.tree is None:
            tree = guess.tree(node, parent, [at for at in trees if at != label], label == node)
        return Roles(node, parent, label, tree, value)

    def _index(self, role: str, names: Sequence[str]) -> int | None:
        if (column := getattr(self, role)) is None or column is False:
            return None
        for spell in (str, plain):
            found = [at for at, name in enumerate(names) if spell(name) == spell(str(column))]
            if len(found) > 1:
                raise InputError(f"{role}: several columns are called {column!r}; give its number")
            if found:
                return found[0]
        if isinstance(column, int) and 1 <= column <= len(names):
            return column - 1
        none = "; false stands for none" if role in _OPTIONAL else ""
        raise InputError(
            f"{role}: there is no column {column!r}. The columns are {headers.listed(names)}{none}"
        )
