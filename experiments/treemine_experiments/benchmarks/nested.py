"""`direct` on real nested data, and the same jobs on another release of treemine."""

import sys
from collections.abc import Iterator
from pathlib import Path

from treemine import TreemineError
from treemine.runs import Summary, read_summary
from treemine_experiments.benchmarks.bench import Bench, Row, benchmark

_CORPUS = {
    "query-plans.tar.gz": 16,
    "manual-pages.tar.gz": 100,
    "kubernetes.tar.gz": 10,
    "webhooks.jsonl.gz": 60,
    "workflows.tar.gz": 50,
}
_DATA = {"gum-news.ptb": 400, "python-functions.xml": 2950, "cslogs.asc": 85, "xmark-0.05.xml": 150}


@benchmark
def nested(bench: Bench) -> Iterator[Row]:
    """`direct` on two threads. The peer, if there is one, is an earlier release of treemine."""
    corpus = bench.data("cslogs.asc").parent.with_name("corpus")
    jobs = [(corpus / name, minsup) for name, minsup in _CORPUS.items()]
    jobs += [(bench.data(name), minsup) for name, minsup in _DATA.items()]
    for path, minsup in jobs:
        own = _run(bench, "own", sys.executable, path, minsup)
        row: Row = {
            "job": f"{path.name}, {minsup}",
            "rows": own.closed,
            "patterns visited": own.counters["frequent"],
            "seconds": own.mine_seconds,
        }
        if python := bench.peers.get("release"):
            peer = _run(bench, "peer", python, path, minsup)
            row["peer (s)"] = peer.mine_seconds
            row["times faster"] = peer.mine_seconds / own.mine_seconds
            row["same rows"] = bench.right(peer.sha256 == own.sha256)
        yield row


def _run(bench: Bench, name: str, python: str | Path, path: Path, minsup: int) -> Summary:
    folder = bench.scratch / f"{name}-{path.name}"
    keys = [f"dataset.path={path.absolute()}", f"minsup={minsup}", f"hydra.run.dir={folder}"]
    keys += ["threads=2", "tracking=none", "output.html=false"]
    if bench.process([python, "-m", "treemine", *keys], 300, capped=False).output is None:
        raise TreemineError(f"{python} did not finish {path.name} at minsup {minsup}")
    return read_summary(folder)
