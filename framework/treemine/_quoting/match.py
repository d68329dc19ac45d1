"""Finds a match's nodes in the text of their file: by the loader's spans, or else by lines."""

import re
from collections.abc import Sequence

import numpy as np

from treemine._core.forest import Forest, Nodes
from treemine._core.origins import Origins
from treemine._data.spans import Role, Span
from treemine._quoting.excerpt import Passage
from treemine._quoting.holes import holes, template
from treemine._quoting.quote import Range, cut, merged
from treemine._quoting.text import Text

_SEARCHED = 20_000  # the nodes below a node among which its label is sought


class Match:
    """The nodes of a match that are in its root's file, with a span for each."""

    def __init__(self, forest: Forest, origins: Origins, text: Text, nodes: Nodes) -> None:
        self._forest, self._origins, self.text, self._nodes = forest, origins, text, nodes
        self.rows = text.rows(origins.numbers(nodes))  #: among the file's spans, if it has any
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
            code = template(text, extent, gaps, comments)
            return Passage(extent, lines, marks, [root.start]), code
        labels = map(self._spelt, self._nodes.tolist(), self.rows)
        marks = merged(mark for label in labels for mark in label)
        # A list's key is before its member, and a node that a link made a child may be anywhere.
        parts = [*marks, *((span.start, span.end) for span in self.spans)]
        extent = min(parts)[0], max(end for _, end in parts)
        return Passage(extent, lines, marks, self._unmarked(marks)), None

    def _unmarked(self, marks: list[Range]) -> list[int]:
        """Where each node starts that has no mark in its text."""
        return [
            span.start
            if self.rows
            else span.start + self.text.indent(self.text.line_at(span.start))
            for span in self.spans
            if not any(span.start <= start < span.end for start, _ in marks)
        ]

    def _name(self, node: int) -> bytes:
        name = self._forest.names[self._forest.label.item(node)]
        return name.removeprefix("@").encode(errors="replace")

    def _spelt(self, node: int, row: int) -> list[Range]:
        """Where a node's label is spelt. A transform may have made it of the values of fields."""
        span, name, content = self.text.span(row), self._name(node), self.text.content
        own = span.label_start, span.label_end
        if self._origins.number is None or name in content[own[0] : own[1]]:
            return [own]
        inside = self.text.inside(row)[:_SEARCHED]
        values = inside[inside[:, -1] == Role.VALUE, :2].tolist()

        def depth(part: Range) -> int:
            return int(np.count_nonzero((inside[:, 0] <= part[0]) & (inside[:, 1] >= part[1])))

        for parts in _readings(name):
            found = [
                [(a, b) for a, b in values if content[a:b].strip(b'"') == part] for part in parts
            ]
            if any(found):
                return [min(places[:50], key=depth) for places in found if places]
        return [own]

    def _whole_line(self, node: int) -> Span:
        return Span(*self.text.line(self._origins.line.item(node)))

    def _by_lines(self, most: int) -> Passage:
        """The lines of the root's subtree; or those of the match, where they are scattered."""
        origins, root = self._origins, self._nodes.item(0)
        below = np.arange(root, min(self._forest.end.item(root), root + 100 * most), dtype=np.int32)
        files = origins.files_of(below)
        own = origins.line[below[files == files[0]]]
        lines: Sequence[int] = range(own[0], own.max() + 1)
        if len(lines) > 4 * len(own) + most or own.min() < own[0]:
            lines = sorted({line for line in origins.line[self._nodes].tolist() if line})
        found = map(self._sought, self._nodes.tolist(), self.spans)
        marks = merged(mark for label in found for mark in label)
        return Passage((0, 0), lines, marks, self._unmarked(marks))

    def _sought(self, node: int, line: Span) -> list[Range]:
        """A label on its node's line; or above it, as the key of a list is above its members."""
        name, content = self._name(node), self.text.content
        for parts in _readings(name):
            found = [
                [one.span() for one in _word(part).finditer(content, line.start, line.end)]
                for part in parts
            ]
            if any(found):
                return [places[self._rank(node, len(places))] for places in found if places]
        if (parent := self._forest.parent.item(node)) < 0:
            return []
        key = re.compile(
            rb"""^([ \t\["'-]*)(%b)["']?[ \t]*[:=\]]""" % re.escape(name), re.MULTILINE
        )
        above = key.finditer(content, self._whole_line(parent).start, line.start)
        outermost = min(above, key=lambda one: len(one[1]), default=None)
        return [outermost.span(2)] if outermost else []

    def _rank(self, node: int, count: int) -> int:
        """Which of its line's nodes of that label it is, if the line spells it once for each."""
        if count == 1:
            return 0
        origins, alike = self._origins, self._forest.nodes(self._forest.label.item(node))
        alike = alike[origins.line[alike] == origins.line[node]]
        alike = alike[origins.files_of(alike) == origins.files_of(np.array([node], np.int32))]
        before = origins.numbers(alike) < origins.numbers(np.array([node], np.int32))
        return int(before.sum()) if len(alike) == count else 0


def _readings(label: bytes) -> list[list[bytes]]:
    """A label as one text, and then as the parts that a transform may have joined."""
    parts = list(filter(None, label.split(b": ")))
    return [[label], parts] if len(parts) > 1 else [parts]


def _word(text: bytes) -> re.Pattern[bytes]:
    """The text, but not as a part of a longer word or key, nor in an end tag."""
    return re.compile(rb"(?<![\w-])(?<!</)%b(?!\w|-[\w-]+[:=])" % re.escape(text))
