"""The store: other people's are not harmed, and ours is found wherever it goes."""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from treemine import TreemineError, command
from treemine._tracking import store
from treemine.runs import read_sweeps


def alter(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


def make_older(file):
    """As an MLflow left it that knew one table less: the case that MLflow upgrades unasked."""
    alter(file, "DROP TABLE webhook_events; UPDATE alembic_version SET version_num='1bd49d398cd23'")


def make_newer(file):
    alter(file, "UPDATE alembic_version SET version_num = 'of-the-future'")


def make_foreign(file):
    file.unlink()
    alter(file, "CREATE TABLE recipes (name)")


def make_versioned_only(file):
    """Another program's database, before its first migration made a table."""
    file.unlink()
    alter(
        file, "CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES (7)"
    )


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (make_older, "an older MLflow"),
        (make_newer, "a newer MLflow"),
        (make_foreign, "not MLflow"),
        (make_versioned_only, "not MLflow"),
    ],
)
def test_another_schema_is_left_as_it_is(project, log, capsys, make, said):
    make(file := project / "mlflow.db")
    before = file.read_bytes()
    assert log({}) is None
    warning = " ".join(capsys.readouterr().err.split())
    assert said in warning
    assert "MLFLOW_TRACKING_URI=" in warning
    with pytest.raises(TreemineError, match=said):
        read_sweeps()
    assert command.run(["ui", "--no-browser"]) == 1
    assert file.read_bytes() == before
    assert not (project / "mlruns").exists()


@pytest.mark.parametrize(
    ("uri", "said"),
    [
        ("mssql+pymssql://me:se/cret@127.0.0.1/runs", "module pymssql, is not installed"),
        ("postgresql+nothing://me:se/cret@127.0.0.1/runs", "postgresql.nothing"),
        ("postgresql://me:x@y:se/cret@127.0.0.1/runs", "not of the form"),
    ],
)
def test_an_address_that_cannot_be_used_says_why(log, capsys, monkeypatch, uri, said):
    monkeypatch.setitem(sys.modules, "pymssql", None)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    assert log({}) is None
    with pytest.raises(TreemineError, match=said) as refusal:
        read_sweeps()
    warning = " ".join(capsys.readouterr().err.split())
    assert said in warning
    assert "cret" not in warning + str(refusal.value)


def test_a_run_beside_an_older_store_keeps_its_result(project, capsys):
    make_older(project / "mlflow.db")
    assert command.run(["hydra.run.dir=out", "output.html=false"]) == 0
    assert "an older MLflow" in " ".join(capsys.readouterr().err.split())
    assert (project / "out/patterns.tsv").exists()


@pytest.mark.parametrize("relocate", [shutil.move, shutil.copytree])
@pytest.mark.parametrize("name", ["renamed", "100%41 größer"])
def test_runs_follow_their_folder(project, log, monkeypatch, relocate, name):
    log({}, {}, sweep={})
    old = sorted(project.glob("mlruns/*"))
    monkeypatch.chdir(moved := Path(relocate(project, project.with_name(name))))
    newest = log({}, sweep={})
    assert sorted(project.glob("mlruns/*")) == (old if relocate is shutil.copytree else [])
    assert (moved / "mlruns" / newest / "artifacts/summary.json").exists()
    shutil.rmtree(project, ignore_errors=True)
    assert sorted(len(sweep.runs) for sweep in read_sweeps()) == [1, 2]
    assert [path.name for path in project.parent.iterdir() if path.is_dir()] == [name]


def test_other_runs_keep_their_paths(project, log, monkeypatch):
    client = store.connect(store.tracking_uri())
    theirs = client.create_run(client.create_experiment("theirs", (project / "mlruns").as_uri()))
    log({})
    monkeypatch.chdir(shutil.move(project, project.with_name("moved")))
    client = store.connect(store.tracking_uri())
    assert client.get_run(theirs.info.run_id).info.artifact_uri == theirs.info.artifact_uri
    assert client.get_experiment_by_name("theirs").artifact_location.endswith("project/mlruns")


def test_experiments_past_the_first_page_are_read(project, log):
    log({}, sweep={})
    alter(
        project / "mlflow.db",
        """WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)
        INSERT INTO experiments (name, lifecycle_stage, creation_time, last_update_time)
        SELECT 'other ' || i, 'active', 9e12 + i, 9e12 + i FROM n""",
    )
    assert len(read_sweeps("treemine")) == 1


@pytest.mark.parametrize(("keys", "name"), [([], "mine"), (["tracking.experiment=told"], "told")])
def test_the_variable_names_the_experiment(project, monkeypatch, keys, name):
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "mine")
    assert command.run(["hydra.run.dir=out", "output.html=false", *keys]) == 0
    names = {one.name for one in store.experiments(store.connect(store.tracking_uri()))}
    assert names == {"Default", name}
