"""The same job as Zaki's own Sleuth: every frequent pattern, with support counted in trees."""

import os
import re
import resource
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from treemine import Forest, Pattern, load_dataset, load_result
from treemine_experiments.benchmarks.bench import Bench, Line, exact, goal, times
from treemine_experiments.exhibits import show

_MEMORY_BYTES = 16 * 2**30
_ROW = re.compile(r"^(\d[-\d ]*?) +- (\d+)$", re.MULTILINE)


class PeerRun(NamedTuple):
    supports: dict[str, int] | None  #: by pattern text; None if it did not finish
    seconds: float
    memory: float


def peer(bench: Bench) -> Iterator[Line]:
    """CSlogs with support=trees report=frequent, from reading the file to the last pattern"""
    data = bench.scratch / "cslogs.asc"
    data.write_text("".join(zaki_lines(load_dataset("cslogs"))), encoding="utf-8")
    keys = f"dataset.path={data} dataset.cache=false support=trees report=frequent"
    for minsup in (2000, 1200, 1000, 800, 500, 300):
        (own,) = bench.race(f"{keys} minsup={minsup}", rounds=3)
        seconds = own.summary["load_seconds"] + own.seconds
        found = {row.text: row.support for row in load_result(own.folder)}
        measured = f"{len(found):,} patterns, {show(seconds)} s, {own.memory:,.0f} MB"
        yield goal(f"{minsup}, direct", "finishes", measured, own.complete)
        if bench.sleuth is None or minsup < 800:
            continue
        other = _run_sleuth(bench.sleuth, data, minsup)
        figures = f"{show(other.seconds)} s, {other.memory:,.0f} MB"
        if other.supports is None:
            yield Line(f"{minsup}, Sleuth", "", f"not finished after {figures}", "")
            continue
        measured = f"{len(other.supports):,} patterns, {figures}"
        yield exact(f"{minsup}, Sleuth", "the same patterns", measured, other.supports == found)
        if minsup == 1000:
            faster, smaller = other.seconds / seconds, other.memory / own.memory
            yield goal("1000, Sleuth's time", "20", times(other.seconds, seconds), faster >= 20)
            yield goal("1000, Sleuth's memory", "10", f"{show(smaller)} times", smaller >= 10)


def zaki_lines(forest: Forest) -> Iterator[str]:
    """A forest whose labels are numbers, as Sleuth reads it."""
    end, label = forest.end.tolist(), forest.label.tolist()
    for number, root in enumerate(forest.roots.tolist()):
        items: list[str] = []
        above: list[int] = []
        for node in range(root, end[root]):
            items.append(forest.names[label[node]])
            above.append(end[node])
            while len(above) > 1 and above[-1] == node + 1:
                above.pop()
                items.append("-1")
        yield f"{number} {number} {len(items)} {' '.join(items)}\n"


def read_patterns(output: str) -> dict[str, int]:
    """The patterns of two or more nodes that Sleuth prints, as `1 2 -1 3 - SUPPORT`."""
    supports = {}
    for items, support in _ROW.findall(output):
        labels: list[str] = []
        parents: list[int] = []
        above = -1
        for item in items.split():
            if item == "-1":
                above = parents[above]
            else:
                labels.append(item)
                parents.append(above)
                above = len(labels) - 1
        if len(labels) > 1:
            supports[Pattern(labels, parents).text] = int(support)
    return supports


def _run_sleuth(binary: Path, data: Path, minsup: int) -> PeerRun:
    """For a minute at most, in the data's folder, where it leaves a file."""
    started = time.perf_counter()
    with subprocess.Popen(
        [binary.resolve(), "-i", data.name, "-S", str(minsup), "-o"],
        cwd=data.parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES)),
    ) as process:
        (timer := threading.Timer(60, process.kill)).start()
        output = process.stdout.read() if process.stdout else ""
        timer.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    return PeerRun(None if status else read_patterns(output), seconds, usage.ru_maxrss / 1024)
