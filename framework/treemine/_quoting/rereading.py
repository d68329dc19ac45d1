"""Reads a forest's files again, and tells whether they are still what they were."""

from pathlib import Path

from treemine._core.errors import InputError
from treemine._core.origins import Origins, Receipt
from treemine._data.source import Source
from treemine._data.unpacking import sources
from treemine._quoting.text import Text, loader_of

MAX_TEXT = 1 << 30  #: bytes in a file that can be quoted
_BUDGET = 256 << 20  # bytes of text that are kept beside the file in use


class Texts:
    """The texts of one forest's files. Those that were used last are kept."""

    def __init__(self, origins: Origins) -> None:
        self._origins = origins
        self._kept: dict[int, Text] = {}
        self._problems: dict[int, str] = {}

    def __getitem__(self, file: int) -> Text:
        """The text of a file, by its index. If it cannot be had, an `InputError` says why."""
        if file not in self._kept and file not in self._problems:
            try:
                self._read(file)
            except InputError as error:
                self._problems[file] = str(error)
        if file in self._problems:
            raise InputError(self._problems[file])
        self._kept[file] = self._kept.pop(file)
        return self._kept[file]

    def _read(self, file: int) -> None:
        """An archive is slow to open, so its other members are kept too, while there is room."""
        name, receipt = self._origins.files[file], self._origins.receipt(file)
        if receipt is None or receipt.folder is None:
            raise InputError(
                f"{name} was given as a stream and not by its path, so it cannot be read again"
            )
        path = Path(receipt.folder, name)
        outer = next((one for one in (path, *path.parents) if _is_file(one)), None)
        if outer is None:
            raise InputError(f"{name} is gone")
        members = {str(path): [file]} if outer == path else self._members(receipt.folder)
        room, seen = self._make_room(), False
        try:
            for source in sources(outer, receipt.encoding):
                for index in members.get(str(Path(source.name)), ()):
                    seen |= index == file
                    if index == file or (room > 0 and index not in self._kept):
                        room -= self._keep(index, source)
                if room <= 0 and (file in self._kept or file in self._problems):
                    return
        except InputError as error:
            if file not in self._kept:
                raise InputError(f"{name} can no longer be read ({error})") from None
        if file not in self._kept and file not in self._problems:
            raise InputError(f"{name} has changed since it was read" if seen else f"{name} is gone")

    def _members(self, folder: str) -> dict[str, list[int]]:
        """The files by their whole paths. An archive may hold one name twice."""
        members: dict[str, list[int]] = {}
        for index, name in enumerate(self._origins.files):
            members.setdefault(str(Path(folder, name)), []).append(index)
        return members

    def _keep(self, file: int, source: Source) -> int:
        """Keep a text if it is the one that was loaded, and give its size."""
        if (receipt := self._origins.receipt(file)) is None:
            return 0
        name = self._origins.files[file]
        try:
            content = _content(source, receipt)
        except InputError:
            if source.checksum == receipt.checksum:
                self._problems[file] = f"{name} is not text, so it cannot be quoted"
            return 0
        if content is None:
            self._problems[file] = f"{name} is too large to quote: the limit is {MAX_TEXT >> 30} GB"
        elif source.checksum == receipt.checksum:
            self._kept[file] = Text(name, content, receipt)
        return len(content or b"")

    def _make_room(self) -> int:
        size = sum(len(text.content) for text in self._kept.values())
        while size > _BUDGET // 2:
            size -= len(self._kept.pop(next(iter(self._kept))).content)
        return _BUDGET - size


def _content(source: Source, receipt: Receipt) -> bytes | None:
    if hasattr(loader := loader_of(receipt), "text"):
        return str(loader.text(source)).encode(errors="replace")
    chunks, size = [], 0
    for chunk in source.utf8(again=True):
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_TEXT:
            return None
    return b"".join(chunks)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
