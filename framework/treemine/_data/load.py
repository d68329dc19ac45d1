"""`treemine.load`."""

import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from treemine._core.errors import ConfigError, InputError, unknown
from treemine._core.forest import Forest
from treemine._data.builder import Assembly, Builder
from treemine._data.columns import Columns
from treemine._data.decoding import codec
from treemine._data.files import Files
from treemine._data.formats import Formats, Input, harmless_options
from treemine._data.frames import frame_table, is_frame
from treemine._data.nested import ROOT, Nested
from treemine._data.objects import add_arrays, add_element, is_element, nested_events
from treemine._data.settings import Reading, assemble, label_names
from treemine._data.shaping import Shaping, shared_keys
from treemine._data.suggesting import suggested
from treemine._data.unpacking import stream_sources
from treemine._plugins.registry import registry


def load(
    source: Any = None,
    *,
    format: str | None = None,
    values: bool = False,
    ignore: str | Iterable[str] = (),
    encoding: str | None = None,
    parents: Iterable[int | None] | None = None,
    labels: Iterable[object] | None = None,
    **options: Any,
) -> Forest:
    """Read trees.

    Args:
        source: A file, folder or glob, or a list of them; an open file; a dict, or a list of
            dicts and lists; an ElementTree or lxml element, or a list of them; a DataFrame with
            a row for each node.
        format: The loader to use. By default it is recognised from each file's name and content.
        values: Whether text, attribute values, scalars and words become leaves.
        ignore: Labels to leave out. Such a node's children move up, and its values go with it.
        encoding: The files' encoding, where they do not tell it.
        parents: Instead of `source`: each node's parent, as an index, or -1 for a root.
        labels: With `parents`: each node's label.
        options: The key of any other transform, such as `label_by` or `scale`; `shape="auto"`,
            which chooses transforms from the data; and the loader's own options, which may also
            stand in a dict `options`. Dicts and lists take JSON's `root`, and a DataFrame takes a
            table's `node`, `parent`, `label`, `tree` and `value`.

    Returns:
        The forest.

    Raises:
        ConfigError: An option is unknown or wrong.
        InputError: The data cannot be read.

    Example:
        >>> load([{"type": "Call", "args": [{"type": "Name"}]}], ignore="type").names
        ('record', 'args')
    """
    if (source is None) == (parents is None) or (parents is None) != (labels is None):
        raise ConfigError("load takes either a source, or both parents= and labels=")
    of_loaders = {key for entry in registry().entries["loader"].values() for key in entry.options}
    shared = {key: options.pop(key) for key in shared_keys() if key in options.keys() - of_loaders}
    if "options" not in of_loaders:
        options = {**options.pop("options", {}), **options}
    shaping = Shaping({"values": values, "ignore": label_names("ignore", ignore), **shared})
    return shaping.load(
        partial(_read, source, parents, labels, format, encoding, dict(options)),
        {"format": format, "encoding": encoding, "options": options},
    )


def _read(
    source: Any,
    parents: Iterable[int | None] | None,
    labels: Iterable[object] | None,
    format: str | None,
    encoding: str | None,
    options: dict[str, Any],
    reading: Reading,
) -> Forest:
    if hasattr(source, "read") and not is_frame(source) and not hasattr(source, "get_chunk"):
        return _read_stream(source, format, encoding, options, reading)
    items = [source] if is_frame(source) or _is_one(source) else list(source)
    if items and all(isinstance(item, str | os.PathLike) for item in items):
        return Files(items, format, encoding, options).load(reading)
    options = {key: value for key, value in options.items() if key not in harmless_options()}
    if items and all(map(is_frame, items)):  # the chunks of one table
        if format is not None and "parent" not in registry().entry("loader", format).options:
            raise ConfigError(f"format={format} reads no rows, and this data is a DataFrame")
        return assemble(reading, lambda trees: _read_frame(items, options, trees))
    root = str(options.pop("root", ROOT))
    if extra := [*options, *["format"] * bool(format), *["encoding"] * bool(encoding)]:
        raise ConfigError(f"{extra[0]}= is for files, and this data is already in Python")

    def write(trees: Builder) -> None:
        if parents is not None:
            add_arrays(parents, labels, trees)
        else:
            _add_objects(items, trees, root)
        if not len(trees):
            raise InputError("the data holds no trees")

    return reading.generate(write)


def _is_one(source: object) -> bool:
    single = isinstance(source, str | bytes | Mapping) or is_element(source)
    return single or not isinstance(source, Iterable)


def _add_objects(items: Iterable[object], trees: Builder, root: str) -> None:
    nested = Nested(trees, root, split=False)
    for item in items:
        if is_element(item):
            add_element(item, trees)
        elif isinstance(item, Mapping | list | tuple):
            nested.feed(nested_events(item))
        else:
            raise InputError(
                f"cannot make a tree of a {type(item).__name__}: give a path, an open file, "
                "dicts and lists, XML elements, or parents= and labels="
            )


def _read_stream(
    stream: Any, format: str | None, encoding: str | None, options: dict[str, Any], reading: Reading
) -> Forest:
    formats = Formats(format, options)
    name, content = str(getattr(stream, "name", "<stream>")), stream.read()
    if isinstance(content, str):
        content, encoding = content.encode(errors="surrogatepass"), "utf-8"
    encoding = encoding and codec(encoding)
    files = {name: lambda: stream_sources(name, io.BytesIO(content), None, encoding)}
    inputs, chosen = [Input(name, files)], dict[str, Any]()
    if reading.auto:
        formats, chosen = suggested(format, options, [], inputs)
    forest = assemble(reading, lambda trees: formats.read(inputs, trees))
    forest.chosen = chosen
    return forest


def _read_frame(
    chunks: list[Any], options: dict[str, Any], trees: Assembly
) -> dict[str, str | None]:
    roles = [role.name for role in fields(Columns)]
    for key in sorted(options.keys() - roles):
        raise unknown("option for a DataFrame:", key, roles)
    table = frame_table(chunks, "the DataFrame")
    table.add_to(trees, Columns(**options), lambda note: trees.notes.append(f"DataFrame: {note}"))
    if not len(trees):
        raise InputError("the DataFrame holds no trees")
    return {}
