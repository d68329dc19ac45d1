"""Downloads that survive a busy server and a broken line, and are whole or absent."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from treemine._core.errors import InputError
from treemine._data.cache import cache_folder
from treemine._data.source import printable

if TYPE_CHECKING:
    from requests import Response

_PATIENCE = 30  # seconds of silence from a server
_PAUSES = (0.5, 1.0, 2.0, 4.0)  # seconds between tries that bring nothing new
_LONGEST_WAIT = 300  # seconds that a server's Retry-After may ask for
_BUSY = (408, 429, 500, 502, 503, 504)
_CHECKSUM = re.compile(r"(md5|sha1|sha256|sha512):[0-9a-f]+")

_Show = Callable[[int, int | None], None]  #: takes the bytes so far, and in all


class _SetbackError(Exception):
    """A failure that another try may get past, after the `wait` that the server asks for."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def download(url: str, path: Path, *, size: int | None = None, checksum: str | None = None) -> Path:
    """Downloads a file, with a progress bar on stderr.

    Args:
        url: Its HTTP or HTTPS address.
        path: Where to save it.
        size: If it is given, the file is kept only if it has so many bytes.
        checksum: If it is given, as `"md5:HEX"` or `"sha256:HEX"`, the file is kept only if it has
            it. A later call can then take up a download that this one left unfinished.

    Returns:
        `path`.

    Raises:
        InputError: The download failed or is not as stated, or `TREEMINE_OFFLINE` forbids it.

    Example:
        >>> download("not an address", Path("clicks.xml"))
        Traceback (most recent call last):
        treemine._core.errors.InputError: ...
    """
    if os.environ.get("TREEMINE_OFFLINE", "") not in ("", "0"):
        raise InputError("TREEMINE_OFFLINE is set.")
    if not url.startswith(("https://", "http://")):
        raise InputError(f"{url!r} is not an HTTP address.")
    if checksum and not _CHECKSUM.fullmatch(checksum := checksum.lower()):
        raise InputError(f"{checksum!r} is not a checksum such as md5:HEX or sha256:HEX.")
    try:
        with _part_file(path, checksum) as part, _bar(path.name) as show:
            _Transfer(url, part, size, checksum, show).complete()
            shutil.move(part, path)
    except (OSError, ValueError, _SetbackError) as error:
        raise InputError(printable(f"{url}: {error}.")) from None
    return path


@contextmanager
def _part_file(path: Path, checksum: str | None) -> Iterator[Path]:
    """Where the bytes gather. They outlast a failure only if a checksum can vouch for them."""
    from filelock import FileLock

    if checksum:
        part = cache_folder() / "partial" / checksum.replace(":", "-")
        part.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(part.with_suffix(".lock")):
            part.touch()
            yield part
    else:
        part = path.with_name(f"{path.name}.part")
        part.write_bytes(b"")
        try:
            yield part
        finally:
            part.unlink(missing_ok=True)


class _Transfer:
    """One file on its way. `part` always holds a start of the file."""

    def __init__(
        self, url: str, part: Path, size: int | None, checksum: str | None, show: _Show
    ) -> None:
        self._url, self._part, self._show = url, part, show
        self._size, self._checksum = size, checksum
        self._version: str | None = None  # the server's name for the content that `part` starts
        self._answered = False

    @property
    def _held(self) -> int:
        return self._part.stat().st_size

    def complete(self) -> None:
        """Try until it is whole. A try that gets further than any before is not counted."""
        furthest, failures = self._held, 0
        while True:
            try:
                return self._try()
            except _SetbackError as setback:
                if self._held > furthest:
                    furthest, failures = self._held, 0
                if setback.wait > _LONGEST_WAIT:
                    raise ValueError(f"{setback}; try again in {setback.wait:,.0f} s") from None
                # A machine with no network should hear so soon.
                if failures >= (len(_PAUSES) if self._answered else 1):
                    raise
                time.sleep(max(setback.wait, _PAUSES[failures]))
                failures += 1

    def _try(self) -> None:
        start = self._held if self._checksum or self._version else 0
        if not start or start != self._size:
            start = self._request(start)
        if self._checksum:
            algorithm, _, expected = self._checksum.partition(":")
            with self._part.open("rb") as file:
                hasher = hashlib.new(algorithm, usedforsecurity=False)
                found = hashlib.file_digest(file, lambda: hasher).hexdigest()
            if found != expected:
                self._part.write_bytes(b"")
                # If it came in pieces, the fault may lie in an earlier one.
                failure = _SetbackError if start else ValueError
                raise failure(f"its {algorithm} checksum is {found}, not {expected}")

    def _request(self, start: int) -> int:
        """Ask for the bytes from `start` on. Returns the place from which the server sent them."""
        import requests
        import urllib3

        headers = {"User-Agent": "treemine", "Accept-Encoding": "identity"}
        if start:
            headers["Range"] = f"bytes={start}-"
            if self._version:
                headers["If-Range"] = self._version
        try:
            with requests.get(self._url, headers=headers, stream=True, timeout=_PATIENCE) as reply:
                self._answered = True
                return self._receive(reply, start)
        except (requests.ConnectionError, requests.Timeout) as error:
            raise _SetbackError(_first_cause(error)) from None
        except urllib3.exceptions.HTTPError:
            raise _SetbackError(f"it broke off after {self._held:,} bytes") from None

    def _receive(self, reply: Response, start: int) -> int:
        headers, status = reply.headers, f"HTTP {reply.status_code} {reply.reason}"
        if reply.status_code in _BUSY:
            raise _SetbackError(status, _asked_wait(reply))
        rest = re.fullmatch(rf"bytes {start}-\d+/(\d+)", headers.get("Content-Range", ""))
        if reply.status_code == 200:
            start, total = 0, reply.raw.length_remaining
            strong = not headers.get("ETag", "W/").startswith("W/")
            self._version = headers.get("ETag" if strong else "Last-Modified")
        elif reply.status_code == 206 and rest:
            total = int(rest[1])
        elif start and reply.status_code in (206, 416):
            self._part.write_bytes(b"")
            raise _SetbackError("the server does not send the rest of it")
        else:
            raise ValueError(status)
        if self._size and total is not None and total != self._size:
            raise ValueError(f"it has {total:,} bytes, not {self._size:,}")
        total = total or self._size
        with self._part.open("ab" if start else "wb") as file:
            while block := reply.raw.read1(1 << 20, decode_content=False):
                file.write(block)
                self._show(file.tell(), total)
                if total and file.tell() > total:
                    file.truncate(0)
                    raise ValueError(f"it has more than {total:,} bytes")
        if total and self._held < total:
            raise _SetbackError(f"it broke off after {self._held:,} of {total:,} bytes")
        return start


def _asked_wait(reply: Response) -> float:
    """Retry-After in seconds, whether it is given so or as a date."""
    from urllib3 import Retry
    from urllib3.exceptions import InvalidHeader

    with suppress(InvalidHeader):
        return Retry().get_retry_after(reply.raw) or 0
    return 0


def _first_cause(error: BaseException) -> str:
    """`Connection refused`, from under the layers of the HTTP libraries."""
    while below := error.__cause__ or error.__context__:
        error = below
    return getattr(error, "strerror", None) or str(error)


@contextmanager
def _bar(name: str) -> Iterator[_Show]:
    from rich import progress
    from rich.console import Console

    title = progress.TextColumn("Downloading {task.description}", markup=False)
    columns = title, progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn()
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(name, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
