"""One job on Ray beside threads, and what more cores should give."""

import heapq
import pickle
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from treemine import Found, load_dataset
from treemine.cluster import connect
from treemine.plugin import Job, Request
from treemine_experiments.benchmarks.bench import Bench, Line, exact, goal, times
from treemine_experiments.exhibits import show
from treemine_plugins.executors.ray import next_batch
from treemine_plugins.miners import direct

_DATASET, _MINSUP = "xmark", 160
_BATCH_SECONDS = 0.01  # assumed for a batch: the round trip, and projecting the data again
_DRIVER_SECONDS = 0.001  # assumed for a batch, in the one process that hands them out


@dataclass
class Timed:
    """A task as it ran."""

    seconds: float = 0
    left: list["Timed"] = field(default_factory=list)


def cluster(bench: Bench) -> Iterator[Line]:
    """executor=ray on this machine, and a projection"""
    keys = f"dataset={_DATASET} minsup={_MINSUP}"
    threads = bench.run(f"{keys} threads=2")
    with connect("local", num_cpus=2):
        from ray import get_runtime_context

        address = get_runtime_context().gcs_address
        ray = bench.run(f"{keys} executor=ray options.ray.address={address}")
    work, same = f"{_DATASET} {_MINSUP}", ray.summary.get("digest") == threads.summary["digest"]
    yield exact(f"{work}, Ray's rows", "the local ones", f"{ray.summary.get('rows')} rows", same)
    ratio, met = times(ray.seconds, threads.seconds), ray.seconds <= 1.25 * threads.seconds
    yield goal(f"{work}, a running Ray cluster over two threads", "at most 1.25", ratio, met)
    roots, every, serial = _time_tasks(Job(load_dataset(_DATASET), _MINSUP, Request(1, threads=1)))
    total, longest = sum(task.seconds for task in every), max(task.seconds for task in every)
    sizes = f"{len(every):,} tasks, {show(total)} s in all; the longest {show(longest)} s"
    yield Line("tasks", "", f"{sizes}; the longest chain {show(_chain(every))} s", "")
    for cores in (2, 8, 64, 512):
        seconds = serial + simulate(roots, cores)
        measured = f"{show((serial + total) / seconds)} times one core ({show(seconds)} s)"
        yield Line(f"projection, {cores} cores", "", measured, "")


def _time_tasks(job: Job) -> tuple[list[Timed], list[Timed], float]:
    """The first tasks; all of them, each before those it left; and the time that no core shares."""
    started = time.perf_counter()
    worker, tasks = direct.DirectWorker(job, direct.TASK_SIZE), direct.root_tasks(job)
    serial = time.perf_counter() - started
    roots = [Timed() for _ in tasks]
    stack, every, rows = list(roots), [], []
    while tasks:
        every.append(task := stack.pop())
        started = time.perf_counter()
        tasks = worker.round(tasks, most_rows=0)  # one task
        task.seconds = time.perf_counter() - started
        task.left = [Timed() for _ in range(len(tasks) - len(stack))]
        stack += task.left
        rows += worker.pool.rows()
    sent, started = pickle.dumps(list(map(Found._make, rows))), time.perf_counter()
    sorted(pickle.loads(sent))
    return roots, every, serial + time.perf_counter() - started


def _chain(every: list[Timed]) -> float:
    """The longest run of tasks that each left the next."""
    longest: dict[int, float] = {}
    for task in reversed(every):
        longest[id(task)] = task.seconds + max((longest[id(t)] for t in task.left), default=0)
    return max(longest.values())


def simulate(roots: list[Timed], cores: int) -> float:
    """The executor's own batches and rounds, played with the measured times."""
    tasks: list[Any] = list(roots)
    free, running, turn, now = [0.0] * cores, list[tuple[float, int, list[Any]]](), count(), 0.0
    while tasks or running:
        while batch := next_batch(tasks, len(running), cores):
            now, worked = now + _DRIVER_SECONDS, 0.0
            stack: list[Any] = batch
            while stack and worked < direct.ROUND_SECONDS:
                task = stack.pop()
                worked += task.seconds
                stack += task.left
            end = max(now, free[0]) + _BATCH_SECONDS + worked
            heapq.heapreplace(free, end)
            heapq.heappush(running, (end, next(turn), stack))
        end, _, left = heapq.heappop(running)
        now = max(now, end)
        tasks += left
    return now
