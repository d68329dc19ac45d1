"""The process that loads and mines, so that a job's time and memory are its own.

It receives a job, a folder and a summary from `supervisor`, and sends back (phase, summary).
"""

import ctypes
import logging
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

from treemine._analysis.output import Output
from treemine._analysis.study import Study
from treemine._analysis.writer import Contents, write_files
from treemine._core.errors import TreemineError
from treemine._core.forest import Forest
from treemine._core.minsup import AUTO, count_minsup
from treemine._core.monitor import Progress, Stopped
from treemine._data.finding import on_download
from treemine._data.progress import on_reading
from treemine._data.shaping import CHOICES_LOG
from treemine._jobs.spec import JobSpec, interruption
from treemine._mining.limits import peak_memory_mb
from treemine._mining.mine import find_answer
from treemine._plugins.registry import registry
from treemine._render.console import console
from treemine._results.summary import Summary

_PR_SET_PDEATHSIG = 1
_STEP_SECONDS = 0.1  # between two reports of the progress of a load or an analysis
_WIDEST = 120  # columns of an analysis's text


@dataclass
class _Reporter:
    """Keeps the summary so far, and the parent informed of it."""

    parent: Connection
    summary: Summary
    auto: bool  #: the minsup changes as the job goes
    phase: str = "starting"
    stepped: float = 0.0  #: when `step` was last sent

    def send(self, phase: str, summary: Summary) -> None:
        self.phase, self.summary = phase, summary
        self.parent.send((phase, summary))

    def progress(self, progress: Progress) -> None:
        summary = _so_far(self.summary, progress)
        self.send("mining", replace(summary, minsup=progress.minsup) if self.auto else summary)

    def step(self, what: str, done: float, total: float) -> None:
        if time.monotonic() > self.stepped + _STEP_SECONDS:
            self.stepped = time.monotonic()
            self.send(self.phase, replace(self.summary, step=(what, done, total)))


def serve(parent: Connection) -> None:
    """Carries out the one job that the parent sends."""
    os.set_inheritable(parent.fileno(), False)
    registry()  # the parent may still be busy, and this is the slow part of starting
    try:
        job, folder, summary = parent.recv()
    except EOFError:
        return
    _end_with(parent)
    _warn_over_spinner()
    reporter = _Reporter(parent, summary, job.keywords["minsup"] == AUTO)
    try:
        signal.signal(signal.SIGINT, _interrupt_once)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        _work(job, folder, reporter)
        ending = replace(reporter.summary, status="complete")
    except BaseException as error:
        ending = _ending(reporter.summary, error)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reporter.send("ended", ending)


def _work(job: JobSpec, folder: Path | None, reporter: _Reporter) -> None:
    plan, minsup = job.check(), job.request.minsup
    analyses = job.all_analyses()
    # A command that asks for `shape=auto` itself lists those keys among its other choices.
    command = analyses[job.command].command if job.command else None
    CHOICES_LOG.disabled = command is not None and "dataset.shape" in command.defaults
    summary = replace(
        reporter.summary,
        algorithm=plan.algorithm,
        parts=dict(plan.parts),
        reads_more=any(analysis.reads_files() for analysis in analyses.values()),
    )
    reporter.send("loading", summary)
    start = time.perf_counter()

    def downloading(active: bool) -> None:
        """A download counts against no limit, and is no part of the time of loading."""
        nonlocal start
        start = time.perf_counter()
        reporter.send("downloading" if active else "loading", reporter.summary)

    with on_download(downloading), on_reading(reporter.step):
        forest, others = job.load(analyses)
    summary = replace(summary, load_seconds=time.perf_counter() - start)
    summary = summary.with_data(forest, job.dataset)
    answer = None
    if job.command:
        reporter.send("analysing", summary)
    else:
        if minsup is not None and not job.request.auto:
            summary = replace(summary, minsup=count_minsup(minsup, forest))
        reporter.send("mining", summary)
        answer = find_answer(forest, plan, reporter.progress)
        summary = replace(
            summary.with_counters(answer.counters),
            mine_seconds=answer.seconds,
            peak_memory_mb=peak_memory_mb(),
        )
        reporter.send("writing", summary)
    if folder is not None:
        study = Study(forest, result=answer, request=job.request, progress=reporter.step)
        _write(job, study, others, folder, reporter)


def _write(
    job: JobSpec, study: Study, others: dict[str, Forest], folder: Path, reporter: _Reporter
) -> None:
    """Writes the patterns, then runs each analysis and writes its output."""
    asked = job.asked_analyses()
    texts: list[str] = []

    def outputs() -> Iterator[tuple[str, Output | None]]:
        for name, analysis in job.all_analyses().items():
            reporter.send(reporter.phase, replace(reporter.summary, step=(name, 0, 0)))
            output = analysis.run(replace(study, other=others.get(name)))
            if analysis.with_page and not len(output):
                yield name, None
                continue
            output.name = name
            if name in asked or not texts:
                texts.append(output.text(min(console().width, _WIDEST)))
            yield name, output

    title = f"{job.command or job.algorithm} on {job.data_name}"
    contents = Contents(study.result, outputs(), title, bool(job.html), job.matches)
    for summary in write_files(contents, reporter.summary, folder):
        reporter.send("written", replace(summary, printed="\n\n".join(texts)))


def _so_far(summary: Summary, progress: Progress) -> Summary:
    counted = summary.with_counters(progress.counters)
    return replace(counted, mine_seconds=progress.seconds, peak_memory_mb=peak_memory_mb())


def _ending(summary: Summary, error: BaseException) -> Summary:
    """The summary of a job that ended in `error`."""
    match error:
        case Stopped():
            return replace(_so_far(summary, error.progress), status=error.status, error=str(error))
        case KeyboardInterrupt():
            return replace(summary, status="interrupted", error=interruption(summary))
        case MemoryError():
            advice = "the system refused more memory: raise minsup, or lower dataset.scale"
            return replace(summary, status="out_of_memory", error=advice)
        case TreemineError() | OSError():
            return replace(summary, status="failed", error=str(error))
    cause, trace = f"{type(error).__name__}: {error}", "".join(traceback.format_exception(error))
    return replace(summary, status="failed", error=cause, traceback=trace)


def _warn_over_spinner() -> None:
    """The command's spinner has the terminal's last line, so a warning first wipes that."""
    log = logging.getLogger("treemine")
    if console(stderr=True).is_interactive and not log.hasHandlers():
        log.addHandler(handler := logging.StreamHandler())
        handler.setFormatter(logging.Formatter("\r\x1b[2K%(message)s"))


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
    serve(Connection(int(sys.argv[1])))
