"""The check of an argument that must be a forest."""

from treemine._core.errors import InputError
from treemine._core.forest import Forest


class _NotAForestError(InputError, TypeError):
    """Callers may catch either."""


def as_forest(given: object) -> Forest:
    """`given`, if it is a `Forest`. Anything else raises an `InputError`."""
    if not isinstance(given, Forest):
        raise _NotAForestError(f"expected a Forest, as load gives, not {type(given).__name__}")
    return given
