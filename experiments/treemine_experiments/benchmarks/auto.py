"""`treemine FILE` as an analyst meets it: how soon it answers, and with how much."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random

from treemine import Kind
from treemine.runs import read_summary
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark, check
from treemine_experiments.exhibits import show

_NEWICK = "33-taxa.nwk"
#: One file for each way in which a descent ends or is hard: by time, by rows, past a jump in cost.
_SAMPLE = (
    ("gum-news.ptb.gz", Kind.EMBEDDED, False),
    ("ewt-dev.conllu.gz", Kind.INDUCED_ORDERED, True),
    ("fhir-encounter.ndjson.gz", Kind.INDUCED, True),
    ("mime-types.xml.gz", Kind.EMBEDDED, False),
    (_NEWICK, Kind.EMBEDDED_ORDERED, False),
)
_STOP_SECONDS = 60


@benchmark
def auto(bench: Bench) -> Iterator[Row]:
    """`treemine FILE` with the default budget, on all cores: the whole command, less loading."""
    for name, kind, values in _SAMPLE:
        yield _answered(bench, name, kind, values)


@check
def auto_everywhere(bench: Bench) -> Iterator[Row]:
    """`treemine FILE` on every data file, in each kind, with and without values. Half an hour."""
    folder = bench.data("cslogs.asc").parent
    names = sorted(file.name for file in folder.iterdir() if file.suffix != ".dtd")
    for kind in Kind:
        jobs = product([*names, _NEWICK], (False, True))
        runs = [_answered(bench, name, kind, values) for name, values in jobs]
        yield {
            "kind": str(kind),
            "runs": len(runs),
            "answered": sum(run["answered"] == "yes" for run in runs),
            "slowest (s)": max(float(str(run["seconds"] or _STOP_SECONDS)) for run in runs),
            "largest (MB)": max(float(str(run["MB"])) for run in runs),
        }


@benchmark
def start(bench: Bench) -> Iterator[Row]:
    """Whole commands, from start to exit; the fastest of three, but for the new MLflow store."""
    (bench.scratch / "small.xml").write_text("<a><b><c/></b><b><c/></b><b/></a>")
    card = ("algorithm=prune", "dataset=cslogs", "minsup=250")
    bench.command(*card, "tracking=none")  # fills the caches of parsed data and of bytecode
    for file in bench.scratch.glob("mlflow.db*"):
        file.unlink()
    for arguments, store, rounds in (
        (("small.xml",), "none", 3),
        (("small.xml", "roots=[b]"), "none", 3),
        (card, "new", 1),
        (card, "existing", 3),
    ):
        runs = [bench.command(*arguments) for _ in range(rounds)]
        yield {
            "command": f"treemine {' '.join(arguments)}",
            "MLflow store": store,
            "seconds": show(min(run.seconds for run in runs)),
            "answered": bench.right(all(run.output for run in runs)),
        }


def _answered(bench: Bench, name: str, kind: Kind, values: bool) -> Row:
    path = _phylogenies(bench.scratch / name) if name == _NEWICK else bench.data(name).absolute()
    keys = [f"kind={kind.edges}", f"ordered={kind.ordered}", f"dataset.values={values}"]
    folder = bench.scratch / "auto"
    run = bench.command(
        str(path), *map(str.lower, keys), f"hydra.run.dir={folder}", seconds=_STOP_SECONDS
    )
    row: Row = {"file": name + " with values" * values, "kind": str(kind)}
    row |= dict.fromkeys(["minsup", "rows", "limited by", "seconds"], "")
    if run.output is not None:
        summary = read_summary(folder)
        smaller = f" of up to {summary.instead['max_size']} nodes" if summary.instead else ""
        row |= {
            "minsup": summary.minsup,
            "rows": f"{summary.rows:,}{smaller}",
            "limited by": summary.limited_by,
            "seconds": show(run.seconds - summary.load_seconds),
        }
    answered = run.output is not None and summary.rows > 0
    return row | {"MB": round(run.memory), "answered": bench.right(answered)}


def _phylogenies(file: Path) -> Path:
    """1,000 trees on 33 taxa, which mostly agree on which taxa are near each other."""
    draw, trees = Random(1), []
    for _ in range(1000):
        clades = [f"t{taxon}" for taxon in range(33)]
        while len(clades) > 1:
            at = draw.randrange(len(clades) - 1)
            if draw.random() < 0.1:
                clades.insert(at, clades.pop(draw.randrange(len(clades))))
            clades[at : at + 2] = [f"({clades[at]},{clades[at + 1]})"]
        trees.append(f"{clades[0]};\n")
    file.write_text("".join(trees))
    return file
