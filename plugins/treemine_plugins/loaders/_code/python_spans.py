"""Where the nodes of Python's `ast` stand in the text. Many have no position of their own."""

import ast
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, zip_longest

from treemine.reading import Role, Span

_STRING = "|".join(
    rf"{quote}(?:[^\\{quote[0]}]++|\\.|{quote[0]})*?{quote}" for quote in ('"""', "'''", '"', "'")
)
#: Strings, comments, words, signs and line ends. It is rough, and far quicker than `tokenize`.
TOKEN = re.compile(rf"{_STRING}|#[^\n]*|\w+|\S|\n".encode(), re.DOTALL)
_COMMENT = re.compile(rf"{_STRING}|(#[^\n]*)".encode(), re.DOTALL)
_OPENING = re.compile(rb"""[a-zA-Z]{0,2}(\'{3}|"{3}|'|")""")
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
    for index, (node, below) in enumerate(zip(nodes, children, strict=True)):
        start = extents[index][0]
        if bare := [child for child in below if not extents[child][1]]:
            ends = [extents[child][1] for child in below if extents[child][1]]
            places = iter([start] if isinstance(node, ast.UnaryOp) else ends)
            for child in bare:
                is_operator = isinstance(nodes[child], _OPERATORS)
                extents[child] = _operator(text, next(places)) if is_operator else (start, start)
        if isinstance(node, ast.arguments):  # `*args` starts at its star
            for child in (one for one in below if nodes[one] in (node.vararg, node.kwarg)):
                first, last = extents[child]
                first = text.rfind(b"*", 0, first) - (nodes[child] is node.kwarg)
                extents[child] = first, last
                extents[index] = min(extents[index][0], first), extents[index][1]
    for index, node in enumerate(nodes):
        if isinstance(node, ast.JoinedStr) and sys.version_info < (3, 12):
            _part_f_string(text, index, children, extents)
    return extents


def _part_f_string(
    text: bytes, string: int, children: list[list[int]], extents: list[tuple[int, int]]
) -> None:
    """Before Python 3.12, each part of an f-string has the position of the whole."""
    start, end = extents[string]
    if quote := _OPENING.match(text, start, end):  # a format specification has none
        start, end = quote.end(), end - len(quote[1])
    for part, following in zip_longest(children[string], children[string][1:]):
        if children[part]:  # a field in braces: its value, and perhaps its format
            value, *formats = children[part]
            last = max(text.find(b"}", extents[value][1], end), start)
            extents[part] = max(text.rfind(b"{", start, extents[value][0]), start), last + 1
            for format in formats:
                extents[format] = min(extents[value][1] + 1, last), last
        elif following and children[following]:
            brace = text.rfind(b"{", start, extents[children[following][0]][0])
            extents[part] = start, max(brace, start)
        else:
            extents[part] = start, max(end, start)
        start = extents[part][1]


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
