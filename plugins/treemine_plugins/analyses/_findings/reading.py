"""How data is read and matched when the user does not say: docs/explain.md, "What it chooses"."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from treemine import ConfigError, Forest, Kind, load
from treemine.analysis import flag, one_of, option
from treemine.reading import as_keys

#: For `Command.defaults`.
DEFAULTS: Mapping[str, object] = {
    "dataset.shape": "auto",
    "dataset.keep_values": "auto",
    "dataset.options.skip_invalid": True,
}
#: For `Command.unless`.
UNLESS: Mapping[str, str] = {"dataset.keep_values": "dataset.values"}
#: With fewer trees than this, a share of them says little, and matches are counted.
_MANY_TREES = 10


def read(source: Any, keys: Mapping[str, Any]) -> Forest:
    """A forest as it is, or else what `load` gives with `DEFAULTS` below the user's `keys`."""
    if isinstance(source, Forest):
        if keys:
            raise ConfigError(f"{next(iter(keys))}= says how to read data, and this is a forest")
        return source
    defaults: dict[str, Any] = {"shape": "auto"}
    if "values" not in keys:
        defaults["keep_values"] = "auto"
    if _is_files(source) and "skip_invalid" not in keys.get("options", ()):
        defaults["skip_invalid"] = True
    return load(source, **defaults | dict(keys))


def read_like(source: Any, model: Forest) -> Forest:
    """A forest as it is, or else what `load` gives with the keys that `model` was read with."""
    if isinstance(source, Forest):
        return source
    for_files = () if _is_files(source) else ("format", "encoding", "options")
    return load(source, **{k: value for k, value in model.read_with.items() if k not in for_files})


def _is_files(source: Any) -> bool:
    paths = source if isinstance(source, list | tuple) else [source]
    return bool(paths) and all(isinstance(path, str | os.PathLike) for path in paths)


def kind_option() -> Any:
    """The option `kind` of an analysis that chooses it from the data."""
    text = "whether an edge leads to a child, or to any descendant; by default chosen from the data"
    return option(None, "induced|embedded", text, one_of(("induced", "embedded")))


def ordered_option() -> Any:
    """Likewise `ordered`."""
    text = "whether the order of siblings counts; by default it does in code and in sentences"
    return option(None, "true|false", text, flag)


def support_option() -> Any:
    """Likewise `support`."""
    text = (
        "count the trees that hold a pattern, or its matches; by default trees, if there are many"
    )
    return option(None, "trees|root", text, one_of(("trees", "root")))


def examples_option() -> Any:
    """The option `examples`, which keeps the data's own text out of what is printed and saved."""
    return option(True, "true|false", "quote examples from the files", flag)


class Choice(NamedTuple):
    """What a pattern's edges mean, and what its support counts."""

    kind: Kind
    support: str

    @classmethod
    def of(
        cls,
        forest: Forest,
        kind: str | None = None,
        ordered: bool | None = None,
        support: str | None = None,
    ) -> "Choice":
        """What suits the data, for each of the three options that is None."""
        if ordered is None:
            ordered = forest.domain.name in ("code", "sentences")
        measure = support or ("trees" if len(forest.roots) >= _MANY_TREES else "root")
        return cls(Kind.of(kind or "induced", ordered), measure)

    def keys(self) -> dict[str, Any]:
        return {"kind": self.kind.edges, "ordered": self.kind.ordered, "support": self.support}


def as_read(forest: Forest, own: Mapping[str, object]) -> list[str]:
    """Lines that say what was read, and the keys that were chosen. `own` are the analysis's."""
    trees = forest.domain.counted(len(forest.roots))
    lines = [f"Read {trees} with {len(forest):,} node{'s' * (len(forest) != 1)}."]
    if skipped := len(forest.skipped):
        lines[0] += f" Skipped {skipped:,} broken file{'s' * (skipped > 1)}."
    skipping = "dataset.options.skip_invalid=true" * bool(skipped)
    keys = [
        as_keys(forest.chosen),
        skipping,
        *(f"{key}={value}".lower() for key, value in own.items()),
    ]
    return [*lines, f"Keys that repeat or change this reading: {' '.join(filter(None, keys))}"]
