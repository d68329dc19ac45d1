"""Rows of JSON or YAML that name their parents, linked by the rules of tables."""

import re
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from treemine import ConfigError, Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Columns, Reading, Table, Transform
from treemine_plugins.transforms._fields import has_fields
from treemine_plugins.transforms._records import Records

_FILE = "the file's number"
_GLANCE = 10_000  # nodes from which a hint is given


class Links(Transform):
    """Puts each row below the row that it names as its parent, as in a table."""

    order = 10
    needs_values = completes_shape = True

    def __init__(self, setting: object) -> None:
        """`true`, the parent's field, or a mapping with the options of a table."""
        given = (
            {"parent": setting} if isinstance(setting, str) else {} if setting is True else setting
        )
        if not isinstance(given, Mapping):
            raise ConfigError(f"links must be true, a field, or options by name, not {setting!r}")
        keys = [field.name for field in fields(Columns)]
        for key in given.keys() - keys:
            raise ConfigError(f"links has no option {key!r}. Choices: {', '.join(keys)}.")
        self._columns = Columns(**given)

    @classmethod
    def suggest(cls, forest: Forest) -> bool:
        """Whether the data is rows, of which most name another row as their parent."""
        if not has_fields(forest):
            return False
        records, links = Records(forest), cls(True)
        rows = np.array(links._rows(records), np.int32)
        if len(rows) < 3 or 2 * int((forest.end[rows] - rows).sum()) <= len(forest):
            return False
        try:
            trees, _ = links._link(records, rows.tolist(), lambda _: None)
        except InputError:
            return False
        # Where roots have no rows, it takes a third level to show that the names are ids.
        listed = np.count_nonzero(~trees.is_value) == len(rows)
        above = trees.parent[~trees.is_value & (trees.parent >= 0)]
        return 2 * int(np.count_nonzero(listed | (trees.parent[above] >= 0))) >= len(rows)

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        """Rows with `id` and `parent`, or with `doc_id` and `parent_doc_id`."""
        if len(forest.roots) < 3:
            return None
        start = slice(0, _GLANCE)
        below_root = (forest.parent[start] >= 0) & (forest.parent[forest.parent[start]] < 0)
        labels = np.unique(forest.label[start][below_root]).tolist()
        keys = {re.sub(r"[\W_]", "", forest.names[label].lower()) for label in labels}
        if any((key.replace("parent", "") or "id") in keys - {key} for key in keys if key):
            return "put each of these rows below its parent"
        return None

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        records = Records(forest)
        if not (rows := self._rows(records)):
            raise InputError(
                "links: no field of the data is known to name a parent. Say which does: "
                "dataset.links=FIELD (links= in Python)"
            )
        trees, row = self._link(records, rows, lambda note: self.warn(f"links: {_reworded(note)}"))
        old = np.array(rows)[row]
        return forest.derive(old, trees.parent, trees.label, trees.names, trees.value_type)

    def _rows(self, records: Records) -> list[int]:
        parent = self._columns.parent
        columns = Columns(parent=parent.split(".")[0] if isinstance(parent, str) else None)
        return records.rows(lambda key: key == parent or columns.is_header([key, ""]))

    def _link(
        self, records: Records, rows: list[int], warn: Callable[[str], None]
    ) -> tuple[Forest, NDArray[np.intp]]:
        """Links cross files, unless the files use the same ids: then each holds whole trees."""
        objects = list(map(records.fields, rows))
        names = list(dict.fromkeys(chain.from_iterable(objects)))
        # A null `parent` is the same field as the `parent.id` of other rows.
        names = [name for name in names if any(row.get(name) for row in objects)] or names

        @cache
        def cells(at: int) -> list[str]:
            return [row.get(names[at], "") for row in objects]

        def place(at: int) -> str:
            return records.place(rows[at])

        columns, files = self._columns, list(map(str, records.files(rows)))
        try:
            if columns.tree is None and len(set(files)) > 1:
                roles = columns.assign(names, cells, lambda _: None)
                if roles.tree is None and len(set(cells(roles.node))) < len(rows):
                    names.append(_FILE)
                    objects = [
                        row | {_FILE: file} for row, file in zip(objects, files, strict=True)
                    ]
                    columns = replace(columns, tree=len(names))
            return Table(names, cells, range(len(rows)), "links", place=place).link(columns, warn)
        except InputError as error:
            raise InputError(_reworded(str(error))) from None


def _reworded(message: str) -> str:
    """A table's message, with its options as this transform takes them."""
    return re.sub(
        r"dataset\.options\.(\w+)=(\S+) \(\w+=\S* in Python\)", r"'dataset.links={\1:\2}'", message
    )


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"links": Links}
