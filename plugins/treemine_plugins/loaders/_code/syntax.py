"""From tree-sitter's concrete syntax to trees: which nodes and tokens stay, and as what."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tree_sitter import Node

_STRING = re.compile(
    r"(?!template_|concatenated_)(\w+_)?(string|char|character|rune|regex)(_literal)?"
)
_OPERATION = re.compile(r"binary|unary|operator|assignment")
_HAS_OPERATORS = re.compile(r"binary|unary|operator|assignment|expr|statement")
_PUNCTUATION = frozenset({*"()[]{},;:.?#@$\"'`\\", "${", "=>", "::", '$"', ""})
# Punctuation that C#'s grammar names, and the error around a macro that `first_fault` lets pass.
_TRANSPARENT = frozenset(
    {"interpolation_start", "interpolation_brace", "interpolation_quote", "ERROR"}
)
# The keywords that say more than their parent's type does, in any language that has them.
_TELLING = frozenset(
    {
        *("async", "await", "const", "let", "var", "static", "get", "set", "readonly", "unsafe"),
        *("in", "of", "ref", "out", "move", "signed", "unsigned", "long", "short"),
    }
)
_BRACKETED = re.compile(r"argument|parameter|block|body|compound_statement|parenthesized|_clause")


@dataclass
class Walk:
    """The nodes of some trees in preorder, each with its text's offsets."""

    parents: list[int] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    values: list[int] = field(default_factory=list)  #: the nodes that are values
    comments: list[tuple[int, int]] = field(default_factory=list)

    def add_tree(self, root: Node, text: bytes, values: bool) -> None:
        """A named node is labelled by its type. The text of a name or a literal is its value."""
        parents, labels, starts, ends = self.parents, self.labels, self.starts, self.ends
        stack = [(-1, iter([root]))]  # each open node, and its children to come
        while stack:
            above, children = stack[-1]
            for node in children:
                type, parent = node.type, above
                if not node.is_named:
                    if not (values and _is_value(type, labels[above])):
                        continue
                    value = type
                elif "comment" in type:
                    self.comments.append(node.byte_range)
                    continue
                elif type in _TRANSPARENT:
                    stack.append((above, iter(node.children)))
                    break
                else:
                    parent, (start, end) = len(labels), node.byte_range
                    parents.append(above)
                    labels.append(type)
                    starts.append(start)
                    ends.append(end)
                    if node.child_count and not _is_literal(type):
                        stack.append((parent, iter(node.children)))
                        break
                    if not values:
                        continue
                    value = " ".join(text[start:end].decode(errors="replace").split())
                    if not value or (value == type and _is_keyword(type)):
                        continue
                self.values.append(len(labels))
                parents.append(parent)
                labels.append(value)
                starts.append(node.start_byte)
                ends.append(node.end_byte)
            else:
                stack.pop()


@cache
def is_bracketed(type: str) -> bool:
    """Whether a node's brackets are mere syntax, so that a hole for it keeps them: `f(…)`."""
    return bool(_BRACKETED.search(type))


@cache
def _is_literal(type: str) -> bool:
    """Whether a node is one value, though it has parts: its quotes and escapes."""
    return bool(_STRING.fullmatch(type))


def _is_keyword(type: str) -> bool:
    """Whether a leaf whose text is its type, such as `this`, is so by the grammar."""
    return "identifier" not in type


@cache
def _is_value(token: str, parent: str) -> bool:
    """Whether a token is an operator, or a keyword that its parent's type does not imply."""
    if token.strip() in _PUNCTUATION:
        return False
    if token == "->":
        return parent == "field_expression"
    if not token[0].isalpha():
        return bool(_HAS_OPERATORS.search(parent))
    if token in parent.split("_"):
        return False
    chosen = re.search(r"(modifiers?|specifier|qualifier|_type)$", parent)
    return token in _TELLING or bool(chosen or _OPERATION.search(parent))


def functions(root: Node, types: str, text: bytes) -> Iterator[Node]:
    """The outermost functions in order, and each piece of broken syntax that seems to be one.

    A function that is called on the spot and holds others, as JavaScript wraps a whole library, is
    a module rather than a function. One that lacks a `}` seems to hold those that follow it, but
    they are indented no further than it is.
    """
    is_function = cache(re.compile(types).fullmatch)
    pending: list[tuple[Node, Node | None]] = [(root, None)]  # each with the broken one around it
    while pending:
        node, broken = pending.pop()
        if is_function(node.type) and not (_runs_at_once(node) and _holds(node, types)):
            if (broken is None or _follows(node, broken, text)) and _has_body(node):
                yield node
            if first_fault(node) is None:
                continue
            broken = node
        elif node.is_error and not broken and {"(", "{"} <= {one.type for one in node.children}:
            yield node
        pending += [(child, broken) for child in reversed(node.named_children)]


def first_fault(tree: Node) -> Node | None:
    """Where a tree does not parse. A macro before a C function's name (`int API f()`) is fine."""
    pending = [tree] if tree.has_error else []
    while pending:
        node = pending.pop()
        if node.is_missing or (node.is_error and not _is_macro(node)):
            return node
        if not node.is_error:
            if not (faulty := [child for child in reversed(node.children) if child.has_error]):
                return node
            pending += faulty
    return None


def _is_macro(error: Node) -> bool:
    above = error.parent
    while above and above.type == "pointer_declarator":
        above = above.parent
    is_word = [child.type for child in error.children] in (["identifier"], ["primitive_type"])
    if not is_word or not above or above.type != "function_definition":
        return False
    declarator = above.child_by_field_name("declarator")
    return declarator is not None and error.end_byte < declarator.end_byte


def _follows(function: Node, other: Node, text: bytes) -> bool:
    def indent(node: Node) -> int:
        line = text[node.start_byte - node.start_point.column : node.start_byte]
        return len(line) - len(line.lstrip())

    return function.start_point.row > other.start_point.row and indent(function) <= indent(other)


def _has_body(function: Node) -> bool:
    """An abstract method has none: it ends in a semicolon, or C++'s `= default;`."""
    is_declared = function.type.endswith(("_declaration", "_definition"))
    if not is_declared or function.child_by_field_name("body") or function.has_error:
        return True
    last = function.children[-1].type if function.child_count else ""
    return last != ";" and not last.endswith("_clause")


def _runs_at_once(function: Node) -> bool:
    """As in `(function () {…})()`, `(function () {…}).call(this)` and `(function (f) {…})(f)`."""
    if function.type not in ("function_expression", "arrow_function"):
        return False
    call = function.parent
    while call and call.type in ("parenthesized_expression", "member_expression", "arguments"):
        call = call.parent
    called = (
        call.child_by_field_name("function") if call and call.type == "call_expression" else None
    )
    while called and called.type in ("parenthesized_expression", "member_expression"):
        called = called.named_children[0]
    return bool(called and called.type in ("function_expression", "arrow_function"))


def _holds(function: Node, types: str) -> bool:
    pending = list(function.named_children)
    while pending and not re.fullmatch(types, pending[-1].type):
        pending += pending.pop().named_children
    return bool(pending)
