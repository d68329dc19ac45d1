"""`treemine NAME PATH...`: the overrides that the command of an analysis stands for."""

from collections.abc import Mapping, Sequence

from treemine._analysis.analysis import Command, analyses, own_options
from treemine._config.keys import data_keys, declared
from treemine._core.errors import ConfigError, unknown
from treemine._core.options import Option, shown
from treemine._data.shaping import FILE_KEYS
from treemine._jobs.spec import dataset_of_paths

#: The keys that every such command takes, with all the keys below them.
_SHARED = (
    *("command", "dataset", "limits", "output.html", "threads"),
    *("plugins", "options", "tracking", "resume", "hydra"),
)


def commands() -> dict[str, Command]:
    """The commands that analyses declare, by name."""
    offered = {name: getattr(factory, "command", None) for name, factory in analyses().items()}
    return {name: command for name, command in offered.items() if command}


def expanded(paths: list[str], overrides: list[str]) -> tuple[list[str], list[str]]:
    """If `command=NAME` is among the overrides: with its defaults, and its options in full."""
    given = {_key(text): text.partition("=")[2] for text in overrides}
    name = given.get("command", "")
    if name not in commands():
        return paths, overrides
    command, own = commands()[name], [one.name for one in own_options(analyses()[name])]
    overrides = [_in_full(text, name, own, command.takes) for text in overrides]
    last = command.last_path
    if paths and last and not given.keys() & {last, f"options.{name}.{last}"}:
        *paths, path = paths
        overrides.append(f"options.{name}.{last}={path}")
    if not paths and not given.keys() & {"dataset", "dataset.path"}:
        raise ConfigError(f"name the data to read: treemine {name} {command.paths}")
    defaults = _defaults(command, given)
    if not paths and not any(key.startswith("tracking") for key in given):
        defaults["tracking"] = "none"
    preset = [f"{key}={shown(value)}" for key, value in defaults.items()]
    return paths, [*preset, *overrides]


def _defaults(command: Command, given: Mapping[str, str]) -> dict[str, object]:
    """Those that the user's keys leave standing. A named dataset takes no keys for files."""
    named = given.get("dataset", dataset_of_paths()) != dataset_of_paths()
    for_files = tuple(f"dataset.{key}" for key in FILE_KEYS if named)
    return {
        key: value
        for key, value in command.defaults.items()
        if not (given.keys() & {key, command.unless.get(key)} or key.startswith(for_files))
    }


def _key(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def _in_full(override: str, name: str, own: Sequence[str], takes: Sequence[str]) -> str:
    key = _key(override)
    if key in own:
        return f"options.{name}.{override.lstrip('+')}"
    if key in takes or key in _SHARED or key.replace("/", ".").partition(".")[0] in _SHARED:
        return override
    if key in declared():
        raise ConfigError(f"{name} has no use for {key}: see `treemine {name} --help`")
    data = [text.partition("=")[0] for text in data_keys()]
    meant = f"dataset.{key}"
    raise unknown(f"key of {name}:", key, [meant] if meant in data else [*own, *takes, *data])


def command_keys(name: str) -> dict[str, dict[str, str]]:
    """The help of each key of a command, by topic."""
    command, everyones = commands()[name], declared()

    def lines(options: Sequence[Option], keys: Sequence[str]) -> dict[str, str]:
        return {f"{key}={one.syntax}": one.help for key, one in zip(keys, options, strict=True)}

    own = [one for one in own_options(analyses()[name]) if one.name != command.last_path]
    run = ["limits.seconds", "limits.memory_mb", "threads", "output.html"]
    return {
        "its own keys": lines(own, [one.name for one in own])
        | lines([everyones[key] for key in command.takes], command.takes),
        "the data": {key: text for key, text in data_keys().items() if "path=" not in key},
        "the run": lines([everyones[key] for key in run], run)
        | {"hydra.run.dir=FOLDER": "where the result goes"},
    }
