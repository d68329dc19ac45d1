"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from treemine import ConfigError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Head, Loader, Source, Span, Word
from treemine_plugins.loaders._compiled import _readers, passages, stream

_LABELS = ("form", "lemma", "upos", "xpos", "feats", "deprel", "side")
_STAND_INS = ("UPOS", "XPOS", "DEPREL", "LEMMA", "FORM")  # for an empty column, the best first
_START = re.compile(r"(?:\s|#.*)*+(1(-\d+)?|0\.1)((\t[^\t\n]*+){7}|(  +[^\t\n]+?){7})")
_COLUMNS = re.compile(r"#\s*global\.columns\s*=")
_RELATION = re.compile(r"^\d+(\t[^\t\n]*){6}\t[^_\s]", re.MULTILINE)
_FORM_COLUMN = re.compile(rb"#\s*global\.columns\s*=(.*?)\bFORM\b", re.IGNORECASE)
_NEW_DOCUMENT = re.compile(rb"#[ \t]*newdoc\b(?:[ \t_]*id)?[ \t=]*(.*)")
_FIRST_WORD = re.compile(rb"(?:\xef\xbb\xbf)?[ \t]*1[ \t]")
_ROW = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*(?P<id>\d+)(?:-(?P<to>\d+))?[ \t].*", re.MULTILINE)


class Conllu:
    """CoNLL-U: a sentence is a tree, a word is a node below its head, and its form is a value."""

    suffixes = (".conllu", ".conllup", ".conll", ".conllx")
    domain = Domain("sentences", "sentence")

    def __init__(self, label: str = "upos") -> None:
        """`label` names the column that labels a word, or several, as in `deprel+upos+side`.

        `side` is where the word stands: `left` or `right` of its head, or `root`.
        """
        if not set(str(label).lower().split("+")) <= set(_LABELS):
            raise ConfigError(f"label={label}: choose from {', '.join(_LABELS)}, joined by +")
        self._parts = str(label).upper().split("+")

    def recognise(self, head: str) -> float:
        return 0.85 if _START.match(head) or _COLUMNS.match(head) else 0

    def suggest(self, paths: Sequence[Path], heads: Sequence[Head]) -> dict[str, str]:
        """Label words by their relations, where the files have those."""
        own = [head for head in heads if _START.match(head)]
        return {"label": "deprel"} if own and all(map(_RELATION.search, own)) else {}

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            reader = _readers.ConlluReader(nodes, self._parts)
            for passage in passages(source):
                reader.feed(*passage)
                source.documents += _documents(source.name, *passage)
                yield
            reader.finish()
            self._warn_of_blanks(source, reader.words(), reader.filled(), trees.values)

        stream(source, trees, parse)

    def words(self, text: bytes, tree: Span) -> Iterator[Word]:
        """The sentence that has the root's line, spaced as its MISC column and its ranges say."""
        named = _FORM_COLUMN.search(text, 0, 1 << 12)
        column = len(named[1].split()) if named else 1
        start = text.rfind(b"\n", 0, tree.end) + 1
        while start and not _FIRST_WORD.match(text, start):
            start = text.rfind(b"\n", 0, start - 1) + 1
        start = text.rfind(b"\n", 0, max(0, start - 1)) + 1 if start else 0  # a range may be there
        last, token_end, token_spaced = 0, 0, True
        for row in _ROW.finditer(text, start):
            number, spaced = int(row["id"]), b"SpaceAfter=No" not in row[0]
            if row["to"]:
                token_end, token_spaced = int(row["to"]), spaced
            elif number == last + 1:
                cells = re.split(rb"\t" if b"\t" in row[0] else rb"  +", row[0].strip())
                form = b"".join(cells[column : column + 1]).decode(errors="replace")
                spaced = spaced and number >= token_end and (number > token_end or token_spaced)
                yield Word(row.start(), form, spaced)
                last = number
            elif last:
                return

    def _warn_of_blanks(
        self, source: Source, words: int, filled: dict[str, int], values: bool
    ) -> None:
        """`filled` has, for each column, the number of words that have more than `_` in it."""
        # Many words have no features, so only having none at all makes that column blank.
        blank = {
            column: "every word" if not count else "most words"
            for column, count in filled.items()
            if 2 * count < words and (column != "FEATS" or not count)
        }
        if unfit := [part for part in self._parts if part in blank]:
            kept = [part for part in self._parts if part not in blank]
            other = [column for column in _STAND_INS if column not in [*blank, *kept]][:1]
            fitting = [new for part in self._parts for new in (other if part in blank else [part])]
            label = "+".join(dict.fromkeys(fitting)).lower()
            advice = f"; try dataset.options.label={label} (label= in Python)" if label else ""
            source.warn(f"the {unfit[0]} of {blank[unfit[0]]} is _{advice}")
        if values and "FORM" in blank:
            advice = "dataset.values=false leaves them out (values= in Python)"
            source.warn(f"the FORM of {blank['FORM']} is _, and so is its value; {advice}")


def _documents(file: str, passage: bytes, line: int) -> Iterator[tuple[int, str]]:
    """The line and the name of each `# newdoc` in a passage that starts on `line`."""
    at = 0
    for comment in _NEW_DOCUMENT.finditer(passage) if b"newdoc" in passage else ():
        line, at = line + passage.count(b"\n", at, comment.start()), comment.start()
        if not passage[passage.rfind(b"\n", 0, at) + 1 : at].strip():
            yield line, comment[1].decode(errors="replace").strip() or f"{file}, line {line}"


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"conllu": Conllu}
