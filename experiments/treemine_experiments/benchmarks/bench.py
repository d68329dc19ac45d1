"""How a benchmark runs treemine, and what it reports."""

import io
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from treemine import TreemineError, command
from treemine.command import ExitCode
from treemine.reading import find_file
from treemine.runs import Summary, read_summary
from treemine_experiments.exhibits import Cell, show

_MEMORY_MB = 8000

Row = dict[str, Cell]
Benchmark = Callable[["Bench"], Iterable[Row]]
BENCHMARKS: dict[str, Benchmark] = {}
#: These take long, so they run only when they are named.
CHECKS: dict[str, Benchmark] = {}


def benchmark(function: Benchmark) -> Benchmark:
    """Registers a function that yields the rows of one table. Its docstring is the caption."""
    BENCHMARKS[function.__name__] = function
    return function


def check(function: Benchmark) -> Benchmark:
    CHECKS[function.__name__] = function
    return function


@dataclass(frozen=True)
class Outcome:
    """One run of treemine."""

    folder: Path
    summary: Summary

    @property
    def complete(self) -> bool:
        return self.summary.complete

    @property
    def seconds(self) -> float:
        return self.summary.mine_seconds

    @property
    def memory(self) -> float:
        return self.summary.peak_memory_mb

    def __str__(self) -> str:
        if not self.complete:
            return f"{self.summary.status.replace('_', ' ')} after {show(self.seconds)} s"
        return f"{show(self.seconds)} s, {self.memory:,.0f} MB"


@dataclass(frozen=True)
class Process:
    """One run of any program, from its start to its exit."""

    output: str | None  #: None if it failed, or was stopped at a limit
    seconds: float
    memory: float  #: the peak, in MB, of it or of its largest child

    def __str__(self) -> str:
        figures = f"{show(self.seconds)} s, {self.memory:,.0f} MB"
        return f"not finished after {figures}" if self.output is None else figures


class Bench:
    """What a benchmark is given: a scratch folder, the data, and ways to run and time things."""

    def __init__(self, scratch: Path, expected: Path | None, peers: Mapping[str, Path]) -> None:
        self.scratch = scratch
        self.peers = peers  #: other people's programs, by name, as far as the user gave them
        self.wrong = False
        self._expected = expected
        self._folders: Iterator[Path] = (scratch / str(number) for number in count())

    @property
    def expected(self) -> Path:
        """The folder of known answers."""
        return self._expected or self.data("cslogs.asc").parent.with_name("expected")

    def data(self, name: str) -> Path:
        """A data file, plain or compressed."""
        return find_file(name.removesuffix(".gz"), "The benchmarks need the real datasets.")

    def right(self, holds: bool) -> str:
        """The cell for a comparison of answers. A wrong one makes the command fail."""
        self.wrong |= not holds
        return "yes" if holds else "WRONG"

    def run(self, keys: str, seconds: float = 300) -> Outcome:
        """One job in a process of its own, on one thread unless `keys` say otherwise."""
        folder, output = next(self._folders), io.StringIO()
        limits = f"limits.seconds={seconds} limits.memory_mb={_MEMORY_MB}"
        arguments = f"tracking=none output.html=false threads=1 {limits} {keys}".split()
        with redirect_stdout(output), redirect_stderr(output):
            code = command.run([*arguments, f"hydra.run.dir={folder}"])
        if code == ExitCode.INTERRUPTED:
            raise KeyboardInterrupt
        if code in (ExitCode.FAILED, ExitCode.BAD_CONFIG):
            raise TreemineError(f"treemine {keys}:\n{output.getvalue().strip()}")
        return Outcome(folder, read_summary(folder))

    def race(self, *jobs: str, rounds: int = 3) -> list[Outcome]:
        """The fastest run of each job. They take turns, so a quiet spell can serve them all."""
        runs = zip(*([self.run(job) for job in jobs] for _ in range(rounds)), strict=True)
        return [_fastest(outcomes) for outcomes in runs]

    def command(self, *arguments: str, seconds: float = 300) -> Process:
        """The whole `treemine` command. Its MLflow store is in `scratch`, and new at first."""
        return self.process([sys.executable, "-m", "treemine", *arguments], seconds, capped=False)

    def process(
        self, arguments: Sequence[str | Path], seconds: float, *, capped: bool = True
    ) -> Process:
        """Any program, in `scratch`, under a limit of time and, if `capped`, of memory."""
        environment = {k: value for k, value in os.environ.items() if k != "MLFLOW_TRACKING_URI"}
        if data := environment.get("TREEMINE_DATA"):
            environment["TREEMINE_DATA"] = str(Path(data).absolute())
        measure = [sys.executable, "-IS", Path(__file__).with_name("_measure.py")]
        done = subprocess.run(
            [*map(str, (*measure, seconds, _MEMORY_MB * capped, *arguments))],
            cwd=self.scratch,
            env=environment,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise TreemineError(f"cannot run {arguments[0]}: {done.stderr.splitlines()[-1]}")
        code, elapsed, memory = map(float, done.stderr.split())
        return Process(None if code else done.stdout, elapsed, memory)


def _fastest(outcomes: tuple[Outcome, ...]) -> Outcome:
    for outcome in outcomes:
        if not outcome.complete:
            raise TreemineError(f"{outcome.summary.name} did not finish: {outcome}")
    return min(outcomes, key=lambda outcome: outcome.seconds)


def times(slow: float, fast: float) -> str:
    return f"{show(slow / fast)} times ({show(slow)} s against {show(fast)} s)"
