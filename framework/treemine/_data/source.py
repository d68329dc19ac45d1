"""One file's text, as a loader sees it: unpacked, decoded and streamed."""

import hashlib
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from treemine._core.domain import Domain
from treemine._core.errors import InputError
from treemine._data.decoding import Chunk, Decoder, DecodingError
from treemine._data.limits import FREE_EXPANSION, MAX_EXPANSION, MAX_PIECE

HEAD = 1 << 16


class BinaryError(InputError):
    """The file is not text at all."""


class Head(str):
    """The start of a text, for `recognise`. Where that cannot decide, the rest is in reach.

    Example:
        >>> head = Source("a.txt", [b"#NEXUS"], None, None).head
        >>> head.name, head.startswith("#NEXUS")
        ('a.txt', True)
    """

    name: str  #: the file's
    whole: Callable[[], Iterator[str]]  #: all the text in chunks, at the cost of reading it twice


class Source:
    r"""Text that is read once, in chunks or by lines. Every line end is `\n`.

    Args:
        name: The path as the user gave it. In an archive it is `archive/member`.
        blocks: The bytes. They may be read more than once, so an iterator is kept in memory.
        folder: The file's folder, or None for a stream.
        encoding: The text encoding, or None to recognise it.

    Example:
        >>> list(Source("a.paths", [b"home/cart"], None, None).lines())
        [(1, 'home/cart')]
    """

    def __init__(
        self, name: str, blocks: Iterable[bytes], folder: Path | None, encoding: str | None
    ) -> None:
        self.name = name  #: the path as the user gave it; in an archive, `archive/member`
        self.notes: list[str] = []
        self.companions: dict[str, str | None] = {}  #: the SHA-256 of each file `beside` sought
        self.domain: Domain | None = None  #: set it if this file's is not the loader's usual one
        #: If the file holds several documents, add the first line and the name of each.
        self.documents: list[tuple[int, str]] = []
        self._checksum: int | None = None
        self._blocks = list(blocks) if isinstance(blocks, Iterator) else blocks
        self.folder, self.encoding = folder, encoding  #: no folder: a stream; no encoding: guessed
        self._chunks = self._decode()
        self._first: list[Chunk] = []
        self._fault: InputError | None = None  # met in the head, and the end of `_chunks`

    @property
    def head(self) -> Head:
        """The start of the text: the whole of a short file."""
        try:
            while sum(len(chunk.text) for chunk in self._first) < HEAD:
                self._first.append(next(self._chunks))
        except StopIteration:
            pass
        except InputError as error:
            self._fault = error
        if self._fault:
            raise self._fault
        head = Head("".join(chunk.text[:HEAD] for chunk in self._first)[:HEAD])
        again = self._decode if len(head) == HEAD else self._rest
        head.name, head.whole = self.name, lambda: (chunk.text for chunk in again())
        return head

    def content(self) -> bytes:
        """All the bytes, unpacked and not decoded, for a format that is not text."""
        return b"".join(self._summed())

    @property
    def checksum(self) -> int:
        """CRC-32 of the bytes. It is summed on the way when they are read."""
        if self._checksum is None:
            for _ in self._summed():
                pass
        return self._checksum or 0

    def chunks(self, *, forgiving: bool = False) -> Iterator[str]:
        """The text in pieces of about a megabyte, cut anywhere.

        With `forgiving`, a stray byte becomes U+FFFD, with a warning, as it does in a browser.
        """
        return (chunk.text for chunk in (self._decode(forgiving) if forgiving else self._rest()))

    def utf8(self, *, again: bool = False) -> Iterator[bytes]:
        """The same pieces in UTF-8, for a compiled parser. `again` starts the text anew."""
        chunks = self._decode() if again else self._rest()
        return (chunk.utf8 or chunk.text.encode(errors="replace") for chunk in chunks)

    def passages(self) -> Iterator[tuple[int, str]]:
        """The text in runs of whole lines, each with the number of its first line."""
        number, held, size = 1, list[str](), 0
        for chunk in self._rest():
            whole, newline, rest = chunk.text.rpartition("\n")
            if newline:
                yield number, "".join([*held, whole])
                number, held, size = number + chunk.lines, [], 0
            held.append(rest)
            size += len(rest)
            self.check_size(size, number, "the line")
        if size:
            yield number, "".join(held)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line's number and its text, without the line end."""
        for first, passage in self.passages():
            # Files joined end to end keep their byte-order marks.
            yield from enumerate(passage.replace("\ufeff", "").split("\n"), first)

    def error(self, line: int, cause: str) -> InputError:
        """The error to raise for what cannot be read."""
        return InputError(f"{self.name}, line {line}: {printable(cause)}")

    def warn(self, message: str) -> None:
        """Tell the user of a guess, or of something left out."""
        if (note := f"{self.name}: {printable(message)}") not in self.notes[-10:]:
            self.notes.append(note)

    def check_size(self, size: int, line: int, what: str) -> None:
        """Refuse a piece of text that must be held whole and has grown past the limit."""
        if size > MAX_PIECE:
            raise self.error(line, f"{what} is longer than the limit of {MAX_PIECE >> 20} MB")

    def check_expansion(self, packed: int, unpacked: int) -> None:
        """Refuse a file that its loader unpacks, if it would grow past the limit."""
        if unpacked > max(FREE_EXPANSION, MAX_EXPANSION * packed):
            raise InputError(
                f"{self.name}: it unpacks to over {MAX_EXPANSION} times its size, the limit for a "
                "compressed file"
            )

    def beside(self, name: str) -> bytes | None:
        """A file in or below this one's folder, if it is there. Nothing else can be reached."""
        if self.folder is None:
            return None
        folder = self.folder.resolve()
        try:
            path = (folder / name).resolve()
            if not path.is_relative_to(folder):
                return None
            self.companions[str(path)] = sha256 = file_sha256(path)
            return path.read_bytes() if sha256 and path.stat().st_size <= MAX_PIECE else None
        except (OSError, RuntimeError):
            return None

    def _rest(self) -> Iterator[Chunk]:
        if self._fault:
            raise self._fault
        return chain(self._first, self._chunks)

    def _summed(self) -> Iterator[bytes]:
        checksum = 0
        for block in self._blocks:
            checksum = zlib.crc32(block, checksum)
            yield block
        self._checksum = checksum

    def _decode(self, forgiving: bool = False) -> Iterator[Chunk]:
        blocks = self._summed()
        first = next(blocks, b"")
        decoder, line = Decoder(first, self.encoding, self.warn, forgiving), 1
        for number, block in enumerate(chain([first], blocks, [b""])):
            try:
                chunk = decoder.decode(block)
            except DecodingError as error:
                if not number and b"\0" in block and not decoder.wide:
                    raise BinaryError(f"{self.name}: this is a binary file, not text") from None
                raise self.error(line + error.lines, str(error)) from None
            line += chunk.lines
            if not number and chunk.text.startswith("\ufeff"):
                chunk = Chunk(chunk.text.lstrip("\ufeff"), chunk.lines, None)
            if chunk.text:
                yield chunk


def printable(text: str) -> str:
    """Text from a file, with what a terminal would act on written as escapes."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def file_sha256(path: Path) -> str | None:
    """SHA-256 of a regular file that can be read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
