"""How fast source code is read, and how fast matches are quoted from a large file."""

import os
import sysconfig
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import treemine
import treemine_plugins
from treemine.reading import sources
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark

_BYTES = 100_000_000


@benchmark
def code(bench: Bench) -> Iterator[Row]:
    """Reading source code with its values, in CPU time on one core: Python's standard library,
    treemine's own C++, and each repository in the folder `TREEMINE_REPOSITORIES`, if set."""
    folders = {Path(sysconfig.get_path("stdlib")): None, Path(treemine_plugins.__path__[0]): "cpp"}
    if repositories := os.environ.get("TREEMINE_REPOSITORIES"):
        folders |= dict.fromkeys(sorted(Path(repositories).iterdir()))
    for folder, language in folders.items():
        options: dict[str, Any] = {"language": language} if language else {}
        start = time.process_time()
        forest = treemine.load(folder, shape="auto", values=True, skip_invalid=True, **options)
        seconds = time.process_time() - start
        texts = [Path(name).read_bytes() for name in forest.documents()[1]]
        yield {
            "code": folder.name,
            "language": forest.read_with["options"].get("language", "python"),
            "lines": sum(text.count(b"\n") for text in texts),
            "functions": len(forest.roots),
            "seconds": seconds,
            "MB/s": sum(map(len, texts)) / 1e6 / seconds,
        }


@benchmark
def quotes(bench: Bench) -> Iterator[Row]:
    """Quoting 50 matches from all over a file of 100 MB, made by repeating real records, beside
    loading it, in CPU seconds. The JSON file is a single line."""

    def text(name: str) -> str:
        return "".join(part for source in sources(bench.data(name)) for part in source.chunks())

    dblp = text("dblp-slice.xml").partition("<dblp>")[2].rpartition("</dblp>")[0]
    for name, start, records, end in (
        ("dblp.xml", "<dblp>", dblp, "</dblp>"),
        ("fhir.json", "[", text("fhir-encounter.ndjson").strip().replace("\n", ",") + ",", "{}]"),
        ("gum.conllu", "", text("gum-news.conllu"), ""),
        ("gum.ptb", "", text("gum-news.ptb"), ""),
    ):
        path = bench.scratch / name
        path.write_text(start + records * (_BYTES // len(records)) + end, encoding="utf-8")
        began = time.process_time()
        forest = treemine.load(path)
        loaded = time.process_time()
        quoter = treemine.Quoter(forest)
        for root in forest.records[np.linspace(0, len(forest.records) - 2, 50, dtype=int)]:
            bench.wrong |= not quoter.quote(range(root, min(root + 5, forest.end[root]))).text
        yield {"file": name, "loading": loaded - began, "quoting": time.process_time() - loaded}
        path.unlink()
