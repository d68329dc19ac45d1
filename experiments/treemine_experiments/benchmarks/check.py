"""Whether `treemine check` finds planted faults, and what it costs."""

import time
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

import treemine
from treemine_experiments.benchmarks._faults import (
    Fault,
    Node,
    as_json_lines,
    plant_in_context,
    plant_plain,
    records_of,
)
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark
from treemine_experiments.exhibits import show

_CORPUS = "kubernetes.tar.gz", "workflows.tar.gz", "webhooks.jsonl.gz"
_DATA = "fhir-encounter.ndjson", "fhir-medication.ndjson", "dblp-slice.xml"
_SEEDS, _FAULTS, _FIRST = 5, 9, 20
_READING: dict[str, Any] = {"values": True, "shape": "auto"}

_Planter = Callable[[list[Node], Random, int], list[Fault]]


@benchmark
def planted_faults(bench: Bench) -> Iterator[Row]:
    """How many planted faults are among the first 20 findings of `check`, and with the right cause.

    Each of five seeds plants up to nine faults, and the records are then written as JSON Lines.
    Faults go to paths that 24 or more records have. A plain fault removes, misspells, moves or
    retypes a field that every node at its path has. A fault in context removes a field that at most
    70% of them have, but all of 24 or more that share another field or a word; some data has few
    such fields. The last columns give the seconds beyond loading on the untouched records, and on
    ten copies of them.
    """
    corpus = bench.expected.with_name("corpus")
    for file in [*(corpus / name for name in _CORPUS), *map(bench.data, _DATA)]:
        forest = treemine.load(file, values=True, shape="none")
        plain, right = _found(bench, forest, plant_plain)
        in_context, _ = _found(bench, forest, plant_in_context)
        yield {
            "data": file.name,
            "plain faults": plain,
            "right cause": right,
            "faults in context": in_context,
            "seconds": show(_checked(bench, records_of(forest))[1]),
            "ten times the data": show(_checked(bench, records_of(forest, 10))[1]),
        }


def _found(bench: Bench, forest: treemine.Forest, plant: _Planter) -> tuple[str, str]:
    planted = found = right = 0
    for seed in range(_SEEDS):
        faults = plant(records := records_of(forest), Random(seed), _FAULTS)
        first = _checked(bench, records)[0][:_FIRST] if faults else []
        for fault in faults:
            causes = [one.cause for one in first if (one.line, one.field) == fault[:2]]
            planted, found, right = (
                planted + 1,
                found + bool(causes),
                right + (fault.cause in causes),
            )
    return f"{found} of {planted}", f"{right} of {planted}"


def _checked(bench: Bench, records: list[Node]) -> tuple[Any, float]:
    (file := bench.scratch / "records.jsonl").write_text(as_json_lines(records))
    forest, start = treemine.load(file, **_READING), time.perf_counter()
    return treemine.check(forest), time.perf_counter() - start


@benchmark
def coin_tosses(bench: Bench) -> Iterator[Row]:
    """Of 20 seeds, those for which `check` has no finding in data that keeps no rule.

    A record has nine fields, each there by an independent toss with odds from 10% to 90%. Three of
    them hold nine such fields again.
    """
    for records in (50, 200, 1000):
        seeds = (Random(seed) for seed in range(20))
        quiet = sum(not treemine.check([_tossed(rng) for _ in range(records)]) for rng in seeds)
        yield {"records": records, "seeds with no finding": quiet}


def _tossed(rng: Random, nested: bool = True) -> dict[str, Any]:
    return {
        f"field{tenths}": _tossed(rng, False) if nested and tenths % 4 == 1 else rng.randrange(50)
        for tenths in range(1, 10)
        if rng.random() < tenths / 10
    }
