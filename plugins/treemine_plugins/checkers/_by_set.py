"""What the checkers that compare patterns with each other share."""

from collections.abc import Iterator

from treemine import Found
from treemine.plugin import Checker, Job, Member
from treemine_plugins._growth._probe import Probe
from treemine_plugins.checkers._containment import PatternSet

Entry = tuple[tuple[int, ...], tuple[int, ...], int, bool]


class SetChecker(Checker):
    supports = frozenset({"trees", "constraints"})

    def start(self, job: Job) -> None:
        super().start(job)
        self.patterns = PatternSet(job.native)

    def entry(self, member: Member) -> Entry:
        """What the set needs to know of a pattern; its occurrences need not be kept."""
        covered = self.patterns.covered(member.occurrences.nodes(0), member.support)
        return member.labels, member.parents, member.support, covered

    def closed(self) -> Iterator[Found]:
        job = self.job
        rows = [row for row in self.patterns.closed() if job.wanted(row[0])]
        if job.request.max_size is None:
            return (job.found(*row) for row in rows)
        # The search never saw the larger patterns, so the set cannot speak for them.
        probe = Probe(job.native)
        return (
            job.found(labels, parents, support, maximal)
            for labels, parents, support, _ in rows
            if (maximal := probe.maximal_if_closed(labels, parents)) is not None
        )
