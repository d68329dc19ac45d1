"""Source code in any language that has a tree-sitter grammar. The code is never run."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from treemine import ConfigError, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Content, Head, Loader, Role, Source, Span
from treemine_plugins.loaders._code import languages
from treemine_plugins.loaders._code.languages import LANGUAGES
from treemine_plugins.loaders._code.loader import CodeLoader, check_tokens
from treemine_plugins.loaders._code.nodes import add_nodes, collector_paused
from treemine_plugins.loaders._code.repository import is_minified, main_language
from treemine_plugins.loaders._code.syntax import Walk, first_fault, functions, is_bracketed
from treemine_plugins.loaders._whole import whole_text

_SUFFIX = re.compile(r"(\.[^./\\]+)(\.(gz|bz2|xz|zstd?))*$")
_DATA = re.compile(r'\s*+(<[?!\w]|[\[\s]*+\{\s*"[^"\n]*"\s*:)')  # as Qt's .ts files, which are XML
_TOKEN = re.compile(rb"\w+|\S")
_MAX_TOKENS = 4_000_000  # each needs up to 500 bytes


class Code(CodeLoader):
    """Source code, through tree-sitter: a tree of node types for each function, or each file."""

    last_resort = True

    def __init__(
        self,
        language: str | None = None,
        unit: str = "function",
        repository: bool = False,
        functions: str | Sequence[str] | None = None,
    ) -> None:
        """`language` reads that one alone, and may be any whose grammar is installed. `functions`
        lists the types of node that are trees. With `repository`, a folder is read without what is
        ignored, installed or minified.
        """
        super().__init__(unit, repository)
        self._language = None if language is None else languages.named(str(language))
        chosen = [self._language] if self._language else LANGUAGES.values()
        self.suffixes = tuple(dict.fromkeys(suffix for one in chosen for suffix in one.suffixes))
        types = [functions] if isinstance(functions, str) else functions or []
        if not isinstance(types, Sequence) or not all(isinstance(type, str) for type in types):
            raise ConfigError(f"functions takes the names of types of node, not {functions!r}")
        self._functions = "|".join(map(re.escape, types))

    def recognise(self, head: str) -> float:
        return 0 if _DATA.match(head) and not head.startswith("<?php") else 0.5

    def suggest(self, paths: Sequence[Path], heads: Sequence[Head]) -> dict[str, Any]:
        main = self._language.name if self._language else main_language(paths, heads)
        if main is None or (main == "python" and not self._language):
            return {}
        return {"format": "code", "language": main, "repository": True}

    def select(self, folder: str, names: Sequence[str]) -> list[str] | None:
        """A language that the user names is read alone, whatever other data lies beside it."""
        if self.repository or not self._language:
            return super().select(folder, names)
        return [name for name in names if name.lower().endswith(self.suffixes)] or None

    def read(self, source: Source, trees: Builder) -> None:
        text = whole_text(source).encode(errors="replace")
        if self.repository and is_minified(text):
            source.warn("left out, as it is minified")
            return
        check_tokens(source, text, _TOKEN, _MAX_TOKENS)
        breaks = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))

        def refuse(offset: int) -> None:
            line = int(breaks.searchsorted(offset)) + 1
            if self.unit == "file":
                raise source.error(line, "the code does not parse")
            trees.leave_out("function(s) that do not parse", line)

        walk = self._walk(text, source.name, trees.values, refuse)
        add_nodes(
            trees, walk.parents, walk.labels, breaks.searchsorted(walk.starts) + 1, walk.values
        )

    def spans(self, text: Content) -> ArrayLike:
        walk = self._walk(text, text.name, True, lambda offset: None)
        spans = np.zeros((len(walk.starts) + len(walk.comments), len(Span._fields)), np.int32)
        spans[:, :2] = np.reshape(
            [*zip(walk.starts, walk.ends, strict=True), *walk.comments], (-1, 2)
        )
        spans[walk.values, -1], spans[len(walk.starts) :, -1] = Role.VALUE, Role.COMMENT
        for row, (label, start) in enumerate(zip(walk.labels, walk.starts, strict=True)):
            if text[start : start + 1] in (b"(", b"{") and is_bracketed(label):
                spans[row, 2:4] = start, start + 1
        return spans

    @collector_paused()
    def _walk(self, text: bytes, name: str, values: bool, refuse: Callable[[int], None]) -> Walk:
        """A file's nodes. `refuse` is told the offset of each tree that does not parse."""
        from tree_sitter import Parser

        suffix = found[1] if (found := _SUFFIX.search(name.lower())) else ""
        if not (language := self._language or languages.of_file(suffix, text)):
            advice = "name it with dataset.options.language=NAME (language= in Python)"
            raise InputError(f"{name}: its suffix does not tell its language; {advice}")
        root = Parser(languages.grammar(language, suffix)).parse(text).root_node
        types, walk = self._functions or language.functions, Walk()
        for tree in [root] if self.unit == "file" else functions(root, types, text):
            if fault := first_fault(tree):
                refuse(fault.start_byte)
            else:
                walk.add_tree(tree, text, values)
        return walk


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"code": Code}
