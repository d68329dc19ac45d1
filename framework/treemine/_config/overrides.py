"""Hydra's `key=value` arguments as people type them: paths get quoted, and keys checked."""

import os
import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, OverrideType, Quote, QuotedString, ValueType
from hydra.errors import HydraException

from treemine._analysis.analysis import PATH, analyses, own_options
from treemine._config.commands import expanded
from treemine._config.files import split
from treemine._config.keys import declared, top_level, undeclared
from treemine._config.schema import Tracking, use_plugins
from treemine._core.errors import ConfigError, unknown
from treemine._core.minsup import AUTO
from treemine._jobs.spec import dataset_of_paths

_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_GROUPS = ("algorithm", "dataset", "tracking", "experiment", "hydra/launcher")
_OPEN = ("dataset.", "options.", "hydra.", "hydra/")  # whoever owns these keys checks them


def tidy(arguments: Sequence[str], *, sweep: bool) -> list[str]:
    """The overrides to give to Hydra."""
    use_named_plugins(arguments)
    paths, given = expanded(*split(arguments))
    overrides = [_tidy(argument, sweep) for argument in given]
    parsed = [parse(override) for override in overrides]
    for override in parsed:
        if override.key_or_group == "hydra/sweeper" and not override.is_delete():
            check_sweeper(override.value())
    for override in parsed:
        if is_glob(override):
            continue
        if override.is_sweep_override() and not override.is_discrete_sweep():
            raise ConfigError(f"{override.input_line}: list the values to sweep over, as in a,b,c")
        if override.key_or_group in _GROUPS and (
            override.type is not OverrideType.CHANGE
            or not all(isinstance(value, str) for value in values(override))
        ):
            raise ConfigError(f"{override.input_line}: write {override.key_or_group}=NAME")
    keys = {override.key_or_group for override in parsed}
    known = {*declared(), *undeclared()}
    known |= {f"tracking.{field.name}" for field in fields(Tracking)}
    for key in sorted(keys - known - top_level()):
        if not key.startswith(_OPEN):
            meant = f"dataset.{key}"
            raise unknown("key", key, [meant] if meant in known else known)
    if paths:
        return [*_for_files(paths, keys), *overrides]
    if "dataset.path" in keys and not keys & {"dataset", "experiment"}:
        overrides.insert(0, f"dataset={dataset_of_paths()}")
    return overrides


def use_named_plugins(arguments: Sequence[str]) -> None:
    """Loads the files of `plugins=`, unless it is swept: they may add keys and commands."""
    for override in [parse(text) for text in arguments if text.startswith("plugins=")][-1:]:
        if not override.is_sweep_override():
            use_plugins(override.value())


def _for_files(paths: list[str], keys: Collection[str]) -> list[str]:
    """What `treemine FILE...` stands for."""
    for key in ("dataset", "dataset.path", "experiment"):
        if key in keys:
            raise ConfigError(f"{paths[0]!r} and {key}= both say what to mine: give one of them")
    texts = [quoted(path.replace("${", r"\${")) for path in paths]
    path = texts[0] if len(texts) == 1 else f"[{','.join(texts)}]"
    tracked = any(key.partition(".")[0] == "tracking" for key in keys)
    untracked = [] if tracked else ["tracking=none"]
    data = [f"dataset={dataset_of_paths()}", f"dataset.path={path}", f"dataset.minsup={AUTO}"]
    return [*data, *untracked]


def check_sweeper(name: object) -> None:
    if name != "basic":
        raise ConfigError(
            f"hydra/sweeper={name} is not supported: a job here has no objective to optimise. "
            "List the values, as in -m minsup=400,250, or let minsup=auto search"
        )


def is_glob(override: Override) -> bool:
    return override.value_type is ValueType.GLOB_CHOICE_SWEEP


def parse(override: str) -> Override:
    try:
        return OverridesParser.create().parse_overrides([override])[0]
    except HydraException:
        key, _, value = override.partition("=")
        if value.startswith("[") and value.endswith("]"):
            better = f"[{','.join(quoted(item.strip()) for item in value[1:-1].split(','))}]"
        else:
            better = quoted(value)
        raise ConfigError(
            f"cannot read {override!r}. A value with any of , = ( ) [ ] # & ~ or a letter outside "
            f"ASCII needs quotes inside the shell's: {shlex.quote(f'{key}={better}')}"
        ) from None


def values(override: Override) -> list[object]:
    """The one value, or each of a sweep's."""
    swept = override.is_discrete_sweep()
    given = override.sweep_iterator() if swept else [override.value()]
    return [value.text if isinstance(value, QuotedString) else value for value in given]


def quoted(text: str) -> str:
    return QuotedString(text, Quote.double).with_quotes()


def _path_keys() -> Iterator[str]:
    """The keys by which analyses are given paths."""
    for name, factory in analyses().items():
        for one in own_options(factory):
            if one.syntax == PATH:
                yield from (one.key, f"options.{name}.{one.name}")


def _tidy(argument: str, sweep: bool) -> str:
    key, _, value = argument.partition("=")
    name = key.lstrip("+")
    if name in _GROUPS:  # Hydra's tutorials write +experiment=NAME
        return f"{name}={value}"
    if name not in ("dataset.path", *_path_keys(), *_FOLDERS) or not value:
        return argument
    if os.path.lexists(value):
        paths = [value.replace("${", r"\${")]
    elif value.startswith(("'", '"', "[")) or value == "null":
        return argument
    else:
        paths = value.split(",") if sweep and name not in _FOLDERS else [value]
    if name in _FOLDERS and not value.startswith("${"):  # a launcher's jobs may start elsewhere
        paths = [str(Path(paths[0]).expanduser().absolute())]
    return f"{key}={','.join(map(quoted, paths))}"
