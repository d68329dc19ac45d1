"""The text of a pattern, `a(b,c(d))`: quoting labels and reading it back."""

import re

from treemine._core.errors import InputError

# Control, direction-changing and invisible characters, which a terminal would act on or hide.
_HIDDEN = (
    r"\x00-\x1f\x7f-\x9f\xad\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\ud800-\udfff"
)
_BARE = re.compile(rf"""[^(),'"\\\s{_HIDDEN}]+""")
_ESCAPED = re.compile(rf"""['"\\{_HIDDEN}]""")
_QUOTED = re.compile(r"""'((?:[^'\\]|\\['\\tnr]|\\u[0-9a-fA-F]{4})*)'""")
_ESCAPE = re.compile(r"\\(u.{4}|.)")
_SPACE = re.compile(r"\s*")
_SHORT = {"'": "'", "\\": "\\", "\t": "t", "\n": "n", "\r": "r"}
_LONG = {short: char for char, short in _SHORT.items()}
_FORMULA = ("=", "+", "-", "@")


def quote(label: str, *, root: bool = False) -> str:
    """Writes a label as pattern text has it: bare if that is unambiguous, or else in single quotes.

    Double quotes would not do, because readers of TSV strip them.

    Args:
        label: The label.
        root: Whether it is the root's. A spreadsheet runs a cell that starts like a formula, so a
            label that does is quoted there.

    Returns:
        The label's text.

    Example:
        >>> print(quote("pen"), quote("gift box"), quote("@id", root=True))
        pen 'gift box' '@id'
    """
    if _BARE.fullmatch(label) and not (root and label.startswith(_FORMULA)):
        return label
    return "'" + _ESCAPED.sub(lambda m: "\\" + _SHORT.get(m[0], f"u{ord(m[0]):04x}"), label) + "'"


def parse(text: str) -> tuple[list[str], list[int]]:
    """The labels and parents, in the order written, of the pattern in `text`."""
    labels: list[str] = []
    parents: list[int] = []
    at, parent = 0, -1

    def skip(position: int) -> int:
        space = _SPACE.match(text, position)
        return space.end() if space else position

    def expected(what: str) -> InputError:
        shown = text if len(text) < 80 else f"{text[:77]}..."
        return InputError(f"pattern {shown!r}, character {at + 1}: expected {what}")

    while True:
        at = skip(at)
        if token := _QUOTED.match(text, at):
            labels.append(
                _ESCAPE.sub(lambda m: _LONG.get(m[1]) or chr(int(m[1][1:], 16)), token[1])
            )
        elif token := _BARE.match(text, at):
            labels.append(token[0])
        else:
            raise expected("a label, bare or in single quotes")
        parents.append(parent)
        at = skip(token.end())
        if text.startswith("(", at):
            at, parent = at + 1, len(labels) - 1
            continue
        while parent >= 0 and text.startswith(")", at):
            at, parent = skip(at + 1), parents[parent]
        if parent < 0:
            if at < len(text):
                raise expected("the end of the pattern")
            return labels, parents
        if not text.startswith(",", at):
            raise expected("',' or ')'")
        at += 1
