"""Finds the jobs that an earlier sweep finished, in the folders that it left."""

import hashlib
import json
import shutil
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from treemine._core.errors import InputError
from treemine._jobs.provenance import code_sha256
from treemine._jobs.settings import settings
from treemine._jobs.spec import JobSpec
from treemine._results.folder import MATCHES, PATTERNS, REPORT, SUMMARY, read_answer, read_summary
from treemine._results.summary import Summary

EARLIER = ".earlier"
_LIMITS = {"timeout": "seconds", "out_of_memory": "memory_mb"}


def job_key(job: JobSpec, summary: Summary) -> str:
    """Equal for two jobs with the same settings, code and data, whatever their limits."""
    work = {
        key: value for key, value in settings(job, summary).items() if not key.startswith("limits.")
    }
    identity = [work, summary.dataset.sha256, code_sha256(job.plugins)]
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()


def set_aside(sweep_folder: Path) -> None:
    """Moves the jobs of an earlier sweep in this folder to where none passes for a new one."""
    aside = sweep_folder / EARLIER / str(time.time_ns())
    for folder, summary in _summaries(sweep_folder.glob(f"*/{SUMMARY}")):
        if summary.sweep:
            aside.mkdir(parents=True, exist_ok=True)
            folder.rename(aside / folder.name)


class FinishedJobs:
    """The jobs once run in this sweep's folder, or in any under `multirun/`."""

    def __init__(self, sweep_folder: Path) -> None:
        files = [
            *sweep_folder.glob(f"{EARLIER}/*/*/{SUMMARY}"),
            *Path("multirun").absolute().glob(f"*/*/*/{SUMMARY}"),
        ]
        self._folders: dict[str, list[Path]] = defaultdict(list)
        for folder, summary in _summaries(sorted(files, reverse=True)):
            self._folders[summary.key].append(folder)

    def find(self, key: str, job: JobSpec) -> Path | None:
        """The newest folder that makes running `job` pointless."""
        for folder, summary in _summaries(folder / SUMMARY for folder in self._folders[key]):
            if _settles(folder, summary, job):
                return folder
        return None


def _settles(folder: Path, summary: Summary, job: JobSpec) -> bool:
    """Whether the result is there, intact, or the job has hit this very limit before."""
    if limit := _LIMITS.get(summary.status):
        return bool(summary.settings[f"limits.{limit}"] == getattr(job.request, limit))
    if not summary.complete or summary.extras_status:
        return False
    try:
        if not job.command:
            read_answer(folder)
    except InputError:
        return False
    return all((folder / name).exists() for name in _wanted(summary, job))


def take(source: Path, staging: Path, job: JobSpec) -> Summary:
    """Copies what `job` wants of a folder that settles it, and gives the summary of the copy."""
    summary = read_summary(source)
    for name in _wanted(summary, job) if summary.complete else ():
        shutil.copyfile(source / name, staging / name)
    return replace(summary, resumed_from=str(source))


def _wanted(summary: Summary, job: JobSpec) -> list[str]:
    mined = not job.command
    own = {PATTERNS: mined, REPORT: job.html, MATCHES: mined and job.matches}
    listed = [file for facts in summary.analyses.values() for file in facts["files"]]
    return [name for name, wanted in own.items() if wanted] + listed


def _summaries(files: Iterable[Path]) -> list[tuple[Path, Summary]]:
    found = []
    for file in files:
        with suppress(InputError):
            found.append((file.parent, read_summary(file.parent)))
    return found
