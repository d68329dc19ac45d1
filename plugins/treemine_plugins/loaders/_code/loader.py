"""The options and the manners that all loaders of source code have."""

import re
from collections.abc import Sequence
from itertools import islice

from treemine import ConfigError
from treemine.reading import Domain, Source
from treemine_plugins.loaders._code.repository import own_files

_UNITS = ("function", "file")


class CodeLoader:
    """A tree for each function, or for each file."""

    suffixes: tuple[str, ...]
    if_empty = "dataset.options.unit=file (unit= in Python) reads the code outside functions too"
    auxiliary = replaceable = True

    def __init__(self, unit: str, repository: bool) -> None:
        if unit not in _UNITS:
            raise ConfigError(f"unit must be {' or '.join(_UNITS)}, not {unit!r}")
        if not isinstance(repository, bool):
            raise ConfigError(f"repository must be true or false, not {repository!r}")
        self.unit, self.repository = unit, repository
        self.often_empty = repository  # headers and interfaces have no functions
        self.domain = Domain("code", unit, ordered=True)

    def select(self, folder: str, names: Sequence[str]) -> list[str] | None:
        """With `repository`, the files that the owner wrote in this language."""
        if not self.repository:
            return None
        return [name for name in own_files(folder, names) if name.lower().endswith(self.suffixes)]


def check_tokens(source: Source, text: bytes, token: re.Pattern[bytes], limit: int) -> None:
    """Refuse a file that would fill the memory. That goes by its tokens, and not by its bytes."""
    for extra in islice(token.finditer(text), limit, None) if len(text) > limit else ():
        cause = f"the file is past the limit of {limit:,} tokens, as it is parsed whole"
        raise source.error(text.count(b"\n", 0, extra.start()) + 1, cause)
