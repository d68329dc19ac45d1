"""Text on a terminal. None of it is ever read as markup."""

import os
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table


def console(*, stderr: bool = False) -> Console:
    """Where the output is not a terminal, nothing is cut to fit."""
    out = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not out.is_terminal:
        out.width = 10_000
    return out


def safe(text: object) -> str:
    r"""Makes text safe to print.

    Args:
        text: Anything, such as a label from a user's file.

    Returns:
        Its text, with the characters that a terminal would act on spelt out.

    Example:
        >>> print(safe("bell" + chr(7)))
        bell\x07
    """
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in str(text))


def say(text: str = "", style: str | None = None, *, stderr: bool = False) -> None:
    _write(console(stderr=stderr), safe(text), style=style, soft_wrap=True)


def _write(out: Console, content: str | Table, **options: Any) -> None:
    """A reader that has left, as `head` does, is no reason to stop mining or logging."""
    with out.capture() as capture:
        out.print(content, **options)
    try:
        print(*map(str.rstrip, capture.get().splitlines()), sep="\n", file=out.file, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), out.file.fileno())


def warn(text: str) -> None:
    say(f"warning: {text}", "yellow", stderr=True)


def complain(text: str, what: str = "error") -> None:
    say(f"{what}: {text}", "red", stderr=True)


def busy(text: str) -> AbstractContextManager[object]:
    """A spinner for the length of a `with` block, on a terminal only."""
    errors = console(stderr=True)
    return errors.status(text) if errors.is_interactive else nullcontext()


def place(path: Path) -> str:
    """A path as short as it can be written from here."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def show_table(table: Table) -> None:
    _write(console(), table)
