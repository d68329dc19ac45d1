"""How a table with a row for each node, naming its parent, becomes trees."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from treemine._core import _kernel
from treemine._core.errors import InputError
from treemine._core.forest import Forest, ValueType
from treemine._data import headers
from treemine._data._lookup import first_rows
from treemine._data.builder import Builder
from treemine._data.columns import Columns
from treemine._data.headers import option
from treemine._data.links import NO_PARENT, ROOT_NAME, Cells, Rows, rootless
from treemine._data.nested import ROOT

_TELLING = 50  # nodes from which it is no chance that their labels all differ
_NEARLY_ALL = 0.9
_FAR_END = r"child child\w+ target to dst component part item"  # what an edge list calls its nodes


class _Nodes(NamedTuple):
    """A table's nodes: one for each row, and then one for each root that has no row.

    The rows (a, b) and (a, c) of an edge list give the nodes b, c and a, with parents 2, 2 and -1.
    """

    parents: Rows  #: an index, or -1 for a root
    labels: Sequence[str]
    rows: Rows  #: the index of the node's row, or of the first that names it
    values: Sequence[str] | None  #: "" for none

    def forest(self) -> tuple[Forest, Rows]:
        """The nodes in preorder, each value before its node's children; and each one's row."""
        values = [" ".join(value.split()) for value in self.values or ()]
        valued = np.fromiter(compress(range(len(values)), values), np.intp)
        texts = [*filter(None, values), *self.labels]
        above = np.concatenate([valued, self.parents])
        above[above >= 0] += len(valued)
        order = _kernel.preorder(above.astype(np.int32))
        number = np.full(len(order) + 1, -1, np.int32)  # the last entry maps -1 to itself
        number[order] = np.arange(len(order))
        # Labels are numbered in the order in which the nodes first show them, as in a builder.
        same = first_rows(texts, ())[0][order]
        seen = np.full(len(order), len(order))
        np.minimum.at(seen, same, np.arange(len(order)))
        new = seen[same] == np.arange(len(order))
        label, names = (np.cumsum(new) - 1)[seen[same]], [texts[at] for at in same[new].tolist()]
        types = np.where(order < len(valued), ValueType.TEXT, ValueType.NONE)
        forest = Forest(number[above[order]], label, names, value_type=types)
        return forest, np.concatenate([self.rows[valued], self.rows])[order]


@dataclass(frozen=True)
class Table:
    """Rows of text, held by column. Each row is a node, and the rows may be in any order.

    Args:
        names: The names of the columns.
        cells: Gives the cells of a column, by its index.
        rows: The number of each row, for messages and origins.
        source: The name of the file, or of the object.
        unit: What `rows` counts.
        rounded: The columns with floating-point numbers so large that digits may be lost.
        place: Names a row by its index, if `rows` cannot.

    Example:
        >>> cells = [["1", "2"], ["", "1"], ["chief", "clerk"]]
        >>> table = Table(["id", "parent", "label"], cells.__getitem__, [2, 3], "staff.csv")
        >>> table.link(Columns(), warn=print)[0].names
        ('chief', 'clerk')
    """

    names: Sequence[str]
    cells: Callable[[int], Sequence[str]]
    rows: Sequence[int]
    source: str
    unit: str = "line"
    rounded: Collection[int] = ()
    place: Callable[[int], str] | None = None

    def add_to(self, trees: Builder, columns: Columns, warn: Callable[[str], None]) -> None:
        """Add the trees in the order of their roots' rows, and siblings in the order of theirs."""
        if not len(self.rows):
            return
        if columns.are_guessed and trees.wants_rows(self.names):
            nodes = self._records()
        else:
            nodes = _Linker(self, columns, warn).link(trees.values, first=not len(trees))
        forest, rows = nodes.forest()
        trees.extend(forest, np.asarray(self.rows, np.int32)[rows])

    def link(self, columns: Columns, warn: Callable[[str], None]) -> tuple[Forest, Rows]:
        """The same trees with their values, for a transform, and the index of each node's row."""
        return _Linker(self, columns, warn).link(values=True, first=True).forest()

    def text(self) -> str:
        """Each row on the line of its number, to quote from a file that is not text."""
        lines = [""] * max(self.rows, default=0)
        for number, *cells in zip(self.rows, *map(self.cells, range(len(self.names))), strict=True):
            lines[number - 1] = " ".join(", ".join(cells).split())
        return "\n".join(lines)

    def _records(self) -> _Nodes:
        """A root for each row, and below it a node for each cell that is not empty."""
        every = np.arange(len(self.rows))
        labels, values, rows = [ROOT] * len(every), [""] * len(every), [every]
        for at, name in enumerate(self.names):
            cells = self.cells(at)
            rows.append(np.fromiter(compress(range(len(cells)), cells), np.intp))
            labels += [name] * len(rows[-1])
            values += filter(None, cells)
        parents = np.concatenate([np.full_like(every, -1), *rows[1:]])
        return _Nodes(parents, labels, np.concatenate(rows), values)


class _Linker:
    """Turns the parents' names into indexes, and refuses what makes no trees."""

    def __init__(self, table: Table, columns: Columns, warn: Callable[[str], None]) -> None:
        self._table, self._orphans, self._warn = table, columns.orphans, warn
        self._cells = cells = Cells(table.cells)
        try:
            self._roles = roles = columns.assign(table.names, cells, warn)
        except InputError as error:
            raise InputError(f"{table.source}: {error}") from None
        self._nodes, self._named = cells(roles.node), cells(roles.parent)
        self._trees = [""] * len(self._nodes) if roles.tree is None else cells(roles.tree)
        self._links = cells.links(roles.node, roles.parent, roles.tree)
        self._bare = roles.label == roles.node  # the ids serve as labels

    def link(self, values: bool, first: bool) -> _Nodes:
        roles = self._roles
        self._check_ids()
        parents, unlisted = self._parents()
        self._refuse_cycles(parents)
        labels = [*self._cells(roles.label), *(self._named[row] for row in unlisted)]
        rows = np.concatenate([np.arange(len(self._nodes)), np.array(unlisted, np.intp)])
        self._remark_on(labels, first)
        if roles.value is None or not values:
            return _Nodes(parents, labels, rows, None)
        return _Nodes(parents, labels, rows, [*self._cells(roles.value), *[""] * len(unlisted)])

    def _check_ids(self) -> None:
        table, roles = self._table, self._roles
        for column in (roles.parent, roles.node, roles.tree):
            if column is not None and column in table.rounded:
                raise InputError(
                    f"{table.source}: the ids in {table.names[column]!r} are floating-point "
                    "numbers too large to be exact, so their last digits may be lost. Keep them as "
                    "text, or in pandas as dtype='Int64', which allows gaps"
                )
        if not all(self._nodes):
            raise self._error(self._nodes.index(""), f"{table.names[roles.node]!r} is empty")
        for row in self._links.duplicates[:1]:
            cause = f"the node {self._nodes[row]!r} is a duplicate of "
            cause += f"{self._place(self._links.first[row])}, and a node has one row and one parent"
            if roles.tree is None:
                cause += ". If ids repeat from tree to tree, name the trees' column: "
                cause += option("tree")
            raise self._error(row, cause)

    def _parents(self) -> tuple[Rows, list[int]]:
        """Each node's parent, and for each root without a row, the first row that names it."""
        parents, named = self._links.parent.copy(), self._named
        absent = np.flatnonzero(parents < 0).tolist()
        marks = {name for name in {named[row] for row in absent} if self._marks_roots(name)}
        missing = [row for row in absent if named[row] not in marks]
        rooted = len(missing) < len(absent)
        unlisted: list[int] = []
        if missing and self._bare and not rooted:  # an edge list has no rows for its roots
            self._doubt_edge_list(missing)
            roots: dict[tuple[str, str], int] = {}
            for row in missing:
                root = roots.setdefault((self._trees[row], named[row]), len(roots))
                unlisted += [row] * (root == len(unlisted))
                parents[row] = len(named) + root
            parents, rooted = np.append(parents, [-1] * len(unlisted)), True
        elif missing:
            self._account_for(missing, rooted)
        own = self._links.own
        if len(own) and not rooted:  # as in NCBI's taxonomy; beside other roots it is a cycle
            self._warn(f"{self._nodes[own[0]]!r} is its own parent; such nodes are read as roots")
            parents[own] = -1
        return parents, unlisted

    def _marks_roots(self, name: str) -> bool:
        return bool(NO_PARENT.fullmatch(name) or (not self._bare and ROOT_NAME.fullmatch(name)))

    def _doubt_edge_list(self, missing: list[int]) -> None:
        """Warn if no link is found, unless the columns' names say that the rows are edges."""
        names, roles = self._table.names, self._roles
        edges = names[roles.node].isdecimal() or roles.node in headers.usual(_FAR_END, names)
        if len(missing) == len(self._nodes):
            likeness = self._likeness(missing)
            if likeness or (not edges and len(set(self._named)) > 1):
                self._warn(
                    f"no {names[roles.parent]!r} matches any {names[roles.node]!r}{likeness}, so "
                    "each parent is read as a root, and no tree is deeper than two levels"
                )

    def _account_for(self, missing: list[int], rooted: bool) -> None:
        """Rows whose parents have no row start trees. Say so, or else refuse them."""
        names, roles, named = self._table.names, self._roles, self._named
        found = int(np.count_nonzero(self._links.parent >= 0))
        edges = not rooted and roles.node in headers.usual(_FAR_END, names)
        advice = (
            ". For an edge list, whose roots have no rows, label the nodes by their ids: "
            + option("label", names[roles.node])
            if edges
            else ""
        )
        if self._orphans == "refuse":
            raise self._error(missing[0], self._missing(missing[0]) + advice)
        remarks, lost = [], missing
        if (mark := self._common_mark(missing, rooted)) is not None:
            lost = [row for row in missing if named[row] != mark]
            remarks.append(
                f"{mark!r} is the parent of {len(missing) - len(lost):,} rows and has no row "
                "itself, so it is taken to mark the roots"
            )
        if lost and self._orphans == "auto" and len(lost) >= _NEARLY_ALL * (len(lost) + found):
            share = f"only {found:,} of {len(lost) + found:,} parents match" if found else ""
            raise self._error(
                lost[0],
                f"{self._missing(lost[0])}. In {names[roles.parent]!r}, "
                f"{share or 'no parent matches'} any {names[roles.node]!r}{self._likeness(lost)}"
                f"{advice}. {option('node')} names another column for the ids, and "
                f"{option('orphans', 'keep')} lets each such row start a tree",
            )
        if lost:
            remarks.append(
                f"{len(lost):,} row(s) have a parent that has no row, and each starts a tree: "
                f"first {named[lost[0]]!r} in {self._place(lost[0])}{self._likeness(lost)}"
            )
        self._warn(f"{'; '.join(remarks)}; {option('orphans', 'refuse')} refuses them{advice}")

    def _common_mark(self, missing: list[int], rooted: bool) -> str | None:
        """An unknown spelling of "no parent": several trees give it, or all that could be roots."""
        rows = [row for row in missing if not self._links.elsewhere[row]]
        for name, times in Counter(self._named[row] for row in rows).most_common(1):
            trees = {self._trees[row] for row in rows if self._named[row] == name}
            if len(trees) > 1 or (not rooted and times > 1 and 2 * times > len(missing)):
                return name
        return None

    def _likeness(self, rows: list[int]) -> str:
        """Name an id that one of these rows' parents would match, but for a prefix or its case."""
        ids = {_folded(node): node for node in self._nodes}
        for row in rows[:100]:
            name = self._named[row]
            for spelling in (name, re.split(r"[\W_]", name, maxsplit=1)[-1]):
                if (node := ids.get(_folded(spelling), name)) not in (name, self._nodes[row]):
                    return f" ({name!r} is like the id {node!r}, but spelt differently)"
        return ""

    def _missing(self, row: int) -> str:
        names, roles = self._table.names, self._roles
        cause = f"the parent {self._named[row]!r} is missing: "
        cause += f"no row has it as its {names[roles.node]!r}"
        if roles.tree is not None:
            cause += f" where {names[roles.tree]!r} is {self._trees[row]!r}"
        return cause

    def _refuse_cycles(self, parents: Rows) -> None:
        for node in rootless(parents)[:1].tolist():
            climbed = set()
            while node not in climbed:
                climbed.add(node)
                node = int(parents[node])
            cycle = [node, int(parents[node])]
            while len(cycle) < 6 and cycle[-1] != node:
                cycle.append(int(parents[cycle[-1]]))
            shown = [repr(self._nodes[one]) for one in cycle] + ["..."] * (cycle[-1] != node)
            raise self._error(node, f"the parents form a cycle: {' -> '.join(shown)}")

    def _remark_on(self, labels: Sequence[str], first: bool) -> None:
        """Warn of labels that are plainly not what was meant."""
        distinct = dict.fromkeys(labels)
        if "" in distinct:
            place = self._place(labels.index(""))
            self._warn(f"{labels.count(''):,} row(s) have an empty label, first {place}")
        if first and len(distinct) == len(labels) >= _TELLING:
            self._warn(
                f"no two nodes have the same label in {self._table.names[self._roles.label]!r}, "
                f"so no pattern repeats; {option('label')} chooses"
            )
        spellings: dict[str, str] = {}
        for label in () if self._bare else distinct:
            key = normalize("NFKC", label).casefold().removesuffix(".") or label
            if (other := spellings.setdefault(key, label)) != label:
                self._warn(f"{other!r} and {label!r} are spelt differently, so they are two labels")
                break

    def _place(self, row: int) -> str:
        table = self._table
        return table.place(row) if table.place else f"{table.unit} {table.rows[row]}"

    def _error(self, row: int, cause: str) -> InputError:
        source = "" if self._table.place else f"{self._table.source}, "
        return InputError(f"{source}{self._place(row)}: {cause}")


def _folded(name: str) -> str:
    return name.casefold().removeprefix("0x").lstrip("0")
