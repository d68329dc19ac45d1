"""One job on Ray beside threads, and what more cores should give."""

import heapq
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count

from treemine import Forest, Found, load, mine, use_plugin
from treemine.cluster import connect
from treemine.plugin import Executor, Factories, Job, Task, Worker, hookimpl
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark, check
from treemine_plugins.executors.ray import next_batches

_DATASET, _MINSUP = "xmark", 120
_LONG_JOBS = (("cslogs.asc", 55), ("xmark-0.05.xml", 48))
_BATCH_SECONDS = 0.02  # assumed for a batch: the round trip, and projecting the data again
_DRIVER_SECONDS = 0.001  # assumed for a batch, in the one process that hands them out


@dataclass
class Timed:
    """A task as it ran: its CPU time, and the tasks that it left."""

    seconds: float = 0
    left: list["Timed"] = field(default_factory=list)
    receiving: float = 0  #: the driver's seconds, for unpickling and collecting its rows


@dataclass
class Recording:
    """All the tasks of one job."""

    first: list[Timed] = field(default_factory=list)
    every: list[Timed] = field(default_factory=list)  #: each before those that it left
    serial: float = 0  #: the seconds that no core shares: indexing, and sorting the rows
    ended: float = 0  #: the process's CPU time after the last task

    @property
    def seconds(self) -> float:
        return self.serial + sum(task.seconds for task in self.every)

    def on(self, cores: int) -> float:
        """The seconds that the model gives the job on a Ray cluster."""
        return self.serial + simulate(self.first, cores)

    @property
    def chain(self) -> float:
        """The seconds of the longest run of tasks that each left the next."""
        longest: dict[int, float] = {}
        for task in reversed(self.every):
            longest[id(task)] = task.seconds + max((longest[id(t)] for t in task.left), default=0)
        return max(longest.values())


@benchmark
def cluster(bench: Bench) -> Iterator[Row]:
    """One job on two threads, and on a Ray cluster of two CPUs that is running on this machine.

    The last but one column is what the model of the check `projection` predicts for that cluster.
    It leaves out the time to connect to Ray and to start its workers.
    """
    keys = f"dataset={_DATASET} minsup={_MINSUP}"
    threads = bench.run(f"{keys} threads=2")
    with connect("local", num_cpus=2):
        from ray import get_runtime_context

        address = get_runtime_context().gcs_address
        ray = bench.run(f"{keys} executor=ray options.ray.address={address}")
    recording = record(load(bench.data("xmark-0.05.xml")), _MINSUP)
    yield {
        "job": f"{_DATASET} {_MINSUP}",
        "two threads (s)": threads.seconds,
        "Ray (s)": ray.seconds,
        "Ray, predicted (s)": recording.on(2),
        "same rows": bench.right(ray.complete and ray.summary.digest == threads.summary.digest),
    }


@check
def projection(bench: Bench) -> Iterator[Row]:
    """The speed-up over one core when a long job's tasks, timed on one, are replayed on more.

    This is a model: no such cluster was run. It replays the Ray executor's own batches. It assumes
    that each core is as fast as this one is alone, that a batch costs its worker 20 ms and the
    driver 1 ms, that the network adds nothing more, and that the workers are already running.
    Indexing, receiving the rows and sorting them are measured, and no core shares them. The chain
    is the longest run of tasks that each left the next.
    """
    for name, minsup in _LONG_JOBS:
        yield {"job": f"{name}, {minsup}"} | project(record(load(bench.data(name)), minsup))


def project(recording: Recording) -> Row:
    row: Row = {
        "tasks": len(recording.every),
        "one core (s)": recording.seconds,
        "longest chain (s)": recording.chain,
        "serial (s)": recording.serial,
    }
    for cores in (8, 64, 512):
        row[f"{cores} cores"] = recording.seconds / recording.on(cores)
    return row


def record(forest: Forest, minsup: int) -> Recording:
    """Mines on one thread, a task at a time."""
    recording = _recorder().recording = Recording()
    mine(forest, minsup, executor="recorder", threads=1)
    recording.serial += time.process_time() - recording.ended
    return recording


def simulate(first: list[Timed], cores: int) -> float:
    """The seconds that the Ray executor's own batches would take, with the recorded times."""
    tasks, running = list(first), list[tuple[float, int, float, list[Timed]]]()
    free, turn, now = [0.0] * cores, count(), 0.0
    while tasks or running:
        for stack, seconds in next_batches(tasks, len(running), cores):
            now, worked, receiving = now + _DRIVER_SECONDS, 0.0, 0.0
            while stack and worked < seconds:
                task = stack.pop()
                worked += task.seconds
                receiving += task.receiving
                stack += task.left
            end = max(now, free[0]) + _BATCH_SECONDS + worked
            heapq.heapreplace(free, end)
            heapq.heappush(running, (end, next(turn), receiving, stack))
        end, _, receiving, left = heapq.heappop(running)
        now = max(now, end) + receiving
        tasks += left
    return now


class _Recorder(Executor):
    """Times each task of a job in this process."""

    def __init__(self, plugin: "_RecorderPlugin") -> None:
        self._recording = plugin.recording

    def run(self, worker: Callable[[Job], Worker], tasks: Sequence[Task]) -> Iterator[Found]:
        recording, started = self._recording, time.process_time()
        local = worker(self.job)
        recording.serial = time.process_time() - started
        recording.first = [Timed() for _ in tasks]
        stack = list(zip(tasks, recording.first, strict=True))
        while stack:
            (task, timed), started = stack.pop(), time.process_time()
            rows, left = local.run([task])
            timed.seconds, timed.left = time.process_time() - started, [Timed() for _ in left]
            recording.every.append(timed)
            stack += zip(left, timed.left, strict=True)
            sent, started = pickle.dumps(rows), time.process_time()
            yield from pickle.loads(sent)
            timed.receiving = time.process_time() - started
        recording.ended = time.process_time()


class _RecorderPlugin:
    recording = Recording()

    @hookimpl
    def treemine_executor(self) -> Factories[Executor]:
        return {"recorder": partial(_Recorder, self)}


@cache
def _recorder() -> _RecorderPlugin:
    use_plugin(plugin := _RecorderPlugin())
    return plugin
