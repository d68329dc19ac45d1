"""A match in the words of its file."""

from collections.abc import Iterable
from dataclasses import dataclass

Range = tuple[int, int]
Piece = tuple[str, bool]  #: some text, and whether it is a part of the match

GAP = "…"


@dataclass(frozen=True)
class Quote:
    """The source text of a match. It is the file's own, so escape it for a page or a terminal.

    Attributes:
        file, line: Where the match's root is. Each is None if the data has none to give.
        text: An excerpt, with `…` for what is cut. For a treebank it is the sentence.
        marks: The ranges of `text` that were matched, in order.
        template: For code, the match on one line, with `…` for what the pattern leaves open.
        problem: Why there is no text, if there is none.

    Example:
        >>> print(Quote("news.conllu", 3, "Dogs bark."))
        Dogs bark.
    """

    file: str | None
    line: int | None
    text: str = ""
    marks: tuple[Range, ...] = ()
    template: str | None = None
    problem: str | None = None

    def __str__(self) -> str:
        return self.problem or self.text

    def pieces(self) -> list[Piece]:
        """The text, cut at its marks.

        Returns:
            Each piece, and whether it is marked.

        Example:
            >>> Quote("news.conllu", 3, "Dogs bark.", ((5, 9),)).pieces()
            [('Dogs ', False), ('bark', True), ('.', False)]
        """
        parts = cut((0, len(self.text)), self.marks)
        return [(self.text[start:end], marked) for (start, end), marked in parts]


def cut(whole: Range, marks: Iterable[Range]) -> list[tuple[Range, bool]]:
    """The parts of a range, each with whether it lies in one of `marks`, which are in order."""
    (at, end), parts = whole, []
    for first, last in marks:
        first, last = max(first, at), min(last, end)
        if first < last:
            parts += [((at, first), False), ((first, last), True)]
            at = last
    return [(part, marked) for part, marked in [*parts, ((at, end), False)] if part[0] < part[1]]


def merged(ranges: Iterable[Range], gap: int = 0) -> list[Range]:
    """The ranges in order, with those joined that are at most `gap` apart."""
    joined: list[Range] = []
    for start, end in sorted(ranges):
        if joined and start <= joined[-1][1] + gap:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return joined


def assembled(pieces: Iterable[Piece]) -> tuple[str, tuple[Range, ...]]:
    """A quote's text and marks. No mark starts or ends with white space."""
    text, marks = "", []
    for piece, marked in pieces:
        if marked:
            start = len(text) + len(piece) - len(piece.lstrip())
            marks.append((start, start + len(piece.strip())))
        text += piece
    return text, tuple(merged(marks))
