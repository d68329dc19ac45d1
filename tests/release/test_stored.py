"""What the releases wrote opens whole, and the same runs still write every key of it.

Each release's folder has its output on the data files that stand beside that output.
"""

import csv
import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import treemine
from treemine import command
from treemine._data import cache
from treemine.runs import Run, disagreements, read_sweeps, sweep_table

FIRST, SECOND = RELEASES = [Path(__file__).with_name(name) for name in ("afa04b8", "23ba30d")]
BOTH = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
ROWS = [(3, 2, False, "order(book)"), (2, 3, True, "order(book,card)")]


@pytest.fixture
def forest(monkeypatch):
    monkeypatch.chdir(FIRST)
    return treemine.load("orders.xml")


def test_a_result_folder(forest):
    result = treemine.load_result(FIRST / "result", forest)
    assert list(result) == ROWS
    assert (result.minsup, result.closed, result.maximal) == (2, 2, 1)
    assert result.kind is treemine.Kind.EMBEDDED
    assert [place.line for place in result.locate(result[1])] == [2, 3]


@pytest.mark.parametrize("folder", [FIRST / "result", SECOND / "result", SECOND / "job"])
def test_every_key_of_a_summary_is_read_and_written_again(folder):
    stored = json.loads((folder / "summary.json").read_text())
    again = Run.of(stored).outcome.to_json()
    assert {key: again[key] for key in stored} == stored


def test_the_same_run_writes_the_same_files(forest, tmp_path):
    treemine.mine(forest, 2).save(tmp_path, html=False, matches=True)
    for name in ("patterns.tsv", "matches.jsonl"):
        assert (tmp_path / name).read_bytes() == (FIRST / "result" / name).read_bytes()


@BOTH
def test_a_cache_entry(forest, release):
    cached = cache.fetch(release / "cache.npz").forest
    assert cached.digest == forest.digest
    assert cached.origins.line.tolist() == forest.origins.line.tolist()


@pytest.mark.slow
@BOTH
def test_an_mlflow_store(release, tmp_path, monkeypatch):
    """The store is kept as SQL, with FOLDER where it was."""
    shutil.copytree(release / "mlruns", tmp_path / "mlruns")
    script = gzip.decompress((release / "mlflow.sql.gz").read_bytes()).decode()
    with closing(sqlite3.connect(tmp_path / "mlflow.db")) as store:
        store.executescript(script.replace("/FOLDER", str(tmp_path)))
    monkeypatch.chdir(tmp_path)
    (sweep,) = read_sweeps()
    assert [run.name for run in sweep.runs] == ["prune orders.xml 2", "direct orders.xml 2"]
    assert [(row["closed"], row["maximal"]) for row in sweep_table(sweep.runs)] == [(2, 1)] * 2
    assert not disagreements(sweep.runs)


def test_a_released_run_asked_for_the_default_kind():
    old = json.loads((FIRST / "result/summary.json").read_text())

    def new(**kind):
        return Run.of({**old, "digest": "other", "settings": old["settings"] | kind})

    assert disagreements([Run.of(old), new(kind="embedded", ordered=False)])
    assert not disagreements([Run.of(old), new(kind="induced", ordered=False)])


def test_a_result_folder_of_another_kind():
    result = treemine.load_result(SECOND / "result", treemine.load(SECOND / "paid.jsonl"))
    assert list(result) == [(12, 3, True, "record(card,book)")]
    assert result.kind is treemine.Kind.INDUCED_ORDERED


def keys(value, above=""):
    """Every key, at any depth."""
    if isinstance(value, list):
        return set().union(*(keys(item, f"{above}[]") for item in value))
    if not isinstance(value, dict):
        return set()
    named = {f"{above}/{key}": below for key, below in value.items()}
    return set(named).union(*(keys(below, name) for name, below in named.items()))


def lost(old, new):
    return keys(json.loads(old.read_text())) - keys(json.loads(Path(new).read_text()))


@pytest.fixture
def copies(tmp_path, monkeypatch):
    """The working folder has the data files."""
    for name in ("orders.xml", "paid.jsonl", "open.jsonl"):
        shutil.copy(SECOND / name, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("copies")
def test_a_single_run_writes_every_key_that_the_first_release_wrote():
    assert command.run(["orders.xml", "minsup=2", "hydra.run.dir=out"]) == 0
    assert not lost(FIRST / "result/summary.json", "out/summary.json")


@pytest.mark.slow
@pytest.mark.usefixtures("copies")
def test_a_stored_config_repeats_its_run_with_every_file_and_key():
    old = SECOND / "result"
    assert command.run([f"--config-path={old}/.hydra", "hydra.run.dir=out"]) == 0
    for name in ("summary.json", "digest.json", "contrast.json"):
        assert not lost(old / name, f"out/{name}")
    for name in ("patterns.tsv", "matches.jsonl"):
        assert Path("out", name).read_bytes() == (old / name).read_bytes()
    assert columns(old / "contrast.tsv", "\t") <= columns("out/contrast.tsv", "\t")


@pytest.mark.slow
@pytest.mark.usefixtures("copies")
def test_a_sweep_writes_every_key_and_column():
    sweep = ["-m", "dataset.path=orders.xml", "algorithm=prune,direct", "minsup=2"]
    assert command.run([*sweep, "tracking=none", "hydra.sweep.dir=out"]) == 0
    assert not lost(SECOND / "job/summary.json", "out/1/summary.json")
    for table in (SECOND / "table.csv", *FIRST.glob("mlruns/*/artifacts/table.csv")):
        assert columns(table) <= columns("out/table.csv")


def columns(file, delimiter=","):
    return set(next(csv.reader(Path(file).read_text().splitlines(), delimiter=delimiter)))
