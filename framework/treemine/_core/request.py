"""Everything that a user can ask of one mining run, checked before any data is read."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from treemine._core.errors import ConfigError, unknown
from treemine._core.kind import EDGES, Kind
from treemine._core.minsup import AUTO, Minsup, read_minsup
from treemine._core.options import (
    Topic,
    check_options,
    flag,
    labels,
    limit,
    one_of,
    option,
    options_of,
    whole_from,
)

REPORTS = ("closed", "maximal", "frequent")
SUPPORTS = ("root", "trees")
_QUESTION, _CONSTRAINT, _METHOD, _RUN = Topic


def _minsup(name: str, value: Minsup) -> Minsup:
    if value != AUTO:
        read_minsup(value)
    return value  # as it was written: a share becomes a count only beside the data


@dataclass(frozen=True)
class Request:
    """The question, the method and the limits of one run: the keywords of `treemine.mine`.

    It is built once and passed whole. A new field goes last, as callers may count positions.

    Raises:
        ConfigError: A field has a wrong value, or two of them do not go together.

    Example:
        >>> print(Request("5%", kind="induced").pattern_kind)
        induced unordered
    """

    minsup: Minsup | None = option(
        None,
        _QUESTION,
        "250|5%|auto",
        "how often a pattern must occur; auto chooses for you",
        _minsup,
    )
    algorithm: str | None = option(
        None, _METHOD, "NAME", "choose one that `treemine plugins` lists"
    )
    backend: str | None = option(None, _METHOD, "NAME", "replace the part that finds occurrences")
    checker: str | None = option(None, _METHOD, "NAME", "replace the part that checks closedness")
    pruning: str | None = option(None, _METHOD, "NAME", "replace the part that skips branches")
    executor: str | None = option(None, _METHOD, "NAME", "ray spreads one job over a cluster")
    options: Mapping[str, Mapping[str, Any]] = option(
        {}, _METHOD, "VALUE", "set an option of one part"
    )
    report: str = option(
        "closed", _QUESTION, "|".join(REPORTS), "which patterns are listed", one_of(REPORTS)
    )
    support: str = option(
        "root",
        _QUESTION,
        "|".join(SUPPORTS),
        "count the nodes where a pattern starts, or the trees that hold it",
        one_of(SUPPORTS),
    )
    top_k: int | None = option(
        None,
        _QUESTION,
        "N",
        "list the N most frequent closed patterns, without a minsup",
        whole_from(1),
    )
    roots: Collection[str] = option(
        (), _CONSTRAINT, "[a,b]", "the root must have one of these labels", labels
    )
    require: Collection[str] = option(
        (), _CONSTRAINT, "[a,b]", "a pattern must have all of these labels", labels
    )
    forbid: Collection[str] = option(
        (), _CONSTRAINT, "[a,b]", "a pattern must have none of these labels", labels
    )
    min_size: int = option(
        2, _CONSTRAINT, "N", "a pattern must have at least N nodes", whole_from(2)
    )
    max_size: int | None = option(
        None, _CONSTRAINT, "N", "a pattern must have at most N nodes", whole_from(2)
    )
    threads: int | None = option(
        None, _METHOD, "N", "use N threads; the default is all cores", whole_from(1)
    )
    seconds: float | None = option(
        None, _RUN, "S", "stop after this many seconds", limit, key="limits.seconds"
    )
    memory_mb: float | None = option(
        None,
        _RUN,
        "MB",
        "stop at this much memory; the default is 70% of the machine's",
        limit,
        key="limits.memory_mb",
    )
    kind: str = option(
        "embedded",
        _QUESTION,
        "|".join(EDGES),
        "whether an edge means 'somewhere below' or 'child'",
        one_of(EDGES),
    )
    ordered: bool = option(False, _QUESTION, "true", "make the order of siblings count", flag)
    budget_seconds: float = option(
        10, _RUN, "S", "the time that minsup=auto may take", limit, key="budget.seconds"
    )
    budget_rows: int = option(
        20_000,
        _RUN,
        "N",
        "the most rows that minsup=auto may give",
        whole_from(1),
        key="budget.rows",
    )

    def __post_init__(self) -> None:
        check_options(self, OPTIONS)
        if self.minsup is None and self.top_k is None:
            raise ConfigError(
                "give minsup (a count such as 250, a share such as 5%, or auto) or top_k"
            )
        if self.auto and self.top_k is not None:
            raise ConfigError("top_k and minsup=auto both choose the minsup: give one of them")
        if self.max_size is not None:
            whole_from(self.min_size)("max_size", self.max_size)
        if both := sorted(set(self.forbid) & {*self.roots, *self.require}):
            raise ConfigError(f"the label {both[0]!r} is both asked for and forbidden")
        if self.top_k is not None and self.report != "closed":
            raise ConfigError(f"top_k ranks closed patterns, so it excludes report={self.report}")

    @property
    def auto(self) -> bool:
        """Whether the minsup is to be the lowest that fits the budget."""
        return self.minsup == AUTO

    @cached_property
    def pattern_kind(self) -> Kind:
        """What `kind` and `ordered` ask for."""
        return Kind.of(self.kind, self.ordered)

    @property
    def constraints(self) -> list[str]:
        """The names of the constraints that are in force."""
        declared = (one for one in OPTIONS if one.topic is _CONSTRAINT)
        return [one.name for one in declared if getattr(self, one.name) != one.default]

    def admits(self, names: Collection[str]) -> bool:
        """Whether a pattern with these nodes has the size and the labels to be reported."""
        fits = self.min_size <= len(names) <= (self.max_size or len(names))
        return fits and all(name in names for name in self.require)

    @property
    def cores(self) -> int:
        """How many threads to use."""
        if self.threads is not None:
            return self.threads
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


OPTIONS = options_of(Request)
#: The options that decide which rows are right.
QUESTION = [one for one in OPTIONS if one.topic in (_QUESTION, _CONSTRAINT)]


def request_of(**keywords: Any) -> Request:
    """Makes a `Request` from keywords that a user gave.

    Args:
        keywords: The keywords of `treemine.mine`.

    Returns:
        The request.

    Raises:
        ConfigError: A keyword is misspelt, or has a wrong value.

    Example:
        >>> request_of(minsup=2, roots="order").roots
        ('order',)
    """
    known = {one.name for one in OPTIONS}
    for name in sorted(keywords.keys() - known):
        raise unknown("setting", name, known)
    return Request(**keywords)
