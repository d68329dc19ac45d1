"""`treemine.mine`."""

import logging
from collections.abc import Callable, Collection, Mapping
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec

from treemine._api.result import Result
from treemine._core.arguments import as_forest
from treemine._core.errors import unknown
from treemine._core.forest import Forest
from treemine._core.minsup import Minsup
from treemine._core.monitor import Progress
from treemine._core.request import OPTIONS, Request
from treemine._mining.hints import slow_hint
from treemine._mining.mine import OnProgress, find_answer
from treemine._mining.plan import plan

_P = ParamSpec("_P")


def _with_suggestions(function: Callable[_P, Result]) -> Callable[_P, Result]:
    """Makes a misspelt keyword a `ConfigError` that names the right one."""
    names = signature(function).parameters.keys()

    @wraps(function)
    def checked(*arguments: _P.args, **keywords: _P.kwargs) -> Result:
        for name in sorted(keywords.keys() - names):
            raise unknown("setting", name, names - {"forest"})
        return function(*arguments, **keywords)

    return checked


def _hinter(request: Request) -> OnProgress:
    """For a caller who is not watching: logs the hint for a slow run, once."""
    told = False

    def watch(progress: Progress) -> None:
        nonlocal told
        if not told and (hint := slow_hint(request, progress.seconds)):
            told = True
            logging.getLogger("treemine").warning(hint)

    return watch


@_with_suggestions
def mine(
    forest: Forest,
    minsup: Minsup | None = None,
    *,
    top_k: int | None = None,
    report: str = "closed",
    support: str = "root",
    kind: str = "embedded",
    ordered: bool = False,
    roots: Collection[str] = (),
    require: Collection[str] = (),
    forbid: Collection[str] = (),
    min_size: int = 2,
    max_size: int | None = None,
    algorithm: str | None = None,
    backend: str | None = None,
    checker: str | None = None,
    pruning: str | None = None,
    executor: str | None = None,
    options: Mapping[str, Mapping[str, Any]] = {},
    threads: int | None = None,
    seconds: float | None = None,
    memory_mb: float | None = None,
    budget_seconds: float = 10,
    budget_rows: int = 20_000,
    progress: OnProgress = None,
) -> Result:
    """The closed patterns of `forest`, by falling support.

    `minsup` is a count (`250`), a share of the records (`"5%"`, `0.05`), or `"auto"`: the lowest
    that fits `budget_seconds` and `budget_rows`, which the result's `note` explains. The keywords
    are the command's keys, which `treemine --help` explains. `progress` is called about five times
    a second. A limit raises `Stopped`.
    """
    given = locals()
    forest = as_forest(forest)
    request = Request(**{option.name: given[option.name] for option in OPTIONS})
    return Result._of(find_answer(forest, plan(request), progress or _hinter(request)))
