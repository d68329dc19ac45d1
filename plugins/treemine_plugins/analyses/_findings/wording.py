"""Patterns, their counts and their examples, in the words of the data."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from textwrap import wrap

import numpy as np
from numpy.typing import NDArray

from treemine import Forest, Pattern, Quote, Quoter
from treemine.plugin import Nodes, quote
from treemine_plugins.analyses._findings.outline import Folder, branch_of, indented

_CANDIDATES = 200  # matches that are compared, to choose examples


class Wording:
    """Words for the matches of one forest.

    A match is given as `images`: a data node for each node of the pattern, in the pattern's order.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.quoter = Quoter(forest)

    def share(self, pattern: Pattern, support: int, measure: str) -> str:
        """Such as `53 of 272 documents`, or under root support `543 of 600 auction nodes`."""
        forest, root = self.forest, pattern.labels[0]
        if measure == "trees":
            return f"{support:,} of {forest.domain.counted(len(forest.roots))}"
        return f"{support:,} of {len(forest.nodes(forest.ids[root])):,} {quote(root)} nodes"

    def lines(
        self, pattern: Pattern, images: Sequence[int], width: int, folder: Folder | None = None
    ) -> list[str]:
        """Code with holes, a group of species in brackets, or else an outline.

        With a `folder`, the outline is shortened. Use one folder for all the rows of a list.
        """
        domain = self.forest.domain.name
        if domain == "code" and pattern.kind.induced:
            template = self.quoter.quote(images, lines=1).template
            if template and template != "…":
                return _wrapped(template, width)
        elif domain == "phylogenies" and pattern.kind.induced:
            return _wrapped(self._brackets(pattern, images), width)
        branch = branch_of(self.forest, pattern.parents, images, short=folder is not None)
        return folder.lines(branch, width) if folder else list(indented([branch], width))

    def _brackets(self, pattern: Pattern, images: Sequence[int]) -> str:
        """As in Newick, with `…` for the members of a clade that the pattern leaves open."""
        forest = self.forest
        below: list[list[str]] = [[] for _ in range(len(pattern) + 1)]
        for node in reversed(range(len(pattern))):
            image, members, name = (
                images[node],
                sorted(sorted(below[node]), key=len),
                pattern.labels[node],
            )
            inside = slice(image + 1, forest.end[image])
            children = (forest.parent[inside] == image) & ~forest.is_value[inside]
            members += ["…"] * (int(children.sum()) > len(members))
            named = "" if members and name == "clade" else quote(name)
            below[pattern.parents[node]].append(
                f"({', '.join(members)}){named}" if members else named
            )
        return below[-1][0]

    def however_arranged(self, images: Sequence[int], support: int) -> list[str]:
        """For a match that is a whole clade: how many trees have its leaves as a clade at all.

        A pattern counts only the trees in which they also branch as it does. The list is empty
        if that makes no difference.
        """
        forest, root = self.forest, images[0]
        nodes = np.arange(len(forest))
        named = np.append(0, np.cumsum(~forest.is_value))
        is_leaf = named[forest.end] - named[nodes] == 1
        if named[forest.end[root]] - named[root] != len(images):
            return []

        def below(marked: NDArray[np.bool_]) -> NDArray[np.int64]:
            before: NDArray[np.int64] = np.append(0, np.cumsum(marked & is_leaf & ~forest.is_value))
            return before[forest.end] - before[nodes]

        leaves = Counter(forest.label.item(image) for image in images if is_leaf[image])
        clades = below(is_leaf) == leaves.total()
        for label, copies in leaves.items():
            clades &= below(forest.label == label) == copies
        trees = len(np.unique(forest.roots.searchsorted(nodes[clades], "right")))
        return [f"in {trees:,} these form a group, however it branches"] * (trees > support)

    def brief(self, images: Sequence[int], lines: int) -> Quote:
        """A match in up to `lines` lines, which a terminal need not wrap more than once."""
        if self.forest.domain.name == "traces":  # a span's row is mostly ids: the first will do
            return self.quoter.quote(images[:1], 1, 200)
        example = self.quoter.quote(images, lines)
        if max(map(len, example.text.splitlines()), default=0) > 200:  # a record on one line
            return self.quoter.quote(images, min(2, lines))
        return example

    def typical(self, matches: Nodes, count: int) -> list[list[int]]:
        """Up to `count` of some matches, one a row: short ones, from different documents."""
        forest = self.forest
        matches = matches[:: max(1, len(matches) // _CANDIDATES)]
        roots = matches[:, 0]
        trees = forest.roots.searchsorted(roots, "right") - 1
        shown = forest.roots[trees] if forest.domain.name == "sentences" else roots
        by_size = np.argsort(forest.end[shown] - shown, kind="stable")
        order = np.roll(by_size, -(len(by_size) // 8))  # the very shortest are often stubs
        _, firsts = np.unique(self._documents[trees[order]], return_index=True)
        order = order[np.argsort(~np.isin(np.arange(len(order)), firsts), kind="stable")]
        return [matches[number].tolist() for number in order[:count]]

    @cached_property
    def _documents(self) -> Nodes:
        return self.forest.documents()[0]


def place(example: Quote) -> str:
    """`file:line`, which editors and terminals link; empty where the data came from no file."""
    return ":".join(str(part) for part in (example.file, example.line) if part)


def example_lines(forest: Forest, example: Quote, width: int) -> list[str]:
    """An example for a terminal, which has no highlights: a sentence's matched words get [ ]."""
    if example.problem:
        return [f"({example.problem})"]
    if forest.domain.name != "sentences":
        return [part for line in example.text.splitlines() for part in _wrapped(line, width)]
    text = "".join(f"[{piece}]" if marked else piece for piece, marked in example.pieces())
    return _wrapped(re.sub(r"\] \[", " ", text), width)


def _wrapped(text: str, width: int) -> list[str]:
    return wrap(text, width, subsequent_indent="  ", break_on_hyphens=False) or [""]
