"""`checker=running`: the check of closedEmbTM-eager."""

from treemine.plugin import Checker, Factories, Member, hookimpl
from treemine_plugins.checkers._by_set import SetChecker


class Running(SetChecker):
    """Compares each locally closed pattern with the running set C."""

    def offer(self, member: Member) -> None:
        if member.locally_closed:
            self.patterns.add(*self.entry(member))


@hookimpl
def treemine_checker() -> Factories[Checker]:
    return {"running": Running}
