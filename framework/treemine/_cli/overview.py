"""A finished sweep at a glance: its table, on the terminal and as CSV, and its plots."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from treemine._cli.terminal import seconds
from treemine._core.files import atomic
from treemine._core.options import shown
from treemine._render.console import safe, say, show_table
from treemine._render.plots import sweep_figures
from treemine._results.runs import Run, disagreements, sweep_table, table_keys

_TABLE = "table.csv"
SWEEP_FILES = (_TABLE, "mine_seconds.png", "peak_memory_mb.png")


def show_sweep(runs: Sequence[Run]) -> None:
    keys = table_keys(runs)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for key in [*keys, "status"]:
        table.add_column(safe(key.rpartition(".")[2]), overflow="fold")
    counts = ["closed", "maximal"]
    if any(run.settings["report"] == "frequent" or run.outcome.command for run in runs):
        counts.insert(0, "rows")
    for title in (*counts, "mine s", "MB"):
        table.add_column(title, justify="right", overflow="fold")
    rows = sweep_table(runs)
    for row in rows:
        cells = [
            *("" if row[key] is None else shown(row[key]) for key in keys),
            "DISAGREES" if row["disagrees"] else row["status"],
            *("" if row[key] is None else f"{row[key]:,}" for key in counts),
            _time(row),
            f"{row['peak_memory_mb'] or 0:,.0f}",
        ]
        style = "bold red" if row["disagrees"] else "" if _finished(row) else "yellow"
        table.add_row(*(Text(safe(cell)) for cell in cells), style=style)
    say()
    show_table(table)
    if any(row["shared_machine"] for row in rows):
        say("* timed while another job ran on the same machine")
    say()
    for group in disagreements(runs):
        say(
            "DISAGREEMENT: these jobs asked the same question, but found different patterns",
            "bold red",
        )
        for one in (run.outcome for run in group):
            say(f"  {one.job}/ {one.name}: {one.rows:,} patterns, SHA-256 {one.sha256[:12]}", "red")


def write_table(runs: Sequence[Run], folder: Path) -> None:
    rows = sweep_table(runs)
    with (
        atomic(folder / _TABLE) as partial,
        partial.open("w", encoding="utf-8", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(rows[0])
        writer.writerows([_cell(value) for value in row.values()] for row in rows)


def write_plots(runs: Sequence[Run], folder: Path) -> None:
    for metric, figure in sweep_figures(runs).items():
        with atomic(folder / f"{metric}.png") as partial:
            figure.savefig(partial, format="png", dpi=110)


def _finished(row: dict[str, Any]) -> bool:
    return bool(row["status"] == "complete")


def _time(row: dict[str, Any]) -> str:
    if row["mine_seconds"] is None:
        return ""
    text = ("" if _finished(row) else ">") + seconds(row["mine_seconds"])
    if row["mine_seconds_min"] != row["mine_seconds_max"]:
        text += f" ({seconds(row['mine_seconds_min'])}-{seconds(row['mine_seconds_max'])})"
    return text + ("*" if row["shared_machine"] else "")


def _cell(value: object) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = "" if value is None else safe(shown(value))
    return f"'{text}" if isinstance(value, str) and text.startswith(tuple("=+-@")) else text
