"""Small random forests with the shapes that trip miners up, and smaller copies of a forest."""

from collections.abc import Iterator
from random import Random

from treemine._core.forest import Forest
from treemine._core.kind import Kind
from treemine._core.pattern import Pattern

Tree = list[tuple[str, int]]  #: label and parent of each node; parents come first


def random_forest(rng: Random, largest: int = 9, labels: str = "abcd") -> Forest:
    """Makes one to five small trees, of the sort that shows up faults in a miner.

    Equal labels nest, siblings repeat in any order, subtrees are copied, and trees are alike.

    Args:
        rng: The source of random numbers.
        largest: The most nodes in a tree.
        labels: The one-letter labels. Two or more of them are used.

    Returns:
        The forest.

    Example:
        >>> set(random_forest(Random(0), labels="xy").names) <= {"x", "y"}
        True
    """
    names = labels[: rng.randint(2, len(labels))]
    trees: list[Tree] = []
    for _ in range(rng.choice([1, 1, 2, 2, 3, 4, 5])):
        size = max(rng.randint(1, largest), rng.randint(1, largest))
        tree = [(rng.choice(names), -1)]
        if trees and rng.random() < 0.7:
            tree = rng.choice(trees)
            for _ in range(min(rng.randint(0, 2), len(tree) - 1)):
                tree = _without(tree, rng.randrange(1, len(tree)))
            size = min(largest, len(tree) + rng.randint(0, 2))
        trees.append(_grown(rng, list(tree), size, names))
    return _to_forest(trees)


def _grown(rng: Random, tree: Tree, size: int, names: str) -> Tree:
    deep = rng.random() * 0.7
    while len(tree) < size:
        parent = len(tree) - 1 if rng.random() < deep else rng.randrange(len(tree))
        if len(tree) == 1 or rng.random() < 0.75:
            tree.append((rng.choice(names), parent))
            continue
        top = rng.randrange(1, len(tree))  # copy this subtree, beside itself or elsewhere
        copies = {tree[top][1]: rng.choice([tree[top][1], parent])}
        for node in range(top, len(tree)):
            name, above = tree[node]
            if len(tree) < size and (node == top or (above >= top and above in copies)):
                copies[node] = len(tree)
                tree.append((name, copies[above]))
    return tree


def _without(tree: Tree, gone: int) -> Tree:
    """The node's children move up to its parent."""
    parents = [tree[gone][1] if parent == gone else parent for _, parent in tree]
    nodes = [(name, up - (up > gone)) for (name, _), up in zip(tree, parents, strict=True)]
    return nodes[:gone] + nodes[gone + 1 :]


def _text(tree: Tree) -> str:
    """With its siblings as they come, not sorted."""
    names, parents = zip(*tree, strict=True)
    return Pattern(names, parents, Kind.EMBEDDED_ORDERED).text


def _to_forest(trees: list[Tree]) -> Forest:
    return Forest.parse(_text(tree) for tree in trees)


def _to_trees(forest: Forest) -> list[Tree]:
    return [
        [
            (forest.names[forest.label[node]], max(-1, int(forest.parent[node]) - root))
            for node in range(root, forest.end[root])
        ]
        for root in forest.roots.tolist()
    ]


def texts(forest: Forest) -> list[str]:
    return [_text(tree) for tree in _to_trees(forest)]


def smaller(forest: Forest) -> Iterator[Forest]:
    """The forest less one tree, then less one node."""
    trees = _to_trees(forest)
    for number in range(len(trees) if len(trees) > 1 else 0):
        yield _to_forest(trees[:number] + trees[number + 1 :])
    for number, tree in enumerate(trees):
        bare_top = sum(parent == 0 for _, parent in tree) == 1
        for node in range(0 if bare_top else 1, len(tree)):
            yield _to_forest([*trees[:number], _without(tree, node), *trees[number + 1 :]])
