"""Finds a match's nodes in the text of their file."""

import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from treemine._core.errors import ConfigError, InputError
from treemine._core.forest import Forest, Nodes
from treemine._core.origins import Origins
from treemine._data.spans import Role, Span
from treemine._quoting.excerpt import Passage, excerpt, sentence
from treemine._quoting.holes import holes, template
from treemine._quoting.quote import Quote, Range, assembled, cut, merged
from treemine._quoting.rereading import Texts
from treemine._quoting.text import Text


class Quoter:
    """Quotes matches from a forest's files. It reads a file again when it is first quoted.

    Keep one for many quotes, since it holds the files that it has read.

    Args:
        forest: The data, as `load` gives it.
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
            found = _Match(forest, origins, self._texts[files[0]], images[files == files[0]])
        except InputError as error:
            return Quote(name, line, problem=str(error))
        if not found.rows and not line:
            return Quote(name, line, problem=f"the loader of {name} gives no lines")
        if hasattr(found.text.loader, "words"):
            words = list(found.text.loader.words(found.text.content, found.tree()))
            return Quote(name, line, *assembled(sentence(words, found.spans, lines * width)))
        passage, code = found.passage(lines)
        return Quote(name, line, *assembled(excerpt(found.text, passage, lines, width)), code)


class _Match:
    """The nodes of a match that are in its root's file, with a span for each."""

    def __init__(self, forest: Forest, origins: Origins, text: Text, nodes: Nodes) -> None:
        self._forest, self._origins, self.text, self._nodes = forest, origins, text, nodes
        self.rows = text.rows(origins.numbers(nodes))
        if self.rows:
            self.spans = [text.span(row) for row in self.rows]
        else:
            self.spans = [self._whole_line(node) for node in nodes.tolist()]

    def tree(self) -> Span:
        """The span of the root of the match's tree."""
        roots = self._forest.roots
        root = roots[roots.searchsorted(self._nodes[:1], "right") - 1]
        rows = self.text.rows(self._origins.numbers(root))
        return self.text.span(rows[0]) if rows else self._whole_line(root.item())

    def passage(self, most: int) -> tuple[Passage, str | None]:
        """Where the match is, and if it is code, its template."""
        if not self.rows:
            return self._by_lines(most), None
        text, root = self.text, self.spans[0]
        extent = root.start, root.end
        lines = range(text.line_at(root.start), text.line_at(max(root.start, root.end - 1)) + 1)
        if self._forest.domain.name == "code":
            gaps, comments = holes(text, self.rows), text.comments(extent)
            marks = [part for part, left in cut(extent, merged(gaps + comments)) if not left]
            return Passage(extent, lines, marks, [root.start]), template(
                text, extent, gaps, comments
            )
        marks = merged(map(self._label, self._nodes.tolist(), self.rows))
        if marks and text.line_at(marks[0][0]) == lines[0]:  # a key, before a list's member
            extent = min(root.start, marks[0][0]), root.end
        return Passage(extent, lines, marks, [span.start for span in self.spans]), None

    def _label(self, node: int, row: int) -> Range:
        """Where a node's label is spelt. One that is named by a field has it in that value."""
        span, name = self.text.span(row), self._name(node)
        own = span.label_start, span.label_end
        if self._origins.number is None or name.lstrip("@") in self.text[own]:
            return own
        inside, spelt = self.text.inside(row), name.encode(errors="replace")
        values = inside[inside[:, -1] == Role.VALUE]
        fitting = values[np.isin(values[:, 1] - values[:, 0], [len(spelt), len(spelt) + 2])]
        equal = ((a, b) for a, b in fitting[:, :2].tolist() if spelt in self.text.content[a:b])

        def depth(part: Range) -> int:
            return int(np.count_nonzero((inside[:, 0] <= part[0]) & (inside[:, 1] >= part[1])))

        return min(islice(equal, 50), key=depth, default=own)

    def _name(self, node: int) -> str:
        return self._forest.names[self._forest.label.item(node)]

    def _whole_line(self, node: int) -> Span:
        return Span(*self.text.line(self._origins.line.item(node)))

    def _by_lines(self, most: int) -> Passage:
        """For a loader that gives lines alone: each label is looked for on its node's line."""
        origins, root = self._origins, self._nodes.item(0)
        below = np.arange(root, min(self._forest.end.item(root), root + 100 * most), dtype=np.int32)
        files = origins.files_of(below)
        lines = np.unique(origins.line[below[files == files[0]]])
        marks = [
            self._sought(node, span) for node, span in zip(self._nodes, self.spans, strict=True)
        ]
        marks = merged(mark for mark in marks if mark)
        starts = [
            span.start + self.text.indent(self.text.line_at(span.start))
            for span in self.spans
            if not any(span.start <= start < span.end for start, _ in marks)
        ]
        return Passage((0, 0), lines[lines > 0].tolist(), marks, starts)

    def _sought(self, node: int, line: Span) -> Range | None:
        """The label on the line: its third spelling, say, for the third such node of the line."""
        word = re.escape(self._name(node).removeprefix("@").encode(errors="replace"))
        spelling = re.compile(rb"(?<![\w-])(?<!</)%b(?![\w-])" % word)
        found = [one.span() for one in spelling.finditer(self.text.content, line.start, line.end)]
        if len(found) > 1:
            origins, alike = self._origins, self._forest.nodes(self._forest.label.item(node))
            alike = alike[origins.line[alike] == origins.line[node]]
            alike = alike[origins.files_of(alike) == origins.files_of(np.array([node], np.int32))]
            if len(alike) == len(found):
                return found[int(np.count_nonzero(origins.numbers(alike) < origins.numbers(node)))]
        return found[0] if found else None
