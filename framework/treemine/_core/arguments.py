"""The check of an argument that must be a forest."""

from treemine._core.errors import InputError
from treemine._core.forest import Forest


class _NotAForestError(InputError, TypeError):
    """Callers may catch either."""


def as_forest(given: object) -> Forest:
    """Checks an argument that must be a forest.

    Args:
        given: The argument.

    Returns:
        The same object.

    Raises:
        InputError: It is not a `Forest`. This error is a `TypeError` too.

    Example:
        >>> len(as_forest(Forest.parse("a(b)")))
        2
    """
    if not isinstance(given, Forest):
        raise _NotAForestError(f"expected a Forest, as load gives, not {type(given).__name__}")
    return given
