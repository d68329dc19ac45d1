"""What a run shows: progress on stderr, the result on stdout. No text is ever read as markup."""

import math
import os
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any, Self

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from treemine._answers.folder import MATCHES, PATTERNS, REPORT, SUMMARY
from treemine._run.records import Run

_TOP = 10
_QUIET_SECONDS = 5  # between lines of progress, where they cannot overwrite each other


def console(*, stderr: bool = False) -> Console:
    """Where the output is not a terminal, nothing is cut to fit."""
    out = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not out.is_terminal:
        out.width = 10_000
    return out


def safe(text: object) -> str:
    """`text`, with the characters that a terminal would act on spelt out."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in str(text))


def say(text: str = "", style: str | None = None, *, stderr: bool = False) -> None:
    _write(console(stderr=stderr), safe(text), style=style, soft_wrap=True)


def _write(out: Console, content: str | Table, **options: Any) -> None:
    """A reader that has left, as `head` does, is no reason to stop mining or logging."""
    with out.capture() as capture:
        out.print(content, **options)
    try:
        print(*map(str.rstrip, capture.get().splitlines()), sep="\n", file=out.file, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), out.file.fileno())


def warn(text: str) -> None:
    say(f"warning: {text}", "yellow", stderr=True)


def complain(text: str, what: str = "error") -> None:
    say(f"{what}: {text}", "red", stderr=True)


def busy(text: str) -> AbstractContextManager[object]:
    """A spinner for the length of a `with` block, on a terminal only."""
    errors = console(stderr=True)
    return errors.status(text) if errors.is_interactive else nullcontext()


def place(path: Path) -> str:
    """A path as short as it can be written from here."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def seconds(value: float) -> str:
    return f"{value:.3f}" if value < 1 else f"{value:,.2f}"


class Ticker:
    """Shows a job's progress. It is a `Watcher` that never ends the job."""

    def __init__(self, name: str, *, live: bool = True) -> None:
        self._name = name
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

    def __call__(self, phase: str, summary: dict[str, Any]) -> bool:
        if phase == "starting":
            self._next_line = max(self._next_line, time.monotonic() + _QUIET_SECONDS)
        line = safe(f"{self._name}: {'writing' if phase in ('written', 'ended') else phase}")
        if phase == "mining" and summary["minsup"]:
            line += f" at minsup {summary['minsup']:,}"
        if phase == "mining" and "computed" in summary:
            line += f", {summary['mine_seconds']:.0f} s, {_counters(summary)}"
        if self._live:
            self._spinner.update(text=Text(line))
            if phase == "mining":  # not sooner: a download draws a bar of its own
                self._live.start()
        elif time.monotonic() > self._next_line:
            self._next_line = time.monotonic() + _QUIET_SECONDS
            say(line, stderr=True)
        return False


def show_run(run: Run, folder: Path) -> None:
    """One screen: the data, the counts, the top patterns, and where the rest is."""
    summary, data = run.summary, run.summary["dataset"]
    if "nodes" in data:
        sizes = ", ".join(_counted(data[key], key) for key in ("trees", "nodes", "labels"))
        source = run.settings.get("dataset.path") or data["name"]
        say(f"{source}: {sizes}, loaded in {seconds(summary['load_seconds'])} s")
    if run.complete:
        say(f"{summary['algorithm']} at {_minsup(summary)}: {outcome(run)}", "bold")
        _show_patterns(folder / PATTERNS, summary)
    elif "mine_seconds" in summary:
        say(f"{summary['algorithm']} at {_minsup(summary)} had reached {_counters(summary)}")
    show_trouble(run)
    files = [name for name in (PATTERNS, REPORT, MATCHES, SUMMARY) if (folder / name).exists()]
    say(f"In {place(folder)}{os.sep}: {', '.join(files)}")


def show_trouble(run: Run) -> None:
    summary = run.summary
    if "traceback" in summary:  # a fault in code, most likely a plugin's
        say(summary["traceback"].rstrip(), stderr=True)
    if not run.complete:
        what = "error" if run.status == "failed" else run.status
        complain(summary["error"], what)
    elif summary["error"]:
        warn(f"the patterns are complete, but not the page or the matches: {summary['error']}")


def outcome(run: Run) -> str:
    """`1,732 closed, 502 maximal in 1.20 s, 95 MB`, or why there are none."""
    summary = run.summary
    if not run.complete:
        return f"{run.status}: {summary['error']}"
    counts = {"frequent": summary["rows"]} if summary["report"] == "frequent" else {}
    counts |= {key: summary[key] for key in ("closed", "maximal") if summary[key] is not None}
    text = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
    text += f" in {seconds(summary['mine_seconds'])} s"
    if (repeats := summary["repeats"])["count"] > 1:
        ends = " to ".join(seconds(repeats[f"mine_seconds_{end}"]) for end in ("min", "max"))
        text += f" (median of {repeats['count']}: {ends})"
    return f"{text}, {summary['peak_memory_mb']:,.0f} MB"


def _show_patterns(file: Path, summary: Mapping[str, Any]) -> None:
    if summary["note"]:
        say(summary["note"], "yellow")
    if not summary["rows"]:
        return
    table = Table(box=None, pad_edge=False)
    with file.open(encoding="utf-8", newline="\n") as lines:
        header, *rows = (line.rstrip("\n").split("\t") for line in islice(lines, 1 + _TOP))
    for column in header[:3]:
        table.add_column(column, justify="right", no_wrap=True)
    table.add_column(header[3], no_wrap=True, max_width=max(20, min(console().width, 150) - 26))
    for support, size, maximal, text in rows:
        table.add_row(f"{int(support):,}", size, "yes" if maximal == "true" else "", Text(text))
    say()
    show_table(table)
    if summary["rows"] > _TOP:
        say(f"... and {summary['rows'] - _TOP:,} more")
    say()


def show_table(table: Table) -> None:
    _write(console(), table)


def _minsup(summary: Mapping[str, Any]) -> str:
    count, asked, data = summary["minsup"], summary["asked_minsup"], summary["dataset"]
    if top_k := summary["settings"]["top_k"]:
        return f"top_k {top_k:,}" + (f" (minsup {count:,})" if count else "")
    if isinstance(asked, int):
        return f"minsup {count:,}"
    records = _counted(data["records"], "trees" if data["trees"] > 1 else "records")
    return f"minsup {count:,} ({asked} of {records})"


def _counters(summary: Mapping[str, Any]) -> str:
    return "{computed:,} candidates, {frequent:,} frequent, {peak_memory_mb:,.0f} MB".format_map(
        summary
    )


def _counted(count: int, things: str) -> str:
    return f"{count:,} {things.removesuffix('s') if count == 1 else things}"
