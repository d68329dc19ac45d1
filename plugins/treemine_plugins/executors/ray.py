"""`executor=ray`: one job's tasks on a Ray cluster. Ray places them, and retries the lost ones."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from treemine import Forest, Found, TreemineError
from treemine.plugin import Executor, Factories, Job, Task, Worker, hookimpl

_RETRIES = 10  # of one batch, after the death of its process or machine
_POLL_SECONDS = 0.1

#: In a Ray worker's process: the job that it last served, ready for the next batch.
_prepared: dict[str, tuple[Job, Worker]] = {}


class Ray(Executor):
    """Spreads one job over a Ray cluster (the `ray` extra)."""

    def __init__(self, address: str | None = None) -> None:
        self._address = address

    def run(self, worker: Callable[[Job], Worker], tasks: Sequence[Task]) -> Iterator[Found]:
        from treemine.cluster import connect

        with connect(self._address):
            import ray

            try:
                yield from self._run(ray, worker, list(tasks))
            except OverflowError:
                raise  # the pattern size limit, as in a local run
            except ray.exceptions.RayError as error:
                raise TreemineError(f"the Ray cluster could not finish: {error}") from None

    def _run(self, ray: Any, worker: Callable[[Job], Worker], tasks: list[Task]) -> Iterator[Found]:
        job, forest, name = self.job, self.job.forest, uuid.uuid4().hex
        request = replace(job.request, threads=1)
        stored = ray.put((forest.parent, forest.label, forest.names, job.minsup, request, worker))
        remote = ray.remote(num_cpus=1, max_retries=_RETRIES)(_run_batch)
        pending: list[Any] = []
        try:
            while tasks or pending:
                job.monitor.check()
                cores = int(ray.cluster_resources().get("CPU", 0)) or 1
                while batch := next_batch(tasks, len(pending), cores):
                    # In a list, the reference stays one: only a new process fetches the forest.
                    pending.append(remote.remote(name, [stored], batch))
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


def next_batch(tasks: list[Task], pending: int, cores: int) -> list[Task]:
    """Takes a share of the newest tasks, unless each core has one batch running and one waiting."""
    size = -(-len(tasks) // (2 * cores)) if pending < 2 * cores else 0
    return [tasks.pop() for _ in range(size)][::-1]


def _run_batch(
    name: str, stored: list[Any], tasks: list[Task]
) -> tuple[list[Found], list[Task], dict[str, int]]:
    if name not in _prepared:
        import ray

        parent, label, names, minsup, request, make_worker = ray.get(stored[0])
        job = Job(Forest(parent, label, names), minsup, request)
        _prepared.clear()
        _prepared[name] = job, make_worker(job)
    job, worker = _prepared[name]
    before = job.monitor.counters
    rows, left = worker.run(tasks)
    return rows, left, {key: total - before[key] for key, total in job.monitor.counters.items()}


@hookimpl
def treemine_executor() -> Factories[Executor]:
    return {"ray": Ray}
