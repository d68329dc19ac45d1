"""The process that loads and mines, so that a job's time and memory are its own.

It receives a job and a folder from `supervisor`, and sends back (phase, keys of the summary).
"""

import ctypes
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from treemine._answers.folder import MATCHES, REPORT, describe, write_patterns
from treemine._answers.result import Result
from treemine._core.errors import TreemineError
from treemine._core.minsup import count_minsup
from treemine._core.monitor import Progress, Stopped
from treemine._core.request import Request
from treemine._data.datasets import load_dataset
from treemine._mining.limits import peak_memory_mb
from treemine._mining.mine import mine_request
from treemine._plugins.registry import registry
from treemine._run.job import INTERRUPTED, Job

Send = Callable[[str, dict[str, Any]], None]
_PR_SET_PDEATHSIG = 1


def main() -> None:
    parent = Connection(int(sys.argv[1]))
    os.set_inheritable(parent.fileno(), False)
    registry()  # the parent may still be busy, and this is the slow part of starting
    try:
        job, folder = parent.recv()
    except EOFError:
        return
    _end_with(parent)

    def send(phase: str, keys: dict[str, Any]) -> None:
        parent.send((phase, keys))

    try:
        signal.signal(signal.SIGINT, _interrupt_once)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        _work(job, folder, send)
        ending: dict[str, Any] = {"status": "complete"}
    except BaseException as error:
        ending = _ending(error)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    send("ended", ending)


def _work(job: Job, folder: Path | None, send: Send) -> None:
    plan = job.check()
    request = Request(**job.request)
    send("loading", {"algorithm": plan.algorithm, "parts": dict(plan.parts)})
    start = time.perf_counter()
    forest = load_dataset(job.dataset, **job.dataset_options)
    loaded = {
        "load_seconds": time.perf_counter() - start,
        "dataset": {"name": job.dataset, "digest": forest.digest, **forest.statistics()},
        "minsup": None if request.minsup is None else count_minsup(request.minsup, forest),
    }
    send("mining", loaded)
    result = mine_request(forest, request, lambda progress: send("mining", _so_far(progress)))
    send("writing", {"mine_seconds": result.seconds, "peak_memory_mb": peak_memory_mb()})
    if folder is not None:
        digest = write_patterns(result, folder)
        send("written", {**describe(result), "digest": digest})
        _write_extras(job, result, folder, f"{plan.algorithm} on {job.data_name}")


def _write_extras(job: Job, result: Result, folder: Path, title: str) -> None:
    if job.html:
        from treemine._answers.page import write_page

        write_page(result, folder / REPORT, title)
    if job.matches:
        from treemine._answers.trace import write_matches

        write_matches(result, folder / MATCHES)


def _so_far(progress: Progress) -> dict[str, Any]:
    return {
        **progress.counters,
        "mine_seconds": progress.seconds,
        "peak_memory_mb": peak_memory_mb(),
    }


def _ending(error: BaseException) -> dict[str, Any]:
    """What the summary says of a job that ended in `error`."""
    match error:
        case Stopped():
            return {"status": error.status, "error": str(error), **_so_far(error.progress)}
        case KeyboardInterrupt():
            return {"status": "interrupted", "error": INTERRUPTED}
        case MemoryError():
            advice = "the system refused more memory: raise minsup, or lower dataset.scale"
            return {"status": "out_of_memory", "error": advice}
        case TreemineError() | OSError():
            return {"status": "failed", "error": str(error)}
    trace = "".join(traceback.format_exception(error))
    return {"status": "failed", "error": f"{type(error).__name__}: {error}", "traceback": trace}


def _interrupt_once(*_: object) -> None:
    """A terminal's Ctrl-C arrives twice: directly, and passed on by the parent."""
    signal.signal(signal.SIGINT, lambda *_: None)
    raise KeyboardInterrupt


def _end_with(parent: Connection) -> None:
    """Die when the parent does. Linux sees to it even if compiled code never yields the GIL."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def wait() -> None:
        with suppress(OSError):
            os.read(descriptor, 1)  # the parent sends no more, so this returns when it is gone
        os._exit(1)

    descriptor = os.dup(parent.fileno())
    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    main()
