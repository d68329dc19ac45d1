"""What `treemine explain` costs."""

import json
import shutil
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from treemine.runs import read_summary
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark
from treemine_experiments.exhibits import show

_CORPUS = (
    *("query-plans.tar.gz", "kubernetes.tar.gz", "workflows.tar.gz", "webhooks.jsonl.gz"),
    *("manual-pages.tar.gz", "shop-traces/healthy.csv.gz", "mammal-genes.nwk.gz"),
)
_DATA = ("fhir-encounter.ndjson", "fhir-medication.ndjson", "gum-news.conllu", "cslogs.asc")
_LINES = (100_000, 300_000, 1_000_000)


@benchmark
def explain(bench: Bench) -> Iterator[Row]:
    """`treemine explain PATH` with no option and no cache, as a whole command.

    The lines of Python are the first files of the standard library and the installed packages.
    """
    library = Path(sysconfig.get_path("stdlib"))
    corpus = bench.data(_DATA[0]).parent.with_name("corpus")
    sources = {name: corpus / name for name in _CORPUS} | {name: bench.data(name) for name in _DATA}
    sources["asyncio"] = library / "asyncio"
    for lines in _LINES:
        sources[f"{lines:,} lines of Python"] = _python(
            library, lines, bench.scratch / f"py{lines}"
        )
    for number, (name, path) in enumerate(sources.items()):
        folder = bench.scratch / f"explain{number}"
        keys = "dataset.cache=false", f"hydra.run.dir={folder}"
        process = bench.command("explain", str(path.absolute()), *keys)
        if process.output is None:
            yield {"data": name, "whole command": str(process)}
            continue
        found = json.loads((folder / "explain.json").read_text())
        yield {
            "data": name,
            "nodes": found["nodes"],
            "rows": len(found["rows"]),
            "covers": f"{sum(row['covers'] for row in found['rows']):.0%}",
            "beyond loading": f"{show(process.seconds - read_summary(folder).load_seconds)} s",
            "whole command": str(process),
        }


def _python(library: Path, lines: int, folder: Path) -> Path:
    """Copies files into `folder` until it has this many lines."""
    own = [path for path in library.rglob("*.py") if "site-packages" not in path.parts]
    installed = Path(sysconfig.get_path("purelib")).rglob("*.py")
    folder.mkdir()
    for number, path in enumerate([*sorted(own), *sorted(installed)]):
        if lines <= 0:
            break
        lines -= path.read_bytes().count(b"\n")
        shutil.copy(path, folder / f"{number}-{path.name}")
    return folder
