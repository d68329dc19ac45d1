"""`algorithm=direct`: a search whose cost follows the closed patterns."""

import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from treemine import ConfigError, Found, Kind
from treemine.plugin import Factories, Job, Miner, Task, hookimpl, quote, row_type
from treemine_plugins.miners import _direct, _top_k
from treemine_plugins.miners.rightmost import _rightmost

_LARGEST = 2**31 - 1
_TUNING: dict[str, int] = {}  # `Settings::tuning`: tests force each method on small forests
TASK_SIZE = 500_000  # a few hundredths of a second: far more than it costs to start a task
ROUND_SECONDS = 0.5  # Python collects the rows this often
# Subproblems take about three times the work of the search that they split. So they pay only on
# many cores, and only after about eight seconds, by when growth has mostly shown if it is better.
_MANY_CORES = 8
_SPLITTING = {"split_after": 400_000_000}
_REMOTE_ROUND_SECONDS = 0.02  # an executor decides how many rounds to run at a time
_ROUND_ROWS = 100_000
_SURVEYED_NODES_A_SECOND = 500_000
_POOLS = {
    Kind.EMBEDDED: _direct.Pool,
    Kind.INDUCED: _rightmost.InducedPool,
    Kind.EMBEDDED_ORDERED: _rightmost.EmbeddedOrderedPool,
    Kind.INDUCED_ORDERED: _rightmost.InducedOrderedPool,
}


class DirectWorker:
    """Runs tasks on this process's threads, a round at a time."""

    def __init__(
        self, job: Job, task_size: int, survey: bool = False, remote: bool = False
    ) -> None:
        request, names = job.request, job.forest.names
        seconds = _REMOTE_ROUND_SECONDS if remote else ROUND_SECONDS
        splitting = _SPLITTING if remote or request.cores >= _MANY_CORES else {}
        self._threads, self._seconds = min(request.cores, 1024), seconds
        self._row_type = row_type(request.pattern_kind)
        self.pool = _POOLS[request.pattern_kind](
            job.native,
            required=sorted(job.required),
            min_size=min(request.min_size, _LARGEST),
            max_size=min(request.max_size or _LARGEST, _LARGEST),
            frequent=request.report == "frequent",
            survey=survey,
            task_size=task_size,
            tuning=splitting | _TUNING,
            quote=lambda label, root: quote(names[label], root=root),
        )

    def round(self, tasks: Sequence[Task], most_rows: int = _ROUND_ROWS) -> list[Task]:
        """The tasks left after one round; its rows are in `pool`. The last task runs first."""
        return self.pool.run(tasks, self._threads, self._seconds, most_rows)

    def run(self, tasks: Sequence[Task]) -> tuple[list[Found], list[Task]]:
        left = self.round(tasks)
        return self.pool.rows(self._row_type), left


class Direct(Miner):
    """Builds closed patterns from closed branches, in C++ on all cores."""

    kinds = frozenset(Kind)
    supports = frozenset({"trees", "constraints", "frequent", "top_k", "executor"})

    def __init__(self, task_size: int = TASK_SIZE) -> None:
        """A task hands back what is left of it after about `task_size` subtree matches."""
        if not isinstance(task_size, int) or not 0 <= task_size <= _LARGEST:
            raise ConfigError(f"task_size={task_size!r} is not valid: give 0 to {_LARGEST}")
        self._worker = partial(DirectWorker, task_size=task_size)

    def mine(self) -> Iterator[Found]:
        tasks = root_tasks(self.job)
        if not tasks:
            return
        remote = partial(self._worker, remote=True)
        for row in self.executor.run(remote, tasks) if self.executor else self._run(tasks):
            if row.maximal is None:
                self.job.emit(row)
            else:
                yield row

    def _run(self, tasks: list[Task]) -> Iterator[Found]:
        worker = self._worker(self.job)
        while tasks:
            rows, tasks = worker.run(tasks)
            yield from rows

    def threshold(self, count: int) -> int:
        ceiling = int(_root_counts(self.job).max(initial=0))
        return _top_k.threshold(count, self.job.minsup, ceiling, partial(self._survey, count))

    def _survey(self, count: int, minsup: int, effort: int) -> _top_k.Spans | None:
        """Gives up at far more than `count` patterns, or after long for data of this size."""
        job = self.job.at(minsup)
        most = effort * (4 * count + 1000)
        deadline = time.monotonic() + effort * (1 + len(job.forest) / _SURVEYED_NODES_A_SECOND)
        tasks, spans = root_tasks(job), _top_k.Spans()
        worker = self._worker(job, survey=True) if tasks else None
        while worker and tasks and len(spans) <= most and time.monotonic() < deadline:
            tasks = worker.round(tasks, min(most, _ROUND_ROWS))
            spans += worker.pool.spans()
        return None if tasks else spans


def _root_counts(job: Job) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    return np.bincount(job.forest.label, minlength=len(job.forest.names)) * job.rootable


def root_tasks(job: Job) -> list[Task]:
    """A task for each label that can be a root; the last, which runs first, is the commonest."""
    if -1 in job.required:
        return []
    counts = _root_counts(job)
    roots = np.flatnonzero(counts >= job.minsup)
    return [_direct.root_task(root) for root in roots[np.argsort(counts[roots], kind="stable")]]


@hookimpl
def treemine_miner() -> Factories[Miner]:
    return {"direct": Direct}
