"""Declaring an option once, as a field of a dataclass: its type, default, check and help.

Hydra's schema, `--help`, the logged parameters and the comparison of runs read these declarations.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import MISSING, dataclass, field, fields
from enum import Enum
from typing import Any

from treemine._core.errors import ConfigError, unknown

#: Takes an option's name and value. Returns the value as it is kept, or raises `ConfigError`.
Check = Callable[[str, Any], Any]


class Topic(Enum):
    """What an option decides."""

    QUESTION = "the question"  #: like a constraint: which rows are right
    CONSTRAINT = "constraints"
    METHOD = "the method"
    RUN = "the run"


@dataclass(frozen=True)
class Option:
    name: str  #: the field, and the keyword in Python
    key: str  #: in the config
    type: Any
    default: Any  #: if it is None, so may the value be, unchecked
    topic: Topic
    syntax: str  #: what `--help` shows after `key=`
    help: str
    check: Check | None


def option(
    default: Any, topic: Topic, syntax: str, help: str, check: Check | None = None, *, key: str = ""
) -> Any:
    """The field for an option. `key` is its name in the config, where that is not the field's."""
    about = {"key": key, "topic": topic, "syntax": syntax, "help": help, "check": check}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=about)
    return field(default=default, metadata=about)


def options_of(owner: type[Any]) -> list[Option]:
    """The options that a dataclass declares."""
    return [
        Option(
            name=one.name,
            type=one.type,
            default=one.default if one.default_factory is MISSING else one.default_factory(),
            **{**one.metadata, "key": one.metadata["key"] or one.name},
        )
        for one in fields(owner)
        if one.metadata
    ]


def check_options(owner: object, options: Iterable[Option]) -> None:
    """For `__post_init__`: checks each value, and keeps what the check returns."""
    for one in options:
        value = getattr(owner, one.name)
        if one.check and not (value is None and one.default is None):
            object.__setattr__(owner, one.name, one.check(one.name, value))


def one_of(choices: Collection[str]) -> Check:
    """Makes the check for an option that has a fixed set of values.

    Args:
        choices: The values that are allowed.

    Returns:
        A check, which raises `ConfigError` for any other value.

    Example:
        >>> one_of(["file", "tree"])("unit", "file")
        'file'
    """

    def check(name: str, value: Any) -> Any:
        if value not in choices:
            raise unknown(name, value, choices)
        return value

    return check


def whole_from(least: int) -> Check:
    """Makes the check for an option that is a whole number.

    Args:
        least: The smallest number that is allowed.

    Returns:
        A check, which raises `ConfigError` for anything else.

    Example:
        >>> whole_from(1)("rows", 10)
        10
    """

    def check(name: str, value: Any) -> Any:
        if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
            raise ConfigError(f"{name}={value!r} is not valid: give a whole number from {least}")
        return value

    return check


def flag(name: str, value: Any) -> bool:
    """Checks an option that is true or false.

    Args:
        name: The option's name, for the message.
        value: Its value.

    Returns:
        The value.

    Raises:
        ConfigError: The value is not a boolean.

    Example:
        >>> flag("ordered", True)
        True
    """
    if not isinstance(value, bool):
        raise ConfigError(f"{name}={value!r} is not valid: give true or false")
    return value


def limit(name: str, value: Any) -> float:
    if not (isinstance(value, int | float) and value > 0):
        raise ConfigError(f"the limit {name}={value!r} is not valid: give a positive number")
    return value


def labels(name: str, value: Any) -> tuple[str, ...]:
    """Nothing, one label or several. A number stands for its digits."""
    given = [value] if isinstance(value, str | int | float) else value or ()
    return tuple(sorted({str(label) for label in given}))


def shown(value: object) -> str:
    """A value as it is written on the command line."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(shown, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return "null" if value is None else str(value)
