"""Python source, as the standard `ast` gives it. The code is never run."""

import ast
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Head, Loader, Source, Span
from treemine_plugins.loaders._code import python_spans
from treemine_plugins.loaders._code.loader import CodeLoader, check_tokens
from treemine_plugins.loaders._code.nodes import add_nodes, collector_paused
from treemine_plugins.loaders._code.repository import PYTHON_SUFFIXES, main_language
from treemine_plugins.loaders._whole import whole_text

_SHEBANG = re.compile(r"#!.*\bpython")
_STATEMENT = re.compile(
    r"^((async )?def \w+\(|class \w+(\(.*\))?:|import [\w.]+$|from [\w.]+ import )", re.MULTILINE
)
_MAX_TOKENS = 2_000_000  # the parser needs up to 900 bytes for each, whatever their length


def _layouts(kind: type[ast.AST]) -> Iterator[tuple[type[ast.AST], tuple[str, tuple[str, ...]]]]:
    """For a type of node and those derived from it: its label, and its fields from last to first.

    `ctx` is left out: `Load`, `Store` and `Del` only repeat what the node's place says.
    """
    fields = () if kind in (ast.Constant, ast.MatchSingleton) else kind._fields
    yield kind, (kind.__name__, tuple(name for name in reversed(fields) if name != "ctx"))
    for derived in kind.__subclasses__():
        yield from _layouts(derived)


_LAYOUTS = dict(_layouts(ast.AST))


class Python(CodeLoader):
    """Python source: a tree of `ast` node types for each function, or for each file."""

    suffixes = PYTHON_SUFFIXES

    def __init__(self, unit: str = "function", repository: bool = False) -> None:
        """With `repository`, a folder is read without what is ignored or installed in it."""
        super().__init__(unit, repository)

    def recognise(self, head: str) -> float:
        return 0.9 if _SHEBANG.match(head) else 0.3 if _STATEMENT.search(head) else 0

    def suggest(self, paths: Sequence[Path], heads: Sequence[Head]) -> dict[str, Any]:
        is_main = main_language(paths, heads) == "python"
        return {"format": "python", "repository": True} if is_main else {}

    @collector_paused()
    def read(self, source: Source, trees: Builder) -> None:
        text = whole_text(source)
        check_tokens(source, text.encode(errors="replace"), python_spans.TOKEN, _MAX_TOKENS)
        try:
            roots = self._roots(text)
        except (RecursionError, MemoryError):
            raise source.error(1, "not valid Python: it is nested too deeply to parse") from None
        except SyntaxError as error:
            version = f"{sys.version_info.major}.{sys.version_info.minor}"
            cause = f"not valid Python {version}: {error.msg}"
            raise source.error(error.lineno or 1, cause) from None
        except UnicodeError as error:
            raise source.error(1, f"its text is not valid Unicode: {error}") from None
        _add(roots, trees)

    @collector_paused()
    def spans(self, text: bytes) -> list[Span]:
        return list(python_spans.spans(text, self._roots(text.decode()), _values))

    def _roots(self, text: str) -> Iterable[ast.AST]:
        with warnings.catch_warnings(action="ignore"):  # of the code's style
            module = ast.parse(text)
        return [module] if self.unit == "file" else _functions(module)


def _functions(module: ast.Module) -> Iterator[ast.AST]:
    """The functions and methods, in order. One inside another is a part of that one's tree."""
    pending: list[ast.AST] = [module]
    while pending:
        if isinstance(node := pending.pop(), ast.FunctionDef | ast.AsyncFunctionDef):
            yield node
        elif not isinstance(node, ast.expr):
            pending += reversed(list(ast.iter_child_nodes(node)))


def _add(roots: Iterable[ast.AST], trees: Builder) -> None:
    """A node's values come before its children. One with no line has its parent's."""
    parents: list[int] = []
    labels: list[str] = []
    lines: list[int] = []
    values: list[int] = []
    pending = [(root, -1, 1) for root in roots][::-1]
    while pending:
        node, parent, line = pending.pop()
        label, fields = _LAYOUTS[type(node)]
        index, line, has_value = len(labels), getattr(node, "lineno", line), not fields
        parents.append(parent)
        labels.append(label)
        lines.append(line)
        for name in fields:
            if (field := getattr(node, name, None)) is None:
                continue
            for member in reversed(field) if type(field) is list else (field,):
                if isinstance(member, ast.AST):
                    pending.append((member, index, line))
                else:
                    has_value = True
        for value in _values(node) if has_value and trees.values else ():
            values.append(len(labels))
            parents.append(index)
            labels.append(value)
            lines.append(line)
    add_nodes(trees, parents, labels, lines, values)


def _values(node: ast.AST) -> list[str]:
    """A constant as Python writes it, or the node's identifiers."""
    if isinstance(node, ast.Name):
        return [node.id]
    if isinstance(node, ast.Attribute):
        return [node.attr]
    if isinstance(node, ast.Constant | ast.MatchSingleton):
        value: Any = node.value
        huge = isinstance(value, int) and value.bit_length() > 2000  # too long for repr
        return [f"{value:#x}" if huge else " ".join(repr(value).split())]
    fields = (field if isinstance(field, list) else [field] for _, field in ast.iter_fields(node))
    texts = (" ".join(one.split()) for field in fields for one in field if isinstance(one, str))
    return list(filter(None, texts))


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"python": Python}
