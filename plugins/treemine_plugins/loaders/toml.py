"""TOML, by JSON's rules."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Loader, Nested, Source
from treemine_plugins.loaders._whole import whole_text

KeyPath = tuple[str | int, ...]  # a number is that of a table in an array of tables

_NOT_TOML = re.compile(r"\s*[<{(]")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\]|\\.)*+"|'[^']*+\''''
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|[\[\]{{}}=\n]", re.DOTALL)
_BARE_KEY = re.compile(r"[\w.-]+")


class Toml:
    """TOML: as JSON, with a tree for each file."""

    suffixes = (".toml",)
    domain = Domain("records", "document")
    last_resort = replaceable = True

    def __init__(self, root: str = "record") -> None:
        """`root` labels each tree's root, which TOML leaves unnamed."""
        self._root = str(root)

    def recognise(self, head: str) -> float:
        return 0 if _NOT_TOML.match(head) else 0.5

    def read(self, source: Source, trees: Builder) -> None:
        text = whole_text(source)
        try:
            if document := tomllib.loads(text, parse_float=Decimal):
                _add(document, (), 1, _lines(text), Nested(trees, self._root))
        except RecursionError:
            raise source.error(1, "it is nested too deeply") from None
        except tomllib.TOMLDecodeError as error:
            place = _PLACE.search(str(error))
            line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
            cause = f"not valid TOML: {_PLACE.sub('', str(error))}"
            if "\xa0" in text.split("\n")[line - 1]:
                cause += "; the line has a no-break space (U+00A0), which is not a blank"
            raise source.error(line, cause) from None


def _add(value: Any, path: KeyPath, line: int, lines: dict[KeyPath, int], nested: Nested) -> None:
    """What is inside an inline table or an array has the line of its key."""
    line = lines.get(path, line)
    if isinstance(value, dict):
        nested.feed([("start_map", None)], line)
        for key, member in value.items():
            nested.feed([("map_key", key)], line)
            _add(member, (*path, key), line, lines, nested)
        nested.feed([("end_map", None)], line)
    elif isinstance(value, list):
        nested.feed([("start_array", None)], line)
        for number, member in enumerate(value, 1):
            _add(member, (*path, number), line, lines, nested)
        nested.feed([("end_array", None)], line)
    else:
        nested.feed(
            [("scalar", value.isoformat() if isinstance(value, date | time) else value)], line
        )


def _lines(text: str) -> dict[KeyPath, int]:
    """The line on which each key is first written, which `tomllib` does not tell."""
    lines: dict[KeyPath, int] = {}
    tables = Counter[KeyPath]()  # how many each array of tables has so far
    table: KeyPath = ()
    for line, start in _statements(text):
        header = start.startswith("[")
        path, keys = () if header else table, _keys(start.strip("[] \t"))
        for depth, key in enumerate(keys, 1):
            path = (*path, key)
            if start.startswith("[[") and depth == len(keys):
                tables[path] += 1
            if tables[path]:
                path = (*path, tables[path])
            lines.setdefault(path, line)
        if header:
            table = path
    return lines


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """The line and the text of each `[header]`, and of each key before its `=`, in valid TOML."""
    line, start, depth, in_value = 1, 0, 0, False
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if not depth and token[0] == "\n":
            start, in_value = token.end(), False
        elif not depth and not in_value and token[0] in "=]":
            yield line, text[start : token.end()].strip("= \t")
            in_value = True
        line += token[0].count("\n")


def _keys(dotted: str) -> list[str]:
    if _BARE_KEY.fullmatch(dotted):
        return dotted.split(".")
    keys, table = [], tomllib.loads(f"{dotted} = {{}}")
    while table:
        ((key, table),) = table.items()
        keys.append(key)
    return keys


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"toml": Toml}
