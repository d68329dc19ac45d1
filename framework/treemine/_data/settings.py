"""The settings that every dataset shares."""

import logging
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import cast

from treemine._core.errors import ConfigError
from treemine._core.forest import Forest
from treemine._data import cache
from treemine._data.builder import Assembly, Builder
from treemine._data.source import printable
from treemine._plugins.registry import registry

_log = logging.getLogger("treemine")


@dataclass(frozen=True)
class Reading:
    """How the user wants data read. A dataset passes it on, and need not look inside.

    Args:
        values: Whether values become leaves.
        ignore: Labels to leave out, for a program that reads by itself. A dataset is given none.
        seed: The seed of anything random.
        cache: Whether the parsed data is kept on disk.
        auto: Whether loaders may choose their options from the data.
        rows: Whether tables come as a record for each row; or the tests of their columns that may
            say so.

    Raises:
        ConfigError: `values`, `cache` or `seed` has a wrong value.

    Example:
        >>> Reading().generate(lambda trees: trees.leaf("order")).names
        ('order',)
    """

    values: bool = False
    ignore: tuple[str, ...] = ()
    seed: int = 0
    cache: bool = False
    auto: bool = False
    rows: bool | tuple[Callable[[Sequence[str]], bool], ...] = False

    def __post_init__(self) -> None:
        for key in ("values", "cache"):
            if not isinstance(getattr(self, key), bool):
                raise ConfigError(f"{key} must be true or false, not {getattr(self, key)!r}")
        if isinstance(self.seed, bool) or not isinstance(self.seed, int) or self.seed < 0:
            raise ConfigError(f"seed must be a whole number, 0 or more, not {self.seed!r}")

    def generate(self, write: Callable[[Builder], None], key: object = None) -> Forest:
        """The trees that `write` adds; cached if there is a `key`: its options, as plain data."""
        code = key is not None and cache.code_sha256(write)
        full = [code, getattr(write, "__qualname__", ""), key, self.seed] if code else None

        def fill(trees: Builder) -> dict[str, str | None]:
            write(trees)
            return {}

        return assemble(self, fill, lambda: full)


def assemble(
    reading: Reading,
    fill: Callable[[Assembly], dict[str, str | None]],
    identify: Callable[[], object] = lambda: None,
) -> Forest:
    """The forest that `fill` builds, or built before under the key that `identify` gives."""
    key = identify() if reading.cache else None
    entry = None if key is None else cache.entry_for([key, reading.values, reading.rows])
    parsed = cache.fetch(entry) if entry else None
    if parsed is None:
        trees = Assembly(reading.values)
        trees.wants_rows = partial(_wants_rows, reading)
        companions = fill(trees)
        parsed = cache.Parsed(trees.finish(), trees.notes, companions)
        if entry and identify() == key:  # or else the data changed while it was read
            cache.store(entry, parsed)
    for note in parsed.notes[:10]:
        _log.warning("%s", printable(note))
    if len(parsed.notes) > 10:
        _log.warning("... and %d more warnings", len(parsed.notes) - 10)
    if reading.ignore:
        ignore = registry().entry("transform", "ignore").factory(reading.ignore)
        return cast(Forest, ignore.apply(parsed.forest, reading))
    return parsed.forest


def _wants_rows(reading: Reading, columns: Sequence[str]) -> bool:
    if isinstance(reading.rows, bool):
        return reading.rows
    return any(wants(columns) for wants in reading.rows)


def label_names(name: str, value: object) -> tuple[str, ...]:
    """Check an option that takes labels.

    Args:
        name: The option's name, for the message.
        value: What the user gave: nothing, a label, or several. A whole number is its digits.

    Returns:
        The distinct labels, in the order given.

    Raises:
        ConfigError: Something in it is no label.

    Example:
        >>> label_names("ignore", ["b", 7, "b"])
        ('b', '7')
    """
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    labels = list(value) if several else [] if value is None else [value]  # type: ignore[call-overload]
    for label in labels:
        if isinstance(label, bool) or not isinstance(label, str | numbers.Integral):
            raise ConfigError(f"{name} takes labels, and {label!r} is none: put it in quotes")
    return tuple(dict.fromkeys(map(str, labels)))


def positive(name: str, value: object) -> float:
    """Checks an option that must be a number above 0.

    Args:
        name: The option's name, for the message.
        value: Its value.

    Returns:
        The number.

    Raises:
        ConfigError: It is no such number, or it is a billion or more.

    Example:
        >>> positive("scale", 2)
        2.0
    """
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < 1e9:
        raise ConfigError(f"{name} must be a number above 0, not {value!r}")
    return float(value)
