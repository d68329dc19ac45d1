"""The compiled readers, and how a loader drives one."""

from collections.abc import Callable, Iterator

from treemine.reading import Batch, Builder, Source
from treemine_plugins.loaders._compiled import _readers


def stream(
    source: Source, trees: Builder, parse: Callable[[_readers.Nodes], Iterator[None]]
) -> None:
    """Run `parse`, which writes nodes. Each time that it yields, they move on into `trees`."""
    nodes = _readers.Nodes(trees.values, trees.max_depth)

    def batches() -> Iterator[Batch]:
        for _ in parse(nodes):
            yield Batch(*nodes.take())
        yield Batch(*nodes.take())

    try:
        trees.stream(batches())
    except _readers.TooDeepError as error:
        raise trees.too_deep(error.args[0]) from None
    except _readers.RefusalError as error:
        line, cause, quoted = error.args
        raise source.error(
            line, cause.replace("{}", repr(quoted[:40])) if quoted else cause
        ) from None


def passages(source: Source) -> Iterator[tuple[bytes, int]]:
    """Runs of whole lines, each with the number of its first."""
    for line, passage in source.passages():
        # Files joined end to end keep their byte-order marks.
        text = passage.replace("\ufeff", "") if "\ufeff" in passage else passage
        yield text.encode(errors="replace"), line
