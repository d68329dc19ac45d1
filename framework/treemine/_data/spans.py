"""Where a node stands in its file's text, as a loader tells it when a match is quoted."""

from enum import IntEnum
from typing import NamedTuple


class Content(bytes):
    r"""A file's whole text in UTF-8, with `\n` for every line end.

    Example:
        >>> text = Content(b"<item/>")
        >>> text.name = "order.xml"
        >>> text[1:5]
        b'item'
    """

    name: str  #: the file's


class Role(IntEnum):
    """What a piece of text became.

    Example:
        >>> Span(0, 9, role=Role.COMMENT).role.name
        'COMMENT'
    """

    NODE = 0
    VALUE = 1  #: a node only if values are read
    COMMENT = 2  #: no node; it is left out of code with holes


class Span(NamedTuple):
    """A node's text, as offsets into the file in UTF-8. It takes in the text of its children.

    Args:
        start, end: Where the node's text starts and ends.
        label_start, label_end: Where the part that spells its label does: a key, a tag or a word.
        role: Its `Role`.

    Example:
        >>> span = Span(0, 7, 1, 5)
        >>> b"<item/>"[span.label_start : span.label_end]
        b'item'
    """

    start: int
    end: int
    label_start: int = 0
    label_end: int = 0
    role: int = Role.NODE


class Word(NamedTuple):
    """A word of a sentence.

    Args:
        start: Its offset in the file.
        text: The word.
        space_after: Whether a space follows it.

    Example:
        >>> words = [Word(0, "Dogs"), Word(9, "bark", False), Word(18, ".", False)]
        >>> "".join(word.text + " " * word.space_after for word in words)
        'Dogs bark.'
    """

    start: int
    text: str
    space_after: bool = True
