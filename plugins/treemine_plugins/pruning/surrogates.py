"""`pruning=surrogates`, and its two halves `child` and `cousin`."""

from collections.abc import Sequence

from treemine.plugin import Factories, Job, Member, Pruning, hookimpl
from treemine_plugins._growth._probe import Probe


class Surrogates(Pruning):
    """Skips a pattern when a node could be added to it and to all that descends from it."""

    supports = frozenset({"trees", "constraints"})
    child = cousin = True

    def start(self, job: Job) -> None:
        super().start(job)
        self._probe = Probe(job.native)

    def skip(self, member: Member, later: Sequence[Member]) -> bool:
        # The search for a surrogate is worth its cost only where a join has hinted at one.
        if member.locally_closed and (member.prefix is None or member.prefix.locally_closed):
            return False
        leaves = [(other.position, other.label) for other in later]
        return self._probe.has_surrogate(
            member.labels, member.parents, leaves, self.child, self.cousin
        )


class Child(Surrogates):
    """Child surrogates alone: the added node goes above some of the pattern's."""

    cousin = False


class Cousin(Surrogates):
    """Cousin surrogates alone: the added node is a leaf."""

    child = False


@hookimpl
def treemine_pruning() -> Factories[Pruning]:
    return {"surrogates": Surrogates, "child": Child, "cousin": Cousin}
