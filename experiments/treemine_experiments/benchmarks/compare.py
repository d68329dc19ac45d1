"""Whether `treemine compare` names a faulty service, and keeps quiet when nothing differs."""

import csv
import math
import time
from collections.abc import Iterator

import numpy as np

import treemine
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark
from treemine_experiments.exhibits import show

_MOST_NODES, _SPLITS = 6, 20
_CORPUS = "shop-traces/healthy.csv.gz", "kubernetes.tar.gz", "workflows.tar.gz", "webhooks.jsonl.gz"
_DATA = "gum-news.conllu", "gum-voyage.conllu", "fhir-encounter.ndjson"


@benchmark
def shop_faults(bench: Bench) -> Iterator[Row]:
    """The first row of `compare FAULT healthy.csv.gz` that names the faulty service.

    A row names it if its pattern has at most six nodes, and one of them is a span of that service.
    The traces and the faulty services are those of Nezha (FSE 2023). Seconds are beyond loading.
    The ranking was developed with these faults in view, so expect less on others.
    """
    folder = bench.expected.with_name("corpus") / "shop-traces"
    healthy = treemine.load(folder / "healthy.csv.gz", shape="auto")
    lines, places = (folder / "faults.tsv").read_text(encoding="utf-8").splitlines(), []
    for fault in csv.DictReader(lines, delimiter="\t"):
        faulty = treemine.load(folder / fault["file"], shape="auto")
        start = time.perf_counter()
        rows = treemine.compare(faulty, healthy)
        seconds = time.perf_counter() - start
        naming = (
            (number, row.significant)
            for number, row in enumerate(rows, 1)
            if row.size <= _MOST_NODES
            if any(label.startswith(f"{fault['service']}: ") for label in row.pattern.labels)
        )
        place, significant = next(naming, (None, False))
        places.append((place or math.inf, significant))
        yield {
            **fault,
            "row": place,
            "significant": "yes" if significant else "no",
            "seconds": show(seconds),
        }
    for name, last in (("in the first row", 1), ("in the first three", 3)):
        named = [significant for place, significant in places if place <= last]
        totals = {"row": f"{len(named)} of {len(places)}", "significant": f"{sum(named)}"}
        yield {"file": name, "service": "", "fault": "", **totals, "seconds": ""}


@benchmark
def false_alarms(bench: Bench) -> Iterator[Row]:
    """In how many of 20 random splits of one dataset `compare` finds a significant row.

    Whole documents are dealt to the sides, or trees where the data is one document. Every other
    split is uneven, with a quarter on one side. At a level of 0.05, one in 20 may show a row.
    """
    corpus = bench.expected.with_name("corpus")
    for file in [*(corpus / name for name in _CORPUS), *map(bench.data, _DATA)]:
        forest = treemine.load(file, shape="auto", keep_values=True)
        units, names = forest.documents(np.arange(len(forest)))
        if len(names) == 1:
            units = np.cumsum(forest.parent < 0) - 1
        alarms = 0
        for seed in range(_SPLITS):
            here = np.random.RandomState(seed).permutation(units.max() + 1) % (2, 4)[seed % 2] == 0
            sides = (forest.derive(np.flatnonzero(here[units] == side)) for side in (True, False))
            rows = treemine.compare(*sides, rows=1, examples=False)
            alarms += any(row.significant for row in rows)
        yield {"data": file.name, "unit": rows.unit, "tested": rows.tested, "splits": alarms}
