"""CoNLL-U, the format of Universal Dependencies, through the `conllu` library."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from treemine import ConfigError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Source

_LABELS = ("form", "lemma", "upos", "xpos", "feats", "deprel")
_START = re.compile(r"(?:\s|#.*)*+1(-\d+)?((\t|  +)[^\t\n]+?){7}")
_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)")


class Conllu:
    """CoNLL-U: a sentence is a tree, a word is a node below its head, and its form is a value."""

    suffixes = (".conllu", ".conllup", ".conll", ".conllx")

    def __init__(self, label: str = "upos") -> None:
        """`label` names the column that labels a word, or several, as in `deprel+upos`."""
        self._columns = str(label).lower().split("+")
        if not set(self._columns) <= set(_LABELS):
            raise ConfigError(f"label={label}: choose from {', '.join(_LABELS)}, joined by +")

    def recognise(self, head: str) -> float:
        return 0.85 if _START.match(head) or _COLUMNS.match(head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        for words in self._sentences(source):
            lines = [line for line, _ in words]
            parents = []
            for line, word in words:
                head = word["head"]
                if head is None or not 0 <= head <= len(words):
                    given = "_" if head is None else head
                    raise source.error(line, f"the head, {given}, is no word of the sentence")
                parents.append(head - 1)
            labels = [":".join(word[column] for column in self._columns) for _, word in words]
            trees.add(parents, labels, lines, [word.get("form", "") for _, word in words])

    def _sentences(self, source: Source) -> Iterator[list[tuple[int, dict[str, Any]]]]:
        """The words of each, with their lines. Ranges (`1-2`) and empty nodes (`1.1`) are none."""
        from conllu.exceptions import ParseException
        from conllu.parser import DEFAULT_FIELD_PARSERS, DEFAULT_FIELDS, parse_line

        fields = list(DEFAULT_FIELDS)
        parsers = dict.fromkeys(fields, lambda columns, at: columns[at].strip())
        parsers |= {key: DEFAULT_FIELD_PARSERS[key] for key in ("id", "head")}
        words: list[tuple[int, dict[str, Any]]] = []
        for line, text in source.lines():
            if not (text := text.strip()) or text.startswith("#"):
                if named := _COLUMNS.match(text):
                    fields = named[1].lower().split()
                continue
            try:
                word = parse_line(text, fields, parsers)
            except (ParseException, ValueError) as error:
                raise source.error(line, f"not a line of CoNLL-U: {str(error)[:120]}") from None
            for column in chain(["id", "head"], self._columns):
                if column not in word:
                    raise source.error(line, f"the line has no {column.upper()} column")
            if isinstance(word["id"], tuple):
                continue
            # Numbers part the sentences, so a blank line too many or too few does no harm.
            if word["id"] == 1 and words:
                yield words
                words = []
            if word["id"] != len(words) + 1:
                raise source.error(line, f"word {word['id']} stands where {len(words) + 1} should")
            words.append((line, word))
        if words:
            yield words


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"conllu": Conllu}
