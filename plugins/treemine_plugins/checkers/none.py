"""`checker=none`: frequent patterns alone, as Sleuth mines them."""

from treemine.plugin import Checker, Factories, Member, Request, hookimpl


class NoChecker(Checker):
    """Checks nothing; for report=frequent."""

    supports = frozenset({"trees", "constraints"})

    def declines(self, request: Request) -> str | None:
        if request.report == "frequent":
            return None
        return f"it cannot tell which patterns are {request.report} (try report=frequent)"

    def offer(self, member: Member) -> None:
        pass

    def closed(self) -> None:
        return None


@hookimpl
def treemine_checker() -> Factories[Checker]:
    return {"none": NoChecker}
