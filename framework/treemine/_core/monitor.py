"""A running job's counters, and the flag that tells it to stop."""

from dataclasses import dataclass

import numpy as np

from treemine._core.errors import TreemineError

COUNTERS = ("computed", "frequent", "locally_closed", "locally_maximal")


@dataclass(frozen=True)
class Progress:
    """A run as it stands."""

    minsup: int
    seconds: float
    memory_mb: float
    counters: dict[str, int]


class Stopped(TreemineError):
    """A run that was cut short. `status` is `timeout`, `out_of_memory` or `interrupted`."""

    def __init__(self, message: str, status: str, progress: Progress) -> None:
        super().__init__(message, status, progress)
        self.status = status
        self.progress = progress

    def __str__(self) -> str:
        return str(self.args[0])


class Cancelled(Exception):
    """Unwinds a job whose stop flag is up."""


class Monitor:
    """Shared between a job and the thread that watches it."""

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
