"""JSON and JSON Lines, streamed through ijson."""

import re
from collections.abc import Iterator
from typing import Any

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Nested, Source

_COMMENTS = r"(?:\s|(?:#|//).*|/\*(?s:.*?)\*/)*+"
_START = re.compile(_COMMENTS + r'(\{|\[\s*([\[\]{"/]|(-?\d[\d.eE+-]*|true|false|null)\s*[,\]]))')
_HUGE = re.compile(r"(?<![\d.eE+-])-?\d{640}[\d.eE+-]*")  # more digits than `int` may take
_STRING_OR_EXTRA = re.compile(rf'("(?:[^"\\]++|\\.)*+"?)|(NaN|-?Infinity|{_HUGE.pattern})')
_TWO_ARRAYS = re.compile(rf"\[.*\][ \t]*\n{_COMMENTS}\[")
_PIECE = 1 << 16


class Json:
    """JSON: a key is a node, an array repeats its key, and a top-level array holds the trees."""

    suffixes: tuple[str, ...] = (".json",)
    _split = True

    def __init__(self, root: str = "record") -> None:
        """`root` labels each tree's root, which JSON leaves unnamed."""
        self._root = str(root)

    def recognise(self, head: str) -> float:
        return 0.7 if _START.match(head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        import ijson  # type: ignore[import-untyped]

        nested = Nested(trees, self._root, split=self._split)
        events: list[tuple[str, Any]] = ijson.sendable_list()
        parser = ijson.basic_parse_coro(events, multiple_values=True, allow_comments=True)
        line = start = quiet = 0
        try:
            for line, piece in _pieces(source):
                start = start if nested.depth else line
                parser.send(piece.encode(errors="surrogatepass"))
                quiet = 0 if events else quiet + len(piece)
                source.check_size(quiet, line, "a string or comment")
                nested.feed(events, line)
                events.clear()
            if nested.depth:
                raise source.error(start, "what starts here is never closed: is it cut short?")
            if start:
                parser.send(b" {}")  # shows that no string or comment was left open
                if not events:
                    raise source.error(line, "the file ends inside a string or comment")
        except (ijson.JSONError, UnicodeError, ArithmeticError) as error:
            since = f" (in what starts on line {start})" if start < line else ""
            raise source.error(line, f"not valid JSON: {_cause(error)}{since}") from None


class JsonLines(Json):
    """JSON Lines: as JSON, but each line is one tree, even if it is an array."""

    suffixes = (".jsonl", ".ndjson")
    _split = False

    def recognise(self, head: str) -> float:
        if not (start := _START.match(head)):
            return 0
        if start[1] == "{":
            return 0.6
        # One array of records is JSON, whatever the file is called.
        return 0.75 if _TWO_ARRAYS.match(head, start.start(1)) else 0


def _pieces(source: Source) -> Iterator[tuple[int, str]]:
    """The text line by line, a long line in parts, with what Python adds to JSON made valid."""
    line, held, fresh, patience = 1, "", True, _PIECE  # `fresh`: `held` starts its line
    for chunk in source.chunks():
        held += chunk
        if "\n" in chunk:
            *whole, held = held.split("\n")
            for text in whole:
                if (piece := _cleaned(text, fresh)) or not fresh:
                    yield line, piece + "\n"
                line, fresh = line + 1, True
        if len(held) > patience:
            if cut := _last_cut(held):
                yield line, _cleaned(held[:cut], fresh) or " "
                held, fresh = held[cut:], False
            patience = max(_PIECE, 2 * len(held))
        source.check_size(len(held), line, "a string")
    if piece := _cleaned(held, fresh):
        yield line, piece + "\n"


def _last_cut(text: str) -> int:
    """The end of the last string or punctuation that is whole."""
    found = re.match(r'(?:[^"\[\]{},#]*+(?:"(?:[^"\\]++|\\.)*+"|[\[\]{},]))*+', text)
    return found.end() if found else 0


def _cleaned(text: str, fresh: bool) -> str:
    if fresh and (text := text.lstrip(" \t\ufeff\x1e")).startswith("#"):
        return ""
    if "NaN" in text or "Infinity" in text or (len(text) >= 640 and _HUGE.search(text)):
        return _STRING_OR_EXTRA.sub(lambda found: found[1] or f'"{found[2]}"', text)
    return text


def _cause(error: Exception) -> str:
    if isinstance(error, ArithmeticError):
        return "a number is out of range"
    message = error.args[0] if error.args and isinstance(error.args[0], bytes) else str(error)
    text = message.decode(errors="replace") if isinstance(message, bytes) else message
    return re.sub(r"^(parse|lexical) error: ", "", text.partition("\n")[0]).rstrip(".")


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"json": Json, "jsonl": JsonLines}
