"""Picks each text's loader, and runs it."""

import re
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from treemine._core.errors import ConfigError, InputError, unknown
from treemine._data.builder import Assembly
from treemine._data.protocols import Loader
from treemine._data.source import BinaryError, Source
from treemine._plugins.registry import Entry, registry

_PACKED = re.compile(r"(\.(gz|bz2|xz))+$")
_FORCE = "Name it with dataset.format=NAME (format= in Python)"


class _UnknownFormatError(InputError):
    """No loader takes the file."""


class Formats:
    """The loaders that may be used: the forced one, or all that can do with these options."""

    def __init__(self, forced: str | None, options: Mapping[str, Any]) -> None:
        self._options = options
        self._loaders: dict[str, Loader] = {}
        if forced is not None:
            self.entries = [registry().entry("loader", forced)]
            self._loaders[forced] = self.entries[0].create(options)
        else:
            self.entries = list(registry().entries["loader"].values())
            self._check_options(self.entries, "option of a loader:")
            for entry in self.entries:
                self._offer(entry)
        self._forced = forced

    def _offer(self, entry: Entry) -> None:
        own = {key: value for key, value in self._options.items() if key in entry.options}
        try:
            self._loaders[entry.name] = entry.create(own)
        except ConfigError:
            if own:  # otherwise it needs options that were not given: it is not meant
                raise

    def _check_options(self, entries: Iterable[Entry], what: str) -> None:
        known = set(chain.from_iterable(entry.options for entry in entries))
        for key in sorted(self._options.keys() - known):
            raise unknown(what, key, known)

    def read(
        self, sources: Iterable[Source], trees: Assembly, named: set[str]
    ) -> dict[str, str | None]:
        """Add every source's trees, and return the digests of the other files consulted.

        A file that the user did not name itself may be of no known format, and is then left out.
        """
        companions: dict[str, str | None] = {}
        used, skipped = set(), []
        for source in sources:
            if source.name.lower().endswith(".dtd") and source.name not in named:
                continue
            try:
                name = self._forced or self._recognise(source)
            except _UnknownFormatError:
                if source.name in named:
                    raise
                skipped.append(source.name)
                continue
            before = len(trees)
            trees.begin(source.name)
            self._loaders[name].read(source, trees)
            if len(trees) == before:
                source.warn(f"holds no trees, read as {name}")
            used.add(name)
            trees.notes += source.notes
            companions |= source.companions
        if skipped:
            shown = ", ".join(skipped[:5]) + (", ..." if len(skipped) > 5 else "")
            trees.notes.append(f"left out {len(skipped)} file(s) of no known format: {shown}")
        if not len(trees):
            raise InputError("; ".join(trees.notes[-3:]) or f"{', '.join(named)}: holds no trees")
        if not self._forced:
            entries = [entry for entry in self.entries if entry.name in used]
            self._check_options(entries, f"option of loader {', '.join(sorted(used))}:")
        return companions

    def _recognise(self, source: Source) -> str:
        """Content and name together beat content alone, which beats the name alone."""
        name = _PACKED.sub("", source.name.lower())
        fits = {key for key, one in self._loaders.items() if name.endswith(tuple(one.suffixes))}
        try:
            head = source.head
        except BinaryError as error:
            if fits:
                raise
            raise _UnknownFormatError(str(error)) from None
        scores = {}
        for key, loader in self._loaders.items():
            score = loader.recognise(head)
            scores[key] = (score > 0, key in fits, score)
        top = max(scores.values(), default=())
        if not any(top):
            what = "its format is not recognised" if head.strip() else "the file is empty"
            advice = f". {_FORCE}: {', '.join(sorted(scores))}." if head.strip() else ""
            raise _UnknownFormatError(f"{source.name}: {what}{advice}")
        best = [key for key, score in scores.items() if score == top]
        if len(best) > 1:
            raise InputError(f"{source.name}: its format could be {' or '.join(best)}. {_FORCE}.")
        return best[0]
