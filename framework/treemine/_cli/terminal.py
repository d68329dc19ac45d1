"""What a run shows: progress on stderr, the result on stdout."""

import math
import os
import time
from itertools import islice
from pathlib import Path
from typing import Self

from rich.live import Live
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from treemine._core.minsup import AUTO
from treemine._jobs.spec import JobSpec
from treemine._mining.hints import slow_hint
from treemine._render.console import complain, console, place, safe, say, show_table, warn
from treemine._results.folder import PATTERNS, SUMMARY, result_files
from treemine._results.summary import Summary

_TOP = 10
_BAR = 20  # characters
_QUIET_SECONDS = 5  # between lines of progress, where they cannot overwrite each other


def seconds(value: float) -> str:
    return f"{value:.3f}" if value < 1 else f"{value:,.2f}"


class Ticker:
    """Shows a job's progress. It is a `Watcher` that never ends the job."""

    def __init__(self, job: JobSpec, prefix: str = "", *, live: bool = True) -> None:
        self._job, self._name = job, f"{prefix}{job.command or job.algorithm} {job.data_name}"
        self._hinted = bool(prefix)  # a sweep's jobs are slow on purpose
        self._console = console(stderr=True)
        self._spinner = Spinner("dots")
        self._live = None
        if live and self._console.is_interactive:
            self._live = Live(self._spinner, console=self._console, transient=True)
        self._next_line = time.monotonic() + _QUIET_SECONDS if live else math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def __call__(self, phase: str, summary: Summary) -> bool:
        if phase == "starting":
            self._next_line = max(self._next_line, time.monotonic() + _QUIET_SECONDS)
        doing = "writing" if phase in ("written", "ended") else phase
        line = safe(f"{self._name}: {_step(*summary.step) if summary.step else doing}")
        if phase == "mining" and summary.minsup:
            line += f" at minsup {summary.minsup:,}"
        if phase == "mining" and summary.mine_seconds:
            line += f", {summary.mine_seconds:.0f} s, {_counters(summary)}"
            if not self._hinted and (hint := slow_hint(self._job.request, summary.mine_seconds)):
                self._hinted = True
                self._console.print(hint, style="yellow", soft_wrap=True)  # above the spinner
        if phase == "downloading":  # a download draws a bar of its own
            self.__exit__()
            return False
        if self._live:
            self._spinner.update(text=Text(line))
            if phase != "starting":
                self._live.start()
        elif time.monotonic() > self._next_line:
            self._next_line = time.monotonic() + _QUIET_SECONDS
            say(line, stderr=True)
        return False


def _step(what: str, done: float, total: float) -> str:
    """Such as `matching [#####---------------] 25%`."""
    if not total:
        return what
    share = min(max(done / total, 0), 1)
    return f"{what} [{'#' * int(share * _BAR):-<{_BAR}}] {share:.0%}"


def show_run(summary: Summary, folder: Path) -> None:
    """The data, the counts, the analyses or the top patterns, and where the rest is."""
    data = summary.dataset
    if data.sha256:
        sizes = ", ".join(_counted(getattr(data, key), key) for key in ("trees", "nodes", "labels"))
        source = summary.settings.get("dataset.path") or data.name
        if isinstance(source, list):
            source = f"{source[0]} and {len(source) - 1:,} more" if source[1:] else source[0]
        say(f"{source}: {sizes}, loaded in {seconds(summary.load_seconds)} s")
    if summary.complete and summary.command:
        say(f"\n{summary.printed}\n")
    elif summary.complete:
        kind = "" if summary.pattern_kind.is_default else f", {summary.pattern_kind},"
        say(f"{summary.algorithm}{kind} at {_minsup(summary)}: {verdict(summary)}", "bold")
        if summary.note:
            say(summary.note, "yellow" if summary.instead or not summary.rows else None)
        if summary.printed:
            say(f"\n{summary.printed}\n")
        else:
            _show_patterns(folder / PATTERNS, summary)
    elif summary.mine_seconds:
        say(f"{summary.algorithm} at {_minsup(summary)} had reached {_counters(summary)}")
    show_trouble(summary)
    files = [name for name in (*result_files(summary), SUMMARY) if (folder / name).exists()]
    say(f"In {place(folder)}{os.sep}: {', '.join(files)}")


def show_trouble(summary: Summary) -> None:
    if summary.traceback:  # a fault in code, most likely a plugin's
        say(summary.traceback.rstrip(), stderr=True)
    if not summary.complete:
        what = "error" if summary.status == "failed" else summary.status
        complain(str(summary.error), what)
    elif summary.error:
        warn(f"the patterns are complete, but a later step did not finish: {summary.error}")


def verdict(summary: Summary) -> str:
    """`1,732 closed, 502 maximal in 1.20 s, 95 MB`, or why there are none."""
    if not summary.complete:
        return f"{summary.status}: {summary.error}"
    if summary.command:
        return _counted(summary.analyses[summary.command]["rows"], "rows")
    counts: dict[str, int | None] = (
        {"frequent": summary.rows} if summary.report == "frequent" else {}
    )
    counts |= {"closed": summary.closed, "maximal": summary.maximal}
    text = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count is not None)
    if summary.instead:
        text += f", of up to {summary.instead['max_size']:,} nodes only,"
    text += f" in {seconds(summary.mine_seconds)} s"
    if (repeats := summary.repeats).count > 1:
        ends = f"{seconds(repeats.mine_seconds_min)} to {seconds(repeats.mine_seconds_max)}"
        text += f" (median of {repeats.count}: {ends})"
    return f"{text}, {summary.peak_memory_mb:,.0f} MB"


def _show_patterns(file: Path, summary: Summary) -> None:
    if not summary.rows:
        return
    table = Table(box=None, pad_edge=False)
    with file.open(encoding="utf-8", newline="\n") as lines:
        header, *rows = (line.rstrip("\n").split("\t") for line in islice(lines, 1 + _TOP))
    for column in header[:3]:
        table.add_column(column, justify="right", no_wrap=True)
    table.add_column(header[3], no_wrap=True, max_width=max(20, min(console().width, 150) - 26))
    for support, size, maximal, text in rows:
        table.add_row(
            f"{int(support):,}", size, "yes" if maximal == "true" else "", Text(safe(text))
        )
    say()
    show_table(table)
    if summary.rows > _TOP:
        say(f"... and {summary.rows - _TOP:,} more")
    say()


def _minsup(summary: Summary) -> str:
    count, asked, data = summary.minsup, summary.asked_minsup, summary.dataset
    if top_k := summary.settings["top_k"]:
        return f"top_k {top_k:,}" + (f" (minsup {count:,})" if count else "")
    if asked == AUTO:
        return f"minsup {count:,} (auto)" if count else "minsup auto"
    if isinstance(asked, int):
        return f"minsup {count:,}"
    records = _counted(data.records, "trees" if data.trees > 1 else "records")
    return f"minsup {count:,} ({asked} of {records})"


def _counters(summary: Summary) -> str:
    return (
        f"{summary.computed:,} candidates, {summary.frequent:,} frequent, "
        f"{summary.peak_memory_mb:,.0f} MB"
    )


def _counted(count: int, things: str) -> str:
    return f"{count:,} {things.removesuffix('s') if count == 1 else things}"
