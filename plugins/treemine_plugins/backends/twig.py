"""`backend=twig`: the paper's support computation."""

from treemine.plugin import Backend, Factories, Occurrences, hookimpl
from treemine_plugins.backends import _twig
from treemine_plugins.backends._compiled import CompiledBackend


class Twig(CompiledBackend):
    """A twig join on a bitmap per pattern node; it lists no embeddings (C++)."""

    kernel = _twig.Twig


@hookimpl
def treemine_backend() -> Factories[Backend[Occurrences]]:
    return {"twig": Twig}
