"""XML, streamed through expat."""

import re
from collections.abc import Iterator

from numpy.typing import ArrayLike

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Loader, Source
from treemine_plugins.loaders._compiled import _readers, stream
from treemine_plugins.loaders._prolog import Prolog, explain
from treemine_plugins.loaders._spans import _spans

_NEXT_DOCUMENT = re.compile(rb"<\?xml\s|<!DOCTYPE")
_STEP = 1 << 14  # small at first, since each new document starts by copying what is left of one
_LONGEST_STEP = 1 << 18
_WRAPPER = b"treemine.top"


class Xml:
    """XML: an element is a node, an attribute a child `@name`, and text a value."""

    suffixes = (".xml",)
    domain = Domain("records", "document")

    def recognise(self, head: str) -> float:
        return 0.9 if re.match(r"\s*<[?!\w]", head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            text = _Text(source)
            while text.data or text.more():
                yield from _read_body(source, nodes, text, _skip_prolog(source, text))

        stream(source, trees, parse)

    def spans(self, text: bytes) -> ArrayLike:
        return _spans.xml(text)


class _Text:
    """What is left to parse, as UTF-8: `data`, which starts on `line`, and then the rest."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._chunks = (memoryview(chunk) for chunk in source.utf8())
        self.data, self.line = b"", 1
        self._next = next(self._chunks, None)

    @property
    def final(self) -> bool:
        return not self._next

    def more(self, step: int = _STEP) -> bytes:
        """Add to `data`: the more the longer it is, as expat scans an unfinished token anew."""
        self._source.check_size(len(self.data), self.line, "a tag, comment or DOCTYPE")
        added, wanted = [], max(step, min(len(self.data), 8 << 20))
        while self._next and wanted:
            added.append(self._next[:wanted])
            self._next = self._next[wanted:] or next(self._chunks, None)
            wanted -= len(added[-1])
        self.data += (new := b"".join(added))
        return new

    def document(self) -> bytes | None:
        """The whole of the document that `data` starts, if it is certainly all there."""
        following = _NEXT_DOCUMENT.search(self.data)
        if following and not re.search(rb"<[!?]", document := self.data[: following.start()]):
            return document
        return self.data if self.final else None

    def drop(self, count: int) -> None:
        self.line += self.data.count(b"\n", 0, count)
        self.data = self.data[count:]


def _skip_prolog(source: Source, text: _Text) -> Prolog:
    size = 1 << 12
    while True:
        while size > len(text.data) and not text.final:
            text.more()
        prolog = Prolog(source, text.line)
        length = prolog.length(text.data[:size], text.final and size >= len(text.data))
        if length is not None:
            text.drop(length)
            return prolog
        size *= 4


def _read_body(
    source: Source, nodes: _readers.Nodes, text: _Text, prolog: Prolog
) -> Iterator[None]:
    """Parse to the end of the text, or up to the next document's declaration.

    The elements are put inside a wrapper of our own, so that there may be many at the top.
    """
    opening = prolog.doctype(text.document()) + b"<%b>" % _WRAPPER
    parser = _readers.XmlReader(nodes, opening, text.line)
    new, step, moved = text.data, _STEP, False
    while not (fault := parser.parse(new or b"</%b>" % _WRAPPER, not new)):
        source.check_size(*parser.held(), "a text")
        if not new:
            text.data = b""
            return
        parsed = parser.advance(text.data)
        text.data, text.line, moved = text.data[parsed:], parser.line(), moved or parsed > 0
        yield
        step = min(2 * step, _LONGEST_STEP)
        new = text.more(step)
    at = parser.advance(text.data)
    if len(text.data) < at + 9:
        text.more(9)  # expat can refuse a DOCTYPE before the whole of the word has come
    following = _NEXT_DOCUMENT.search(text.data, max(0, at - 2), at + 9)
    if following and not parser.inside() and (moved or following.start()):
        text.drop(following.start())
    elif not new and (parser.inside() or at >= len(text.data)):
        cause = "the file ends before every element is closed: is it cut short?"
        raise source.error(parser.line(), cause)
    else:
        raise source.error(parser.line(), explain(fault))


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"xml": Xml}
