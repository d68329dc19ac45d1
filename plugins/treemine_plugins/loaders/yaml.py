"""YAML, by JSON's rules. No tag ever makes an object.

rapidyaml parses it. What that refuses or misreads goes to libyaml, which forgives some common
slips of indentation, and otherwise says better what is wrong.
"""

import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from treemine import ConfigError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Head, Loader, Source
from treemine_plugins.loaders import _yaml_faults as faults
from treemine_plugins.loaders._compiled import _readers, stream

_START = re.compile(r"(?:\s|#.*)*+(?:(%YAML|---\s)|(?:- +)?[\w\"'./-]+:\s)")
_NAME = re.compile(r"\.ya?ml\b", re.IGNORECASE)
_NEXT_DOCUMENT = re.compile(r"\n(?=---\s)")
_TAG = re.compile(r"^[^#\n]*?[:,\[-] *(?<=[ \[])!(?:[A-Za-z]|![a-z]+[/.])", re.MULTILINE)
_TAB_AFTER_MARK = re.compile(rb"\t(?<=[-:?.]\t)")
_RUN = 1 << 16  # the size from which a run of documents is parsed
_STDERR = threading.Lock()


class Yaml:
    """YAML: as JSON, with a tree for each document, and aliases and merge keys written out."""

    suffixes = (".yaml", ".yml")
    domain = Domain("records", "document")
    harmless = ("tags",)
    auxiliary = replaceable = True

    def __init__(self, root: str = "record", tags: bool = False) -> None:
        """`root` labels each tree's root. With `tags`, `!Ref a` is read as `{Ref: a}`."""
        if not isinstance(tags, bool):
            raise ConfigError(f"tags must be true or false, not {tags!r}")
        self._root, self._tags = str(root), tags

    def recognise(self, head: str) -> float:
        return 0 if not (start := _START.match(head)) else 0.6 if start[1] else 0.2

    def suggest(self, paths: Sequence[Path], heads: Sequence[Head]) -> dict[str, Any]:
        """Tags are kept where there are any."""
        own = (head for head in heads if _NAME.search(head.name) or self.recognise(head))
        return {"tags": True} if any("!" in head and _TAG.search(head) for head in own) else {}

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            reader = _readers.YamlReader(nodes, self._root.encode(errors="replace"), self._tags)
            for line, text in _runs(source):
                faults.check_characters(source, text, line)
                try:
                    _parse(text, line, reader)
                except _readers.RefusalError as error:
                    raise faults.explained(source, text, line, *error.args[:2]) from None
                yield
            self._warn_of_losses(source, reader)

        stream(source, trees, parse)

    def _warn_of_losses(self, source: Source, reader: _readers.YamlReader) -> None:
        count, line, key = reader.duplicate_keys()
        if count:
            others = f", and so are {count - 1:,} more" if count > 1 else ""
            source.warn(
                f"the duplicate key {_short(key)!r} on line {line} is kept beside the first"
                f"{others}; most programs keep only the last"
            )
        count, line, tag = reader.dropped_tags()
        if count and self._tags:
            source.warn(f"dropped the tags of keys, such as {_short(tag)} on line {line}")
        elif count:  # in the same words for every file, so that a folder gives one warning
            source.warn(
                "tags, such as !Ref, are dropped; dataset.options.tags=true (tags=True in Python) "
                "makes them nodes"
            )


def _short(text: bytes) -> str:
    return text.decode(errors="replace")[:40]


def _runs(source: Source) -> Iterator[tuple[int, str]]:
    """The text in runs of whole documents, each with the number of its first line."""
    line, held, directives = 1, list[str](), False
    for _, passage in source.passages():
        text, start = passage.replace("\ufeff", "") + "\n", 0
        # A directive belongs to the document below it, so such a text is not cut.
        directives = directives or text.startswith("%") or "\n%" in text
        while not directives and (cut := _NEXT_DOCUMENT.search(text, start + _RUN)):
            yield line, (run := "".join([*held, text[start : cut.end()]]))
            line, held, start = line + run.count("\n"), [], cut.end()
        held.append(text[start:])
    if held:
        yield line, "".join(held)


def _parse(text: str, line: int, reader: _readers.YamlReader) -> None:
    import ryml  # type: ignore[import-untyped]

    utf8 = text.encode()
    # As rapidyaml is built for Python, it takes the tab in `a:<tab>b` for text.
    buffer = bytearray(_TAB_AFTER_MARK.sub(b" ", utf8) if b"\t" in utf8 else utf8)
    try:
        with _silence():
            tree = ryml.parse_in_place(buffer)
    except ryml.ExceptionBasic as error:
        place = error.errdata_parse.ymlloc.line if isinstance(error, ryml.ExceptionParse) else 1
        _parse_with_libyaml(text, line, reader, (line + place - 1, f"not valid YAML: {error.msg}"))
    else:
        if misread := reader.feed_tree(tree, buffer, utf8, line):
            _parse_with_libyaml(text, line, reader, (misread, "not valid YAML"))


def _parse_with_libyaml(
    text: str, first: int, reader: _readers.YamlReader, refusal: tuple[int, str]
) -> None:
    """`refusal` is rapidyaml's. It stands if libyaml stops earlier, at something that is valid."""
    import yaml

    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            line = first + (event.start_mark.line if event.start_mark else 0)
            if isinstance(event, yaml.ScalarEvent):
                reader.scalar(
                    event.value, not event.style, line, event.anchor or "", event.tag or ""
                )
            elif isinstance(event, yaml.CollectionStartEvent):
                mapping = isinstance(event, yaml.MappingStartEvent)
                reader.start(mapping, line, event.anchor or "", event.tag or "")
            elif isinstance(event, yaml.CollectionEndEvent):
                reader.end()
            elif isinstance(event, yaml.AliasEvent):
                reader.alias(event.anchor or "", line)
    except yaml.MarkedYAMLError as error:
        mark, began = error.problem_mark, error.context_mark
        line = first + (mark.line if mark else 0)
        if line < refusal[0] and faults.only_libyaml_refuses(
            text, line - first, str(error.context)
        ):
            raise _readers.RefusalError(*refusal) from None
        since = f" ({error.context} on line {first + began.line})" if began else ""
        raise _readers.RefusalError(line, f"not valid YAML: {error.problem}{since}") from None


@contextmanager
def _silence() -> Iterator[None]:
    """Before rapidyaml raises an error it prints it, past `sys.stderr`, and that has no switch."""
    with _STDERR, ExitStack() as undo:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            undo.callback(os.close, stderr := os.dup(2))
            undo.callback(os.dup2, stderr, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"yaml": Yaml}
