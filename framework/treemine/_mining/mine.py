"""`treemine.mine`."""

import time
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Any

from treemine._answers.result import Result
from treemine._core import _kernel
from treemine._core.errors import TreemineError, unknown
from treemine._core.forest import Forest
from treemine._core.found import Found, order
from treemine._core.minsup import Minsup, count_minsup
from treemine._core.monitor import Progress
from treemine._core.request import Request
from treemine._mining.empty import why_empty
from treemine._mining.job import Job
from treemine._mining.limits import supervise
from treemine._mining.parts import Miner
from treemine._mining.plan import plan
from treemine._mining.spool import Spool

OnProgress = Callable[[Progress], None] | None


def mine(
    forest: Forest, minsup: Minsup | None = None, *, progress: OnProgress = None, **settings: Any
) -> Result:
    """The closed embedded patterns of `forest`, by falling support.

    `minsup` is a count (`250`) or a share of the records (`"5%"`, `0.05`). The settings are the
    fields of `Request`: `algorithm`, `report`, `support`, `top_k`, `roots`, `max_size`, `threads`,
    `seconds` and so on. A limit raises `Stopped`.
    """
    names = [field.name for field in fields(Request)]
    for name in sorted(settings.keys() - names):
        raise unknown("setting", name, names)
    if not isinstance(forest, Forest):
        raise TypeError(f"mine takes a Forest, not {type(forest).__name__}: see treemine.load")
    return mine_request(forest, Request(minsup, **settings), progress)


def mine_request(forest: Forest, request: Request, progress: OnProgress = None) -> Result:
    miner, spool = plan(request).miner, Spool()
    if request.minsup is not None:
        minsup = count_minsup(request.minsup, forest)
    else:  # the floor for top_k; at 1, a single tree's only closed pattern is the tree itself
        minsup = 2 if len(forest.roots) == 1 and request.support == "root" else 1
    job = Job(forest, minsup, request, emit=spool.add)
    try:
        return supervise(job, lambda: _answer(miner, job, spool), progress)
    except OverflowError:
        raise TreemineError(
            f"a frequent pattern has more than {_kernel.MAX_PATTERN_SIZE:,} nodes, which is the "
            "limit. Try a higher minsup, or max_size."
        ) from None


def _answer(miner: Miner, job: Job, frequent: Spool) -> Result:
    request, started = job.request, time.perf_counter()
    if request.top_k is not None:
        miner.start(job)
        job = job.at(miner.threshold(request.top_k))
    miner.start(job)
    found = miner.mine()
    closed = sorted(found or (), key=order)[: request.top_k]
    maximal = [row for row in closed if row.maximal]
    rows: Collection[Found] = maximal if request.report == "maximal" else closed
    if request.report == "frequent":
        rows = frequent
        frequent.maximal = None if found is None else {row.text for row in maximal}
    return Result(
        rows=rows,
        minsup=job.minsup,
        report=request.report,
        support=request.support,
        closed=None if found is None else len(closed),
        maximal=None if found is None else len(maximal),
        counters=job.monitor.counters,
        seconds=time.perf_counter() - started,
        forest=job.forest,
        note=None if len(rows) else why_empty(job),
    )
