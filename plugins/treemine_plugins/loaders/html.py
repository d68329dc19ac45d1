"""HTML, parsed as a browser does, by Lexbor; and XHTML, which is XML."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from treemine import InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Content, Domain, Loader, Source, Span
from treemine_plugins.loaders._compiled import _readers, stream
from treemine_plugins.loaders._spans.html import spans
from treemine_plugins.loaders._whole import whole_text
from treemine_plugins.loaders.xml import Xml

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode

_PAGE = re.compile(r"(?:\s|<!--.*?-->)*+<(!doctype\s+html|html[\s>])", re.IGNORECASE | re.DOTALL)
_XHTML_NAME = re.compile(r"\.xht(ml)?(\.\w+)?$", re.IGNORECASE)
_XHTML_NAMESPACE = re.compile(r"""xmlns\s*=\s*["']http://www\.w3\.org/1999/xhtml""")
_XML_DECLARATION = re.compile(r"\s*<\?xml\s")


class Html:
    """HTML, parsed as a browser does: an element is a node, an attribute a child `@name`."""

    suffixes = (".html", ".htm")
    domain = Domain("pages", "page", ordered=True)
    auxiliary = replaceable = True

    def recognise(self, head: str) -> float:
        return 0.95 if _PAGE.match(head) else 0

    def text(self, source: Source) -> str:
        """The page, with U+FFFD for each stray byte."""
        return whole_text(source, forgiving=True)

    def spans(self, text: Content) -> list[Span]:
        return spans(text)

    def read(self, source: Source, trees: Builder) -> None:
        page = self.text(source)
        if not page.strip():
            return
        named = _XHTML_NAME.search(source.name)
        if named and _read_as_xml(page, source, trees):
            return
        try:
            tags = _readers.HtmlTags(page.encode(errors="replace"))
        except _readers.RefusalError as error:
            raise source.error(*error.args[:2]) from None
        count, line = tags.self_closed()
        if count and not named and _XHTML_NAMESPACE.search(page):
            if _XML_DECLARATION.match(page):
                if _read_as_xml(page, source, trees):
                    return
            else:
                source.warn(
                    f"the tag on line {line} closes itself, but in HTML it stays open; "
                    "dataset.format=xml (format= in Python) reads the page as XHTML"
                )

        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            tags.add(_parse(tags.marked(), source), nodes)
            yield

        stream(source, trees, parse)


def _read_as_xml(page: str, source: Source, trees: Builder) -> bool:
    """False, with a warning, if the page is not well-formed."""
    blocks = [page.encode(errors="replace")]
    try:
        for builder in (Builder(), trees):  # a trial first, as nodes cannot be taken back
            Xml().read(Source(source.name, blocks, None, "utf-8"), builder)
    except InputError as error:
        cause = str(error).removeprefix(f"{source.name}, ")
        source.warn(f"is read as HTML, since it is not valid XHTML ({cause})")
        return False
    return True


def _parse(page: bytes, source: Source) -> LexborNode | None:
    from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, SelectolaxError

    try:
        # With events, each option of a <select> costs a look at all the others.
        return LexborHTMLParser(page, options=LexborDocumentOptions.WO_EVENTS).root
    except SelectolaxError:
        raise source.error(1, "the page is too large to parse in the memory there is") from None


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"html": Html}
