"""Penn-style brackets: `(S (NP (DT the) (NN dog)) (VP (VBZ barks)))`."""

import re
from collections.abc import Iterator

from numpy.typing import ArrayLike

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Loader, Source, Span, Word
from treemine_plugins.loaders._compiled import _readers, passages, stream
from treemine_plugins.loaders._spans import _spans

_COMMENT = r"\s*(?:#|;|%|//|\*x\*|<).*\n"  # the last two head and wrap treebank files
_FAILED = r"\s*(?:\(\s*(?:[^\s(),]+\s*)?(?:\(\s*\)\s*)?\)(?![,:;])|SENTENCE_SKIPPED_OR_UNPARSABLE)"
_TREE = r"\s*\(\s*(?:\(\s*)?[^\s(),]++(?:\s*\(|\s+[^\s()]+\s*\)(?![,:;]))"
_START = re.compile(rf"(?:{_COMMENT}|{_FAILED})*+{_TREE}")
_WORD = rb"(?:\\[()](?=\S)|[^\s()])+"
_TOKEN = re.compile(rb"\(\s*(?:-NONE-\s+)?%b|(?P<word>%b)" % (_WORD, _WORD))
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}


class Penn:
    """Penn-style brackets: a bracket is a node, and a word is a value."""

    suffixes = (".mrg", ".ptb", ".penn", ".psd", ".parse")
    domain = Domain("sentences", "sentence", ordered=True)

    def recognise(self, head: str) -> float:
        return 0.8 if _START.match(head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            reader = _readers.PennReader(nodes)
            for passage in passages(source):
                reader.feed(*passage)
                yield
            reader.finish()
            count, line = reader.failed_parses()
            if count:
                source.warn(f"left out {count:,} empty parse(s), the first on line {line}")

        stream(source, trees, parse)

    def spans(self, text: bytes) -> ArrayLike:
        return _spans.penn(text)

    def words(self, text: bytes, tree: Span) -> Iterator[Word]:
        """The sentence, without the empty elements that stand for no word."""
        for token in _TOKEN.finditer(text, tree.start, tree.end):
            if token["word"]:
                word = token["word"].decode(errors="replace")
                yield Word(token.start("word"), _BRACKETS.get(word, word))


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"penn": Penn}
