"""A running job's counters, and the flag that tells it to stop."""

from dataclasses import dataclass

import numpy as np

from treemine._core.errors import TreemineError

COUNTERS = ("computed", "frequent", "locally_closed", "locally_maximal")


@dataclass(frozen=True)
class Progress:
    """How far a run has come. `mine` passes one to its `progress` function.

    Attributes:
        minsup: The minsup that is being mined, as a count.
        seconds: The time used so far.
        memory_mb: The memory in use.
        counters: The paper's counters so far: `computed`, `frequent`, `locally_closed` and
            `locally_maximal`.

    Example:
        >>> def report(progress):
        ...     print(f"{progress.seconds:.0f} s: {progress.counters['frequent']} frequent")
        >>> report(Progress(250, 3.2, 95.0, {"frequent": 1400}))
        3 s: 1400 frequent
    """

    minsup: int
    seconds: float
    memory_mb: float
    counters: dict[str, int]


class Stopped(TreemineError):
    """The error of a run that a limit or Ctrl-C cut short.

    Args:
        message: What happened, and what to try.
        status: `timeout`, `out_of_memory` or `interrupted`.
        progress: How far the run had come.

    Example:
        >>> wide = treemine.Forest.parse(f"a({','.join(f'b{n}' for n in range(40))})")
        >>> try:
        ...     treemine.mine(wide, 1, algorithm="eager", seconds=0.01)
        ... except Stopped as stop:
        ...     print(stop.status)
        timeout
    """

    def __init__(self, message: str, status: str, progress: Progress) -> None:
        super().__init__(message, status, progress)
        self.status = status
        self.progress = progress

    def __str__(self) -> str:
        return str(self.args[0])


class Cancelled(Exception):
    """Unwinds a job whose stop flag is up."""


class Monitor:
    """A job's counters, and the flag that stops it. The thread that watches the job shares them.

    Example:
        >>> monitor = Monitor()
        >>> monitor.count("computed", 3)
        >>> monitor.counters["computed"], monitor.stopped
        (3, False)
    """

    def __init__(self) -> None:
        #: The stop flag, then `COUNTERS`. C++ reads and writes it through `monitor.hpp`.
        self.cells = np.zeros(1 + len(COUNTERS), dtype=np.int64)

    @property
    def stopped(self) -> bool:
        return bool(self.cells[0])

    def check(self) -> None:
        """Call this often: it ends the job after a limit or Ctrl-C."""
        if self.stopped:
            raise Cancelled

    def stop(self) -> None:
        self.cells[0] = 1

    def count(self, counter: str, amount: int = 1) -> None:
        self.cells[1 + COUNTERS.index(counter)] += amount

    @property
    def counters(self) -> dict[str, int]:
        return dict(zip(COUNTERS, self.cells[1:].tolist(), strict=True))
