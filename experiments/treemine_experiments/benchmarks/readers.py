"""How fast files are read, beside other parsers and an earlier release, and in how much memory."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

from treemine.reading import sources
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark
from treemine_experiments.exhibits import show

_SIZES = (3, 30)  # in MB, for the formats that take more time or memory
#: The imports, which are not timed, and the call that reads `path`.
_TREEMINE = (
    "import io, pandas, selectolax.lexbor, treemine, yaml\n"
    "treemine.load(io.StringIO('a: 1'), format='yaml')"
)
_READERS = {
    "treemine": (_TREEMINE, "treemine.load(path)"),
    "values": (_TREEMINE, "treemine.load(path, values=True)"),
    "lxml": ("from lxml import etree", "etree.parse(path)"),
    "orjson": ("from orjson import loads", "loads(open(path, 'rb').read())"),
    "orjson by lines": ("from orjson import loads", "list(map(loads, open(path, 'rb')))"),
    "pandas": ("from pandas import read_csv", "read_csv(path)"),
    "rapidyaml": ("from ryml import parse_in_arena", "parse_in_arena(open(path, 'rb').read())"),
    "Lexbor": ("from selectolax import lexbor", "lexbor.LexborHTMLParser(open(path, 'rb').read())"),
}
_PROGRAM = """import os, sys, time
{}
path, start = sys.argv[1], time.process_time()
kept = {}
print(time.process_time() - start, flush=True)
os._exit(0)  # freeing it would take as long again
"""


class _File(NamedTuple):
    name: str
    peer: str
    records: str  #: to repeat; each copy has its own number in place of `{copy}`
    start: str = ""
    end: str = ""
    sizes: tuple[int, ...] = (100,)


@benchmark
def readers(bench: Bench) -> Iterator[Row]:
    """Reading files made by repeating real records (for Newick, random trees): MB a second of CPU
    time, and the peak memory of the process. The peers only parse. "Release" is 23ba30d, if
    `--peer release=PYTHON` names an interpreter that has it."""
    release = bench.peers.get("release")
    for name, peer, records, start, end, sizes in _files(bench):
        path = bench.scratch / name
        for size in sizes:
            copies = range(-(-size * 10**6 // len(records.encode())))
            with path.open("w", encoding="utf-8") as file:
                file.write(start)
                file.writelines(records.replace("{copy}", f"{copy:06x}") for copy in copies)
                file.write(end)
            yield {
                "file": f"{name}, {path.stat().st_size / 1e6:.0f} MB",
                "treemine": _measure(bench, "treemine", path),
                "with values": _measure(bench, "values", path),
                "release": _measure(bench, "treemine", path, release) if release else "",
                "peer": peer and f"{peer}: {_measure(bench, peer, path)}",
            }
        path.unlink()


def _measure(bench: Bench, reader: str, path: Path, python: str | Path = sys.executable) -> str:
    """Read the file once, in a process of its own."""
    process = bench.process([python, "-c", _PROGRAM.format(*_READERS[reader]), path], seconds=120)
    if process.output is None:
        return "failed, or not installed"
    return (
        f"{show(path.stat().st_size / 1e6 / float(process.output))} MB/s, {process.memory:,.0f} MB"
    )


def _files(bench: Bench) -> Iterator[_File]:
    def texts(path: Path) -> list[str]:
        return ["".join(source.chunks()).strip() + "\n" for source in sources(path)]

    def text(name: str) -> str:
        return "".join(texts(bench.data(name)))

    for name, data, root in (("dblp", "dblp-slice", "dblp"), ("xmark", "xmark-0.05", "site")):
        records = text(f"{data}.xml").partition(f"<{root}>")[2].rpartition(f"</{root}>")[0]
        yield _File(f"{name}.xml", "lxml", records, f"<{root}>", f"</{root}>")
    lines = text("fhir-encounter.ndjson")
    yield _File("fhir.json", "orjson", lines.replace("\n", ","), "[", "{}]")
    yield _File("fhir.jsonl", "orjson by lines", lines)
    yield _File("gum.conllu", "", text("gum-news.conllu"))
    yield _File("gum.ptb", "", text("gum-news.ptb"))
    random = Random(0)
    yield _File("random.nwk", "", "".join(_phylogeny(random) for _ in range(200)))
    corpus = bench.expected.with_name("corpus")
    manifests = "".join(f"---\n{text}" for text in texts(corpus / "kubernetes.tar.gz"))
    yield _File("kubernetes.yaml", "rapidyaml", manifests, sizes=_SIZES)
    pages = "".join(texts(corpus / "manual-pages.tar.gz"))
    yield _File("manual.html", "Lexbor", pages, sizes=_SIZES)
    header, _, spans = texts(corpus / "shop-traces/healthy.csv.gz")[0].partition("\n")
    spans = re.sub(r"(?m)^\w{6}", "{copy}", spans).replace(",root,", ",,")  # each copy's own traces
    yield _File("spans.csv", "pandas", spans, f"{header}\n", sizes=_SIZES)


def _phylogeny(random: Random) -> str:
    """A binary tree of 100 taxa, with branch lengths."""
    clades = [f"taxon_{number}" for number in range(100)]
    while len(clades) > 1:
        pair = [f"{clades.pop(random.randrange(len(clades)))}:{random.random():.6f}" for _ in "ab"]
        clades.append(f"({','.join(pair)})")
    return f"{clades[0]};\n"
