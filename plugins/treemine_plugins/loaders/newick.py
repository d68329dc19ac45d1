"""Newick, `((human:0.1,chimp:0.1)ape,mouse);`, in a file of its own or inside NEXUS."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from treemine import ConfigError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Domain, Head, Loader, Source
from treemine_plugins.loaders._compiled import _readers, passages, stream
from treemine_plugins.loaders._nexus import Commands
from treemine_plugins.loaders._spans import _spans

_ABOVE = r"(?:\s|(?:#|//).*|\d+[ \t]*\d*[ \t]*\n)"  # comments, and the line that counts the trees
_COMMENT = r"\[(?:[^\[\]]|\[[^\]]*\])*+\]"
_START = re.compile(
    rf"(?:{_ABOVE}|{_COMMENT})*+\((?:[^();]|\()*?[,:]|{_ABOVE}*+(?P<single>\(.*\))[^()]*;",
)
_NEXUS = re.compile(rf"(?:\s|{_COMMENT}|#(?!nexus).*)*+(#nexus|begin\s+(trees|taxa)\s*;)", re.I)
_INNER = re.compile(r"\)([^\s():,;\[]+)")


class Newick:
    """Newick: a clade is a node, labelled `clade` if it has no name; its length is a value."""

    suffixes: tuple[str, ...] = (
        *(".nwk", ".newick", ".nw", ".nhx", ".dnd"),
        *(".tre", ".tree", ".trees", ".treefile", ".contree", ".ufboot"),
    )
    domain = Domain("phylogenies", "gene tree")

    def __init__(self, inner_names: bool = True) -> None:
        """Without `inner_names`, only leaves keep theirs: for trees with support values inside."""
        if not isinstance(inner_names, bool):
            raise ConfigError(f"inner_names must be true or false, not {inner_names!r}")
        self._inner_names = inner_names

    def recognise(self, head: str) -> float:
        if _NEXUS.match(head) or not (start := _START.match(head[:4096])):
            return 0
        return 0.3 if start["single"] else 0.5  # a note may look like "(a);"

    def suggest(self, paths: Sequence[Path], heads: Sequence[Head]) -> dict[str, bool]:
        """Leave out the names of inner nodes, where they are support values."""
        names = [name for head in heads if self.recognise(head) for name in _INNER.findall(head)]
        supports = sum(not name.strip("0123456789./eE-") for name in names)
        return {"inner_names": False} if 2 * supports > len(names) else {}

    def read(self, source: Source, trees: Builder) -> None:
        def parse(nodes: _readers.Nodes) -> Iterator[None]:
            reader = _readers.NewickReader(nodes, self._inner_names)
            # Programs give both formats the same suffixes, so the content decides.
            commands = Commands(source, reader) if _NEXUS.match(source.head) else reader
            for passage in passages(source):
                commands.feed(*passage)
                source.check_size(*reader.held(), "a name")
                yield
            commands.finish()
            _warn_of_guesses(source, reader)

        stream(source, trees, parse)

    def spans(self, text: bytes) -> ArrayLike:
        return _spans.newick(text, bool(_NEXUS.match(text[: 1 << 16].decode(errors="ignore"))))


class Nexus(Newick):
    """NEXUS: the trees of its TREES blocks, with the taxa's names in place of their numbers."""

    suffixes = (".nex", ".nexus", ".nxs", ".t", ".trprobs")
    replaceable = True

    def recognise(self, head: str) -> float:
        return 0.95 if _NEXUS.match(head) else 0


def _warn_of_guesses(source: Source, reader: _readers.NewickReader) -> None:
    named, supports = reader.inner_names()
    if 2 * supports > named:
        source.warn(
            "its inner nodes are labelled with numbers, which look like support values; "
            "dataset.options.inner_names=false leaves them out (inner_names=False in Python)"
        )
    count, line = reader.doubtful_wraps()
    if count:
        source.warn(
            f"joined {count:,} name(s) or length(s) that go on after a blank and a line end, "
            f"the first on line {line}"
        )
    count, line, late, early = reader.respelt_taxa()
    if count:
        source.warn(
            f"took {late!r} on line {line} for the taxon {early!r}, since NEXUS ignores case and "
            f"reads _ as a blank; {count:,} name(s) now have their first spelling"
        )
    count, line = reader.guessed_marks()
    if count:
        source.warn(
            f"took the end of {count:,} name(s) for a mark of PAML's, such as #1, the first on "
            f"line {line}; a name in quotes is kept whole"
        )


@hookimpl
def treemine_loader() -> Factories[Loader]:
    return {"newick": Newick, "nexus": Nexus}
