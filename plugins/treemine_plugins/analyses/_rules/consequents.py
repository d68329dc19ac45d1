"""The frequent patterns that cannot grow below their root and keep their support.

These are more than the closed patterns. `item(price)` is not closed if every item lies in an order,
yet "an item has a price" is a rule. So each subtree is mined as if nothing stood above it.
"""

from collections.abc import Collection

import numpy as np

from treemine import ConfigError, Forest, Pattern
from treemine.analysis import Answer, Study

MOST_NODES = 50_000_000  #: of all the subtrees together
_TREE, _ROOT, _INNER = "t", "r", "i"  # what a label is prefixed with, by the node's role


def consequents(study: Study, result: Answer) -> list[Pattern]:
    """Those at the result's minsup that use only its labels, and none that the user forbade."""
    roots, used = set[str](), set[str]()
    for row in result:
        pattern = row.pattern
        used.update(pattern.labels)
        roots.update(pattern.labels[parent] for parent in pattern.parents[1:])
    if study.request.roots:
        roots &= set(study.request.roots)
    if not roots:
        return []
    unused = [_INNER + name for name in study.forest.names if name not in used]
    found = study.mine(
        _subtrees(study.forest, roots),
        minsup=result.minsup,
        top_k=None,
        report="closed",
        support=result.support,
        roots=[_ROOT + name for name in roots],
        require=(),
        forbid=[_TREE, *unused],
        min_size=2,
        max_size=None,
        **result.kind.keywords,
    )
    return [
        Pattern([label[1:] for label in pattern.labels], pattern.parents, result.kind)
        for pattern in (row.pattern for row in found)
    ]


def _subtrees(forest: Forest, roots: Collection[str]) -> Forest:
    """A copy of each subtree with one of these root labels, under a node that stands for its tree.

    For the roots `a` and `b`, the tree `a(b(c))` gives `t(ra(ib(ic)), rb(ic))`.
    """
    is_head = np.isin(forest.label, [forest.ids[name] for name in roots])
    heads = np.flatnonzero(is_head & (forest.end > np.arange(len(forest)) + 1))
    sizes = forest.end[heads] - heads
    if sizes.sum() > MOST_NODES:
        raise ConfigError(
            f"rules are sought in each node's subtree, and these have more than {MOST_NODES:,} "
            "nodes in all. Name the labels that the rules may start from, with roots=[a,b]"
        )
    tree = np.searchsorted(forest.roots, heads, "right")
    opens = np.diff(tree, prepend=0) > 0
    places = np.cumsum(sizes + opens) - sizes
    tops = places[opens] - 1
    copied = np.ones(places[-1] + sizes[-1], bool)
    copied[tops] = False
    shift = np.repeat(places - heads, sizes)
    old = np.flatnonzero(copied) - shift
    count = len(forest.names)
    parent, label = np.full(len(copied), -1), np.full(len(copied), 2 * count)
    parent[copied], label[copied] = forest.parent[old] + shift, forest.label[old]
    parent[places] = tops[np.cumsum(opens) - 1]
    label[places] += count
    names = [role + name for role in (_INNER, _ROOT) for name in forest.names]
    return Forest(parent, label, [*names, _TREE])
