"""One run of a miner on one job, and the answer that its rows make."""

import time
from collections.abc import Callable, Collection, Generator

from treemine._core.found import Found, in_order
from treemine._mining.answer import Answer
from treemine._mining.job import Job
from treemine._mining.parts import Miner
from treemine._mining.spool import Spool


def run_miner(miner: Miner, job: Job, watch: Callable[[Found], None] | None = None) -> Answer:
    """`watch` sees each row of the answer as soon as the miner gives it, and may raise."""
    request, started = job.request, time.perf_counter()
    frequent = Spool(kind=request.pattern_kind)

    def emit(row: Found) -> None:
        frequent.add(row)
        if watch:
            watch(row)

    job = job.at(job.minsup, emit=emit if watch else frequent.add)
    if request.top_k is not None:
        miner.start(job)
        job = job.at(miner.threshold(request.top_k))
    miner.start(job)
    found, closed = miner.mine(), []
    watched = request.report != "frequent"
    try:
        for row in found or ():
            closed.append(row)
            if watch and watched and (request.report == "closed" or row.maximal):
                watch(row)
    finally:
        if isinstance(found, Generator):
            found.close()  # so that an executor cancels its tasks now, before the next trial
    closed = in_order(closed, request.pattern_kind)[: request.top_k]
    maximal = [row for row in closed if row.maximal]
    rows: Collection[Found] = maximal if request.report == "maximal" else closed
    if request.report == "frequent":
        rows = frequent
        frequent.maximal = None if found is None else {row.text for row in maximal}
    return Answer(
        rows=rows,
        minsup=job.minsup,
        report=request.report,
        support=request.support,
        closed=None if found is None else len(closed),
        maximal=None if found is None else len(maximal),
        counters=job.monitor.counters,
        seconds=time.perf_counter() - started,
        forest=job.forest,
        kind=request.pattern_kind,
    )
