"""What the transform hook returns."""

from __future__ import annotations

import logging
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from treemine._data.source import printable

if TYPE_CHECKING:
    from treemine._core.forest import Forest
    from treemine._data.settings import Reading


class Transform(ABC):
    """Turns a forest into another one, after it is read.

    The name under which the hook offers the class is its key: `dataset.NAME=SETTING` on the
    command, and `NAME=SETTING` in `treemine.load`. The constructor takes that setting as its one
    argument, and raises `ConfigError` if it is wrong. The transform is left out when its key is
    absent, null, false or an empty list.

    Example:
        >>> class RootsOnly(Transform):
        ...     def apply(self, forest, reading):
        ...         return forest.derive(forest.roots)
        >>> forest = treemine.Forest.parse(["a(b)", "c(d)"])
        >>> RootsOnly().apply(forest, treemine.reading.Reading()).names
        ('a', 'c')
    """

    #: Transforms run from the lowest order to the highest, and then by name.
    order: ClassVar[int] = 90
    #: Whether `apply` must see the values. If the user asked for none, they are removed afterwards.
    needs_values: ClassVar[bool] = False
    #: Whether the values that `apply` leaves are meant to stay, though the user asked for none.
    #: `shape=auto` leaves such a transform alone.
    keeps_values: ClassVar[bool] = False
    #: Whether the trees that `apply` gives are as meant, so that `shape=auto` adds nothing to it.
    completes_shape: ClassVar[bool] = False

    @abstractmethod
    def apply(self, forest: Forest, reading: Reading) -> Forest:
        """The new forest, from `forest.derive`. Draw random numbers from `reading.seed` only."""

    @classmethod
    def suggest(cls, forest: Forest) -> Any:
        """The setting that is clearly right for this data, as plain data; or else None.

        It is called for `shape=auto` and for `NAME=auto`. The forest has its values, and the
        transforms of a lower order have been applied to it; `forest.read_with` has their keys.
        """
        return None

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        """What `shape=auto` would do, such as "name the nodes by 'type'", if the gain is clear.

        It is called on every load that asks for no shape, so it must be quick. The forest is as it
        was read, and may have no values.
        """
        return None

    @classmethod
    def wants_rows(cls, columns: Sequence[str]) -> bool:
        """Whether a table with these columns is to come as in JSON, with a record for each row.

        It is asked before `suggest`, which must then accept those records. Where the user gives the
        key of a transform that has this method, every table comes so.
        """
        return False

    @staticmethod
    def warn(message: str) -> None:
        """Tell the user of something that may be a mistake."""
        logging.getLogger("treemine").warning("%s", printable(message))
