"""Files as a dataset."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any

from treemine._core.errors import ConfigError
from treemine._core.forest import Forest
from treemine._data.cache import loader_sha256
from treemine._data.decoding import codec
from treemine._data.formats import Formats, Input
from treemine._data.paths import files_at
from treemine._data.progress import report_file
from treemine._data.settings import Reading, assemble
from treemine._data.source import Source, file_sha256
from treemine._data.suggesting import as_used, suggested
from treemine._data.unpacking import sources, stream_sources

Location = str | os.PathLike[str]


class Files:
    """Your own trees: a file, a folder or a glob, or a list of them.

    Args:
        path: Where the data is.
        format: The loader to use. By default each file's format is recognised.
        encoding: The text encoding, where the files do not tell it.
        options: The loader's own options.

    Raises:
        ConfigError: There is no path, or the format, the encoding or an option is wrong.

    Example:
        >>> _ = Path("order.xml").write_text("<order><item/></order>")
        >>> Files("order.xml").load(Reading()).names
        ('order', 'item')
    """

    def __init__(
        self,
        path: Location | Sequence[Location] | None = None,
        format: str | None = None,
        encoding: str | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        several = isinstance(path, Sequence) and not isinstance(path, str)
        given: list[Any] = list(path) if several else [path]  # type: ignore[arg-type]
        if not given or None in given or "" in given:
            raise ConfigError("say which file, folder or glob to read: dataset.path=FILE")
        if not isinstance(options, Mapping | None):
            raise ConfigError("a loader's options go by name: dataset.options.KEY=VALUE")
        # The command line reads a folder called 2024 as a number.
        self._paths = [one if isinstance(one, os.PathLike) else str(one) for one in given]
        self._encoding = None if encoding is None else codec(str(encoding))
        self._options = dict(options or {})
        self._format = None if format is None else str(format)
        self._formats = Formats(self._format, self._options)

    def load(self, reading: Reading) -> Forest:
        groups: dict[str, list[Path]] = {}
        seen: set[Path] = set()
        for path in self._paths:
            if fresh := [file for file in files_at(path) if file not in seen]:
                groups[os.fspath(path)] = fresh
                seen.update(fresh)

        numbers = {file: number for number, file in enumerate(chain(*groups.values()))}
        inputs = [
            Input(name, {str(file): self._opener(file, numbers) for file in files})
            for name, files in groups.items()
        ]
        formats = self._formats
        chosen: dict[str, Any] = {}
        if reading.auto:
            paths = list(map(Path, self._paths))
            formats, chosen = suggested(self._format, self._options, paths, inputs)
        inputs = list(map(formats.narrowed, inputs))
        groups = {one.name: list(map(Path, one.files)) for one in inputs}
        numbers.clear()
        numbers |= {file: number for number, file in enumerate(chain(*groups.values()))}
        forest = assemble(
            reading, lambda trees: formats.read(inputs, trees), lambda: self._key(groups, chosen)
        )
        forest.chosen = as_used(chosen, formats, forest)
        return forest

    def _opener(self, file: Path, numbers: Mapping[Path, int]) -> Callable[[], Iterator[Source]]:
        content = file.read_bytes() if file.is_fifo() else None  # it gives its bytes only once

        def texts() -> Iterator[Source]:
            report_file(numbers[file], len(numbers))
            if content is None:
                return sources(file, self._encoding)
            return stream_sources(str(file), BytesIO(content), file.parent, self._encoding)

        return texts

    def _key(self, groups: dict[str, list[Path]], chosen: dict[str, Any]) -> object:
        """All that decides the forest, or None if some of it has no SHA-256, as a pipe has not."""
        contents = [
            (name, str(file), str(file.resolve()), file_sha256(file))
            for name, files in groups.items()
            for file in files
        ]
        entries = self._formats.entries
        loaders = [(entry.name, entry.origin, loader_sha256(entry.factory)) for entry in entries]
        if all(sha256 for *_, sha256 in contents + loaders):
            return [contents, loaders, self._format, self._encoding, self._options, chosen]
        return None
