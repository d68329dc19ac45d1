"""HTML, parsed as a browser does, by Lexbor; and XHTML, which is XML."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from treemine import InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Content, Domain, Loader, Source, Span
from treemine_plugins.loaders._compiled import _readers
from treemine_plugins.loaders._spans.html import spans
from treemine_plugins.loaders._whole import whole_text
from treemine_plugins.loaders.xml import Xml

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode

_PAGE = re.compile(r"(?:\s|<!--.*?-->)*+<(!doctype\s+html|html[\s>])", re.IGNORECASE | re.DOTALL)
_XHTML_NAME = re.compile(r"\.xht(ml)?(\.\w+)?$", re.IGNORECASE)
_XHTML_NAMESPACE = re.compile(r"""xmlns\s*=\s*["']http://www\.w3\.org/1999/xhtml""")
_XML_DECLARATION = re.compile(r"\s*<\?xml\s")
_MARK = "treemine-tag"  # Lexbor keeps no positions, so start tags carry their numbers through it
_STRAY_MARK = re.compile(rf" {_MARK}=\d+ ")  # in what only looked like a tag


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
        if _XHTML_NAME.search(source.name) and _read_as_xml(page, source, trees):
            return
        try:
            tags = _readers.HtmlTags(page.encode(errors="replace"), _MARK)
        except _readers.RefusalError as error:
            raise source.error(*error.args[:2]) from None
        count, line = tags.self_closed()
        if count and _XHTML_NAMESPACE.search(page):
            if _XML_DECLARATION.match(page) and not _XHTML_NAME.search(source.name):
                if _read_as_xml(page, source, trees):
                    return
            else:
                source.warn(
                    f"the tag on line {line} closes itself, but in HTML it stays open; "
                    "dataset.format=xml (format= in Python) reads the page as XHTML"
                )
        _add(_parse(tags.marked(), source), tags, trees)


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


def _add(node: LexborNode | None, tags: _readers.HtmlTags, trees: Builder) -> None:
    """An element that no tag of its own has opened has the line of the element before it."""
    following: list[LexborNode | None] = []  # the next sibling of each open element
    tag, line, text = -1, 1, ""
    while node is not None or following:
        if node is not None and not node.is_element_node:
            if trees.values:
                text += node.text_content or ""
            node = node.next
            continue
        if text:
            trees.value(_STRAY_MARK.sub("", text) if _MARK in text else text, line)
            text = ""
        if node is None:
            trees.close()
            node = following.pop()
            continue
        name, attributes = node.tag or "", node.attributes
        if (mark := attributes.pop(_MARK, None)) and mark.isdecimal() and len(mark) < 10:
            line = tags.line(tag := int(mark))
        elif tags.is_named(tag + 1, name):  # a formatting tag, which has no mark
            line = tags.line(tag := tag + 1)
        trees.open(name, line)
        for key, value in attributes.items():
            trees.leaf(f"@{key}", line, value or "")
        following.append(node.next if following else None)
        node = _content(node) if name == "template" else node.first_child


def _content(template: LexborNode) -> LexborNode | None:
    """What a template holds is kept apart from the document."""
    if template.first_child is None:
        for fragment in template.template_fragments():
            return fragment.first_child
    return template.first_child


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"html": Html}
