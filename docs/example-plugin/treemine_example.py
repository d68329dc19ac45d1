"""A pruning rule in a package of its own: `treemine algorithm=eager pruning=finished_leaf`."""

from collections.abc import Sequence

from treemine.plugin import Factories, Member, Pruning, hookimpl


class FinishedLeaf(Pruning):
    """Skips a pattern that has left behind a leaf which could always have one more child."""

    def __init__(self, from_size: int = 3) -> None:
        self._from_size = from_size  # an option: options.finished_leaf.from_size=5

    def skip(self, member: Member, later: Sequence[Member]) -> bool:
        size, forest = len(member.labels), self.job.forest
        leaf = size - 2  # the node before the newest is a finished leaf, unless it is its parent
        if size < self._from_size or member.position == leaf:
            return False
        nodes = member.occurrences.nodes(leaf)
        if (forest.end[nodes] == nodes + 1).any():
            return False
        return len(set(forest.label[nodes + 1])) == 1  # a node's first child follows it


@hookimpl
def treemine_pruning() -> Factories[Pruning]:
    return {"finished_leaf": FinishedLeaf}
