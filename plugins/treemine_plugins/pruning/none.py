"""`pruning=none`."""

from collections.abc import Sequence

from treemine.plugin import Factories, Member, Pruning, Request, hookimpl


class NoPruning(Pruning):
    """Visits every frequent pattern."""

    supports = frozenset({"trees", "constraints"})

    def declines(self, request: Request) -> None:
        return None

    def skip(self, member: Member, later: Sequence[Member]) -> bool:
        return False


@hookimpl
def treemine_pruning() -> Factories[Pruning]:
    return {"none": NoPruning}
