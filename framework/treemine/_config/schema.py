"""Hydra's schema, made from the declared options; and the job that a config asks for."""

from dataclasses import dataclass, field, make_dataclass
from pathlib import Path
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf

from treemine._config.keys import declared, framework_keys
from treemine._core.errors import ConfigError
from treemine._core.options import Option
from treemine._core.request import OPTIONS
from treemine._jobs.spec import JOB_OPTIONS, JobSpec
from treemine._plugins.registry import use_plugin

#: The types that Hydra checks. Any other option takes what it is given, and checks that itself.
_PLAIN = [one for base in (bool, int, float, str) for one in (base, base | None)]


@dataclass
class Tracking:
    enabled: bool = MISSING
    experiment: str = MISSING
    name: str | None = MISSING


def schema() -> DictConfig:
    """Every key. `options` and `dataset` take any below them: the plugins know which are right."""
    keys: dict[str, Any] = {"algorithm": (Any, MISSING), "dataset": (Any, MISSING)}
    for key, option in declared().items():
        group, _, name = key.rpartition(".")
        (keys.setdefault(group, {}) if group else keys).setdefault(name, _typed(option))
    keys["tracking"] = Tracking, field(default_factory=Tracking)
    node: DictConfig = OmegaConf.structured(_record("Config", keys))
    node.dataset = {}
    for key in ("options", "dataset"):
        OmegaConf.set_struct(node[key], False)
    return node


def _typed(option: Option) -> tuple[Any, Any]:
    default = list(option.default) if isinstance(option.default, tuple) else option.default
    return option.type if option.type in _PLAIN else Any, field(default_factory=lambda: default)


def _record(name: str, keys: dict[str, Any]) -> type:
    """A dataclass of `keys`, each a type with its default, or a group of more keys."""
    members: list[Any] = []
    for key, member in keys.items():
        if isinstance(member, dict):
            group = _record(key.title(), member)
            member = group, field(default_factory=group)
        members.append((key, *member))
    return make_dataclass(name, members)


def plugin_files(config: DictConfig, cwd: str) -> list[str]:
    return [str(Path(cwd, Path(str(file)).expanduser())) for file in _listed(config.plugins)]


def use_plugins(given: object) -> None:
    """Loads the files that the value of `plugins` names, before Hydra has composed it."""
    for file in given if isinstance(given, list) else [given]:
        if file is not None and "${" not in str(file):
            use_plugin(str(file))


def make_job(config: DictConfig, cwd: str, *, in_sweep: bool) -> JobSpec:
    keywords = {option.name: _value(config, option.key) for option in OPTIONS}
    keywords["algorithm"] = config.algorithm.name
    dataset = _value(config, "dataset")
    name, minsup = dataset.pop("name"), dataset.pop("minsup", None)
    if keywords["minsup"] is None and keywords["top_k"] is None:
        keywords["minsup"] = minsup
    parts = keywords["options"]
    if not isinstance(parts, dict) or not all(isinstance(part, dict) for part in parts.values()):
        raise ConfigError("an option is written with its part's name: options.PART.KEY=VALUE")
    own = {option.name: _value(config, option.key) for option in JOB_OPTIONS}
    own["plugins"] = plugin_files(config, cwd)
    if own["html"] is None:
        own["html"] = not in_sweep
    # A launcher's process may not have the plugins that declare the other keys.
    keys = {str(key): _value(config, str(key)) for key in set(config) - framework_keys()}
    given = {key: value for key, value in sorted(keys.items()) if value is not None}
    return JobSpec(name, dataset, keywords, cwd, given, **own)


def _value(config: DictConfig, key: str) -> Any:
    """As plain data."""
    value = OmegaConf.select(config, key)
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value


def _listed(value: Any) -> list[Any]:
    if OmegaConf.is_list(value):
        return list(value)
    return [] if value is None else [value]
