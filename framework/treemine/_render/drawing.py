"""Patterns and their matches as pictures."""

import unicodedata
from html import escape
from typing import Literal, NamedTuple

from treemine._core.forest import Forest, Nodes
from treemine._core.pattern import Pattern
from treemine._core.text import quote

LARGEST_DRAWN = 16  # nodes; in a table, a larger pattern reads better as indented text
LONGEST_GAP = 4  # skipped levels that are drawn one by one
_LONGEST_LABEL = 32
_CHARACTER, _PADDING, _HEIGHT, _LEVEL, _SPACING = 7.9, 16, 24, 50, 10  # pixels


class Box(NamedTuple):
    """A node of a picture. A picture lists its boxes in preorder."""

    text: str
    parent: int
    role: Literal["match", "skipped", "folded"]  #: `folded` stands for a run of skipped levels
    others: int = 0  #: data nodes below it that the picture leaves out


def legible(label: str) -> str:
    """The label itself, unless that would hide some of it."""
    return label if label and label.isprintable() and label == label.strip() else quote(label)


def excerpt(forest: Forest, images: Nodes) -> list[Box]:
    """The picture of an embedding: its data nodes, and those on the paths between them."""
    matched: set[int] = set(images.tolist())
    root = min(matched)
    children: dict[int, list[int]] = {root: []}
    for node in sorted(matched)[1:]:
        below: list[int] = []
        while node not in children:
            children[node], below, node = below, [node], forest.parent.item(node)
        children[node] += below

    def size(node: int) -> int:
        return forest.end.item(node) - node

    boxes: list[Box] = []
    stack = [(root, -1)]
    while stack:
        node, parent = stack.pop()
        run = [node]
        while run[-1] not in matched and len(children[run[-1]]) == 1:
            run += children[run[-1]]
        if len(run) - 1 > LONGEST_GAP:
            boxes.append(Box(f"{len(run) - 1:,} levels", parent, "folded"))
            node, parent = run[-1], len(boxes) - 1
        others = size(node) - 1 - sum(map(size, children[node]))
        text = legible(forest.names[forest.label.item(node)])
        boxes.append(Box(text, parent, "match" if node in matched else "skipped", others))
        stack += [(child, len(boxes) - 1) for child in reversed(children[node])]
    return boxes


# Each box has its own fill, so that the picture reads on a light page and on a dark one.
_LOOKS = {
    "match": ('fill="#1f6feb"', "#ffffff"),
    "skipped": ('fill="#fff3cd" stroke="#bf8700" stroke-dasharray="4 3"', "#5c4100"),
    "folded": ('fill="#eaeef2" stroke="#8c959f" stroke-dasharray="2 3"', "#424a53"),
}


def pattern_svg(pattern: Pattern) -> str:
    """Draws a pattern. An edge to a child is solid, and an edge to a descendant is dashed.

    Args:
        pattern: The pattern.

    Returns:
        The picture, as the text of an SVG file.

    Example:
        >>> pattern_svg(Pattern.parse("a(b)")).startswith("<svg")
        True
    """
    nodes = zip(pattern.labels, pattern.parents, strict=True)
    boxes = [Box(legible(label), parent, "match") for label, parent in nodes]
    return to_svg(boxes, dashed=not pattern.kind.induced)


def to_svg(boxes: list[Box], *, dashed: bool = False) -> str:
    """Draws a picture top down, each box centred above the room that its subtree takes."""
    texts = [_shorten(box.text) for box in boxes]
    widths = [_columns(text) * _CHARACTER + _PADDING for text in texts]
    room = [width + _SPACING for width in widths]
    below = [0.0] * (len(boxes) + 1)  # the last is the root's parent, -1
    for at in reversed(range(len(boxes))):
        room[at] = max(room[at], below[at])
        below[boxes[at].parent] += room[at]
    free, points = {-1: 0.0}, {-1: (0.0, 2 - _LEVEL)}
    edges, shapes = [], []
    for at, box in enumerate(boxes):
        above_x, above_y = points[box.parent]
        x, y = points[at] = free[box.parent] + room[at] / 2, above_y + _LEVEL
        free[box.parent] += room[at]
        free[at] = x - below[at] / 2
        if at:
            edges.append(f"M{above_x:.1f} {above_y + _HEIGHT}L{x:.1f} {y}")
        look, ink = _LOOKS[box.role]
        shapes.append(
            f'<g><title>{_xml(box.text)}</title><rect x="{x - widths[at] / 2:.1f}" y="{y}" '
            f'width="{widths[at]:.1f}" height="{_HEIGHT}" rx="6" {look}/>'
            f'<text x="{x:.1f}" y="{y + 16.5}" fill="{ink}">{_xml(texts[at])}</text></g>'
        )
    width, height = round(room[0]), max(y for _, y in points.values()) + _HEIGHT + 2
    dashes = ' stroke-dasharray="4 3"' if dashed else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="monospace" font-size="13" '
        f'text-anchor="middle"><path d="{"".join(edges)}" stroke="#8c959f" stroke-width="1.5"'
        f"{dashes}/>{''.join(shapes)}</svg>"
    )


def _xml(text: str) -> str:
    """Markup that shows `text`."""
    return escape(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")  # not XML


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"


def _columns(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)
