"""XML, streamed through expat."""

import re
from collections.abc import Callable
from xml.parsers import expat

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Source
from treemine_plugins.loaders._prolog import Prolog, explain

_NEXT_DOCUMENT = re.compile(rb"<\?xml\s|<!DOCTYPE")
_STEP = 1 << 14  # small, since each new document starts by copying what is left of one
_WRAPPER = b"treemine.top"


class Xml:
    """XML: an element is a node, an attribute a child `@name`, and text a value."""

    suffixes = (".xml",)

    def recognise(self, head: str) -> float:
        return 0.9 if re.match(r"\s*<[?!\w]", head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        text = _Text(source)
        while text.data or text.more():
            prolog = _skip_prolog(source, text)
            _Body(source, trees, text.line).read(text, prolog)


class _Text:
    """What is left to parse, as UTF-8: `data`, which starts on `line`, and then the rest."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._chunks = (
            chunk[at : at + _STEP]
            for chunk in source.chunks()
            for at in range(0, len(chunk), _STEP)
        )
        self.data, self.line = b"", 1
        self._next = next(self._chunks, "")

    @property
    def final(self) -> bool:
        return not self._next

    def more(self) -> bytes:
        """Add to `data`: the more the longer it is, as expat scans an unfinished token anew."""
        self._source.check_size(len(self.data), self.line, "a tag, comment or DOCTYPE")
        added, size = [], 0
        while self._next and size <= min(len(self.data), 1 << 20):
            added.append(self._next.encode(errors="surrogatepass"))
            size += len(added[-1])
            self._next = next(self._chunks, "")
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


class _Labels(dict[str, str]):
    """The label of each qualified name; none for a namespace declaration."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def __missing__(self, name: str) -> str:
        declares = self._prefix and name.partition(":")[0] == "xmlns"
        self[name] = "" if declares else self._prefix + (name.rpartition(":")[2] or name)
        return self[name]


class _Body:
    """Parses elements inside a wrapper of our own, so that there may be many at the top."""

    def __init__(self, source: Source, trees: Builder, line: int) -> None:
        self._source, self._trees, self._offset = source, trees, line - 1
        self._parser = expat.ParserCreate("utf-8")
        self._parser.ordered_attributes = True
        self._parser.ExternalEntityRefHandler = self._refuse_external
        self._inside = False  # a top-level element
        self._pieces: list[str] = []  # of the text since the last tag
        self._size = self._text_line = 0
        self._start, self._end = self._handlers()

    def read(self, text: _Text, prolog: Prolog) -> None:
        """Parse to the end of the text, or up to the next document's declaration."""
        parser = self._parser
        opening = prolog.doctype(text.document()) + b"<%b>" % _WRAPPER
        parser.Parse(opening)
        parser.EndElementHandler = self._end
        self._leave()
        done, new = len(opening), text.data  # `done` is the parser's position of `text.data`
        try:
            while new:
                parser.Parse(new)
                parsed = max(0, parser.CurrentByteIndex - done)
                text.drop(parsed)
                done += parsed
                new = text.more()
            parser.EndElementHandler = self._end_at_last
            parser.Parse(b"</%b>" % _WRAPPER, True)
            text.data = b""
        except expat.ExpatError as error:
            at = max(0, parser.ErrorByteIndex - done)
            following = _NEXT_DOCUMENT.search(text.data, max(0, at - 2), at + 9)
            if following and not self._inside and done + following.start() > len(opening):
                text.drop(following.start())
                return
            cause = explain(error)
            if not new and (self._inside or at >= len(text.data)):
                cause = "the file ends before every element is closed: is it cut short?"
            raise self._source.error(error.lineno + self._offset, cause) from None

    def _handlers(self) -> tuple[Callable[[str, list[str]], None], Callable[[str], None]]:
        """Closures, as they run for every element."""
        parser, offset, pieces = self._parser, self._offset, self._pieces
        elements, attributes = _Labels(""), _Labels("@")
        open_node, close_node, leaf = self._trees.open, self._trees.close, self._trees.leaf

        def start(name: str, pairs: list[str]) -> None:
            if pieces:
                self._flush()
            line = parser.CurrentLineNumber + offset
            open_node(elements[name], line)
            if pairs:
                for at in range(0, len(pairs), 2):
                    if label := attributes[pairs[at]]:
                        leaf(label, line, pairs[at + 1])

        def end(_: str) -> None:
            if pieces:
                self._flush()
            if close_node():
                self._leave()

        return start, end

    def _enter(self, name: str, pairs: list[str]) -> None:
        self._inside = True
        self._parser.StartElementHandler = self._start
        self._parser.CharacterDataHandler = self._collect if self._trees.values else None
        self._start(name, pairs)

    def _leave(self) -> None:
        self._inside = False
        self._parser.StartElementHandler = self._enter
        self._parser.CharacterDataHandler = self._refuse_stray

    def _end_at_last(self, name: str) -> None:
        if self._inside:
            self._end(name)

    def _collect(self, piece: str) -> None:
        if self._pieces:
            self._size += len(piece)
            self._source.check_size(self._size, self._text_line, "a text")
        elif piece.isspace():
            return
        else:
            self._size, self._text_line = 0, self._parser.CurrentLineNumber + self._offset
        self._pieces.append(piece)

    def _flush(self) -> None:
        self._trees.value("".join(self._pieces), self._text_line)
        self._pieces.clear()

    def _refuse_stray(self, piece: str) -> None:
        if piece := piece.strip().strip("\ufeff"):
            line = self._parser.CurrentLineNumber + self._offset
            raise self._source.error(line, f"text outside every element: {piece[:40]!r}")

    def _refuse_external(self, _: object, __: object, name: str | None, ___: object) -> int:
        line = self._parser.CurrentLineNumber + self._offset
        raise self._source.error(line, f"&{name}; is an external entity, and those are never read")


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"xml": Xml}
