"""JSON and JSON Lines, streamed through ijson."""

import re
from collections.abc import Iterator
from typing import Any

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Nested, Source

_COMMENTS = r"(?:\s|(?:#|//).*|/\*(?s:.*?)\*/)*+"
_START = re.compile(_COMMENTS + r'(\{|\[\s*([\[\]{"/]|(-?\d[\d.eE+-]*|true|false|null)\s*[,\]]))')
_STRING_OR_EXTRA = re.compile(r'("(?:[^"\\]|\\.)*+")|(NaN|-?Infinity)')
_PIECE = 1 << 16


class Json:
    """JSON: a key is a node, an array repeats its key, and a top-level array holds the trees."""

    suffixes: tuple[str, ...] = (".json",)
    _split, _likelihood = True, 0.7

    def __init__(self, root: str = "record") -> None:
        """`root` labels each tree's root, which JSON leaves unnamed."""
        self._root = str(root)

    def recognise(self, head: str) -> float:
        return self._likelihood if _START.match(head) else 0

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
                if events:
                    if not nested.depth and not events[0][0].startswith("start"):
                        raise source.error(line, "a record must be an object or an array")
                    nested.feed(events, line)
                    events.clear()
                    quiet = 0
                elif not piece.isspace() or nested.depth:
                    quiet += len(piece)
                    source.check_size(quiet, line, "a string")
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
    _split, _likelihood = False, 0.6

    def recognise(self, head: str) -> float:
        arrays = re.match(r"\s*\[.*\]\s*\n\s*\[.*\]\s*(\n|$)", head)
        return 0.75 if arrays and _START.match(head) else super().recognise(head)


def _pieces(source: Source) -> Iterator[tuple[int, str]]:
    """The text line by line, a long line in parts, with what Python adds to JSON made valid."""
    line, held, fresh = 1, "", True  # `fresh`: `held` starts its line
    for chunk in source.chunks():
        *whole, held = (held + chunk).split("\n")
        for text in whole:
            if piece := _cleaned(text, fresh):
                yield line, piece + "\n"
            elif not fresh:
                yield line, "\n"
            line, fresh = line + 1, True
        if len(held) > _PIECE and (cut := _last_cut(held)):
            yield line, _cleaned(held[:cut], fresh) or " "
            held, fresh = held[cut:], False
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
    if "NaN" in text or "Infinity" in text:
        return _STRING_OR_EXTRA.sub(lambda found: found[1] or f'"{found[2]}"', text)
    return text


def _cause(error: Exception) -> str:
    message = error.args[0] if error.args and isinstance(error.args[0], bytes) else str(error)
    text = message.decode(errors="replace") if isinstance(message, bytes) else message
    return re.sub(r"^(parse|lexical) error: ", "", text.partition("\n")[0]).rstrip(".")


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"json": Json, "jsonl": JsonLines}
