"""`executor=ray`: one job's tasks on a Ray cluster. Ray places them, and retries the lost ones."""

import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, TypeVar

from treemine import Forest, Found, TreemineError
from treemine.plugin import Executor, Factories, Job, Task, Worker, hookimpl

_T = TypeVar("_T")
_RETRIES = 10  # of one batch, after the death of its process or machine
_POLL_SECONDS = 0.1
_COUNT_SECONDS = 1.0  # between two counts of the cluster's CPUs, each of which is a request
# How long a batch keeps the tasks that it finds: while tasks wait at the driver, and while none do.
_LONG_SECONDS, _SHORT_SECONDS = 0.5, 0.05

#: In a Ray worker's process: the job that it last served, ready for the next batch.
_prepared: dict[str, tuple[Job, Worker]] = {}


class Ray(Executor):
    """Spreads one job over a Ray cluster (the `cluster` extra)."""

    def __init__(self, address: str | None = None) -> None:
        self._address = address

    def session(self) -> AbstractContextManager[None]:
        from treemine.cluster import connect

        return connect(self._address)

    def run(self, worker: Callable[[Job], Worker], tasks: Sequence[Task]) -> Iterator[Found]:
        with self.session():
            import ray

            try:
                yield from self._run(ray, worker, list(tasks))
            except OverflowError:
                raise  # the pattern size limit, as in a local run
            except (ray.exceptions.RayError, ConnectionError) as error:
                raise TreemineError(f"the Ray cluster could not finish: {error}") from None

    def _run(self, ray: Any, worker: Callable[[Job], Worker], tasks: list[Task]) -> Iterator[Found]:
        job, forest, name = self.job, self.job.forest, uuid.uuid4().hex
        request = replace(job.request, threads=1)
        stored = ray.put((forest.parent, forest.label, forest.names, job.minsup, request, worker))
        remote = ray.remote(num_cpus=1, max_retries=_RETRIES)(_run_batch)
        pending: list[Any] = []
        cores, recount = 1, 0.0
        try:
            while tasks or pending:
                job.monitor.check()
                if time.monotonic() >= recount:
                    cores = int(ray.cluster_resources().get("CPU", 0)) or 1
                    recount = time.monotonic() + _COUNT_SECONDS
                for batch, seconds in next_batches(tasks, len(pending), cores):
                    # In a list, the reference stays one: only a new process fetches the forest.
                    pending.append(remote.remote(name, [stored], batch, seconds))
                done, pending = ray.wait(pending, timeout=_POLL_SECONDS)
                # A batch gives all its rows and leftovers or none, so a retry doubles nothing.
                for rows, left, counters in ray.get(done):
                    tasks += left
                    for counter, amount in counters.items():
                        job.monitor.count(counter, amount)
                    yield from rows
        finally:
            for batch in pending:
                ray.cancel(batch)


def next_batches(tasks: list[_T], pending: int, cores: int) -> list[tuple[list[_T], float]]:
    """Takes the batches to send now out of `tasks`, each with the seconds that it may run.

    Each core gets one batch running and one waiting. When the tasks run out before that, cores are
    about to go idle, so these batches are to hand back early what they find.
    """
    batches: list[list[_T]] = []
    while tasks and pending + len(batches) < 2 * cores:
        size = -(-len(tasks) // (2 * cores))
        batches.append([tasks.pop() for _ in range(size)][::-1])
    return [(batch, _LONG_SECONDS if tasks else _SHORT_SECONDS) for batch in batches]


def _run_batch(
    name: str, stored: list[Any], tasks: list[Task], seconds: float
) -> tuple[list[Found], list[Task], dict[str, int]]:
    if name not in _prepared:
        import ray

        parent, label, names, minsup, request, make_worker = ray.get(stored[0])
        job = Job(Forest(parent, label, names), minsup, request)
        _prepared.clear()
        _prepared[name] = job, make_worker(job)
    job, worker = _prepared[name]
    before = job.monitor.counters
    deadline = time.monotonic() + seconds
    rows, tasks = worker.run(tasks)
    while tasks and time.monotonic() < deadline:
        more, tasks = worker.run(tasks)
        rows += more
    return rows, tasks, {key: total - before[key] for key, total in job.monitor.counters.items()}


@hookimpl
def treemine_executor() -> Factories[Executor]:
    return {"ray": Ray}
