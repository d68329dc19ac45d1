"""Checks answers that nobody has counted before, by methods that `direct` does not use."""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import chain, product
from random import Random

import numpy as np

from treemine import Forest, Found, Pattern, load_dataset, mine
from treemine.plugin import Job, Nodes, Request
from treemine_experiments.benchmarks.bench import Bench, Line, exact
from treemine_plugins.backends.plain import Matches

_SAMPLE_SECONDS = 40


def recount(bench: Bench) -> Iterator[Line]:
    """Answers with no known file"""
    for name, minsup in (("dblp_slice", 20), ("xmark", 300), ("cslogs", 150)):
        work, keys = f"{name} {minsup}", f"dataset={name} minsup={minsup}"
        own, other = (bench.run(f"algorithm={key} {keys}") for key in ("direct", "prune"))
        same = own.summary["digest"] == other.summary.get("digest")
        yield exact(f"{work}, prune", "the same rows", f"{own.summary['rows']:,} rows", same)
        result = mine(forest := load_dataset(name), minsup)
        right = sum(len(result.locate(row)) == row.support for row in result)
        counted = f"{right:,} of {len(result):,}"
        yield exact(f"{work}, supports by `locate`", "all equal", counted, right == len(result))
        plain, verdicts, started = Recounter(forest, minsup), [], time.monotonic()
        for row in Random(0).sample(list(result), len(result)):
            verdicts.append(plain.row(row.pattern) == row)
            if time.monotonic() > started + _SAMPLE_SECONDS:
                break
        counted = f"{sum(verdicts):,} of a random {len(verdicts):,}"
        yield exact(f"{work}, extensions by the numpy backend", "all equal", counted, all(verdicts))


Shape = tuple[list[int], list[int]]  #: labels and parents; parents come before their children


class Recounter:
    """Decides one pattern from its one-node extensions, each counted by the numpy backend."""

    def __init__(self, forest: Forest, minsup: int) -> None:
        self._forest, self._job = forest, Job(forest, minsup, Request(minsup))

    def row(self, pattern: Pattern) -> Found | None:
        """Its row in the answer; None if it has none."""
        forest, minsup = self._forest, self._job.minsup
        labels, parents = [forest.ids[name] for name in pattern.labels], list(pattern.parents)
        roots, maximal = self._roots((labels, parents), 0, len(forest)), True
        if len(roots) < minsup:
            return None
        for above in self._frequent_roofs(roots):
            maximal = False
            if all(((above <= root) & (root < forest.end[above])).any() for root in roots):
                return None
        smallest_first = sorted(roots.tolist(), key=lambda root: forest.end[root] - root)
        for larger in _extensions(labels, parents, self._frequent_pairs(roots)):
            lost, slack = 0, len(roots) - minsup if maximal else 0
            for root in smallest_first:
                lost += root not in self._roots(larger, root, forest.end[root])
                if lost > slack:
                    break
            if lost == 0:
                return None
            maximal &= lost > slack
        return Found(len(roots), len(labels), maximal, pattern.text)

    def _roots(self, shape: Shape, start: int, stop: int) -> Nodes:
        """The root list among the nodes [start, stop)."""
        labels, parents = shape
        nodes = {label: self._forest.nodes(label) for label in labels}
        nodes = {
            label: own[slice(*own.searchsorted([start, stop]))] for label, own in nodes.items()
        }
        if any(len(own) < labels.count(label) for label, own in nodes.items()):
            return np.empty(0, dtype=np.int32)
        matches = Matches(self._job, tuple(parents), [nodes[label] for label in labels])
        for position in sorted(set(parents[1:]), reverse=True):
            matches.match(position)
        return matches.nodes(0)

    def _frequent_roofs(self, roots: Nodes) -> Iterator[Nodes]:
        """The root list of each frequent r(P): the nodes labelled r above one of P's roots."""
        above = np.array(
            sorted({node for root in roots for node in self._ancestors(root, -1)}), int
        )
        for label, support in Counter(self._forest.label[above].tolist()).items():
            if support >= self._job.minsup:
                yield above[self._forest.label[above] == label]

    def _frequent_pairs(self, roots: Nodes) -> set[tuple[int, int]]:
        """The (upper, lower) labels that stand one above the other under enough of the roots."""
        label = self._forest.label.tolist()
        counts: Counter[tuple[int, int]] = Counter()
        for root in roots.tolist():
            nodes = range(root + 1, self._forest.end[root])
            counts.update(
                {(label[up], label[v]) for v in nodes for up in self._ancestors(v, root - 1)}
            )
        return {pair for pair, support in counts.items() if support >= self._job.minsup}

    def _ancestors(self, node: int, after: int) -> Iterator[int]:
        while (node := int(self._forest.parent[node])) > after:
            yield node


def _extensions(
    labels: list[int], parents: list[int], pairs: set[tuple[int, int]]
) -> Iterator[Shape]:
    """Each distinct pattern with one more node below the root, and no edge outside `pairs`."""
    seen = set()
    for node, (upper, label) in product(range(len(labels)), sorted(pairs)):
        if upper != labels[node]:
            continue
        children = [c for c, up in enumerate(parents) if up == node and (label, labels[c]) in pairs]
        kinds: dict[int | tuple[int], list[int]] = {}  # equal leaves need no telling apart
        for child in children:
            kinds.setdefault(child if child in parents else (labels[child],), []).append(child)
        for moved in product(
            *([kind[:n] for n in range(len(kind) + 1)] for kind in kinds.values())
        ):
            inside = set(chain(*moved))
            ups = [node + 1 if c in inside else up + (up > node) for c, up in enumerate(parents)]
            shape = (
                [*labels[: node + 1], label, *labels[node + 1 :]],
                [*ups[: node + 1], node, *ups[node + 1 :]],
            )
            if (text := Pattern(list(map(str, shape[0])), shape[1]).text) not in seen:
                seen.add(text)
                yield shape
