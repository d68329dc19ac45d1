"""What comes before an XML document's root, of which only the entities matter."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from html.entities import html5
from xml.parsers import expat

from treemine import InputError
from treemine.reading import Source

MAX_NESTING_ENTITIES = 2000  # expat recurses once for each entity inside another
_PREDEFINED = {"amp", "lt", "gt", "quot", "apos"}
_REFERENCE = re.compile(r"[&%][^#\s;&%]+;")
_DECLARATION = re.compile(rb"(?:\s|\xef\xbb\xbf|<!--(?>.*?-->))*+(?:<\?xml\s[^>]*>)?", re.DOTALL)
_IN_LITERAL = {ord(char): f"&#{ord(char)};" for char in '&%"\n\r'}
_IN_TEXT = {ord(char): f"&#{ord(char)};" for char in "&<"}
_CAUSES = {  # by expat's `enum XML_Error`
    4: "not well-formed XML: a stray or forbidden character (write & as &amp;, < as &lt;)",
    11: "an entity that neither HTML nor a DTD in or beside the file defines",
    43: "its entities expand past the limit of 100 times the text (an entity bomb?)",
}


class _RootFoundError(Exception):
    """Stops the parser."""


class Prolog:
    """Reads entities from the DOCTYPE, and from a DTD in the document's folder. Nothing else."""

    def __init__(self, source: Source, line: int) -> None:
        self._source, self._line = source, line
        self._entities: dict[str, str | None] = {}  # None for an external one
        self._nesting = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        self._parser.UseForeignDTD(True)  # lets HTML's entities pass in the root's attributes
        self._parser.EntityDeclHandler = self._declare
        self._parser.ExternalEntityRefHandler = self._read_dtd
        self._parser.StartElementHandler = self._stop
        self._parsers = [self._parser]
        self._root: int | None = None

    def length(self, data: bytes, final: bool) -> int | None:
        """The number of bytes before the root, or None if `data` does not reach it."""
        # People put blank lines and comments before the declaration, and its encoding is spent.
        skipped = found.end() if (found := _DECLARATION.match(data)) else 0
        self._line += data.count(b"\n", 0, skipped)
        if final and not data[skipped:].strip():
            return len(data)
        try:
            with suppress(_RootFoundError):
                self._parser.Parse(data[skipped:], final)
        except expat.ExpatError as error:
            raise self._source.error(self._line + error.lineno - 1, explain(error.code)) from None
        return None if self._root is None else skipped + self._root

    def doctype(self, text: bytes | None) -> bytes:
        """A DOCTYPE on one line that declares these entities and then HTML's.

        Given the whole of the document's `text`, it leaves out HTML's if none can be needed.
        """
        needed = text is None or self._nesting or re.search(rb"&(?!#|amp;|[lg]t;|quot;)", text)
        own = _declarations(self._entities.items())
        return b"<!DOCTYPE _ [" + own + (_html() if needed else b"") + b"]>"

    def _stop(self, *_: object) -> None:
        self._root = self._parser.CurrentByteIndex
        raise _RootFoundError

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        self._nesting += bool(value and _REFERENCE.search(value))
        if self._nesting > MAX_NESTING_ENTITIES:
            cause = f"over {MAX_NESTING_ENTITIES:,} entities refer to others, which is the limit"
            raise self._source.error(self._line + self._parser.CurrentLineNumber - 1, cause)
        if not is_parameter:
            self._entities.setdefault(name, value)

    def _read_dtd(self, context: str | None, _: object, address: str | None, __: object) -> int:
        local = address and address.lower().endswith((".dtd", ".ent")) and len(self._parsers) < 8
        dtd = self._source.beside(address) if address and local else None
        self._parsers.append(self._parsers[-1].ExternalEntityParserCreate(context))
        try:
            self._parsers[-1].Parse(dtd or b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            # Nothing is lost by going on: an entity that this leaves undefined is refused.
            self._source.warn(f"its DTD {address} is read only up to a fault ({error})")
        finally:
            self._parsers.pop()
        return 1


def explain(fault: int) -> str:
    """Expat's error code in a user's words. Its own wording differs between versions."""
    return _CAUSES.get(fault) or f"not well-formed XML: {expat.ErrorString(fault)}"


def _declarations(entities: Iterable[tuple[str, str | None]]) -> bytes:
    return "".join(
        f'<!ENTITY {name} SYSTEM "{name}">'
        if value is None
        else f'<!ENTITY {name} "{value.translate(_IN_LITERAL)}">'
        for name, value in entities
        if name not in _PREDEFINED
    ).encode()


@cache
def _html_texts() -> dict[str, str]:
    return {name[:-1]: text for name, text in html5.items() if name.endswith(";")}


@cache
def _html() -> bytes:
    return _declarations((name, text.translate(_IN_TEXT)) for name, text in _html_texts().items())
