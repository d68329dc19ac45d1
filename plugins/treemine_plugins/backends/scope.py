"""`backend=scope`: Sleuth's support computation."""

from treemine.plugin import Backend, Factories, Occurrences, hookimpl
from treemine_plugins.backends import _scope
from treemine_plugins.backends._compiled import CompiledBackend


class Scope(CompiledBackend):
    """Zaki's scope lists, which hold every embedding (C++)."""

    kernel = _scope.Scope


@hookimpl
def treemine_backend() -> Factories[Backend[Occurrences]]:
    return {"scope": Scope}
