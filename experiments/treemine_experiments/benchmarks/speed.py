"""`direct`: beside prune, on more data, on more threads, and how low it can go."""

from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from treemine import Forest, load_dataset
from treemine_experiments.benchmarks.bench import Bench, Line, goal, times
from treemine_experiments.exhibits import show

#: The minsups to go down, and the one that must be reached in a minute.
_LADDERS = {
    "cslogs": ((200, 150, 120, 100, 80, 70, 60), 150),
    "xmark": ((400, 300, 250, 200, 170, 150, 130), 300),
    "dblp_slice": ((20, 2), 20),
}


def speed(bench: Bench) -> Iterator[Line]:
    """direct beside prune, and on more data and threads"""
    for keys in ("dataset=cslogs minsup=250", "dataset=xmark minsup=600"):
        slow, fast = bench.race(f"algorithm=prune {keys}", f"algorithm=direct {keys}")
        work, ratio = f"{_name(keys)}, prune over direct", times(slow.seconds, fast.seconds)
        yield goal(work, "10", ratio, slow.seconds >= 10 * fast.seconds)
    for keys in ("dataset=cslogs minsup=0.5%", "dataset=dblp_slice minsup=1%"):
        small, large = bench.race(keys, f"{keys} dataset.scale=10", rounds=3)
        memory = large.memory / small.memory
        yield goal(
            f"{_name(keys)}, ten times the data",
            "at most 12",
            f"time {times(large.seconds, small.seconds)}, memory {show(memory)} times",
            large.seconds <= 12 * small.seconds and memory <= 12,
        )
    for keys in ("dataset=cslogs minsup=100", "dataset=xmark minsup=230"):
        one, two = (run.seconds for run in bench.race(keys, f"{keys} threads=2", rounds=2))
        yield goal(f"{_name(keys)}, two threads", "1.7", times(one, two), one >= 1.7 * two)


def _name(keys: str) -> str:
    return " ".join(key.partition("=")[2] for key in keys.split())


def reach(bench: Bench) -> Iterator[Line]:
    """The lowest minsup in a minute, on two threads for direct"""
    run = bench.run("dataset=cslogs minsup=200 threads=2")
    yield goal("cslogs 200, direct", "5 s", str(run), run.complete and run.seconds <= 5)
    for name, (ladder, target) in _LADDERS.items():
        for algorithm in ("direct", "prune"):
            lowest, text = None, "none"
            for minsup in ladder:
                keys = f"algorithm={algorithm} dataset={name} minsup={minsup} threads=2"
                if not (run := bench.run(keys, seconds=60)).complete:
                    text += f"; not {minsup}"
                    break
                lowest, text = minsup, f"{minsup} ({run.summary['closed']:,} closed; {run})"
            if algorithm == "direct":
                yield goal(f"{name}, direct", str(target), text, bool(lowest and lowest <= target))
            else:
                yield Line(f"{name}, {algorithm}", "", text, "")


def large(bench: Bench) -> Iterator[Line]:
    """The DBLP slice, scaled to 7 million nodes, as an XML file"""
    path = bench.scratch / "large.xml"
    _write_xml(load_dataset("dblp_slice", values=True), 109, path)
    run = bench.run(f"dataset.path={path} dataset.cache=false minsup=1%")
    parsing, nodes = run.summary["load_seconds"], run.summary["dataset"]["nodes"]
    size = f"{nodes:,} nodes, {path.stat().st_size / 2**20:,.0f} MB"
    yield goal(f"parsing {size}", "15 s", f"{show(parsing)} s", parsing < 15)
    met = run.complete and run.seconds < parsing and run.memory < 500
    yield goal("mining at 1%", "less than parsing; 500 MB", str(run), met)


def _write_xml(document: Forest, copies: int, path: Path) -> None:
    """Its records so many times over. Every leaf is a value, and `@name` an attribute."""
    names, end = [document.names[label] for label in document.label], document.end.tolist()

    def element(node: int) -> str:
        attributes, content, child = "", "", node + 1
        if child == end[node]:
            return escape(names[node])
        while child < end[node]:
            if names[child].startswith("@") and child + 2 == end[child]:
                attributes += f" {names[child][1:]}={quoteattr(names[child + 1])}"
            else:
                content += element(child)
            child = end[child]
        return f"<{names[node]}{attributes}>{content}</{names[node]}>\n"

    records = "".join(map(element, document.records.tolist()))
    with path.open("w", encoding="utf-8") as file:
        file.writelines([f"<{names[0]}>\n", *[records] * copies, f"</{names[0]}>\n"])
