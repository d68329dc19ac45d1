"""Cuts the text around a match down to a few short lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from treemine._data.spans import Span, Word
from treemine._quoting.quote import GAP, Piece, Range, cut, merged
from treemine._quoting.text import Text

_FOLLOWING = 24  # the fewest bytes to keep after a mark in a long line: a short value


@dataclass(frozen=True)
class Passage:
    """A match in its file."""

    extent: Range  #: all of its root's text
    lines: Sequence[int]  #: the lines that this is on
    marks: list[Range]  #: in order and apart
    starts: Sequence[int] = ()  #: where its nodes begin, which is worth showing even if unmarked


def excerpt(text: Text, passage: Passage, lines: int, width: int) -> Iterator[Piece]:
    """All the lines of a short passage, and of a long one those that hold a part of the match."""
    anchors = merged([*passage.marks, *((start, start + 1) for start in passage.starts)])
    wanted = sorted({line for anchor in anchors for line in _lines_of(text, anchor, lines)})
    if len(passage.lines) <= lines and len(whole := {*passage.lines, *wanted}) <= lines:
        wanted = sorted(whole)
    elif len(wanted) <= 1:  # a node by itself is best known by how it starts
        wanted = sorted({*wanted, *passage.lines[: lines - len(wanted)]})
    # A single line takes no more room than the sign for a gap.
    singles = [a + 1 for a, b in pairwise(wanted) if b == a + 2 and a + 1 in passage.lines]
    shown = sorted(wanted[:lines] + singles[: max(0, lines - len(wanted))])
    indent = min(map(text.indent, shown), default=0)
    room = width * max(1, lines // max(1, len(shown)))
    for before, line in pairwise([0, *shown]):
        start, end = text.line(line)
        if before:
            skipped = text.content[text.line(before)[1] : start]
            yield "\n", False
            if skipped.strip():
                yield f"{text[start + indent, start + text.indent(line)]}{GAP}\n", False
        parts = [(start + indent, end)]
        if end - start > width and len(text[start, min(end, start + 4 * width)]) > width + indent:
            parts = _shortened(parts[0], passage.extent, anchors, room)
        yield from _with_gaps(text, (start + indent, end), parts, passage.marks)
    if shown and max(wanted[-1], passage.lines[-1]) > shown[-1]:
        yield f"\n{GAP}", False


def _lines_of(text: Text, part: Range, most: int) -> Iterator[int]:
    """The first lines on which a part has more than white space."""
    first, last = text.line_at(part[0]), text.line_at(part[1] - 1)
    for line in range(first, min(last, first + most) + 1):
        start, end = text.line(line)
        if text.content[max(start, part[0]) : min(end, part[1])].strip():
            yield line


def _shortened(line: Range, extent: Range, anchors: list[Range], room: int) -> list[Range]:
    """The parts of a long line to show: the match's own text, or else what is near its marks."""
    start, end = max(line[0], extent[0]), min(line[1], extent[1])
    if start >= end:
        start, end = line
    near = [(max(a, start), min(b, end)) for a, b in anchors if a < end and b > start]
    if not near or near[-1][1] <= start + room:
        return [(start, min(end, start + room))]
    if (first := min(near[0][0], end - room)) + room >= near[-1][1]:
        return [(first, first + room)]
    following = max(_FOLLOWING, (room - sum(b - a + 1 for a, b in near)) // len(near))
    parts = []
    for first, last in merged(((a, min(b + following, end)) for a, b in near), gap=8):
        if room > 0:
            parts.append((first, min(last, first + room)))
        room -= last - first + len(GAP)
    return parts


def _with_gaps(text: Text, line: Range, parts: list[Range], marks: list[Range]) -> Iterator[Piece]:
    for part, shown in cut(line, parts):
        if shown:
            yield from ((text[piece], marked) for piece, marked in cut(part, marks))
        else:
            is_blank = part[1] - part[0] < 40 and text[part].isspace()
            yield text[part] if is_blank else GAP, False


def sentence(words: Sequence[Word], spans: Sequence[Span], room: int) -> Iterator[Piece]:
    """The words, with those marked that the innermost matched nodes stand for."""
    extents = {(span.start, span.end) for span in spans}
    innermost = [
        (start, end)
        for start, end in extents
        if sum(start <= first and last <= end for first, last in extents) == 1
    ]
    marked = [any(start <= word.start < end for start, end in innermost) for word in words]
    first = 0
    if sum(len(word.text) + 1 for word in words) > room and any(marked):
        first = max(0, marked.index(True) - 3)
    yield (f"{GAP} " if first else ""), False
    for at in range(first, len(words)):
        if (room := room - len(words[at].text) - 1) < -1 and at > first:
            yield GAP, False
            return
        yield words[at].text, marked[at]
        if words[at].space_after and at + 1 < len(words):
            yield " ", False
