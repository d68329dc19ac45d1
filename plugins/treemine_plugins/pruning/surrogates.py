"""`pruning=surrogates`, and its two halves `child` and `cousin`."""

from collections.abc import Sequence

import numpy as np

from treemine.plugin import Factories, Job, Member, Pruning, hookimpl
from treemine_plugins._growth._probe import Probe

_NODES_PER_HINT = 10_000  # projecting so many takes about as long as expanding one pattern
_MOST_HINTS = 50  # on still more data, expanding a pattern slows down just as much


class Surrogates(Pruning):
    """Skips a pattern when a node could be added to it and to all that descends from it."""

    supports = frozenset({"trees", "constraints"})
    child = cousin = True

    def start(self, job: Job) -> None:
        super().start(job)
        self._probe = Probe(job.native)
        self._patience: dict[int, int] = {}

    def skip(self, member: Member, later: Sequence[Member]) -> bool:
        if not self._worth_a_look(member):
            return False
        leaves = [(other.position, other.label) for other in later]
        return self._probe.has_surrogate(
            member.labels, member.parents, leaves, self.child, self.cousin
        )

    def _worth_a_look(self, member: Member) -> bool:
        """Only where a join hints at a surrogate, and once the hints outweigh the first look."""
        if member.locally_closed and (member.prefix is None or member.prefix.locally_closed):
            return False
        root, forest = member.labels[0], self.job.forest
        if root not in self._patience:  # the first look projects all the data under this label
            nodes = np.flatnonzero(forest.label == root)
            size = int((forest.end[nodes] - nodes).sum())
            self._patience[root] = min(size // _NODES_PER_HINT, _MOST_HINTS)
        self._patience[root] -= 1
        return self._patience[root] < 0


class Child(Surrogates):
    """Child surrogates alone: the added node goes above some of the pattern's."""

    cousin = False


class Cousin(Surrogates):
    """Cousin surrogates alone: the added node is a leaf."""

    child = False


@hookimpl
def treemine_pruning() -> Factories[Pruning]:
    return {"surrogates": Surrogates, "child": Child, "cousin": Cousin}
