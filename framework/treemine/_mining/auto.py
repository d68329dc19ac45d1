"""`minsup=auto`: the exact answer at the lowest minsup that fits a budget.

Each trial is an ordinary run at a fixed minsup, by a miner of its own. An answer is only ever that
of a trial that finished, so asking again with its minsup gives the same rows.
"""

import math
import time
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from treemine._core import _kernel
from treemine._core.errors import ConfigError
from treemine._core.found import Found
from treemine._core.monitor import Monitor, Progress, Stopped
from treemine._core.options import shown
from treemine._core.request import Request
from treemine._mining.answer import Answer
from treemine._mining.descent import Descent, Fit, Step
from treemine._mining.empty import best_support, explained
from treemine._mining.job import Job
from treemine._mining.limits import OnProgress, default_memory_mb, memory_mb, supervise
from treemine._mining.parts import Executor
from treemine._mining.plan import SEARCH_PARTS, default_algorithm, plan
from treemine._mining.run import run_miner

_TRIAL_MB = 600  # what a trial may add to the memory of the process
_LIMIT_SHARE = 0.9  # of limits.memory_mb, so that a trial stops before the whole run is stopped
_ROW_SLACK = 3  # a trial stops at this many times the budget's rows
_RESERVE = 0.3  # of the time: kept for a smaller question, until some minsup has given a row
_LAST_RESORT_SECONDS = 10.0  # for the smallest question, whatever the budget


@dataclass(eq=False)
class _Miss(Exception):
    """A trial that did not fit."""

    cause: str  #: rows, seconds, memory or size
    #: The highest minsup that it rules out. A row stays one at every minsup up to its support, as
    #: fewer patterns are frequent there: with rows of support 9, 7, 7, 4, room for 2 rules out 7.
    minsup: int
    finished: bool = False  #: it saw every row, so the next minsup up is likely to fit
    stop: Stopped | None = None


class Auto:
    """One search for the minsup, from the top down to that of `job`."""

    def __init__(self, job: Job, executor: Executor | None, progress: OnProgress) -> None:
        self._executor = executor  # of all the trials
        self._job, self._request, self._progress = job, job.request, progress
        self._started = time.perf_counter()
        self._seconds = min(job.request.budget_seconds, job.request.seconds or math.inf)
        limit = job.request.memory_mb or default_memory_mb()
        self._memory_mb = min(_LIMIT_SHARE * limit, memory_mb() + _TRIAL_MB)

    def answer(self) -> Answer:
        job = self._job
        ceiling = max(1, supervise(job, lambda: best_support(job), None))
        descent = Descent(
            ceiling, min(job.minsup, ceiling), self._seconds, self._request.budget_rows
        )
        best, cause = self._descend(descent), descent.limited_by
        if best is not None and len(best):
            best = replace(best, note=self._why_not_lower(best.minsup, cause))
        elif best is not None and cause == "floor":
            best = explained(best, job.at(best.minsup, monitor=Monitor()))
        else:
            best = self._smaller(best.minsup - 1 if best is not None else ceiling, cause)
        return replace(best, limited_by=cause, seconds=self._spent)

    @property
    def _spent(self) -> float:
        return time.perf_counter() - self._started

    def _descend(self, descent: Descent) -> Answer | None:
        """The last answer with rows; failing that, the last without."""
        best: Answer | None = None
        hint = None
        while True:
            has_rows = best is not None and len(best) > 0
            left = self._seconds * (1 if has_rows else 1 - _RESERVE) - self._spent
            if (step := descent.next(left, hint)) is None:
                return best
            hint = None
            try:
                answer = self._trial(self._request, step, self._request.budget_rows)
            except _Miss as miss:
                if miss.cause == "seconds":
                    descent.ran_late(step)
                else:
                    descent.ruled_out(miss.minsup, miss.cause)
                    hint = miss.minsup + 1 if miss.finished else None
            else:
                candidates = answer.counters["computed"]
                descent.fitted(Fit(step.minsup, answer.seconds, len(answer), candidates))
                best = answer if len(answer) or not has_rows else best

    def _smaller(self, minsup: int, cause: str) -> Answer:
        """Every frequent pattern of up to k nodes, for the largest k that fits."""
        request, best = self._request, None
        least = max(request.min_size, len(request.require))
        for size in count(least):
            instead = _smaller_question(request, size)
            asked, left = replace(request, **instead), self._seconds - self._spent
            if best is None:  # there is nothing smaller to ask, so only the limits hold
                limit = (request.seconds or math.inf) - self._spent
                left = max(left, min(_LAST_RESORT_SECONDS, limit))
            elif left <= 0:
                break
            rows = math.inf if best is None else request.budget_rows
            try:
                answer = self._trial(asked, Step(minsup, left), rows)
            except _Miss as miss:
                if best is None:
                    raise miss.stop or ConfigError(self._obstacle(miss.cause)) from None
                break
            if best is not None and 0 < len(best) == len(answer):
                break  # no frequent pattern has this size
            best = replace(answer, instead=instead)
            if size >= min(request.max_size or math.inf, _kernel.MAX_PATTERN_SIZE):
                break
        assert best is not None
        keys = " ".join(f"{key}={shown(value)}" for key, value in best.instead.items() if value)
        return replace(
            best,
            note=f"No minsup gives {request.report} patterns within the budget: "
            f"{self._obstacle(cause)}. This is the exact answer to a smaller question: every "
            f"frequent pattern of up to {best.instead['max_size']:,} nodes "
            f"(minsup={minsup} {keys}).{self._way_out(cause)}",
        )

    def _trial(self, request: Request, step: Step, rows: float) -> Answer:
        """The answer at one minsup, or `_Miss`."""
        request = replace(
            request, minsup=step.minsup, seconds=max(step.seconds, 1e-9), memory_mb=self._memory_mb
        )
        job = self._job.at(step.minsup, request=request, monitor=Monitor())
        miner, supports = plan(request).miner, list[int]()
        miner.executor = self._executor

        def too_many(finished: bool) -> _Miss:
            return _Miss("rows", sorted(supports, reverse=True)[int(rows)], finished)

        def watch(row: Found) -> None:
            supports.append(row.support)
            if len(supports) > _ROW_SLACK * rows:
                raise too_many(finished=False)

        def report(now: Progress) -> None:
            if self._progress:
                self._progress(replace(now, seconds=self._spent))

        try:
            answer = supervise(job, lambda: run_miner(miner, job, watch), report)
        except OverflowError:
            raise _Miss("size", step.minsup) from None
        except Stopped as stop:
            if stop.status == "interrupted":
                raise
            if len(supports) > rows:
                raise too_many(finished=False) from None
            cause = "seconds" if stop.status == "timeout" else "memory"
            raise _Miss(cause, step.minsup, stop=stop) from None
        if len(answer) > rows:
            raise too_many(finished=True)
        return answer

    def _why_not_lower(self, minsup: int, cause: str) -> str:
        if cause != "floor":
            why = f"below it, {self._obstacle(cause)}"
        elif minsup == 2 == self._job.minsup:
            why = "at 1, the only closed pattern of a single tree is the tree"
        else:
            why = (
                "no pattern was too rare to list"
                if minsup == 1
                else "below it, no pattern is left to list"
            )
        return f"minsup=auto chose {minsup:,}: {why}.{self._way_out(cause)}"

    def _obstacle(self, cause: str) -> str:
        return {
            "rows": f"there are more than {self._request.budget_rows:,} rows",
            "seconds": f"the search would need more than its {self._seconds:g} s",
            "memory": f"the search needs more than {self._memory_mb:,.0f} MB",
            "size": f"a pattern has more than {_kernel.MAX_PATTERN_SIZE:,} nodes",
        }[cause]

    def _way_out(self, cause: str) -> str:
        ways = [f"raise budget.{cause}"] if cause in ("rows", "seconds") else []
        if cause != "floor" and (cheaper := self._request.pattern_kind.cheaper):
            ways.append(f"try kind={cheaper.edges}")
        return f" To see more, {' or '.join(ways)}." if ways else ""


def _smaller_question(request: Request, size: int) -> dict[str, Any]:
    """The options that differ. The default algorithm stands in for one that cannot answer it."""
    instead: dict[str, Any] = {"report": "frequent", "max_size": size}
    try:
        plan(replace(request, **instead))
    except ConfigError:
        instead |= {"algorithm": default_algorithm(), **dict.fromkeys(SEARCH_PARTS)}
    return instead
