"""What the loader and dataset hooks return."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from treemine._core.forest import Forest
    from treemine._data.builder import Builder
    from treemine._data.settings import Reading
    from treemine._data.source import Source


class Loader(Protocol):
    """A file format.

    Set `auxiliary = True` if such files often lie beside other data, as scripts and pages do. They
    are then read from a folder only if most of its files are of this format. A text `if_empty`
    is the advice to give when a file holds no trees; with `often_empty = True`, such files in a
    folder get no warning.

    Set `last_resort = True` to leave every other loader's files and folders as they are. Such a
    loader takes a file only if it has its suffix, and `recognise` gives above 0 or it is not text.
    Its files are read from a folder only if that holds no other data, or if the user names it.

    A method `suggest(paths, heads)` takes part in `shape=auto`. It gets the paths that the user
    named and the starts of some of the texts, and returns a dict of the loader's own options,
    which may also name it as the `format`. The options that `harmless` lists are no error for
    data in other formats. A method `select(folder, names)` returns those of a
    folder's or an archive's files that may be read, or None if it has no opinion.

    A `domain` says what the trees are called. Matches are quoted by whole lines, unless the loader
    has one of these methods. They are called only when a file is quoted.

    - `spans(text)` gets the file's `Content`, and returns a `Span` for each node that `read` adds
      with values, in the same order.
    - `words(text, tree)` gives the `Word`s of the sentence whose root has the span `tree`.
    - `text(source)` returns a text to stand for a file that has none, such as a line for each row.
    """

    @property
    def suffixes(self) -> Sequence[str]:
        """How the names of such files end, in lower case: `(".xml",)`."""

    def recognise(self, head: str) -> float:
        """How likely a file that starts with `head` is in this format, from 0 to 1.

        In a folder, a score below 0.5 counts only if no file has a suffix or score that is surer.
        """

    def read(self, source: Source, trees: Builder) -> None:
        """Add the file's trees. Raise `source.error(line, cause)` for what cannot be read."""


class Dataset(Protocol):
    """Named data. Its factory checks its options and reads nothing.

    Example:
        >>> class OneLeaf:
        ...     def load(self, reading):
        ...         return reading.generate(lambda trees: trees.leaf("alone"))
        >>> OneLeaf().load(treemine.reading.Reading()).names
        ('alone',)
    """

    def load(self, reading: Reading) -> Forest:
        """The whole data, from `Files(...).load(reading)` or `reading.generate(...)`."""
