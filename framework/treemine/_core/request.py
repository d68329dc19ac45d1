"""Everything that a user can ask of one mining run, checked before any data is read."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from treemine._core.errors import ConfigError, unknown
from treemine._core.minsup import Minsup, read_minsup

REPORTS = ("closed", "maximal", "frequent")
SUPPORTS = ("root", "trees")


@dataclass(frozen=True)
class Request:
    """The keyword arguments of `treemine.mine`."""

    minsup: Minsup | None = None
    algorithm: str | None = None  #: None: the default of `conf/config.yaml`
    backend: str | None = None  #: None, here and below: the algorithm's own
    checker: str | None = None
    pruning: str | None = None
    executor: str | None = None  #: None: this process's threads
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  #: by part name
    report: str = "closed"
    support: str = "root"
    top_k: int | None = None
    roots: Collection[str] = ()
    require: Collection[str] = ()
    forbid: Collection[str] = ()
    min_size: int = 2
    max_size: int | None = None
    threads: int | None = None  #: None: all cores
    seconds: float | None = None
    memory_mb: float | None = None  #: None: a safe share of what the machine or container has

    def __post_init__(self) -> None:
        for key in ("roots", "require", "forbid"):
            given = getattr(self, key)
            labels = [given] if isinstance(given, str | int) else given or ()
            object.__setattr__(self, key, tuple(sorted({str(label) for label in labels})))
        if self.minsup is not None:
            read_minsup(self.minsup)
        elif self.top_k is None:
            raise ConfigError("give minsup (a count such as 250, or a share such as 5%) or top_k")
        if self.report not in REPORTS:
            raise unknown("report", self.report, REPORTS)
        if self.support not in SUPPORTS:
            raise unknown("support", self.support, SUPPORTS)
        self._check_numbers()
        if both := sorted(set(self.forbid) & {*self.roots, *self.require}):
            raise ConfigError(f"the label {both[0]!r} is both asked for and forbidden")
        if self.top_k is not None and self.report != "closed":
            raise ConfigError(f"top_k ranks closed patterns, so it excludes report={self.report}")

    def _check_numbers(self) -> None:
        least = {"top_k": 1, "threads": 1, "min_size": 2, "max_size": self.min_size}
        for key, bound in least.items():
            value = getattr(self, key)
            if value is None and key != "min_size":
                continue
            if isinstance(value, bool) or not hasattr(value, "__index__") or value < bound:
                raise ConfigError(f"{key}={value!r} is not valid: give a whole number from {bound}")
        for key in ("seconds", "memory_mb"):
            value = getattr(self, key)
            if value is not None and not (isinstance(value, int | float) and value > 0):
                raise ConfigError(f"the limit {key}={value!r} is not valid: give a positive number")

    @property
    def cores(self) -> int:
        """How many threads to use."""
        if self.threads is not None:
            return self.threads
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
