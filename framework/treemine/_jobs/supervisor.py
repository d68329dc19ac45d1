"""Starts a job's process, follows it, and kills it if it ignores a limit or Ctrl-C."""

import math
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Self

import psutil

from treemine._jobs.neighbours import RunningMark
from treemine._jobs.spec import JobSpec, interruption
from treemine._mining.hints import ways_out
from treemine._mining.limits import default_memory_mb
from treemine._results.summary import Summary

#: Called as a job goes, with its phase and its summary so far. True ends the job there.
Watcher = Callable[[str, Summary], bool]

_TICK = 0.05
# How long the process has to stop by itself, in seconds.
_TIME_GRACE = {"starting": 20.0, "loading": 2.0, "mining": 2.0, "analysing": 0.0}
_MEMORY_GRACE = 1.0
_INTERRUPT_GRACE = 0.4
_EXIT_GRACE = 5.0
_MEMORY_OVERSHOOT = 1.15  # past this share of the limit there is no grace


class JobProcess:
    """One pass over a job. With a `folder`, the result is written there.

    Its process starts up on entry, and begins the job at `follow`.
    """

    def __init__(self, job: JobSpec, folder: Path | None, *, fork: bool = False) -> None:
        self.phase = "starting"
        self.summary = Summary()
        self._since = time.monotonic()
        self._seconds = job.request.seconds
        self._memory_mb = job.request.memory_mb or default_memory_mb()
        self._too_large_since = math.inf
        self._job, self._folder = job, folder
        self._fork = fork and _can_fork(job)

    def __enter__(self) -> Self:
        self._pipe, theirs = Pipe()
        # The child inherits the mask, and lifts it once it can report an interruption.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with theirs:
                self._process = self._forked(theirs) if self._fork else self._spawned(theirs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return self

    def _spawned(self, theirs: Connection) -> psutil.Process:
        command = [sys.executable, "-P", "-m", "treemine._jobs.child", str(theirs.fileno())]
        return psutil.Popen(command, cwd=self._job.cwd, pass_fds=[theirs.fileno()])

    def _forked(self, theirs: Connection) -> psutil.Process:
        """A copy of this process, which need not import everything again."""
        from treemine._jobs.child import serve

        sys.stdout.flush()
        with warnings.catch_warnings(action="ignore"):  # of BLAS's idle threads, which survive it
            if pid := os.fork():
                return psutil.Process(pid)
        try:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            self._pipe.close()
            serve(theirs)
            sys.stdout.flush()
        finally:
            os._exit(0)

    def __exit__(self, *_: object) -> None:
        if self.phase == "ended" and self.summary.complete:
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                self._process.wait(_EXIT_GRACE)
        with suppress(psutil.Error):
            for process in [*self._process.children(recursive=True), self._process]:
                with suppress(psutil.Error):
                    process.kill()
        self._process.wait()
        self._pipe.close()

    def follow(self, summary: Summary, watcher: Watcher) -> Summary:
        """`summary` with all that the job adds to it, once it has ended in any way."""
        self.summary, self._since = summary, time.monotonic()
        with suppress(ConnectionError):  # if it has died, `_receive` says how
            self._pipe.send((self._job, self._folder, summary))
        try:
            with RunningMark(self._process) as mark:
                while self.phase != "ended":
                    self._receive()
                    self._enforce_limits()
                    if mark.in_company():
                        self.summary = replace(self.summary, shared_machine=True)
                    if watcher(self.phase, self.summary):
                        break
        except KeyboardInterrupt:
            self._interrupt()
        return self.summary

    def _receive(self) -> None:
        try:
            if self._pipe.poll(_TICK):
                phase, theirs = self._pipe.recv()
                if phase != self.phase:
                    self.phase, self._since = phase, time.monotonic()
                self.summary = replace(
                    theirs,
                    shared_machine=self.summary.shared_machine,
                    peak_memory_mb=theirs.peak_memory_mb or self.summary.peak_memory_mb,
                )
        except (EOFError, ConnectionError):
            self._end("failed", f"the process {_fate(self._process.wait())} while {self.phase}")

    def _enforce_limits(self) -> None:
        if self.phase == "ended":
            return
        now, used = time.monotonic(), 0.0
        with suppress(psutil.Error):
            used = self._process.memory_info().rss / 2**20
        if self.phase not in ("writing", "written") and used > self.summary.peak_memory_mb:
            self.summary = replace(self.summary, peak_memory_mb=used)
        over = used > self._memory_mb
        self._too_large_since = min(now, self._too_large_since) if over else math.inf
        lighter = (
            f"try {ways_out(self._job.request)}" if self.phase == "mining" else "use less data"
        )
        if (
            used > self._memory_mb * _MEMORY_OVERSHOOT
            or now > self._too_large_since + _MEMORY_GRACE
        ):
            self._end(
                "out_of_memory",
                f"killed while {self.phase}, at {used:,.0f} MB: "
                f"{lighter}; or raise limits.memory_mb (now {self._memory_mb:g})",
            )
        elif now - self._since > (self._seconds or math.inf) + _TIME_GRACE.get(
            self.phase, math.inf
        ):
            self._end(
                "timeout",
                f"killed after {now - self._since:.1f} s of {self.phase}: "
                f"{lighter}; or raise limits.seconds (now {self._seconds:g})",
            )

    def _interrupt(self) -> None:
        with suppress(psutil.Error, KeyboardInterrupt):
            self._process.send_signal(signal.SIGINT)
            deadline = time.monotonic() + _INTERRUPT_GRACE
            while self.phase != "ended" and time.monotonic() < deadline:
                self._receive()
        if self.summary.status != "interrupted":
            self._end("interrupted", interruption(self.summary))

    def _end(self, status: str, error: str) -> None:
        if self.phase == "loading":
            self.summary = replace(self.summary, load_seconds=time.monotonic() - self._since)
        elif self.phase == "mining":
            self.summary = replace(self.summary, mine_seconds=time.monotonic() - self._since)
        self.phase = "ended"
        self.summary = replace(self.summary, status=status, error=error)


def _can_fork(job: JobSpec) -> bool:
    """A copy runs no exit handlers, which an executor, a plugin or rows on disk may need."""
    simple = not (job.plugins or job.request.executor or job.request.report == "frequent")
    return simple and job.repeats == 1 and threading.active_count() == 1 and sys.platform == "linux"


def _fate(code: int | None) -> str:
    if code == -signal.SIGKILL:
        return "was killed, perhaps by the system for lack of memory,"
    if code and code < 0:
        return f"crashed ({signal.strsignal(-code)})"
    return f"exited with code {code}"
