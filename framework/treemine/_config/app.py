"""Hydra, set up on treemine's config, with its errors put in the user's terms."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra import initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from treemine._config.keys import declared
from treemine._config.overrides import check_sweeper, is_glob, parse, quoted, tidy, values
from treemine._config.primary import CONFIG, primary_config
from treemine._config.schema import make_job, plugin_files, schema
from treemine._core.conf import CONF
from treemine._core.errors import ConfigError, unknown
from treemine._core.options import shown
from treemine._jobs.spec import JobSpec
from treemine._mining.plan import algorithms
from treemine._plugins.registry import HOOKS, registry, use_plugin

#: The groups whose members need no YAML file, with those that Hydra has been told of.
_STAND_INS: dict[str, set[str]] = {"algorithm": set(), "dataset": set()}


@dataclass(frozen=True)
class App:
    """One command line, composed."""

    hydra: Any
    name: str  #: of the primary config
    overrides: list[str]
    config: DictConfig  #: with its `hydra` node; in a sweep, less the swept overrides
    sweep: bool
    choices: dict[str, list[object]]  #: the values that each overridden key takes

    @property
    def swept(self) -> list[str]:
        return [key for key, taken in self.choices.items() if len(taken) > 1]

    def job(self) -> JobSpec:
        """The job of a command that is not a sweep."""
        return make_job(self.config, self.config.hydra.runtime.cwd, in_sweep=False)

    def as_yaml(self, part: str, package: str | None = None, *, resolve: bool = False) -> str:
        """The config's `job` part, its `hydra` part, or `all`; or one `package` of that."""
        HydraConfig.instance().set_config(deepcopy(self.config))  # for ${hydra:...}
        config = self.hydra.get_sanitized_cfg(deepcopy(self.config), part)
        if resolve:
            OmegaConf.resolve(config)
        if package in (None, "_global_"):
            return OmegaConf.to_yaml(config)
        node = OmegaConf.select(config, str(package), default=self)
        if node is self:
            raise unknown("package", package, config)
        if OmegaConf.is_config(node):
            return f"# @package {package}\n{OmegaConf.to_yaml(node)}"
        return f"{shown(node)}\n"

    def show_info(self, topic: str) -> None:
        """Prints what Hydra's `--info` does."""
        mode = RunMode.MULTIRUN if self.sweep else RunMode.RUN
        root = logging.getLogger()
        level, handlers = root.level, root.handlers[:]
        try:
            self.hydra.show_info(topic, self.name, self.overrides, mode)
        finally:  # Hydra prints by logging everything, and leaves it so
            root.setLevel(level)
            root.handlers = handlers


@contextmanager
def open_app(
    arguments: Sequence[str],
    *,
    sweep: bool = False,
    config_dir: Path | None = None,
    config_path: Path | None = None,
    config_name: str | None = None,
) -> Iterator[App]:
    overrides = tidy(arguments, sweep=sweep)
    keys = {text.partition("=")[0] for text in overrides}
    flags = {"--config-path": config_path, "--config-dir": config_dir}
    folders = [_folder(flag, folder) for flag, folder in flags.items() if folder]
    if folders:
        places = ",".join(quoted(f"file://{folder}") for folder in folders)
        overrides.append(f"hydra.searchpath=[{places}]")
    if config_path:
        config_name = config_name or CONFIG
    with initialize_config_dir(str(CONF), job_name="treemine", version_base="1.3"):
        try:
            name = primary_config(config_name, folders or [Path.cwd()], keys)
            ConfigStore.instance().store("schema", schema())  # with the keys of its plugins
            yield _compose(GlobalHydra.instance().hydra, name, overrides, sweep)
        except (HydraException, OmegaConfBaseException) as error:
            raise _translated(error) from None


def _folder(flag: str, folder: Path) -> Path:
    if not folder.is_dir():
        raise ConfigError(f"{flag} {folder}: there is no such folder")
    return folder.absolute()


def _compose(hydra: Any, primary: str, overrides: list[str], sweep: bool) -> App:
    config = _with_plugged_in(hydra, primary, overrides)
    check_sweeper(config.hydra.runtime.choices["hydra/sweeper"])
    sweep = sweep or config.hydra.mode == RunMode.MULTIRUN
    preset = (config.hydra.sweeper.get("params") or {}) if sweep else {}
    given = [parse(text) for text in (*(f"{k}={v}" for k, v in preset.items()), *overrides)]
    for override in given:
        if override.is_sweep_override() and not sweep:
            key, _, value = str(override.input_line).partition("=")
            other = f"; a list is {key}=[{value}], and one text is '{key}={quoted(value)}'"
            raise ConfigError(
                f"{key}={value} has several values. Add -m to sweep over them"
                f"{'' if is_glob(override) else other}"
            )
    if config.hydra.sweeper.get("params") and not sweep:
        raise ConfigError("this experiment is a sweep: add -m")
    last = {one.key_or_group: one for one in given if not one.is_delete()}
    # Each job's own process loads swept plugins.
    known = "plugins" not in last or not last["plugins"].is_sweep_override()
    for file in plugin_files(config, config.hydra.runtime.cwd) if known else ():
        use_plugin(file)
    for key, one in last.items():
        if is_glob(one):  # Hydra would match only the names that have a YAML file
            overrides = [text for text in overrides if text != one.input_line]
            overrides.append(f"{key}={','.join(_matching(hydra, one))}")
            last[key] = parse(overrides[-1])
    choices = {key: values(one) for key, one in last.items()}
    for key, taken in choices.items():
        if len(taken) > 1 and key.partition(".")[0] in ("tracking", "resume"):
            raise ConfigError(f"{key} holds for a whole sweep, so it takes one value")
    if known:
        _check_names(hydra, choices)
    for group in _STAND_INS:
        for name in choices.get(group, ()):
            _plug_in(hydra, group, str(name))
    mode = f"hydra.mode={'MULTIRUN' if sweep else 'RUN'}"
    return App(hydra, primary, [*overrides, mode], config, sweep, choices)


def _with_plugged_in(hydra: Any, primary: str, overrides: list[str]) -> DictConfig:
    """The config. It names its own plugin files, so until it is read any name may be a plugin's."""
    while True:
        try:
            config: DictConfig = hydra.compose_config(primary, overrides, RunMode.MULTIRUN)
        except MissingConfigException as error:
            group, _, name = str(error.missing_cfg_file).partition("/")
            if group not in _STAND_INS or not _plug_in(hydra, group, name):
                raise
        else:
            return config


def _is_built_in(group: str, name: str) -> bool:
    """Quicker than asking Hydra, which copies all its sources to list a group."""
    return name in {file.stem for file in (CONF / group).glob("*.yaml")}


def _plug_in(hydra: Any, group: str, name: str) -> bool:
    """Stands in for `conf/GROUP/NAME.yaml`, if there is none."""
    options = hydra.config_loader.get_group_options
    missing = not _is_built_in(group, name) and name not in options(group)
    if missing:
        ConfigStore.instance().store(name, {"name": name}, group=group)
        _STAND_INS[group].add(name)
    return missing


def _names(hydra: Any, key: str) -> list[str]:
    """The parts or datasets that a key can name; nothing for any other key."""
    if key == "algorithm":
        return algorithms()
    names = set(registry().entries.get(key, ()))
    if key == "dataset":
        names |= set(hydra.config_loader.get_group_options(key)) - _STAND_INS[key]
    return sorted(names)


def _matching(hydra: Any, glob: Override) -> list[str]:
    key = glob.key_or_group
    names = _names(hydra, key) or hydra.config_loader.get_group_options(key)
    if not names:
        raise ConfigError(f"{glob.input_line}: {key} has no names to match, so list its values")
    pattern: Any = glob.value()
    if not (matches := pattern.filter(names)):
        raise ConfigError(f"{glob.input_line} matches none of: {', '.join(names)}")
    return list(matches)


def _check_names(hydra: Any, choices: dict[str, list[object]]) -> None:
    """Refuses a misspelt value before the first job starts."""
    for key, taken in choices.items():
        for value in (value for value in taken if value is not None):
            option = declared().get(key)
            # Hydra converts the others to their types first, and each job then checks them.
            if option and option.check and (key == "minsup" or option.type is str):
                if "${" not in str(value):
                    option.check(key, str(value))
            elif key in (*HOOKS, "algorithm") and not _is_built_in(key, str(value)):
                valid = _names(hydra, key)
                if value not in valid:
                    raise registry().unknown(key, str(value), valid)


def _translated(error: BaseException) -> ConfigError:
    if isinstance(error, MissingConfigException) and error.options is not None:
        group, _, name = str(error.missing_cfg_file).rpartition("/")
        if group == "hydra/launcher" and name in ("joblib", "ray"):
            return ConfigError(f"{group}={name} needs treemine's `{name}` extra to be installed")
        return unknown(group, name, error.options)
    cause = error.__cause__ if isinstance(error.__cause__, OmegaConfBaseException) else None
    texts = (str(part).strip().replace(":\n", ": ") for part in (error, cause or ""))
    lines = [text.partition("\n")[0] for text in texts]
    key = getattr(cause or error, "full_key", None)
    if key and not (cause and lines[0]):
        lines.insert(0, key)
    return ConfigError(": ".join(filter(None, lines)).replace("Error merging override ", ""))
