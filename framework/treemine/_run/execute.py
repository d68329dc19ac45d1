"""Carries out one job, repeats and all, and leaves its folder in a state that tells the truth."""

import shutil
import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from treemine._answers.folder import (
    MATCHES,
    PATTERNS,
    REPORT,
    SUMMARY,
    read_summary,
    write_summary,
)
from treemine._core.monitor import COUNTERS
from treemine._run.job import INTERRUPTED, Job
from treemine._run.provenance import code_version
from treemine._run.records import Run
from treemine._run.resume import Earlier, job_key
from treemine._run.settings import run_name, settings
from treemine._run.supervisor import Watcher, Worker

#: The summary vouches for the others, so it is the first to go and the last to come.
FILES = (SUMMARY, PATTERNS, REPORT, MATCHES)
_TIMED = ("mine_seconds", "peak_memory_mb")


def execute(
    job: Job,
    folder: Path,
    watcher: Watcher,
    context: Mapping[str, Any],
    earlier: Earlier | None = None,
    prepare: Callable[[], None] = lambda: None,
) -> Run:
    """Calls `prepare`, then runs `job` unless `earlier` holds its outcome.

    `context` is added to the summary, which is written however the job ends.
    """
    staging = folder / ".partial"
    clear(folder)
    staging.mkdir()
    summary: dict[str, Any] = {
        "status": None,
        "error": None,
        "algorithm": job.request["algorithm"],
        "parts": {},
        "dataset": {"name": job.dataset},
        "minsup": None,
        **dict.fromkeys(COUNTERS, 0),
        "started": time.time(),
        "code": code_version(),
    }
    reused = None

    def watch(phase: str, so_far: dict[str, Any]) -> bool:
        nonlocal reused
        if phase == "mining" and "key" not in summary:
            summary["key"] = job_key(job, so_far)
            reused = earlier and earlier.find(summary["key"], job)
        return bool(reused) or watcher(phase, so_far)

    try:
        passes: list[dict[str, Any]] = []
        for left in reversed(range(job.repeats)):
            # Only the last pass writes, so a job has a result only if every repeat finished.
            with Worker(job, None if left else staging) as worker:
                if not passes:
                    prepare()  # beside the worker's start-up, and before anything is timed
                    summary["started"] = time.time()
                passes.append(worker.follow(watch))
            if reused or passes[-1]["status"] != "complete":
                break
        if reused:
            summary = {**read_summary(reused), "resumed_from": str(reused)}
            _take(reused, staging, job)
        else:
            summary = {**summary, **_combined(passes)}
        if summary["status"] == "complete":
            for name in FILES[1:]:
                if (staging / name).exists():
                    (staging / name).replace(folder / name)
    except KeyboardInterrupt:
        clear(folder)
        summary.update(status="interrupted", error=INTERRUPTED)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    summary.update(asked_minsup=job.request["minsup"], settings=settings(job, summary))
    summary["name"] = run_name(job, summary["settings"], context.get("swept", ()))
    write_summary({**summary, **context}, folder)
    return Run.of(read_summary(folder))


def clear(folder: Path) -> None:
    """Removes what an earlier run left, which would pass for this one's."""
    for name in FILES:
        (folder / name).unlink(missing_ok=True)
    shutil.rmtree(folder / ".partial", ignore_errors=True)


def _combined(passes: list[dict[str, Any]]) -> dict[str, Any]:
    """The last pass's summary, with the medians and the spread of them all."""
    summary = {**passes[-1], "shared_machine": any(one["shared_machine"] for one in passes)}
    if "digest" in summary and summary["status"] != "complete":
        # The patterns are whole; what went wrong concerns only the page or the matches.
        summary.update(status="complete", extras_status=summary["status"])
    if summary["status"] == "complete":
        summary["load_seconds"] = passes[0]["load_seconds"]  # later passes always hit the cache
        summary["repeats"] = spread = {"count": len(passes)}
        for key in _TIMED:
            values = [one[key] for one in passes]
            summary[key] = statistics.median(values)
            spread.update({f"{key}_min": min(values), f"{key}_max": max(values)})
    return summary


def _take(source: Path, staging: Path, job: Job) -> None:
    for name, wanted in {PATTERNS: True, REPORT: job.html, MATCHES: job.matches}.items():
        if wanted and (source / name).exists():
            shutil.copyfile(source / name, staging / name)
