"""Explains an empty result."""

from dataclasses import replace

import numpy as np

from treemine._core import _kernel
from treemine._core.text import quote
from treemine._mining.answer import Answer
from treemine._mining.job import Job


def explained(answer: Answer, job: Job) -> Answer:
    """With a note, if it has no rows."""
    return answer if len(answer) else replace(answer, note=_why_empty(job.at(answer.minsup)))


def _why_empty(job: Job) -> str:
    forest, request = job.forest, job.request
    absent = [name for name in request.require if name not in forest.ids]
    if not job.rootable.any():
        absent += request.roots
    if absent:
        return f"The data has no label {quote(absent[0])}, so no minsup would give a pattern."
    best = best_support(job)
    allowed = " that the constraints allow" if request.roots or request.forbid else ""
    if best == 0:
        below = request.pattern_kind.below
        return f"No node has a {below}{allowed}, so no minsup would give a pattern."
    if best < job.minsup:
        narrowed = set(request.constraints) - {"roots", "forbid"}
        return (
            f"No pattern{allowed} reaches minsup {job.minsup:,}. The highest minsup that gives "
            f"one is {best:,}{', before require and the size bounds' if narrowed else ''}."
        )
    return (
        f"There are frequent patterns at minsup {job.minsup:,}, but no {request.report} one meets "
        "require, min_size and max_size. Loosen those, or try top_k=1 without a minsup: it finds "
        "the highest minsup that gives a closed one."
    )


def best_support(job: Job) -> int:
    """The highest support of any pattern, which is that of a 2-pattern."""
    if job.request.pattern_kind.induced:
        return _commonest_edge(job)
    pairs = _kernel.PairCounter(job.native)
    counts = np.bincount(job.forest.label, minlength=len(job.forest.names)) * job.rootable
    for root in np.argsort(-counts).tolist():
        if counts[root] <= pairs.best:
            break
        pairs.frequent(root)
    return pairs.best


def _commonest_edge(job: Job) -> int:
    forest = job.forest
    child = np.flatnonzero((forest.parent >= 0) & job.usable[forest.label])
    child = child[job.rootable[forest.label[forest.parent[child]]]]
    parent = forest.parent[child]
    by_trees = job.request.support == "trees"
    holder = np.searchsorted(forest.roots, parent, "right") if by_trees else parent
    edge = forest.label[parent].astype(np.int64) * len(forest.names) + forest.label[child]
    order = np.lexsort((holder, edge))
    edge, holder = edge[order], holder[order]
    first = (np.diff(edge, prepend=-1) != 0) | (np.diff(holder, prepend=-1) != 0)
    return int(np.unique(edge[first], return_counts=True)[1].max(initial=0))
