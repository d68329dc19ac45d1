"""A forest that was read by JSON's rules, with its values, seen as records with fields."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from treemine import Forest, InputError
from treemine.reading import ValueType

Fields = dict[str, str]

_DEEPEST = 4  # levels in which fields and rows are sought


class Records:
    """Every method takes and gives the numbers of the forest's nodes."""

    def __init__(self, forest: Forest) -> None:
        self.forest, self._names = forest, forest.names
        # One number at a time, a memoryview is several times quicker to index than an array.
        self._label, self._end = forest.label.data, forest.end.data
        self._parent, self._type = forest.parent.data, forest.value_type.data

    def keyed(self, *keys: str) -> list[int]:
        """The nodes of these keys, in order."""
        forest = self.forest
        labels = [forest.ids[key] for key in keys if key in forest.ids]
        if not labels:
            return []
        nodes: list[int] = np.flatnonzero(np.isin(forest.label, labels) & ~forest.is_value).tolist()
        return nodes

    def key(self, node: int) -> str:
        return self._names[self._label[node]]

    def above(self, node: int) -> int:
        """The node's parent. Above a root there is only -1."""
        return self._parent[node] if node >= 0 else -1

    def children(self, node: int, key: str | None = None) -> Iterator[int]:
        """The fields of an object, or those of one key: an array repeats its key."""
        child, end = node + 1, self._end[node] if node >= 0 else 0
        while child < end:
            if not self._type[child] and key in (None, self.key(child)):
                yield child
            child = self._end[child]

    def fields(self, node: int) -> Fields:
        """An object's scalars by their paths, such as `status.code`. An array gives its first.

        A member such as `{"key": "k", "value": 1}` of the array `tags` gives the field `tags.k`.
        """
        names, label, end, kind = self._names, self._label, self._end, self._type
        fields: Fields = {}
        pending = [(node, "")]
        for holder, path in pending:
            child = holder + 1
            while child < end[holder]:
                name, after = path + names[label[child]], end[child]
                if after == child + 1 or kind[child + 1]:
                    if not kind[child]:
                        fields.setdefault(name, self._scalar(child))
                elif pair := self._pair(child):
                    fields.setdefault(f"{name}.{pair[0]}", pair[1])
                elif name.count(".") < _DEEPEST:
                    pending.append((child, f"{name}."))
                child = after
        return fields

    def _scalar(self, node: int) -> str:
        """The first value below a node. Null is like none."""
        for below in range(node + 1, self._end[node]):
            if kind := self._type[below]:
                return "" if kind == ValueType.NULL else self.key(below)
        return ""

    def _pair(self, node: int) -> tuple[str, str] | None:
        parts = {self.key(child): child for child in self.children(node)}
        if "key" in parts and "value" in parts and parts.keys() <= {"key", "value", "type"}:
            return self._scalar(parts["key"]), self._scalar(parts["value"])
        return None

    def rows(self, is_link: Callable[[str], bool]) -> list[int]:
        """The objects that are rows: the trees, or else the members of one array in a wrapper.

        They are told by the highest key that `is_link`, though not each row need have it.
        """
        forest = self.forest
        keys = np.unique(forest.label[~forest.is_value]).tolist()
        links = self.keyed(*filter(is_link, map(self._names.__getitem__, keys)))
        holders, level = forest.parent[links], forest.roots
        for _ in range(_DEEPEST if links else 0):
            if len(found := np.intersect1d(level, holders)):
                rows: list[int] = level[forest.label[level] == forest.label[found[0]]].tolist()
                return rows
            level = np.flatnonzero(np.isin(forest.parent, level)).astype(np.int32)
        return []

    def place(self, node: int) -> str:
        """Where a node was read, for a message."""
        if not (origins := self.forest.origins):
            return f"record {np.searchsorted(self.forest.roots, node, 'right')}"
        return f"{origins.files[self.files([node])[0]]}, line {origins.line[node]}"

    def files(self, nodes: list[int]) -> list[int]:
        """The number of each node's file."""
        if not (origins := self.forest.origins):
            return [0] * len(nodes)
        files: list[int] = origins.file[
            np.searchsorted(origins.starts, nodes, "right") - 1
        ].tolist()
        return files

    def error(self, node: int, cause: str) -> InputError:
        return InputError(f"{self.place(node)}: {cause}")


class Rows:
    """Objects, in order, as the rows of a table. The columns are what `Records.fields` gives.

    Objects that hold only scalars are read all at once, and the others one by one.
    """

    def __init__(self, records: Records, nodes: Sequence[int]) -> None:
        self.nodes, self._forest = nodes, records.forest
        forest, tops = records.forest, np.array(nodes, np.int32)
        inner = np.arange(nodes[0], forest.end[nodes[-1]]) if nodes else tops
        inner = inner[forest.value_type[inner] == ValueType.NONE]
        row = tops.searchsorted(inner, "right") - 1
        within = (tops[row] < inner) & (inner < forest.end[tops[row]])
        nested = np.unique(row[within & (forest.parent[inner] != tops[row])]).tolist()
        flat = within & ~np.isin(row, nested)
        self._fields, self._row = inner[flat], row[flat]
        self._nested = {at: records.fields(nodes[at]) for at in nested}
        self._keys = forest.label[self._fields]
        _, first = np.unique(self._keys, return_index=True)
        seen = [(self._row[at], [records.key(self._fields[at])]) for at in np.sort(first)]
        seen += [(at, list(fields)) for at, fields in self._nested.items()]
        seen.sort(key=lambda pair: pair[0])
        self.names = list(dict.fromkeys(name for _, names in seen for name in names))

    def cells(self, name: str | None) -> list[str]:
        """A column. A cell is empty where the row has no such field, or it is null."""
        forest, cells = self._forest, [""] * len(self.nodes)
        if name is None:
            return cells
        chosen = self._keys == forest.ids.get(name, -1)
        rows, first = np.unique(self._row[chosen], return_index=True)
        fields = self._fields[chosen][first]
        filled = forest.end[fields] > fields + 1
        filled[filled] = forest.value_type[fields[filled] + 1] != ValueType.NULL
        labels = forest.label[fields[filled] + 1].tolist()
        for row, label in zip(rows[filled].tolist(), labels, strict=True):
            cells[row] = forest.names[label]
        for row, nested in self._nested.items():
            cells[row] = nested.get(name, "")
        return cells
