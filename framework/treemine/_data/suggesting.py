"""The loaders' part in `shape=auto`: each may suggest a format, and options of its own."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from treemine._core.errors import ConfigError, InputError
from treemine._core.forest import Forest
from treemine._data.formats import Formats, Input
from treemine._data.source import Head
from treemine._plugins.registry import registry

_HEADS = 64  # enough to tell what a folder mostly holds


def suggested(
    format: str | None, options: Mapping[str, Any], paths: Sequence[Path], inputs: Sequence[Input]
) -> tuple[Formats, dict[str, Any]]:
    """The loaders to read with, and the keys that they chose. The user's own keys win."""
    heads = list(islice(_heads(inputs), _HEADS))
    chosen: dict[str, Any] = {}
    for name, entry in registry().entries["loader"].items():
        may_read = chosen.get("format", format) in (None, name)
        if not may_read or not hasattr(entry.factory, "suggest"):
            continue
        try:
            loader = entry.create({key: options[key] for key in options if key in entry.options})
        except ConfigError:  # reading says so, if this loader is needed
            continue
        own = {k: v for k, v in loader.suggest(paths, heads).items() if k not in options}
        if own.pop("format", None) and format is None:
            chosen = {"format": name}  # the options of other loaders no longer apply
        if own:
            chosen["options"] = chosen.get("options", {}) | own
    added = chosen.get("options", {})
    return Formats(chosen.get("format", format), {**options, **added}, added), chosen


def as_used(chosen: Mapping[str, Any], formats: Formats, forest: Forest) -> dict[str, Any]:
    """The keys without the options that were suggested for files which were then left out."""
    receipts = filter(None, forest.origins.receipts if forest.origins else ())
    used = {receipt.format for receipt in receipts}
    taken = {key for loader in formats.entries if loader.name in used for key in loader.options}
    options = {key: value for key, value in chosen.get("options", {}).items() if key in taken}
    return {key: value for key, value in {**chosen, "options": options}.items() if value}


def _heads(inputs: Sequence[Input]) -> Iterator[Head]:
    """The starts of texts, from files that are spread evenly over the inputs."""
    files = [texts for one in inputs for texts in one.files.values()]
    for texts in files[:: -(-len(files) // _HEADS) or 1]:
        with suppress(InputError):  # a damaged archive: reading says so
            for source in texts():
                with suppress(InputError):
                    yield source.head
