"""The errors that a user can cause. The command line shows them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class TreemineError(Exception):
    """The base of every error whose message is written for the user.

    Example:
        >>> try:
        ...     treemine.load_dataset("dmeo")
        ... except TreemineError as error:
        ...     print(error)
        unknown dataset 'dmeo'. Did you mean 'demo'? ...
    """


class InputError(TreemineError, ValueError):
    """Data or pattern text that cannot be read. The message names the place and the cause.

    Example:
        >>> try:
        ...     treemine.Pattern.parse("a(b")
        ... except InputError as error:
        ...     print(error)
        pattern 'a(b', character 4: expected ',' or ')'
    """


class ConfigError(TreemineError, ValueError):
    """A setting, or a combination of settings, that cannot work.

    Example:
        >>> try:
        ...     treemine.mine(treemine.Forest.parse("a(b)"), 1, threads=0)
        ... except ConfigError as error:
        ...     print(error)
        threads=0 is not valid: give a whole number from 1
    """


def unknown(what: str, given: object, choices: Iterable[str]) -> ConfigError:
    """Makes the error for a misspelt name.

    Args:
        what: What the name should be the name of.
        given: The name as it was given.
        choices: The valid names.

    Returns:
        An error to raise. It suggests the nearest name, and lists them all.

    Example:
        >>> print(unknown("colour", "gren", ["red", "green"]))
        unknown colour 'gren'. Did you mean 'green'? Choices: green, red.
    """
    names = sorted(choices)
    close = get_close_matches(str(given), names, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    return ConfigError(f"unknown {what} {given!r}.{guess} Choices: {', '.join(names) or 'none'}.")
