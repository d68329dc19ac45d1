"""One broken rule at one node, and how suspicious that is."""

import math
from typing import Literal, NamedTuple

Cause = Literal["missing", "misspelt", "misplaced", "unusual"]

LEAST_SCORE = 4.0  #: one exception to sixteen nodes that keep the rule
CLUE_BITS = 4.0  #: what it adds to a score that a missing field seems to be right there
FEW = 8  #: exceptions; more than this weigh more, as they are likely to be meant
_LONGEST_NAME = 60


class Suspect(NamedTuple):
    """Nodes are those of the `Corpus`."""

    cause: Cause
    node: int  #: where the reader should look
    owner: int  #: the node of which the rule speaks
    field: str  #: the label that the rule asks for
    score: float
    fault: str  #: what is wrong, in words
    rule: str  #: in words
    holds: int  #: the teaching nodes that keep the rule
    of: int  #: and those that it applies to
    evidence: str  #: those two counts, in words
    example: int  #: a node that shows the rule kept
    unless: tuple[str, ...] = ()  #: the last label of each of the rule's exemptions


def firmness(holds: int, exceptions: int) -> float:
    """In bits. Each further exception makes it likelier that they are a variant, and no faults."""
    return (
        math.log2(holds / exceptions ** (1.5 if exceptions <= FEW else 2)) if holds else -math.inf
    )


def quoted(name: str) -> str:
    """A label or a value, as a message shows it."""
    return f'"{name}"' if len(name) <= _LONGEST_NAME else f'"{name[:_LONGEST_NAME]}…"'


def listed(words: list[str], last: str, most: int = 6) -> str:
    """`a, b or c`."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} others"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
