"""`--config-name`: a user's own config file, laid over treemine's."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from treemine._config.keys import top_level
from treemine._config.schema import use_plugins
from treemine._core.errors import ConfigError, unknown
from treemine._jobs.spec import dataset_of_paths

CONFIG = "config"
_GIVEN = "given_config"
_GROUPS = ("algorithm", "dataset", "tracking", "experiment")


def primary_config(name: str | None, folders: Sequence[Path], overridden: Collection[str]) -> str:
    """The name to compose. `overridden` has the keys that the command line sets, which win."""
    if name is None:
        return CONFIG
    file_name = name if name.endswith((".yaml", ".yml")) else f"{name}.yaml"
    for file in (folder / file_name for folder in folders):
        if file.is_file():
            ConfigStore.instance().store(_GIVEN, _layered(_read(file, overridden), overridden))
            return _GIVEN
    if file_name == f"{CONFIG}.yaml":
        return CONFIG
    raise ConfigError(
        f"--config-name {name}: there is no {file_name} in {' or '.join(map(str, folders))}"
    )


def _read(file: Path, overridden: Collection[str]) -> dict[Any, Any]:
    try:
        keys = OmegaConf.to_container(OmegaConf.load(file))
    except (yaml.YAMLError, UnicodeError, OSError) as error:
        raise ConfigError(f"{file}: {' '.join(str(error).split())}") from None
    if not isinstance(keys, dict) or not isinstance(keys.get("defaults", []), list):
        raise ConfigError(f"{file}: a config is a mapping of keys, and its `defaults` a list")
    if "plugins" not in overridden:
        use_plugins(keys.get("plugins"))
    known = {"defaults", *top_level()}
    for key in keys.keys() - known:
        raise ConfigError(f"{file}: {unknown('key', key, known)}")
    return keys


def _layered(keys: dict[Any, Any], overridden: Collection[str]) -> dict[Any, Any]:
    """With treemine's config first among its defaults, and each choice of a group an override."""
    others, chosen = [], {}
    for entry in keys.pop("defaults", []):
        group = str(next(iter(entry), "")) if isinstance(entry, dict) else ""
        if group in _GROUPS or group.startswith("override "):
            chosen[group.removeprefix("override ")] = entry[group]
        elif entry != CONFIG:
            others.append(entry)
    for group in _GROUPS:
        value = keys.get(group)
        if isinstance(value, str):
            chosen[group] = keys.pop(group)
        elif group in _GROUPS[:2] and isinstance(value, dict) and value.keys() & {"name", "path"}:
            # As a run saves it in .hydra/config.yaml; or only a path, as on the command line.
            chosen.setdefault(group, value.get("name", dataset_of_paths()))
        if group in overridden:
            keys.pop(group, None)
    last = [] if "_self_" in others else ["_self_"]
    overrides = [{f"override {group}": name} for group, name in chosen.items()]
    return {"defaults": [CONFIG, *others, *last, *overrides], **keys}
