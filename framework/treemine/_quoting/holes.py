"""Code with holes: a real match, with a gap for each part that the pattern leaves open."""

import re
from collections.abc import Sequence
from itertools import pairwise

from treemine._data.spans import Role
from treemine._quoting.quote import GAP, Range, cut, merged
from treemine._quoting.text import Text

_HOLE = "\0"  # which no text holds
_HOLES = re.compile(r"\0(?:(?:=|[\s,;]*)\0)+")


def holes(text: Text, rows: Sequence[int]) -> list[Range]:
    """The text of each node below the first that is not matched, and has no match below it.

    Neighbours are one hole. A node whose label is its opening bracket keeps its brackets.
    """
    matched = {row: text.span(row) for row in rows}
    found, covered = [], (0, 0)
    for row, (start, end, _, label_end, role) in enumerate(text.inside(rows[0]).tolist(), rows[0]):
        if row in matched or role == Role.COMMENT or covered[0] <= start <= end <= covered[1]:
            continue
        below = (span for later, span in matched.items() if later > row)
        if not any(start <= span.start < span.end <= end for span in below):
            covered = start, end
            found.append((label_end, end - 1) if role == Role.NODE and label_end else covered)
    found = merged(found)
    between = ((end, start) for (_, end), (start, _) in pairwise(found))
    return merged([*found, *(gap for gap in between if not text[gap].strip(", \t"))])


def template(text: Text, extent: Range, gaps: list[Range], comments: list[Range]) -> str:
    """The code on one line. Holes that stand side by side are one."""
    code = " " * text.indent(text.line_at(extent[0]))
    for part, is_hole in cut(extent, gaps):
        kept = (text[piece] for piece, is_comment in cut(part, comments) if not is_comment)
        code += _HOLE if is_hole else "".join(kept)
    line, indent = "", 0
    for following in filter(str.strip, _HOLES.sub(_HOLE, code).split("\n")):
        before, indent = indent, len(following) - len(following.lstrip())
        following = " ".join(following.removesuffix("\\").split())
        line += (_joint(line, following, indent - before) if line else "") + following
    return re.sub(r",([)\]])", r"\1", line).replace(_HOLE, GAP)


def _joint(line: str, following: str, deeper: int) -> str:
    """What stands for a line end: nothing, a blank, a semicolon, or a sign that a block ended."""
    if line[-1] in "([" or following[0] in ")].":
        return ""
    in_brackets = line.count("(") + line.count("[") > line.count(")") + line.count("]")
    if deeper > 0 or in_brackets or line[-1] in ":;,{}" or following[0] in "{}":
        return " "
    return " ⏎ " if deeper else "; "
