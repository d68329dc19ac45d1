"""The benchmarks' own machinery. The figures themselves are not for tests."""

import json
import re
import sys
from random import Random

import pytest

import treemine
from treemine import Forest
from treemine.testing import brute_force, random_forest
from treemine_experiments.benchmarks import recount
from treemine_experiments.benchmarks.bench import BENCHMARKS, Bench
from treemine_experiments.benchmarks.cluster import Timed, simulate
from treemine_experiments.benchmarks.peer import read_patterns, zaki_lines
from treemine_experiments.benchmarks.recount import Recounter
from treemine_experiments.benchmarks.speed import lowest
from treemine_experiments.benchmarks.suite import run_benchmarks


def test_the_recount_decides_as_brute_force_does():
    verdicts = set()
    for seed in range(40):
        forest, minsup = random_forest(Random(seed), 6), 1 + seed % 3
        closed = {row.text: row for row in brute_force(forest, minsup)}
        plain = Recounter(treemine.mine(forest, minsup))
        for row in brute_force(forest, 1, report="frequent"):
            assert plain.row(row.pattern) == closed.get(row.text)
            verdicts.add(row.text in closed)
    assert verdicts == {True, False}


@pytest.mark.parametrize("edge", [1, 2, 7, 130, 299, 300, 5000])
def test_the_reach_is_found_wherever_it_lies(edge):
    assert edge <= lowest(lambda minsup: minsup >= edge, 300) <= edge / 0.95


def test_a_program_that_is_stopped_has_no_output(tmp_path):
    bench = Bench(tmp_path, None, {})
    small = bench.process([sys.executable, "-Sc", "print(1)"], 60)
    assert small.output == "1\n"
    assert 1 < small.memory < 30  # and not that of this process
    assert bench.process([sys.executable, "-Sc", "import time; time.sleep(60)"], 0.1).output is None


def test_the_peers_formats():
    assert list(zaki_lines(Forest.parse(["1(2(3),4)", "5"]))) == [
        "0 0 7 1 2 3 -1 -1 4 -1\n",
        "1 1 1 5\n",
    ]
    output = "MINSUPPORT : 2 (0)\n7 - 9\n0 2 3 -1 -1 1  - 4\nF2 - 3\n"
    assert read_patterns(output) == {"0(1,2(3))": 4}


def test_the_projection_is_bound_by_work_by_chains_and_by_the_driver():
    wide = [Timed(1.0) for _ in range(64)]
    chain = Timed(1.0, [Timed(1.0, [Timed(1.0)])])
    assert simulate(wide, 8) == pytest.approx(8, abs=0.3)
    assert simulate([chain], 512) == pytest.approx(3, abs=0.1)
    assert simulate([Timed(1.0, receiving=0.1)] * 64, 64) == pytest.approx(7.4, abs=0.1)


def test_one_benchmark_replaces_only_its_own_table(tmp_path, monkeypatch):
    page = tmp_path / "page.md"
    page.write_text("Above\n<!-- begin results -->\n<!-- end results -->\nBelow")
    for name, figure in (("first", 11), ("second", 22), ("first", 33)):
        monkeypatch.setitem(BENCHMARKS, name, lambda bench, figure=figure: [{"seconds": figure}])
        assert run_benchmarks([name], tmp_path / str(figure), None, {}, page) == 0
    words = re.findall(r"Above|Below|first|second\b|\d\d", page.read_text())
    assert words == ["Above", "first", "33", "second", "22", "Below"]


@pytest.mark.slow
@pytest.mark.parametrize(("dropped", "code", "verdict"), [(0, 0, "yes"), (1, 1, "WRONG")])
def test_a_wrong_answer_fails_the_benchmark(tmp_path, monkeypatch, dropped, code, verdict):
    monkeypatch.setattr(recount, "_SECONDS", {"eager": 60})
    demo = treemine.load_dataset("demo")
    frequent = len(treemine.mine(demo, 50, report="frequent"))
    (tmp_path / "counts.tsv").write_text(f"dataset\tminsup\tfrequent\ndemo\t50\t{frequent}\n")
    rows = [f"{r.support}\t{str(r.maximal).lower()}\t{r.text}\n" for r in treemine.mine(demo, 50)]
    (tmp_path / "demo-50.tsv").write_text("".join(["support\tmaximal\tpattern\n", *rows[dropped:]]))
    assert run_benchmarks(["answers"], tmp_path / "out", tmp_path, {}, None) == code
    (line,) = json.loads((tmp_path / "out/answers.json").read_text())["lines"]
    assert line["eager"] == verdict
