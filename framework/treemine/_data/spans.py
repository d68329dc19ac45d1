"""Where a node stands in its file's text, as a loader tells it when a match is quoted."""

from enum import IntEnum
from typing import NamedTuple


class Content(bytes):
    """A file's whole text in UTF-8, with `\\n` for every line end."""

    name: str  #: the file's


class Role(IntEnum):
    """What a piece of text became."""

    NODE = 0
    VALUE = 1  #: a node only if values are read
    COMMENT = 2  #: no node; it is left out of code with holes


class Span(NamedTuple):
    """A node's text, as offsets into the file in UTF-8. It takes in the text of its children."""

    start: int
    end: int
    label_start: int = 0  #: of the part that spells the label: a key, a tag's name, a word
    label_end: int = 0
    role: int = Role.NODE


class Word(NamedTuple):
    """A word of a sentence."""

    start: int  #: its offset in the file
    text: str
    space_after: bool = True
