"""Runs benchmarks, keeps the latest table of each, and reports on them all."""

import importlib
import inspect
import json
import pkgutil
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from treemine import InputError
from treemine.plugin import unknown
from treemine.runs import write_text
from treemine_experiments.benchmarks.bench import BENCHMARKS, CHECKS, Bench
from treemine_experiments.exhibits import Section, Table, show
from treemine_experiments.report import Report

_VERSION = 2
_FIRST = ("paper", "speed", "peer")  # the modules whose tables lead the report


def run_benchmarks(
    names: Sequence[str],
    folder: Path,
    expected: Path | None,
    peers: Mapping[str, Path],
    docs: Path | None,
) -> int:
    """The exit code is 1 after a wrong answer."""
    found = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    for module in (*_FIRST, *found):
        importlib.import_module(f"{__package__}.{module}")
    known = BENCHMARKS | CHECKS
    for name in sorted(set(names) - known.keys()):
        raise unknown("benchmark", name, known)
    for name, program in peers.items():
        if not program.is_file():
            raise InputError(f"the program for {name}, {program}: there is no such file")
    wrong = False
    for name in names or BENCHMARKS:
        rows, started = [], time.monotonic()
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(Path(scratch), expected, peers)
            for row in known[name](bench):
                print(name, *(f"{key}: {show(row[key])}" for key in row), sep=" | ", flush=True)
                rows.append(row)
        print(f"{name} took {time.monotonic() - started:.0f} s")
        wrong |= bench.wrong
        saved = {"format_version": _VERSION, "lines": rows}
        write_text(folder / f"{name}.json", [json.dumps(saved, indent=1)])
    sections = _sections(folder)
    if docs:
        measured = [one for one in sections if one.title in (names or BENCHMARKS)]
        Report("", [], measured).write_into(docs, order=list(known))
    print(f"The report: {Report('Benchmarks', [], sections).write(folder)}")
    return int(wrong)


def _sections(folder: Path) -> list[Section]:
    sections = []
    for name, benchmark in (BENCHMARKS | CHECKS).items():
        if (path := folder / f"{name}.json").is_file():
            saved = json.loads(path.read_text(encoding="utf-8"))
            if saved["format_version"] > _VERSION:
                raise InputError(f"{path} was written by a newer treemine")
            caption = " ".join((inspect.getdoc(benchmark) or "").split())
            if saved["lines"]:
                sections.append(Section(name, [Table(name, caption, saved["lines"])]))
    return sections
