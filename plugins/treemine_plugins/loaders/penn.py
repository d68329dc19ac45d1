"""Penn-style brackets: `(S (NP (DT the) (NN dog)) (VP (VBZ barks)))`."""

import re

from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Loader, Source

_TOKEN = re.compile(r"[()]|(?:\\[()](?=\S)|[^\s()])+")
_COMMENT = re.compile(r"\s*(#|;|%|//|\*x\*|<)")  # the last two head and wrap treebank files
_START = re.compile(
    rf"(?:{_COMMENT.pattern}.*\n)*+\s*\(\s*(\(\s*)?[^\s(),]++(\s*\(|\s+[^\s()]+\s*\)(?![,:;]))"
)


class Penn:
    """Penn-style brackets: a bracket is a node, and a word is a value."""

    suffixes = (".mrg", ".ptb", ".penn", ".psd", ".parse")

    def recognise(self, head: str) -> float:
        return 0.8 if _START.match(head) else 0

    def read(self, source: Source, trees: Builder) -> None:
        tree, depth = _Tree(source), 0
        for line, text in source.lines():
            if not depth and _COMMENT.match(text):
                continue
            for found in _TOKEN.finditer(text):
                token = found[0]
                if not depth and token != "(":
                    if _COMMENT.match(token) and "(" not in text[found.end() :]:
                        break
                    what = (
                        "a ')' closes nothing" if token == ")" else f"{token[:40]!r} is in no tree"
                    )
                    raise source.error(line, what)
                tree.take(token, line)
                depth += (token == "(") - (token == ")")
                trees.check_depth(depth, line)
                if not depth:
                    tree.add_to(trees)
                    tree = _Tree(source)
        if depth:
            cause = f"the tree that starts here lacks {depth} ')': is the file cut short?"
            raise source.error(tree.lines[0], cause)


class _Tree:
    """One tree's tokens, held until it is known whether its outer bracket only wraps it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens: list[str] = []
        self.lines: list[int] = []

    def take(self, token: str, line: int) -> None:
        tokens = self._tokens
        if tokens and tokens[-1] == "(" and (token == ")" or (token == "(" and len(tokens) > 1)):
            hint = f"; is a ')' missing since line {self.lines[0]}?" if line > self.lines[0] else ""
            raise self._source.error(line, f"a bracket has no label{hint}")
        tokens.append(token)
        self.lines.append(line)

    def add_to(self, trees: Builder) -> None:
        tokens, lines = self._tokens, self.lines
        if tokens[1] == "(" and self._wraps_one():
            tokens, lines = tokens[1:-1], lines[1:-1]
        elif tokens[1] == "(":
            tokens.insert(1, "ROOT")
            lines.insert(1, lines[0])
        previous = ""
        for token, line in zip(tokens, lines, strict=True):
            if previous == "(":
                trees.open(token, line)
            elif token == ")":
                trees.close()
            elif token != "(":
                trees.value(token, line)
            previous = token

    def _wraps_one(self) -> bool:
        depth = 0
        for token in self._tokens[1:-2]:
            depth += (token == "(") - (token == ")")
            if not depth:
                return False
        return True


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"penn": Penn}
