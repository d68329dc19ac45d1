"""`checker=pairwise`: the check of closedEmbTM-base."""

from collections.abc import Iterator

from treemine import Found
from treemine.plugin import Checker, Factories, Member, hookimpl
from treemine_plugins.checkers._by_set import Entry, SetChecker


class Pairwise(SetChecker):
    """Stores every frequent pattern, then filters them by pairwise containment."""

    def __init__(self) -> None:
        self._frequent: list[Entry] = []

    def offer(self, member: Member) -> None:
        self._frequent.append(self.entry(member))

    def closed(self) -> Iterator[Found]:
        # Largest first: then a pattern need only be compared with those that were kept.
        for pattern in sorted(self._frequent, key=lambda pattern: -len(pattern[0])):
            self.patterns.add(*pattern)
        return super().closed()


@hookimpl
def treemine_checker() -> Factories[Checker]:
    return {"pairwise": Pairwise}
