"""The errors that a user can cause. The command line shows them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class TreemineError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(TreemineError, ValueError):
    """Data or pattern text that cannot be read. The message names the place and the cause."""


class ConfigError(TreemineError, ValueError):
    """A setting, or a combination of settings, that cannot work."""


def unknown(what: str, given: object, choices: Iterable[str]) -> ConfigError:
    """The error for a misspelt name, with the valid choices."""
    names = sorted(choices)
    close = get_close_matches(str(given), names, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    return ConfigError(f"unknown {what} {given!r}.{guess} Choices: {', '.join(names) or 'none'}.")
