"""Carries out one job, repeats and all, and leaves its folder in a state that tells the truth."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from treemine._analysis.writer import clear, publish, staged
from treemine._core.errors import ConfigError
from treemine._core.passwords import without_passwords
from treemine._jobs.provenance import code_version
from treemine._jobs.resume import FinishedJobs, job_key, take
from treemine._jobs.settings import run_name, settings
from treemine._jobs.spec import JobSpec, interruption
from treemine._jobs.supervisor import JobProcess, Watcher
from treemine._results.folder import read_summary
from treemine._results.summary import DataSummary, Repeats, Summary


def execute(
    job: JobSpec,
    folder: Path,
    watcher: Watcher,
    context: Summary,
    earlier: FinishedJobs | None = None,
    prepare: Callable[[], None] = lambda: None,
    *,
    fork: bool = False,
) -> Summary:
    """Calls `prepare`, then runs `job` unless `earlier` holds its outcome.

    `context` gives the job's place in a sweep, or its name. The summary is written however it ends.
    With `fork`, this process holds nothing but the command, so the job's may be a copy of it.
    """
    clear(folder)
    summary = replace(
        context,
        command=job.command or "",
        algorithm=job.algorithm,
        dataset=DataSummary(job.dataset),
        started=time.time(),
        code=code_version(),
    )
    key, reused = "", None

    def watch(phase: str, so_far: Summary) -> bool:
        nonlocal key, reused
        if so_far.dataset.sha256 and not key:
            key = job_key(job, so_far)
            reused = earlier.find(key, job) if earlier and not so_far.reads_more else None
        return bool(reused) or watcher(phase, so_far)

    with staged(folder) as staging:
        try:
            passes: list[Summary] = []
            for left in reversed(range(job.repeats)):
                # Only the last pass writes, so a job has a result only if every repeat finished.
                with JobProcess(job, None if left else staging, fork=fork) as process:
                    if not passes:
                        prepare()  # beside the process's start-up, and before anything is timed
                        summary = replace(summary, started=time.time())
                    passes.append(process.follow(summary, watch))
                if reused or not passes[-1].complete:
                    break
            summary = take(reused, staging, job) if reused else _combined(passes)
        except ConfigError as error:
            summary = replace(summary, status="failed", error=str(error))
        except KeyboardInterrupt:
            summary = replace(summary, status="interrupted", error=interruption(summary))
        resolved = {name: _redacted(value) for name, value in settings(job, summary).items()}
        summary = replace(
            summary,
            name=context.name or run_name(job, resolved, context.swept),
            settings=resolved,
            error=_redacted(summary.error),
            traceback=_redacted(summary.traceback),
            asked_minsup=job.keywords["minsup"],
            sweep=context.sweep,
            job=context.job,
            swept=context.swept,
            key=key,
        )
        publish(staging, folder, summary)
    return replace(read_summary(folder), printed=summary.printed)


def _redacted(value: Any) -> Any:
    """A setting or a message, without the password of any address in it."""
    if isinstance(value, list | tuple):
        return [_redacted(item) for item in value]
    return without_passwords(value) if isinstance(value, str) else value


def _combined(passes: list[Summary]) -> Summary:
    """The last pass's summary, with the medians and the spread of them all."""
    summary = replace(passes[-1], shared_machine=any(one.shared_machine for one in passes))
    if summary.sha256 and not summary.complete:
        # The patterns are whole; what went wrong concerns only what is made of them.
        summary = replace(summary, status="complete", extras_status=summary.status)
    if not summary.complete:
        return summary
    seconds, memory = [one.mine_seconds for one in passes], [one.peak_memory_mb for one in passes]
    return replace(
        summary,
        load_seconds=passes[0].load_seconds,  # later passes always hit the cache
        mine_seconds=statistics.median(seconds),
        peak_memory_mb=statistics.median(memory),
        repeats=Repeats(len(passes), min(seconds), max(seconds), min(memory), max(memory)),
    )
