"""What a user may write for minsup, and the count it stands for."""

import math
import numbers
import re
from fractions import Fraction

from treemine._core.errors import ConfigError
from treemine._core.forest import Forest

AUTO = "auto"
Minsup = int | float | str | Fraction
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")


def read_minsup(minsup: Minsup) -> int | Fraction:
    """Reads a minsup as a user writes it.

    Args:
        minsup: A count such as `250`, or a share such as `"5%"` or `0.05`.

    Returns:
        A count as an `int`, or a share as an exact fraction.

    Raises:
        ConfigError: It is neither, or it is `1.0`, which could be both.

    Example:
        >>> read_minsup("250"), read_minsup("5%")
        (250, Fraction(1, 20))
    """
    if isinstance(minsup, Fraction) and 0 < minsup <= 1:
        return minsup
    text = str(minsup).strip()  # the digits as written: the float 0.28 is not 28/100
    number = text.removesuffix("%").rstrip()
    if isinstance(minsup, numbers.Real | str) and _NUMBER.fullmatch(number):
        value = Fraction(number) / (100 if text.endswith("%") else 1)
        if value >= 1 and text.isdigit():
            return int(value)
        if 0 < value < 1 or (value == 1 and text.endswith("%")):
            return value
        if value == 1:
            raise ConfigError(f"minsup={text} is ambiguous: write 1 for a count, or 100% for all")
        if value > 1 and value.denominator == 1 and not text.endswith("%"):
            return int(value)
    raise ConfigError(
        f"minsup={text} is not valid: give a count of 1 or more (250), "
        "a share above 0 and up to 100% (5% or 0.05), or auto"
    )


def count_minsup(minsup: Minsup, forest: Forest) -> int:
    """The count itself, or the share of the forest's records, rounded up."""
    value = read_minsup(minsup)
    return value if isinstance(value, int) else max(1, math.ceil(value * len(forest.records)))
