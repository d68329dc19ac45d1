"""A miner made of the definitions alone. It lists every embedding, so keep trees to a dozen nodes.

It shares no method with the real miners. Patterns are nested tuples `(label, *children)`, with the
children sorted unless the kind is ordered; sets of data nodes are the bits of an integer.
"""

from collections import defaultdict
from functools import lru_cache
from itertools import product
from typing import Any

from treemine._core.forest import Forest
from treemine._core.found import Found, order, row_type
from treemine._core.kind import Kind
from treemine._core.minsup import Minsup, count_minsup
from treemine._core.pattern import Pattern
from treemine._core.request import Request

Tree = tuple[Any, ...]
#: An embedding of a branch: the branch, and for each node in preorder its own branch and image.
Embedding = tuple[Tree, tuple[tuple[Tree, int], ...]]


def brute_force(forest: Forest, minsup: Minsup, **settings: Any) -> list[Found]:
    """Finds the right answer by listing every pattern. It manages trees of about a dozen nodes.

    Args:
        forest: The data.
        minsup: A count or a share.
        settings: Any other keywords of `treemine.mine`, except `top_k`.

    Returns:
        The rows that `treemine.mine` must give.

    Raises:
        ConfigError: A setting has a wrong value.

    Example:
        >>> [row.text for row in brute_force(Forest.parse(["a(b,c)", "a(x(b),c)"]), 2)]
        ['a(b,c)']
    """
    request = Request(minsup, **settings)
    kind = request.pattern_kind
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
        and measure(lists[0, pattern]).bit_count() >= least
        and (not request.roots or pattern[0] in request.roots)
    }
    own = {pattern: measure(lists[0, pattern]) for pattern, lists in frequent.items()}
    contained, covered = set[Tree](), set[Tree]()
    for larger, lists in frequent.items():
        # L_root(P | larger), for each subpattern P: of one node at a time, if the kind is induced.
        given: dict[tuple[int, Tree], int] = defaultdict(int)
        for (node, branch), nodes in lists.items():
            for pattern in _rooted_subpatterns(branch, kind):
                given[node if kind.induced else 0, pattern] |= nodes
        del given[0, larger]
        contained.update(pattern for _, pattern in given)
        covered.update(p for (_, p), nodes in given.items() if measure(nodes) == own.get(p))
    hidden = {"frequent": set(), "closed": covered, "maximal": contained}[request.report]
    rows = []
    for tree in frequent.keys() - hidden:
        found = _to_pattern(tree, kind)
        fits = request.min_size <= len(found) <= (request.max_size or len(found))
        if fits and set(request.require) <= set(found.labels):
            support, maximal = own[tree].bit_count(), tree not in contained
            rows.append(row_type(kind)(support, len(found), maximal, found.text))
    return sorted(rows, key=order)


def _occurrence_lists(forest: Forest, request: Request) -> dict[Tree, dict[tuple[int, Tree], int]]:
    """For every pattern that occurs: for each node's number and branch, the nodes that it maps to.

    The image of an embedding is a set of nodes with one top, which is connected if the kind is
    induced. And every such set is an image.
    """
    kind = request.pattern_kind
    lists: dict[Tree, dict[tuple[int, Tree], int]] = defaultdict(lambda: defaultdict(int))
    below: dict[int, list[tuple[Embedding, ...]]] = defaultdict(lambda: [()])
    for node in reversed(range(len(forest))):
        name, parent = forest.names[forest.label[node]], int(forest.parent[node])
        here: list[tuple[Embedding, ...]] = [()] if kind.induced else list(below[node])
        for children in below[node] if name not in request.forbid else ():
            branches = children if kind.ordered else sorted(children)
            pattern = (name, *[branch for branch, _ in branches])
            images = ((pattern, node), *[image for _, some in branches for image in some])
            here.append(((pattern, images),))
            known = lists[pattern]
            for number, (branch, image) in enumerate(images):
                known[number, branch] |= 1 << image
        if parent >= 0:
            below[parent] = [left + right for left, right in product(here, below[parent])]
    return lists


@lru_cache(maxsize=100_000)
def _rooted_subpatterns(tree: Tree, kind: Kind) -> frozenset[Tree]:
    """What is left of a tree when any of the nodes below its root are taken out.

    If the kind is induced, a node takes its branch with it.
    """
    forests: set[Tree] = {()}
    for child in tree[1:]:
        kept = _rooted_subpatterns(child, kind)
        without = {()} if kind.induced else {branch[1:] for branch in kept}
        forests = {a + b for a, b in product(forests, {(branch,) for branch in kept} | without)}
        if not kind.ordered:
            forests = {tuple(sorted(branches)) for branches in forests}
    return frozenset((tree[0], *branches) for branches in forests)


def _to_pattern(tree: Tree, kind: Kind) -> Pattern:
    nodes = [(tree, -1)]
    for number, (node, _) in enumerate(nodes):
        nodes += [(child, number) for child in node[1:]]
    return Pattern([node[0] for node, _ in nodes], [parent for _, parent in nodes], kind)
