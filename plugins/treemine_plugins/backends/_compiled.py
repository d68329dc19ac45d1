"""The Python side of a backend whose work is in C++."""

from collections.abc import Sequence
from typing import Protocol

from treemine.plugin import Backend, Job, Occurrences


class Kernel(Protocol):
    def __init__(self, job: object, /) -> None: ...
    def pair(self, root: int, label: int, /) -> Occurrences: ...
    def join(
        self, left: Occurrences, rights: Sequence[Occurrences], child: bool, /
    ) -> list[Occurrences | None]: ...


class CompiledBackend(Backend[Occurrences]):
    supports = frozenset({"trees", "constraints"})
    kernel: type[Kernel]

    def start(self, job: Job) -> None:
        super().start(job)
        self._kernel = self.kernel(job.native)

    def pairs(self, root: int, labels: Sequence[int]) -> list[Occurrences]:
        return [self._kernel.pair(root, label) for label in labels]

    def join(
        self, left: Occurrences, rights: Sequence[Occurrences], child: bool
    ) -> list[Occurrences | None]:
        return self._kernel.join(left, rights, child)
