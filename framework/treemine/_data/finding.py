"""Where a named dataset's file is: on this machine, or at an address."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from treemine._core.conf import CONF
from treemine._core.errors import InputError
from treemine._data.cache import cache_folder

_PACKINGS = ("", ".gz", ".bz2", ".xz", ".zip")
_PATIENCE = 30  # seconds of silence from a server


def _folders() -> list[Path]:
    """The folders that are searched, in order."""
    chosen = [part for part in os.environ.get("TREEMINE_DATA", "").split(os.pathsep) if part]
    bases = [Path.cwd()]
    if (CONF.parent / "pyproject.toml").is_file():  # a checkout, run from any folder
        bases.append(CONF.parent)
    nearby = [base / below for base in bases for below in ("data", "../shared/data")]
    folders = [*map(Path, chosen), *nearby, cache_folder() / "data"]
    return list(dict.fromkeys(folder.expanduser().resolve() for folder in folders))


def find_file(name: str, advice: str, obtain: Callable[[Path], Path] | None = None) -> Path:
    """The data file of this name, plain or compressed.

    If it is absent, `obtain(scratch folder)` may make it; what that returns is kept, under its own
    name, in the user's cache. Failing that, the error ends with `advice`.
    """
    failure = ""
    if path := _search(name):
        return path
    if obtain:
        try:
            return _obtain(name, obtain)
        except (InputError, OSError) as error:
            failure = f"It could not be downloaded: {error}\n"
    places = "".join(f"  {folder}\n" for folder in _folders())
    raise InputError(
        f"{name} was not found. {failure}Put it, plain or compressed, in one of these folders, or "
        f"name its folder in TREEMINE_DATA:\n{places}{advice}"
    )


def _search(name: str) -> Path | None:
    paths = (folder / (name + packing) for folder in _folders() for packing in _PACKINGS)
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


def download(url: str, path: Path) -> Path:
    """Save what is at an HTTP(S) address, whole, with a progress bar on stderr."""
    from http.client import HTTPException
    from urllib.request import Request, urlopen

    if os.environ.get("TREEMINE_OFFLINE", "") not in ("", "0"):
        raise InputError("TREEMINE_OFFLINE is set.")
    if not url.startswith(("https://", "http://")):
        raise InputError(f"{url!r} is not an HTTP address.")
    try:
        request = Request(url, headers={"User-Agent": "treemine"})
        with urlopen(request, timeout=_PATIENCE) as reply, path.open("wb") as file:
            size = reply.length
            with _bar(path.name, size) as advance:
                while block := reply.read(1 << 16):
                    advance(file.write(block))
            if size is not None and file.tell() != size:
                raise HTTPException(f"it broke off after {file.tell():,} of {size:,} bytes")
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"{url}: {error}.") from None
    return path


@contextmanager
def _bar(name: str, size: int | None) -> Iterator[Callable[[int], None]]:
    from rich import progress
    from rich.console import Console

    title = progress.TextColumn("Downloading {task.description}", markup=False)
    columns = title, progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn()
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(name, total=size)
        yield lambda count: bar.advance(task, count)
