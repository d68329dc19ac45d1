"""Newick: `((human:0.1,chimp:0.1)ape,mouse);`."""

import re
from collections.abc import Iterator

from treemine import ConfigError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Source

# A quoted name, a bare one (which may hold spaces and apostrophes), or one character.
_TOKEN = re.compile(
    r"""'(?:\\'(?![,:;)])|[^']|'')*+'|"[^"]*"(?=\s*[,:;)\[])|[^\s()\[\],:;'][^()\[\],:;]*|\S""",
)
_BRACKET = re.compile(r"[\[\]]")
_START = re.compile(r"(?:\s|#.*|\[[^\]]*\])*+\((?:[^();]|\()*?[,:]|(?:\s|#.*)*+\(.*\)[^()]*;")
_LENGTH = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|nan|inf", re.IGNORECASE)
_UNNAMED = "clade"


class Newick:
    """Newick: a clade is a node, labelled `clade` if it has no name; its length is a value."""

    suffixes = (".nwk", ".newick", ".nw", ".nhx", ".tre", ".treefile", ".dnd")

    def __init__(self, inner_names: bool = True) -> None:
        """Without `inner_names`, only leaves keep theirs: for trees with support values inside."""
        if not isinstance(inner_names, bool):
            raise ConfigError(f"inner_names must be true or false, not {inner_names!r}")
        self._inner_names = inner_names

    def recognise(self, head: str) -> float:
        return 0.5 if _START.match(head[:4096]) else 0

    def read(self, source: Source, trees: Builder) -> None:
        tree, depth = None, 0
        for line, token in _tokens(source):
            tree = tree or _Tree(source, line, self._inner_names)
            if token == ";":
                tree.add_to(trees, line)
                tree = None
            else:
                tree.take(token, line)
                depth += (token == "(") - (token == ")")
                trees.check_depth(depth, line)
        if tree:
            tree.add_to(trees, line, ended=False)


class _Tree:
    """One tree, held until its end, as a node's name follows its children."""

    def __init__(self, source: Source, line: int, inner_names: bool) -> None:
        self._source, self._inner_names = source, inner_names
        self._parents, self._labels, self._lines, self._lengths = [-1], [_UNNAMED], [line], [""]
        self._node, self._last = 0, "start"  # `_last`: start, ")", name, ":" or length

    def take(self, token: str, line: int) -> None:
        node, last = self._node, self._last
        if token == "(" and last == "start":
            self._start(node, line)
        elif token == "," and self._parents[node] >= 0:
            self._start(self._parents[node], line)
        elif token == ")" and self._parents[node] >= 0:
            self._node, self._last = self._parents[node], ")"
        elif token == ":" and last not in (":", "length"):
            self._last = ":"
        elif last == ":" and _LENGTH.fullmatch(token):
            self._lengths[node], self._last = token, "length"
        elif last in ("start", ")") and token not in ("(", ")", ","):
            if last == "start":
                self._lines[node] = line
            if last == "start" or self._inner_names:
                self._labels[node] = _unquoted(token) or _UNNAMED
            self._last = "name"
        elif last == ":":
            raise self._source.error(line, f"{token[:40]!r} is not a branch length")
        else:
            missing = "a ';' or a bracket" if self._parents[node] < 0 else "a ','"
            raise self._source.error(line, f"unexpected {token[:40]!r}: is {missing} missing?")

    def _start(self, parent: int, line: int) -> None:
        self._node, self._last = len(self._parents), "start"
        self._parents.append(parent)
        self._labels.append(_UNNAMED)
        self._lines.append(line)
        self._lengths.append("")

    def add_to(self, trees: Builder, line: int, ended: bool = True) -> None:
        if self._node:
            cause = f"the tree that starts on line {self._lines[0]} lacks a ')': is it cut short?"
            raise self._source.error(line, cause)
        if not ended and len(self._parents) == 1:
            raise self._source.error(line, "text that is no tree, as no ';' ends it")
        if self._last != "start":
            trees.add(self._parents, self._labels, self._lines, self._lengths)


def _unquoted(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] and token[0] in "'\"":
        return token[1:-1].replace("\\'", "'").replace("''", "'")
    return token


def _tokens(source: Source) -> Iterator[tuple[int, str]]:
    """All but the comments: lines that start with `#`, and square brackets, which may nest."""
    comments, opened, between = 0, 0, True
    for line, text in source.lines():
        if between and not comments and text.lstrip().startswith("#"):
            if text.lstrip().upper().startswith("#NEXUS"):
                raise source.error(line, "this is NEXUS; export its trees as Newick")
            continue
        at = 0
        while found := (_BRACKET if comments else _TOKEN).search(text, at):
            at, token = found.end(), found[0].rstrip()
            if token == "[":
                comments, opened = comments + 1, opened if comments else line
            elif comments:
                comments -= 1
            elif token in ("]", "'"):
                raise source.error(line, f"a {token} has no partner")
            else:
                between = token == ";"
                yield line, token
    if comments:
        raise source.error(opened, "the comment that starts here is never closed")


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"newick": Newick}
