"""A miner made of the definitions alone. It lists every embedding, so keep trees to a dozen nodes.

It shares no method with the real miners. Patterns are nested tuples `(label, *sorted children)`;
sets of data nodes are the bits of an integer.
"""

from collections import defaultdict
from functools import lru_cache
from itertools import product
from typing import Any

from treemine._core.forest import Forest
from treemine._core.found import Found, order
from treemine._core.minsup import Minsup, count_minsup
from treemine._core.pattern import Pattern
from treemine._core.request import Request

Tree = tuple[Any, ...]
Images = tuple[tuple[Tree, int], ...]  #: each branch of a pattern, with the data node it maps to


def brute_force(forest: Forest, minsup: Minsup, **settings: Any) -> list[Found]:
    """The rows that `treemine.mine` must give for the same arguments (but `top_k`)."""
    request = Request(minsup, **settings)
    least = count_minsup(minsup, forest)
    trees = [(1 << int(forest.end[root])) - (1 << int(root)) for root in forest.roots]

    def measure(nodes: int) -> int:
        """What closedness compares: the nodes themselves, or the trees that they are in."""
        if request.support == "root":
            return nodes
        return sum(1 << number for number, tree in enumerate(trees) if nodes & tree)

    frequent = {
        pattern: lists
        for pattern, lists in _occurrence_lists(forest, request).items()
        if len(pattern) > 1
        and measure(lists[pattern]).bit_count() >= least
        and (not request.roots or pattern[0] in request.roots)
    }
    own = {pattern: measure(lists[pattern]) for pattern, lists in frequent.items()}
    contained, covered = set[Tree](), set[Tree]()
    for larger, lists in frequent.items():
        given: dict[Tree, int] = defaultdict(int)  # L_root(P | larger), for each subpattern P
        for branch, nodes in lists.items():
            for pattern in _rooted_subpatterns(branch):
                given[pattern] |= nodes
        del given[larger]
        contained.update(given)
        covered.update(p for p in given.keys() - covered if measure(given[p]) == own.get(p))
    hidden = {"frequent": set(), "closed": covered, "maximal": contained}[request.report]
    rows = []
    for tree in frequent.keys() - hidden:
        found = _to_pattern(tree)
        fits = request.min_size <= len(found) <= (request.max_size or len(found))
        if fits and set(request.require) <= set(found.labels):
            rows.append(Found(own[tree].bit_count(), len(found), tree not in contained, found.text))
    return sorted(rows, key=order)


def _occurrence_lists(forest: Forest, request: Request) -> dict[Tree, dict[Tree, int]]:
    """For every pattern that occurs: for each of its branches, the nodes that it maps to.

    The image of an embedding is a set of nodes with one top, and every such set is an image.
    """
    lists: dict[Tree, dict[Tree, int]] = defaultdict(lambda: defaultdict(int))
    choices: dict[int, list[tuple[Tree, Images]]] = defaultdict(lambda: [((), ())])
    for node in reversed(range(len(forest))):
        name, parent = forest.names[forest.label[node]], int(forest.parent[node])
        here = list(choices[node])  # every set of nodes in this subtree: first, without its top
        for branches, images in choices[node] if name not in request.forbid else ():
            pattern = (name, *sorted(branches))
            here.append(((pattern,), (*images, (pattern, node))))
            known = lists[pattern]
            for branch, image in here[-1][1]:
                known[branch] |= 1 << image
        if parent >= 0:
            choices[parent] = [(a + b, i + j) for (a, i), (b, j) in product(choices[parent], here)]
    return lists


@lru_cache(maxsize=100_000)
def _rooted_subpatterns(tree: Tree) -> frozenset[Tree]:
    """What is left of a tree when any of the nodes below its root are taken out."""
    forests: set[Tree] = {()}
    for child in tree[1:]:
        kept = _rooted_subpatterns(child)
        options = {(branch,) for branch in kept} | {branch[1:] for branch in kept}
        forests = {tuple(sorted(a + b)) for a, b in product(forests, options)}
    return frozenset((tree[0], *branches) for branches in forests)


def _to_pattern(tree: Tree) -> Pattern:
    nodes = [(tree, -1)]
    for number, (node, _) in enumerate(nodes):
        nodes += [(child, number) for child in node[1:]]
    return Pattern([node[0] for node, _ in nodes], [parent for _, parent in nodes])
