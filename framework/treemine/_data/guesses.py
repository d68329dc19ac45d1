"""Guesses the columns of a table by their names, and checks each guess against the rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from treemine._data import headers
from treemine._data.headers import listed, option, plain, usual
from treemine._data.links import NO_PARENT, ROOT_NAME, Cells, Links, whole

Taken = Sequence[int | None]

_SAMPLE = 1000  # parents by which the column of the nodes is told
_ONLY_TREES = "tree trace graph bom"  # names that mean nothing else, as `sent` and `session` do


@dataclass(frozen=True)
class Guesser:
    """Each method gives the index of a column that is not `taken`."""

    names: Sequence[str]
    cells: Cells
    warn: Callable[[str], None]

    def parent(self, node: int | None, taken: Taken) -> int:
        """Of the usual columns, the first whose values are some other column's."""
        names = self.names
        if not (likely := usual(headers.PARENT, names, taken)):
            if len(names) != 2 or node is None:
                raise headers.unrecognised("parent", names)
            return 1 - node
        if len(likely) == 1:
            return likely[0]
        ids = self._free(likely) if node is None else [node]
        held = {at: self._held(at, ids) for at in likely}
        linked = [at for at in likely if any(held[at].values())] or likely[:1]
        # `parent_name` beside `parent_code` spells out the same link, and names may repeat.
        linked.sort(key=lambda at: plain(names[at]).endswith(("name", "title")))
        first, *others = linked
        if not any(held[first].values()):
            return first
        parents = {at: self.cells.links(_most(held[at]), at, None).parent for at in linked}
        rivals = [at for at in others if not np.array_equal(parents[at], parents[first])]
        if rivals := [at for at in rivals if self._fits(_most(held[at]), at, [])]:
            self._chose("the parents are read from", first, rivals, "parent")
        return first

    def node(self, parent: int, trees: Sequence[int], taken: Taken) -> int:
        """The column that holds most of the parents and makes trees with them.

        An id may repeat if one of the columns `trees` tells its rows apart.
        """
        names, free = self.names, self._free([*taken, parent])
        for at in headers.far_ends(names, parent):
            if at in free and self._fits(at, parent, trees):
                return at
        named = headers.counterparts(names, parent) + usual(headers.NODE, names)
        likely = [at for at in dict.fromkeys(named) if at in free]
        held = self._held(parent, likely)
        best = _most(held) if any(held.values()) else None
        # Small numbers are found in many a column by chance, so their rivals are always looked at.
        if best is None or held[best] < len(self._sample(parent)) or self._counts_rows(best):
            held |= self._held(parent, [at for at in free if at not in likely])
        least = max(1, held[best] / 2) if best is not None else 1
        ranked = sorted((at for at in held if held[at] >= least), key=lambda at: -held[at])
        fitting = [at for at in ranked if self._fits(at, parent, trees)]
        if best is not None and best not in fitting:  # a chance fit must not hide its faults
            fitting = [at for at in fitting if at in likely or held[at] > held[best]]
        elif best is not None:  # a column that names its own row as the parent is no better
            fitting = [at for at in fitting if at in likely or not self._own(at, parent)]
        if not fitting:
            if not (fallbacks := [at for at in ranked if at in likely] + likely + ranked):
                raise headers.unrecognised("node", names)
            return fallbacks[0]
        node, *rivals = (at for at in fitting if held[at] == held[fitting[0]])
        rivals = [at for at in rivals if self._differ(node, at, parent)]
        # Beside `manager_id`, a row number yields to `employee_id`. `parent_id` does refer to `id`.
        yields = self._counts_rows(node) and "parent" not in plain(names[parent])
        if rivals and rivals[0] in likely and yields:
            node, rivals[0] = rivals[0], node
        displaced = node not in likely or best not in fitting
        if best is not None and displaced and best not in rivals and not self._repeats(best):
            rivals.append(best)
        if rivals:
            self._chose("the nodes' ids are read from", node, rivals, "node")
        elif node not in likely and len(set(free) - set(trees)) > 1:
            self.warn(
                f"{names[node]!r} is taken for the nodes' ids, as it holds the parents; "
                f"{option('node')} names another column"
            )
        return node

    def tree(self, node: int, parent: int, likely: Sequence[int], edge_list: bool) -> int | None:
        """The first of the `likely` columns that cuts no link, or that repeated ids need."""
        if not likely:
            return None
        if len(self.cells.links(node, parent, None).duplicates):
            links = {at: self.cells.links(node, parent, at) for at in likely}
            return min(likely, key=lambda at: (len(links[at].duplicates), _cuts(links[at])))
        for at in likely:
            name, cuts = self.names[at], _cuts(self.cells.links(node, parent, at))
            sure = at in usual(_ONLY_TREES, self.names)
            # In an edge list, one tree's root may well be called like another tree's leaf.
            if edge_list and (sure or not cuts):
                if cuts or (not sure and self._parts_siblings(parent, at)):
                    self.warn(
                        f"{name!r} is taken to tell the trees apart, which parts rows that name "
                        f"the same node; {option('tree', 'false')} joins them"
                    )
                return at
            if not cuts:
                return at
            self.warn(
                f"{name!r} is not taken to tell the trees apart, as it would part {cuts:,} row(s) "
                f"from their parents; {option('tree')} names such a column, or false for none"
            )
        return None

    def label(self, node: int, taken: Taken) -> int:
        """A column with a usual name, else the only one left if it is text, else the nodes' ids."""
        names = self.names
        taken = [*taken, node, *usual(headers.PARENT, names)]
        free, likely = self._free(taken), usual(headers.LABEL, names, taken)
        likely.sort(key=lambda at: plain(names[at]).endswith("id"))
        if likely:
            label = likely[0]
            if plain(names[label]) == "label":
                return label
        elif len(free) == 1 and node in usual(headers.LABEL, names) and self._is_key(free[0]):
            label = node
        elif len(free) == 1 and re.search(r"[^\d\s.,eE+-]", "".join(self.cells(free[0]))):
            label = free[0]
        else:
            label = node
        if others := [at for at in likely or free if at != label]:
            self._chose("the nodes are labelled by", label, others, "label")
        return label

    def _is_key(self, column: int) -> bool:
        """Whether another column refers to it, as `parent_code` does to `code`."""
        parents = usual(headers.PARENT, self.names)
        return any(column in headers.counterparts(self.names, parent) for parent in parents)

    def _chose(self, what: str, column: int, others: Sequence[int], role: str) -> None:
        rest = listed([self.names[at] for at in others])
        self.warn(
            f"{what} {self.names[column]!r}, not {what.split()[-1]} {rest}; {option(role)} chooses"
        )

    def _free(self, taken: Taken) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and at not in taken]

    def _sample(self, parent: int) -> set[str]:
        """Parents from all over the table. What may stand for none counts only if that is all."""
        cells = self.cells(parent)
        sample = set(map(whole, {*cells[:_SAMPLE], *cells[:: 1 + len(cells) // _SAMPLE]})) - {""}
        ids = {one for one in sample if not (NO_PARENT.fullmatch(one) or ROOT_NAME.fullmatch(one))}
        return ids or sample

    def _held(self, parent: int, columns: Sequence[int]) -> dict[int, int]:
        """How many of the sampled parents each column has."""
        sample = self._sample(parent)
        return {at: len(sample.intersection(self.cells(at))) for at in columns}

    def _fits(self, node: int, parent: int, trees: Sequence[int]) -> bool:
        return all(self.cells(node)) and any(
            self.cells.links(node, parent, tree).make_trees() for tree in (None, *trees)
        )

    def _own(self, node: int, parent: int) -> bool:
        return bool(len(self.cells.links(node, parent, None).own))

    def _differ(self, one: int, other: int, parent: int) -> bool:
        first, second = (self.cells.links(at, parent, None).parent for at in (one, other))
        return not np.array_equal(first, second)

    def _counts_rows(self, column: int) -> bool:
        """Whether the column starts like a row number."""
        start = list(self.cells(column)[:_SAMPLE])
        return any(start == list(map(str, range(one, one + len(start)))) for one in (0, 1))

    def _repeats(self, column: int) -> bool:
        """Whether the column repeats its values so much that nobody would take it for ids."""
        return 2 * len(set(self.cells(column))) <= len(self.cells(column))

    def _parts_siblings(self, parent: int, tree: int) -> bool:
        pairs = set(zip(self.cells(parent), self.cells(tree), strict=True))
        parents = [name for name, _ in pairs if not NO_PARENT.fullmatch(name)]
        return len(set(parents)) < len(parents)


def _most(held: dict[int, int]) -> int:
    return max(held, key=held.__getitem__)


def _cuts(links: Links) -> int:
    return int(links.elsewhere.sum())
