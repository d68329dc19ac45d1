"""From a file to the texts packed in it."""

import bz2
import gzip
import io
import lzma
import math
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from treemine._core.errors import InputError
from treemine._data.limits import FREE_EXPANSION, MAX_EXPANSION
from treemine._data.source import Source, printable

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_BLOCK = 1 << 20
_MAX_LAYERS = 4
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".ods")  # zip archives that their loader takes whole
_USUAL_EXPANSION = 20  # a file that unpacks to more than so many times its size is measured first
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY|\x17rE)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": zstd.open,  # a frame, or one to be skipped
}
_DAMAGE = (
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zstd.ZstdError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


def hidden(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return any(part == "__MACOSX" or (part[0] == "." and part != "..") for part in parts)


def sources(path: Path, encoding: str | None = None) -> Iterator[Source]:
    """Opens a file, which may be compressed or an archive.

    Args:
        path: The file.
        encoding: The text encoding, where the file does not tell it.

    Yields:
        The file's text, or that of each member of an archive. Read each before taking the next.

    Raises:
        InputError: The file cannot be read.

    Example:
        >>> _ = Path("steps.txt").write_text("home/cart")
        >>> [list(source.lines()) for source in sources(Path("steps.txt"))]
        [[(1, 'home/cart')]]
    """
    with _reading(str(path)), path.open("rb") as file:
        whole = file if path.is_file() else io.BytesIO(file.read())  # a pipe cannot seek
        yield from stream_sources(str(path), whole, path.parent, encoding)


def stream_sources(
    name: str, stream: IO[bytes], folder: Path | None, encoding: str | None
) -> Iterator[Source]:
    """The same for a stream that can seek."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    usual: float = _USUAL_EXPANSION * size + _BLOCK

    def count(unpacked: int) -> None:
        nonlocal usual
        usual -= unpacked
        if usual < 0:
            _refuse_bomb(name, stream, max(FREE_EXPANSION, MAX_EXPANSION * size))
            usual = math.inf

    for member, content in _unpacked(name, stream, _MAX_LAYERS):
        yield Source(member, _Blocks(member, content, count), folder, encoding)


@dataclass(frozen=True)
class _Blocks:
    """A text's bytes. Each pass keeps its own place, so one may interrupt another."""

    name: str
    content: IO[bytes]
    report: Callable[[int], None]  #: told the size of each block, before the block is used

    def __iter__(self) -> Iterator[bytes]:
        place = 0
        with _reading(self.name):
            while True:
                if self.content.tell() != place:
                    self.content.seek(place)
                if not (block := self.content.read(_BLOCK)):
                    return
                place += len(block)
                self.report(len(block))
                yield block


def _refuse_bomb(name: str, stream: IO[bytes], allowance: int) -> None:
    """Unpack it all without parsing, which is far quicker, and go back to where it was."""
    position = stream.tell()
    stream.seek(0)
    for _, content in _unpacked(name, stream, _MAX_LAYERS):
        while block := content.read(_BLOCK):
            allowance -= len(block)
            if allowance < 0:
                raise InputError(
                    f"{name}: it unpacks to over {MAX_EXPANSION} times its size, the limit for a "
                    "compressed file. If you trust it, unpack it first."
                )
    stream.seek(position)


def _unpacked(name: str, stream: IO[bytes], layers: int) -> Iterator[tuple[str, IO[bytes]]]:
    """Packing is told by content, whatever the name says."""
    if layers < 0:
        raise InputError(f"{name}: it is packed more than {_MAX_LAYERS} times over")
    with _reading(name):
        magic = stream.read(262)
        stream.seek(0)
        if opens := [opener for start, opener in _COMPRESSIONS.items() if re.match(start, magic)]:
            with opens[0](stream) as inner:
                yield from _unpacked(name, inner, layers - 1)
        elif magic.startswith((b"PK\3\4", b"PK\5\6")) and not name.lower().endswith(_WORKBOOKS):
            yield from _members(name, _zipped(name, stream), layers)
        elif magic[257:] == b"ustar" and b"\0" in magic:
            yield from _members(name, _tarred(stream), layers)
        else:
            yield name, stream


def _members(
    name: str, members: Iterator[tuple[str, IO[bytes]]], layers: int
) -> Iterator[tuple[str, IO[bytes]]]:
    for member, content in members:
        if not hidden(member):
            yield from _unpacked(f"{name}/{printable(member)}", content, layers - 1)


def _zipped(name: str, stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    try:
        with zipfile.ZipFile(stream) as archive:
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename.split("/")):
                if not entry.filename.endswith("/"):
                    with archive.open(entry) as content:
                        yield entry.filename, content
    except (RuntimeError, ValueError) as error:  # a password, an unknown method, a bad name
        raise InputError(f"{name}: the archive cannot be read ({error})") from None


def _tarred(stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for entry in archive:
            if entry.isfile() and (content := archive.extractfile(entry)):
                yield entry.name, content


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, *_DAMAGE) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise InputError(f"{getattr(error, 'filename', None) or name}: {cause}") from None
