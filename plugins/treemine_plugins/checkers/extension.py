"""`checker=extension`: one node decides."""

from treemine import Found
from treemine.plugin import Checker, Factories, Job, Member, hookimpl
from treemine_plugins._growth._probe import Probe


class Extension(Checker):
    """Tries each pattern's one-node extensions on the data; it needs no global set."""

    supports = frozenset({"trees", "constraints"})

    def start(self, job: Job) -> None:
        super().start(job)
        self._probe = Probe(job.native)
        self._closed: list[Found] = []

    def offer(self, member: Member) -> None:
        labels, parents = member.labels, member.parents
        if member.locally_closed and self.job.wanted(labels):
            maximal = self._probe.maximal_if_closed(labels, parents)
            if maximal is not None:
                self._closed.append(self.job.found(labels, parents, member.support, maximal))

    def closed(self) -> list[Found]:
        return self._closed


@hookimpl
def treemine_checker() -> Factories[Checker]:
    return {"extension": Extension}
