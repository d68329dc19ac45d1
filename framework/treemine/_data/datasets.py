"""`treemine.load_dataset`: any named dataset, with the options that all of them share."""

from typing import Any

from treemine._core.errors import unknown
from treemine._core.forest import Forest
from treemine._data.protocols import Dataset
from treemine._data.scaling import scaled
from treemine._data.settings import Reading, label_names, positive
from treemine._plugins.registry import registry

_COMMON: dict[str, Any] = {"scale": 1.0, "seed": 0, "values": False, "ignore": (), "cache": True}


def load_dataset(name: str, **options: Any) -> Forest:
    """A dataset by name, such as `"demo"` or `"cslogs"`.

    Beside its own options, each takes `values` and `ignore` (as `load` does), `scale` and `seed`
    (a seeded sample of its records) and `cache` (whether to keep the parsed data on disk).
    """
    dataset, reading, scale = _prepare(name, options)
    return scaled(dataset.load(reading), scale, reading.seed)


def check_dataset(name: str, **options: Any) -> None:
    """Refuse a bad name or option, without reading any data."""
    _prepare(name, options)


def _prepare(name: str, options: dict[str, Any]) -> tuple[Dataset, Reading, float]:
    entry = registry().entry("dataset", name)
    own = {key: value for key, value in options.items() if key not in _COMMON}
    if not any(option.kind is option.VAR_KEYWORD for option in entry.options.values()):
        for key in sorted(own.keys() - entry.options.keys()):
            raise unknown(f"option of dataset {name!r}:", key, [*entry.options, *_COMMON])
    given = _COMMON | options
    reading = Reading(given["values"], label_names(given["ignore"]), given["seed"], given["cache"])
    return entry.create(own), reading, positive("scale", given["scale"])
