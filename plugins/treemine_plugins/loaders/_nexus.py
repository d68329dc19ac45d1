"""The blocks and commands of NEXUS. The trees in them are Newick, and go to its reader."""

import re
from itertools import groupby

from treemine.reading import Source
from treemine_plugins.loaders._compiled import _readers

# A quoted word ends on its line. An apostrophe inside a word, as in 5'UTR, opens none.
_QUOTED = rb"""'(?:[^'\n]|'')*+'|"[^"\n]*+"(?![^\s,;=\[])"""
_WORD = rb"(?<!\xc2)(?:[^\s\[,;=\xc2]++|\xc2(?!\xa0))++"  # a no-break space ends it too
_TOKEN = re.compile(rb"%b|[\[,;=]|%b" % (_QUOTED, _WORD))
_TO_NEXT_MARK = re.compile(rb"(?:[^\[;'\"]++|(?<![^\s,=\]])(?:%b)|['\"])*+" % _QUOTED)
_NOTE = re.compile(rb"#(?!nexus).*", re.IGNORECASE)
_BRACKET = re.compile(rb"[\[\]]")
_TREE = (b"tree", b"utree")
_WANTED = {
    b"taxa": (b"title", b"taxlabels"),
    b"trees": (b"link", b"translate", *_TREE),
}


class Commands:
    """Reads NEXUS a passage at a time. Of other blocks and commands it finds only the end."""

    def __init__(self, source: Source, reader: _readers.NewickReader) -> None:
        self._source, self._reader = source, reader
        self._block = b""  # the name of the one that is open
        self._words: list[bytes] = []  # of the command under way, as written
        self._size = self._line = 0  # of that command
        self._skipping = self._in_tree = False  # the rest of it is unwanted; is Newick
        self._comments = self._comment_line = 0  # the square brackets that are open
        self._title = b""  # of the latest TAXA block
        self._taxa: dict[bytes, int] = {}  # the reader's number for each, by title, the latest last
        self._linked = 0  # that of this TREES block's taxa; 0 for none
        self._table: dict[bytes, bytes] = {}  # its TRANSLATE
        self._has_trees = False
        self._overran = False  # an open comment or quote in this command has passed a ';'

    def feed(self, passage: bytes, line: int) -> None:
        at = 0
        while 0 <= at < len(passage):
            start = at
            if self._in_tree:
                at = self._reader.feed_tree(passage, at, line)
                self._in_tree, self._has_trees = at < 0, self._has_trees or at >= 0
            elif self._comments:
                at = self._pass_comment(passage, at)
            else:
                if self._skipping and (skipped := _TO_NEXT_MARK.match(passage, at)):
                    at = skipped.end()
                if not (token := _TOKEN.search(passage, at)):
                    return
                line, start = line + passage.count(b"\n", start, token.start()), token.start()
                # People's notes start with #. The format's own first word may have more beside it.
                note = not self._words and _NOTE.match(passage, start)
                at = (note or token).end()
                self._take(token[0], line)
            line += passage.count(b"\n", start, at)
            if self._in_tree or self._comments:
                self._overran |= b";" in passage[start : at if at >= 0 else None]

    def finish(self) -> None:
        """A chain that is still being written has no END, and may stop anywhere in a tree."""
        cut = self._in_tree or (self._block == b"trees" and self._words[:1] and not self._ending())
        if self._in_tree and self._overran:
            self._reader.finish()  # which names what was left open
        if self._comments and (self._overran or not cut):
            raise self._source.error(
                self._comment_line, "the comment that starts here is never closed"
            )
        if cut and not self._has_trees:
            raise self._source.error(self._line, "no ';' ends this command: is the file cut short?")
        if cut:
            self._source.warn(f"left out the last tree, on line {self._line}, as no ';' ends it")

    def _ending(self) -> bool:
        return self._words[0].lower() in (b"end", b"endblock")

    def _pass_comment(self, passage: bytes, at: int) -> int:
        for bracket in _BRACKET.finditer(passage, at):
            self._comments += 1 if bracket[0] == b"[" else -1
            if not self._comments:
                return bracket.end()
        return len(passage)

    def _take(self, token: bytes, line: int) -> None:
        if token == b"[":
            self._comments, self._comment_line = 1, line
        elif token == b";":
            if self._words and not self._skipping:
                self._carry_out(self._words[0].lower(), self._words[1:])
            self._words, self._skipping = [], False
        elif not self._words:
            self._start(token, line)
        elif token == b"=" and self._words[0].lower() in _TREE:
            self._words, self._in_tree = [], True
        else:
            self._size += len(token)
            self._source.check_size(self._size, self._line, "a command")
            self._words.append(token)

    def _start(self, word: bytes, line: int) -> None:
        if (name := word.lower()).startswith(b"#"):
            return
        self._words, self._size, self._line = [word], 0, line
        self._overran = False
        wanted = (b"begin", b"end", b"endblock", *_WANTED.get(self._block, ()))
        self._skipping = name not in wanted
        if name in _TREE and not self._block:
            raise self._source.error(
                line, "a tree stands outside every block: is BEGIN TREES missing?"
            )
        if self._block == b"trees" and name.startswith(b"("):
            raise self._source.error(line, "a tree must start with TREE, a name and '='")

    def _carry_out(self, command: bytes, words: list[bytes]) -> None:
        if command in _TREE:
            raise self._source.error(self._line, "a tree must start with TREE, a name and '='")
        if command == b"title":
            self._title = _key(words)
        elif command == b"taxlabels":
            self._taxa.pop(self._title, None)
            labels = [_unquoted(word) for word in words if word != b","]
            self._taxa[self._title] = self._reader.declare_taxa(labels)
        elif command == b"link":
            for at, word in enumerate(words):
                if word.lower() == b"taxa":
                    self._linked = self._taxa.get(_key(words[at + 2 : at + 3]), self._linked)
        elif command == b"translate":
            self._table = self._translation(words)
        else:
            self._block = _key(words) if command == b"begin" else b""
            self._title, self._table = b"", {}
            self._linked = next(reversed(self._taxa.values()), 0)
        if self._block == b"trees":
            self._reader.translate(self._linked, self._table)

    def _translation(self, words: list[bytes]) -> dict[bytes, bytes]:
        table: dict[bytes, bytes] = {}
        for comma, entry in groupby(words, lambda word: word == b","):
            if comma:
                continue
            token, *name = map(_unquoted, entry)
            # A name may lack its quotes, as long as it does not seem to run into the next entry.
            if (
                not name
                or token in table
                or any(word.isdigit() or word == b"=" for word in name[1:])
            ):
                shown = b" ".join([token, *name]).decode()[:40]
                cause = f"{shown!r} in TRANSLATE is not one new token and one name"
                raise self._source.error(self._line, f"{cause}: is a ',' or a quote missing?")
            table[token] = b" ".join(name)
        return table


def _unquoted(word: bytes) -> bytes:
    if len(word) > 1 and word[0] == word[-1] and word[0] in b"'\"":
        return word[1:-1].replace(b"''", b"'")
    return word


def _key(words: list[bytes]) -> bytes:
    """The name of a block, or a title. In NEXUS case does not count, and `_` is a blank."""
    return b" ".join(map(_unquoted, words)).lower().replace(b"_", b" ")
