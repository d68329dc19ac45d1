"""JSON and JSON Lines, parsed by yyjson a slice at a time."""

import re
from collections.abc import Iterable, Iterator

from numpy.typing import ArrayLike

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Head, Loader, Source
from treemine_plugins.loaders._compiled import _readers, stream
from treemine_plugins.loaders._spans import _spans

_COMMENTS = r"(?:[\s\ufeff]|(?:#|//).*|/\*(?s:.*?)\*/)*+"
_SCALAR = r"-?\d[\d.eE+-]*|true|false|null|NaN|-?Infinity"
_START = re.compile(rf'{_COMMENTS}(\{{|\[\s*([\[\]{{"/]|({_SCALAR})\s*[,\]]))')
_NEXT_RECORD = re.compile(rf"{_COMMENTS}[\[{{]")
_SLICE = 1 << 16  # the size at which a slice of a large value is cut
_GLANCE = 1 << 16  # how far beyond a line's end the next record is looked for


class Json:
    """JSON: a key is a node, an array repeats its key, and a top-level array holds the trees."""

    suffixes: tuple[str, ...] = (".json",)
    domain = Domain("records", "record")
    _split = True

    def __init__(self, root: str = "record") -> None:
        """`root` labels each tree's root, which JSON leaves unnamed."""
        self._root = str(root)

    def recognise(self, head: str) -> float:
        return 0.7 if _START.match(head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            root = self._root.encode(errors="replace")
            reader = _readers.JsonReader(nodes, root, self._split, _SLICE)
            for chunk in source.utf8():
                reader.feed(chunk, False)
                what = "a string" if reader.in_string() else "a string or comment"
                source.check_size(*reader.held(), what)
                yield
            reader.feed(b"", True)

        stream(source, trees, parse)

    def spans(self, text: bytes) -> ArrayLike:
        return _spans.json(text, self._split)


class JsonLines(Json):
    """JSON Lines: as JSON, but each line is one tree, even if it is an array."""

    suffixes = (".jsonl", ".ndjson")
    _split = False

    def recognise(self, head: str) -> float:
        if not (start := _START.match(head)):
            return 0
        if start[1] == "{":
            return 0.6
        # One array of records is JSON, whatever the file is called. A .json file is so in any case.
        chunks: Iterable[str] = [head]
        if isinstance(head, Head) and not re.search(r"(?i)\.json(\.(gz|bz2|xz))*$", head.name):
            chunks = head.whole()
        return 0.75 if _second_record(chunks, start.start(1)) else 0


def _second_record(chunks: Iterable[str], start: int) -> bool:
    """Whether the line that holds `start`, however long, ends an array and a record follows it."""
    last, after = "", None  # the line's last character that is not blank; the text beyond the line
    for chunk in chunks:
        text, start = chunk[start:], max(0, start - len(chunk))
        if after is None:
            line, newline, text = text.partition("\n")
            last = line.rstrip()[-1:] or last
            if not newline:
                continue
        after = (after or "") + text
        if last != "]" or len(after) > _GLANCE:
            break
    return last == "]" and bool(_NEXT_RECORD.match(after or ""))


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"json": Json, "jsonl": JsonLines}
