"""Small forests with short answers, which a search can take exponential time to find."""

from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

from treemine import Forest, Kind, Stopped, mine
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark
from treemine_experiments.exhibits import show

_SEEDS = range(10)
_STOP_SECONDS = 3


def _random_tree(size: int, labels: str, seed: int) -> str:
    """Each node hangs on a random earlier one, so one size more is the same tree with a leaf."""
    draw, names = Random(seed), ["r"]
    children: list[list[int]] = [[] for _ in range(size)]
    for node in range(1, size):
        names.append(draw.choice(labels))
        children[draw.randrange(node)].append(node)
    for node in reversed(range(size)):
        names[node] = _branch(names[node], [names[child] for child in children[node]])
    return names[0]


def _branch(label: str, children: list[str]) -> str:
    return f"{label}({','.join(children)})" if children else label


def one_more_leaf(size: int, seed: int) -> list[str]:
    return [_random_tree(nodes, "abc", seed) for nodes in (size, size + 1)]


def one_more_leaf_of_one_label(size: int, seed: int) -> list[str]:
    return [_random_tree(nodes, "a", seed) for nodes in (size, size + 1)]


def copies_and_stray(size: int, seed: int) -> list[str]:
    """Two copies of a tree, and a small tree whose root label is nested in them."""
    return [_random_tree(size, "abc", seed)] * 2 + ["a(b)"]


def two_copies_of_one_label(size: int, seed: int) -> list[str]:
    return [_random_tree(size, "a", seed)] * 2


def schema(size: int, seed: int) -> list[str]:
    """Two records of unlike nested fields. One lacks a part of the first, and one of the last."""
    draw = Random(seed)

    def some_labels() -> list[str]:
        return draw.sample("abcdef", draw.randint(1, 2))

    def part(label: str) -> str:
        return _branch(label, some_labels() if draw.random() < 0.6 else [])

    fields = [[part(label) for label in some_labels()] for _ in range(size)]
    records = [fields[0][:-1], *fields[1:]], [*fields[:-1], fields[-1][:-1]]
    return [
        _branch("r", [_branch(f"f{number}", parts) for number, parts in enumerate(record)])
        for record in records
    ]


def split_entries(size: int, seed: int) -> list[str]:
    """Two lists of the entries d(gN,v,s). One also has d(v), and the other d(s)."""
    entries = [f"d(g{number},v,s)" for number in range(size)]
    return [_branch("r", [*entries, extra]) for extra in ("d(v)", "d(s)")]


class Case(NamedTuple):
    """A family of forests at one size, with a question. The minsup is 2."""

    family: Callable[[int, int], list[str]]
    size: int
    kind: Kind
    support: str

    def forest(self, seed: int) -> Forest:
        return Forest.parse(self.family(self.size, seed))


CASES = (
    Case(one_more_leaf, 120, Kind.EMBEDDED, "root"),
    Case(one_more_leaf, 160, Kind.EMBEDDED_ORDERED, "trees"),
    Case(one_more_leaf_of_one_label, 500, Kind.INDUCED, "trees"),
    Case(one_more_leaf_of_one_label, 800, Kind.INDUCED_ORDERED, "trees"),
    Case(copies_and_stray, 420, Kind.EMBEDDED, "root"),
    Case(two_copies_of_one_label, 250, Kind.INDUCED, "root"),
    Case(schema, 36, Kind.EMBEDDED, "root"),
    Case(split_entries, 22, Kind.INDUCED, "root"),
    Case(split_entries, 40, Kind.EMBEDDED, "root"),
)


@benchmark
def families(bench: Bench) -> Iterator[Row]:
    """Made-up forests of two or three trees that nearly agree, at minsup 2 on one thread. Each row
    is the slowest of ten seeds, or the first that was stopped."""
    for case in CASES:
        row: Row = {"family": case.family.__name__, "size": case.size, "kind": str(case.kind)}
        yield row | {"support": case.support} | _slowest(case)


def _slowest(case: Case) -> Row:
    asked = {"support": case.support, "threads": 1, "seconds": _STOP_SECONDS, **case.kind.keywords}
    results = []
    for seed in _SEEDS:
        try:
            results.append(mine(case.forest(seed), 2, **asked))
        except Stopped as stop:
            if stop.status == "interrupted":
                raise
            return {"rows": "", "visited": "", "seconds": f"over {_STOP_SECONDS}"}
    slowest = max(results, key=lambda result: result.seconds)
    visited = slowest.counters["frequent"]
    return {"rows": len(slowest), "visited": visited, "seconds": show(slowest.seconds)}
