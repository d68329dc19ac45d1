"""`treemine.Quoter`."""

from collections.abc import Iterable

import numpy as np

from treemine._core.errors import ConfigError, InputError
from treemine._core.forest import Forest
from treemine._quoting.excerpt import excerpt, sentence
from treemine._quoting.match import Match
from treemine._quoting.quote import Quote, assembled
from treemine._quoting.rereading import Texts


class Quoter:
    """Quotes matches from a forest's files. It reads a file again when it is first quoted.

    Keep one for many quotes, since it holds the files that it has read.

    Args:
        forest: The data, as `load` gives it.

    Example:
        >>> treemine.runs.write_text("order.json", ['{"id": 7}'])
        >>> print(Quoter(treemine.load("order.json")).quote([0, 1]))
        {"id": 7}
    """

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._texts = Texts(forest.origins) if forest.origins else None

    def quote(self, nodes: Iterable[int], lines: int = 8, width: int = 100) -> Quote:
        """The source text of a match.

        Args:
            nodes: The match's nodes, as numbers, with its root first. One node is enough.
            lines: The most lines to show.
            width: The length past which a line is shortened. An excerpt of fewer lines than it
                may have shares out the room of the others.

        Returns:
            The quote. If the file has changed or gone, it has no text, and `problem` says so.

        Raises:
            InputError: A node is not the forest's.
            ConfigError: `lines` or `width` is below 1.

        Example:
            >>> Quoter(Forest.parse("order(item)")).quote([0, 1]).problem
            'the data came from no file'
        """
        forest, match = self._forest, np.fromiter(nodes, np.int64)
        if not len(match) or not 0 <= match.min() <= match.max() < len(forest):
            raise InputError(f"a match is one or more nodes, from 0 to {len(forest) - 1:,}")
        if lines < 1 or width < 1:
            raise ConfigError(f"lines and width must be 1 or more, not {lines} and {width}")
        if not forest.origins or not self._texts:
            return Quote(None, None, problem="the data came from no file")
        origins, images = forest.origins, match.astype(np.int32)
        files = origins.files_of(images)
        name, line = origins.files[files[0]], origins.line.item(images[0]) or None
        try:
            found = Match(forest, origins, self._texts[files[0]], images[files == files[0]])
        except InputError as error:
            return Quote(name, line, problem=str(error))
        if not found.rows and not line:
            return Quote(name, line, problem=f"the loader of {name} gives no lines")
        if hasattr(found.text.loader, "words"):
            words = list(found.text.loader.words(found.text.content, found.tree()))
            return Quote(name, line, *assembled(sentence(words, found.spans, lines * width)))
        passage, code = found.passage(lines)
        return Quote(name, line, *assembled(excerpt(found.text, passage, lines, width)), code)
