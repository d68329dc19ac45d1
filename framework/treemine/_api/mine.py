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
    """Finds the patterns that recur in a forest. The answer is exact.

    The keywords are the keys of the `treemine` command. docs/concepts.md explains the terms.

    Args:
        forest: The data, as `load` gives it.
        minsup: How often a pattern must occur. It is a count (`250`), a share of the records
            (`"5%"` or `0.05`), or `"auto"`, which takes the lowest count that fits the budget.
            Give this or `top_k`.
        top_k: Asks for this many of the most frequent closed patterns. A `minsup` is then the
            lowest support to look at.
        report: Which patterns to list. `"frequent"` lists all that reach the minsup. `"closed"`
            lists those that cannot grow without losing an occurrence, and `"maximal"` those that
            cannot grow and stay frequent.
        support: How to count. `"root"` counts the nodes at which a pattern's root matches, and
            `"trees"` counts the trees that hold the pattern.
        kind: What a pattern's edge means: "somewhere below" with `"embedded"`, and "child" with
            `"induced"`.
        ordered: Whether the order of siblings counts.
        roots: If any are given, a pattern's root must have one of these labels.
        require: A pattern must have all of these labels.
        forbid: A pattern must have none of these labels.
        min_size: The fewest nodes that a pattern may have.
        max_size: The most nodes that a pattern may have. Larger ones are left out, not cut down.
        algorithm: `"direct"` (the default, and the fastest), `"base"`, `"eager"`, `"prune"`,
            `"sleuth"`, or a plugin's miner.
        backend: Replaces the part of the algorithm that finds a candidate's occurrences.
        checker: Replaces the part that decides which patterns are closed and maximal.
        pruning: Replaces the part that skips branches of the search.
        executor: Where the job's tasks run. By default they run here, and `"ray"` is a cluster.
        options: The options of the parts, by part, such as `{"direct": {"task_size": 1000}}`.
        threads: How many threads to use. By default there is one for each core.
        seconds: The time that mining may take. By default there is no limit.
        memory_mb: The memory that the whole process may use. By default it is 70% of the machine's.
        budget_seconds: The time that `minsup="auto"` may take.
        budget_rows: The most rows that `minsup="auto"` may give.
        progress: A function that is called with a `Progress` about five times a second.

    Returns:
        The patterns, with the most frequent first. If there are none, or if `auto` chose the
        minsup, the result's `note` explains why.

    Raises:
        ConfigError: A keyword is misspelt or has a wrong value, or two of them do not go together.
        InputError: `forest` is not a `Forest`.
        Stopped: A limit or Ctrl-C stopped the run. There is no partial answer.
        TreemineError: A frequent pattern has more than 1,000 nodes. `max_size` avoids that.

    Example:
        >>> forest = Forest.parse(["order(parcel(book),card)", "order(book,card)", "order(book)"])
        >>> for row in mine(forest, minsup=2):
        ...     print(row.support, row.text)
        3 order(book)
        2 order(book,card)
    """
    given = locals()
    forest = as_forest(forest)
    request = Request(**{option.name: given[option.name] for option in OPTIONS})
    return Result._of(find_answer(forest, plan(request), progress or _hinter(request)))
