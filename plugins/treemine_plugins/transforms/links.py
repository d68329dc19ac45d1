"""Rows of JSON or YAML that name their parents, linked by the rules of tables."""

import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from itertools import chain

import numpy as np

from treemine import ConfigError, Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Columns, Linked, Reading, Table, Transform, ValueType
from treemine_plugins.transforms._records import Records


class Links(Transform):
    """Put each row below the row that it names as its parent, as in a table."""

    order = 10
    needs_values = completes_shape = True

    def __init__(self, setting: object) -> None:
        """`true`, the parent's field, or a mapping with the options of a table."""
        given = {"parent": setting} if isinstance(setting, str) else {} if setting is True else setting
        if not isinstance(given, Mapping):
            raise ConfigError(f"links must be true, a field, or options by name, not {setting!r}")
        keys = [field.name for field in fields(Columns)]
        for key in given.keys() - keys:
            raise ConfigError(f"links has no option {key!r}. Choices: {', '.join(keys)}.")
        self._columns = Columns(**given)

    @classmethod
    def suggest(cls, forest: Forest) -> bool:
        """Whether the data is rows, of which most name another row as their parent."""
        records, links = Records(forest), cls(True)
        rows = np.array(links._rows(records), np.int32)
        if len(rows) < 3 or 2 * int((forest.end[rows] - rows).sum()) <= len(forest):
            return False
        try:
            parents = links._link(records, rows.tolist(), lambda _: None).parents[: len(rows)]
        except InputError:
            return False
        return 2 * np.count_nonzero((parents >= 0) & (parents < len(rows))) >= len(rows)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        records = Records(forest)
        if not (rows := self._rows(records)):
            raise InputError(
                "links: no field of the data is known to name a parent. Say which does: "
                "dataset.links=FIELD (links= in Python)"
            )
        nodes = self._link(records, rows, lambda note: self.warn(f"links: {_reworded(note)}"))
        # A value stands before its node's children, as in a table.
        valued = [at for at, value in enumerate(nodes.values or ()) if value]
        names = [*filter(None, nodes.values or ()), *nodes.labels]
        every = np.array([*valued, *range(len(nodes.labels))])
        above = np.concatenate([every[: len(valued)], nodes.parents])
        return forest.derive(
            np.array(rows)[nodes.rows[every]],
            np.where(above < 0, -1, above + len(valued)),
            np.arange(len(names)),
            names,
            [ValueType.TEXT] * len(valued) + [ValueType.NONE] * len(nodes.labels),
        )

    def _rows(self, records: Records) -> list[int]:
        parent = self._columns.parent
        columns = Columns(parent=parent.split(".")[0] if isinstance(parent, str) else None)
        return records.rows(lambda key: key == parent or columns.is_header([key, ""]))

    def _link(self, records: Records, rows: list[int], warn: Callable[[str], None]) -> Linked:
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

        files = list(map(str, records.files(rows)))
        table = Table(names, cells, range(len(rows)), "links", place=place, parts=files)
        try:
            return table.link(self._columns, warn)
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
