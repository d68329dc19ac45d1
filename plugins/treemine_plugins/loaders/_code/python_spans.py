"""Where the nodes of Python's `ast` stand in the text. Many have no position of their own."""

import ast
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from treemine.reading import Role, Span

_STRING = "|".join(
    rf"{quote}(?:[^\\{quote[0]}]++|\\.|{quote[0]})*?{quote}" for quote in ('"""', "'''", '"', "'")
)
#: Strings, comments, words and signs. It is rough, and far quicker than `tokenize`.
TOKEN = re.compile(rf"{_STRING}|#[^\n]*|\w+|\S".encode(), re.DOTALL)
_COMMENT = re.compile(rf"{_STRING}|(#[^\n]*)".encode(), re.DOTALL)
_OPERATORS = (ast.operator, ast.boolop, ast.cmpop, ast.unaryop)
_OPERATOR = re.compile(rb"(?:[\s()\\]|#.*)*+((?:not\s+in|is\s+not|and|or|not|is|in)\b|[^\w\s(]*)")
_SIGN = re.compile(rb"\*\*=?|//=?|<<=?|>>=?|[^\w\s]=?|.*", re.DOTALL)


def spans(
    text: bytes, roots: Iterable[ast.AST], values: Callable[[ast.AST], list[str]]
) -> Iterator[Span]:
    """A span for each node and value of these trees, in the loader's order; then the comments."""
    lines = [0, 0, *accumulate(len(line) + 1 for line in text.split(b"\n"))]
    for root in roots:
        nodes, children = _preorder(root)
        extents = _extents(text, lines, nodes, children)
        for node, (start, end), below in zip(nodes, extents, children, strict=True):
            yield Span(start, end)
            words = values(node)
            if isinstance(node, ast.Constant | ast.MatchSingleton | ast.Name):
                yield Span(start, end, start, end, Role.VALUE)
            elif words:
                yield from _names(text, words, start, end, [extents[child] for child in below])
    for found in _COMMENT.finditer(text):
        if found[1]:
            yield Span(*found.span(), role=Role.COMMENT)


def _preorder(root: ast.AST) -> tuple[list[ast.AST], list[list[int]]]:
    """The nodes, and the indexes of each one's children."""
    nodes: list[ast.AST] = []
    children: list[list[int]] = []
    pending = [(root, list[int]())]
    while pending:
        node, siblings = pending.pop()
        if not isinstance(node, ast.expr_context):
            siblings.append(len(nodes))
            nodes.append(node)
            children.append([])
            pending += [(child, children[-1]) for child in ast.iter_child_nodes(node)][::-1]
    return nodes, children


def _extents(
    text: bytes, lines: list[int], nodes: list[ast.AST], children: list[list[int]]
) -> list[tuple[int, int]]:
    """A node takes in its children, decorators too. One with no text is empty, at its parent."""
    extents = [(0, 0)] * len(nodes)
    for index in reversed(range(len(nodes))):
        own = vars(nodes[index])
        parts = [extents[child] for child in children[index] if extents[child][1]]
        if "lineno" in own:
            start = lines[own["lineno"]] + own["col_offset"]
            if own.get("decorator_list"):
                start = text.rfind(b"@", 0, min(parts)[0])
            parts.append((start, lines[own["end_lineno"]] + own["end_col_offset"]))
        if parts:
            extents[index] = min(parts)[0], max(end for _, end in parts)
    for node, (start, _), below in zip(nodes, extents, children, strict=True):
        if bare := [child for child in below if not extents[child][1]]:
            ends = [extents[child][1] for child in below if extents[child][1]]
            places = iter([start] if isinstance(node, ast.UnaryOp) else ends)
            for child in bare:
                is_operator = isinstance(nodes[child], _OPERATORS)
                extents[child] = _operator(text, next(places)) if is_operator else (start, start)
    return extents


def _operator(text: bytes, after: int) -> tuple[int, int]:
    found = _OPERATOR.match(text, after)
    sign = found and _SIGN.match(text, *found.span(1))
    return sign.span() if sign else (after, after)


def _names(
    text: bytes, words: list[str], start: int, end: int, children: list[tuple[int, int]]
) -> Iterator[Span]:
    """Finds a node's identifiers one after another, in the text that is not its children's."""
    at = start
    for word in words:
        spelt = word.encode()
        while (found := text.find(spelt, at, end)) >= 0:
            at = found + len(spelt)
            inside = [last for first, last in children if first <= found < last]
            if inside:
                at = inside[0]
            elif not (text[found - 1 : found].isalnum() or text[at : at + 1].isalnum()):
                break
        first, last = (found, at) if found >= 0 else (start, start)
        yield Span(first, last, first, last, Role.VALUE)
