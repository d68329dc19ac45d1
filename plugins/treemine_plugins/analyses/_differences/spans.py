"""What a comparison makes of the leaves that `dataset.traces` gives to a span."""

import re

import numpy as np

from treemine import Forest
from treemine.plugin import Nodes

_BAND = re.compile(r"own time > (\S+) (m?s)")


def bands(forest: Forest) -> list[str]:
    """The labels that are bounds of a span's own time, from the lowest up."""
    found = map(_BAND.fullmatch, forest.names if forest.domain.name == "traces" else ())
    return [one[0] for one in sorted(filter(None, found), key=lambda m: (m[2] == "s", float(m[1])))]


def only_callee(forest: Forest, spans: Nodes) -> str | None:
    """The operation that these spans call, if each makes that one call and no other.

    Such a span spends its own time on the way to the callee and back, or in the callee's queue.
    """
    leaves = [forest.ids.get(name, -1) for name in ("error", *bands(forest))]
    calls = np.flatnonzero(np.isin(forest.parent, spans) & ~np.isin(forest.label, leaves))
    labels = np.unique(forest.label[calls])
    is_only = len(labels) == 1 and np.array_equal(np.sort(forest.parent[calls]), spans)
    return forest.names[labels[0]] if is_only else None
