"""`treemine.load_dataset`: any named dataset, with the options that all of them share."""

from typing import Any

from treemine._core.errors import unknown
from treemine._core.forest import Forest
from treemine._data.protocols import Dataset
from treemine._data.shaping import FILE_KEYS, Shaping, shared_keys
from treemine._plugins.registry import registry

#: No dataset has ever been given these. Of other shared keys, its own option takes the place.
_ALWAYS_SHARED = ("values", "ignore", "scale", "seed", "cache")


def load_dataset(name: str, **options: Any) -> Forest:
    """Read a dataset by name.

    Args:
        name: Such as `"demo"` or `"cslogs"`.
        options: The dataset's own options; `values`, `shape`, `seed` and the key of any transform,
            as `load` takes them; and `cache`, which says whether to keep the parsed data on disk.

    Returns:
        The forest.

    Raises:
        ConfigError: The name or an option is wrong.
        InputError: The data is absent or cannot be read.

    Example:
        >>> len(load_dataset("demo", scale=0.5).roots)
        100
    """
    dataset, shaping = _prepare(name, options)
    return shaping.load(dataset.load, {key: options.get(key) for key in FILE_KEYS})


def check_dataset(name: str, **options: Any) -> None:
    """Refuse a bad name or option, without reading any data."""
    _prepare(name, options)


def _prepare(name: str, options: dict[str, Any]) -> tuple[Dataset, Shaping]:
    entry = registry().entry("dataset", name)
    shared = {key for key in shared_keys() if key not in entry.options or key in _ALWAYS_SHARED}
    own = {key: value for key, value in options.items() if key not in shared}
    if not any(option.kind is option.VAR_KEYWORD for option in entry.options.values()):
        for key in sorted(own.keys() - entry.options.keys()):
            raise unknown(f"option of dataset {name!r}:", key, {*entry.options, *shared})
    shaping = Shaping({"cache": True} | {key: options[key] for key in options if key in shared})
    return entry.create(own), shaping
