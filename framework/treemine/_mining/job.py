"""One mining job, as its parts see it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from treemine._core import _kernel
from treemine._core.forest import Forest, Nodes
from treemine._core.found import Found, row_type
from treemine._core.monitor import Monitor
from treemine._core.pattern import Pattern
from treemine._core.request import Request


def _discard(found: Found) -> None:
    """Where frequent patterns go when nobody asked for them."""


@dataclass(frozen=True)
class Job:
    """One run as its parts see it: the data and the question. Labels are the forest's numbers.

    Args:
        forest: The data.
        minsup: The minsup, always as a count.
        request: What the user asked for.
        monitor: The counters, and the flag that stops the job.
        emit: Under `report="frequent"`, a miner hands each frequent pattern to this at once.

    Example:
        >>> job = Job(Forest.parse("order(item)"), 1, Request(1))
        >>> job.found([0, 1], [-1, 0], support=1, maximal=True).text
        'order(item)'
    """

    forest: Forest
    minsup: int
    request: Request
    monitor: Monitor = field(default_factory=Monitor)
    emit: Callable[[Found], None] = _discard

    def at(self, minsup: int, **changes: Any) -> Self:
        """The same job with another minsup, and any other fields that are given.

        It shares this one's index of the forest, if that has been made and the labels are the same.
        """
        job = replace(self, minsup=minsup, **changes)
        if "native" in vars(self) and job._indexed == self._indexed:
            vars(job)["native"] = self.native.at(job._reachable_minsup, job.monitor.cells)
        return job

    @property
    def _indexed(self) -> tuple[object, ...]:
        return self.forest, self.request.support, self.request.roots, self.request.forbid

    @property
    def _reachable_minsup(self) -> int:
        return min(self.minsup, len(self.forest) + 1)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """By label: whether a pattern may hold it."""
        return ~self._mask(self.request.forbid)

    @cached_property
    def rootable(self) -> NDArray[np.bool_]:
        """By label: whether it may be a pattern's root."""
        return self._mask(self.request.roots) if self.request.roots else self.usable

    @cached_property
    def required(self) -> frozenset[int]:
        """The labels that a reported pattern must hold; -1 stands for any the forest lacks."""
        return frozenset(self.forest.ids.get(name, -1) for name in self.request.require)

    def wanted(self, labels: Collection[int]) -> bool:
        """Whether a pattern with these nodes has the size and the labels to be reported."""
        return self.request.admits([self.forest.names[label] for label in labels])

    def support(self, roots: Nodes) -> int:
        """The support of a pattern with this root list."""
        if self.request.support == "root":
            return len(roots)
        return len(np.unique(np.searchsorted(self.forest.roots, roots, side="right")))

    def found(
        self, labels: Sequence[int], parents: Sequence[int], support: int, maximal: bool | None
    ) -> Found:
        """The row for a pattern."""
        kind = self.request.pattern_kind
        pattern = Pattern([self.forest.names[label] for label in labels], parents, kind)
        return row_type(kind)(support, len(labels), maximal, pattern.text)

    @cached_property
    def native(self) -> _kernel.Job:
        """The job for C++ kernels: a `treemine::Job` of `include/treemine/job.hpp`."""
        return _kernel.Job(
            self.forest.parent,
            self.forest.label,
            self.monitor.cells,
            self._reachable_minsup,
            self.request.support == "trees",
            self.usable,
            self.rootable,
        )

    def _mask(self, names: Collection[str]) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.forest.names), dtype=bool)
        mask[[self.forest.ids[name] for name in names if name in self.forest.ids]] = True
        return mask
