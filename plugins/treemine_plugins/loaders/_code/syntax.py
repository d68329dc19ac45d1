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
# The keywords that say more than their parent's type does, in any language that has them.
_TELLING = frozenset(
    {
        *("async", "await", "const", "let", "var", "static", "get", "set", "readonly", "unsafe"),
        *("in", "of", "ref", "out", "move", "signed", "unsigned", "long", "short"),
    }
)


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
    if not token[0].isalpha():
        return bool(_HAS_OPERATORS.search(parent))
    if token in parent.split("_"):
        return False
    chosen = re.search(r"(modifiers?|specifier|qualifier|_type)$", parent)
    return token in _TELLING or bool(chosen or _OPERATION.search(parent))


def functions(root: Node, types: str) -> Iterator[Node]:
    """The outermost functions in order, and each piece of broken syntax that may hold one.

    A function that is called on the spot and holds others, as JavaScript wraps a whole library, is
    a module rather than a function.
    """
    is_function = cache(re.compile(types).fullmatch)
    pending = [root]
    while pending:
        node = pending.pop()
        if is_function(node.type) and not (_runs_at_once(node) and _holds(node, types)):
            if node.has_error or _has_body(node):
                yield node
            continue
        if node.is_error and {"(", "{"} <= {child.type for child in node.children}:
            yield node
        pending += reversed(node.named_children)


def _has_body(function: Node) -> bool:
    """An abstract method has none: it ends in a semicolon, or C++'s `= default;`."""
    if function.child_by_field_name("body") or not function.child_count:
        return bool(function.child_count)
    last = function.children[-1].type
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
