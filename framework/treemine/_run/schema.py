"""The keys of the config, their types and their defaults; and the job that a config asks for."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf

from treemine._core.errors import ConfigError
from treemine._core.request import Request
from treemine._run.job import Job


@dataclass
class Limits:
    seconds: float | None = None
    memory_mb: float | None = None


@dataclass
class Output:
    html: bool | None = None  #: None: for a single run, but not in a sweep
    matches: bool = False


@dataclass
class Tracking:
    enabled: bool = MISSING
    experiment: str = MISSING
    name: str | None = MISSING


@dataclass
class Config:
    algorithm: Any = MISSING
    dataset: Any = MISSING
    minsup: Any = None
    top_k: int | None = None
    report: str = Request.report
    support: str = Request.support
    roots: Any = field(default_factory=list)  # here and below, a list or its one member
    require: Any = field(default_factory=list)
    forbid: Any = field(default_factory=list)
    min_size: int = Request.min_size
    max_size: int | None = None
    backend: str | None = None
    checker: str | None = None
    pruning: str | None = None
    executor: str | None = None
    threads: int | None = None
    options: Any = field(default_factory=dict)
    plugins: Any = field(default_factory=list)
    limits: Limits = field(default_factory=Limits)
    repeats: int = 1
    resume: bool = False
    output: Output = field(default_factory=Output)
    tracking: Tracking = field(default_factory=Tracking)


def schema() -> DictConfig:
    """`Config`, where `options` and `dataset` take any key: the plugins know which are right."""
    node: DictConfig = OmegaConf.structured(Config)
    node.dataset = {}
    for key in ("options", "dataset"):
        OmegaConf.set_struct(node[key], False)
    return node


def plugin_files(config: DictConfig, cwd: str) -> list[str]:
    return [str(Path(cwd, Path(str(file)).expanduser())) for file in _listed(config.plugins)]


def make_job(config: DictConfig, cwd: str, *, in_sweep: bool) -> Job:
    own = OmegaConf.masked_copy(config, [key.name for key in fields(Config)])
    keys: Any = OmegaConf.to_container(own, resolve=True)
    request = {key.name: keys[key.name] for key in fields(Request) if key.name in keys}
    request.update(keys["limits"], algorithm=keys["algorithm"]["name"])
    for key in ("roots", "require", "forbid"):
        request[key] = sorted({str(label) for label in _listed(config[key])})
    options = dict(keys["dataset"])
    dataset, minsup = options.pop("name"), options.pop("minsup", None)
    if request["minsup"] is None and request["top_k"] is None:
        request["minsup"] = minsup
    if not isinstance(keys["options"], dict) or not all(
        isinstance(part, dict) for part in keys["options"].values()
    ):
        raise ConfigError("an option is written with its part's name: options.PART.KEY=VALUE")
    if keys["repeats"] < 1:
        raise ConfigError(f"repeats={keys['repeats']} is not valid: give a whole number from 1")
    html = keys["output"]["html"]
    return Job(
        dataset=dataset,
        dataset_options=options,
        request=request,
        plugins=plugin_files(config, cwd),
        repeats=keys["repeats"],
        html=not in_sweep if html is None else html,
        matches=keys["output"]["matches"],
        cwd=cwd,
    )


def _listed(value: Any) -> list[Any]:
    if OmegaConf.is_list(value):
        return list(value)
    return [] if value is None else [value]
