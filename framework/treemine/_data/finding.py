"""Where a named dataset's file is: on this machine, or at an address."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from treemine._core.conf import CONF
from treemine._core.errors import InputError
from treemine._data.cache import cache_folder

_PACKINGS = ("", ".gz", ".bz2", ".xz", ".zip")
_observer = ContextVar[Callable[[bool], None]]("observer", default=lambda active: None)


@contextmanager
def on_download(observer: Callable[[bool], None]) -> Iterator[None]:
    """In the block, `observer` gets True when the wait for a download starts, False at its end."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def _nearby(below: str) -> list[Path]:
    """That folder under the working one, and under the checkout if this is one."""
    checkout = [CONF.parent] if (CONF.parent / "pyproject.toml").is_file() else []
    return [base / below for base in (Path.cwd(), *checkout)]


def _folders() -> list[Path]:
    """The folders for data, in the order of the search."""
    chosen = [part for part in os.environ.get("TREEMINE_DATA", "").split(os.pathsep) if part]
    folders = [*map(Path, chosen), *_nearby("data"), cache_folder() / "data"]
    return list(dict.fromkeys(folder.expanduser().resolve() for folder in folders))


def find_file(name: str, advice: str, obtain: Callable[[Path], Path] | None = None) -> Path:
    """Looks for a dataset's file in `TREEMINE_DATA`, in `data/` and in the cache.

    Args:
        name: The file's name. It is found plain or compressed.
        advice: How a user can get the file. The error ends with it.
        obtain: If the file is absent, this is called with a scratch folder, and may make it there.
            The file that it returns is kept in the user's cache, under its own name.

    Returns:
        The file's path.

    Raises:
        InputError: The file is absent, and it could not be obtained.

    Example:
        >>> treemine.runs.write_text("data/clicks.xml", ["<visit/>"])
        >>> find_file("clicks.xml", "Ask the web team for it.").name
        'clicks.xml'
    """
    failure = ""
    if path := _search(name):
        return path
    if obtain:
        _observer.get()(True)
        try:
            return _obtain(name, obtain)
        except (InputError, OSError) as error:
            failure = f"It could not be downloaded: {error}\n"
        finally:
            _observer.get()(False)
    places = "".join(f"  {folder}\n" for folder in _folders())
    raise InputError(
        f"{name} was not found. {failure}Put it, plain or compressed, in one of these folders, or "
        f"name its folder in TREEMINE_DATA:\n{places}{advice}"
    )


def _search(name: str) -> Path | None:
    # Version 0.1 looked in ../shared/data too, and a command that found its data there still does.
    folders = [*_folders(), *(folder.resolve() for folder in _nearby("../shared/data"))]
    paths = (folder / (name + packing) for folder in folders for packing in _PACKINGS)
    return next(filter(os.path.isfile, paths), None)


def _obtain(name: str, obtain: Callable[[Path], Path]) -> Path:
    """Of several jobs that want the file at once, one fetches it and the rest wait."""
    from tempfile import TemporaryDirectory

    from filelock import FileLock

    folder = cache_folder().resolve() / "data"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / f".{name}.lock"):
        if path := _search(name):
            return path
        with TemporaryDirectory(dir=folder, prefix=".part-") as scratch:
            made = obtain(Path(scratch))
            return made.replace(folder / made.name)
