"""Writing a file so that it is either whole or not there."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from treemine._core.errors import TreemineError

StrPath = str | os.PathLike[str]


@contextmanager
def atomic(path: StrPath) -> Iterator[Path]:
    """Lets a `with` block write a file so that it appears whole or not at all.

    Args:
        path: The file to write. Its folder is made if need be.

    Yields:
        A temporary path to write to. It replaces `path` only if the block ends without an error.

    Raises:
        TreemineError: The file cannot be written.

    Example:
        >>> with atomic("notes.txt") as partial:
        ...     _ = partial.write_text("done")
        >>> Path("notes.txt").read_text()
        'done'
    """
    target = Path(path)
    partial = target.with_name(f".{secrets.token_hex(4)}.partial.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise TreemineError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: StrPath, pieces: Iterable[str]) -> None:
    """Writes a text file in UTF-8, so that it appears whole or not at all.

    Args:
        path: The file to write.
        pieces: Its text, in any number of pieces. A character that UTF-8 cannot hold, as in an odd
            file name, is written as JSON's escape.

    Raises:
        TreemineError: The file cannot be written.

    Example:
        >>> write_text("sum.txt", ["1", "+", "2"])
        >>> Path("sum.txt").read_text()
        '1+2'
    """
    with (
        atomic(path) as partial,
        partial.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file,
    ):
        file.writelines(pieces)
