import socket

import pytest

import treemine as library
from treemine._tracking import store

ALL_FILES = {"patterns.tsv", "summary.json", "report.html", "digest.json"}


def test_no_arguments_mine_the_demo_and_log_it(treemine):
    done = treemine()
    (folder,) = treemine.folder.glob("outputs/*/*")
    expected = library.mine(library.load_dataset("demo"), 50)
    assert treemine.files(folder) == ALL_FILES
    assert list(library.load_result(folder)) == list(expected)
    assert f"at minsup 50: {expected.closed} closed, {expected.maximal} maximal" in done.stdout
    assert done.stdout.index("order(camera(lens), ") < done.stdout.index("order(customer, payment)")
    assert len(done.stdout.splitlines()) <= 24
    assert not {"warning:", "INFO", "Traceback"} & set(done.stderr.split())

    summary = treemine.summary(folder)
    client = store.connect(f"sqlite:///{treemine.folder}/mlflow.db")
    (run,) = client.search_runs([client.get_experiment_by_name("treemine").experiment_id])
    assert (run.info.run_name, run.info.status) == ("direct demo 50", "FINISHED")
    assert run.data.params["minsup"] == "50"
    for key in ("closed", "maximal", "computed", "load_seconds", "mine_seconds", "peak_memory_mb"):
        assert run.data.metrics[key] == summary[key]
    assert run.data.tags["dataset_digest"] == expected.forest.digest
    assert run.data.tags["treemine.version"] == summary["code"]["version"]
    assert {file.path for file in client.list_artifacts(run.info.run_id)} == ALL_FILES


@pytest.mark.slow
def test_a_file_of_ones_own_in_a_reused_folder(treemine):
    name = "é, (1)=x.xml"
    (treemine.folder / name).write_text("<a><b><c/></b><b><c/></b><b/></a>")
    mine = ["algorithm=prune", f"dataset.path={name}"]
    done = treemine.mine(*mine, "minsup=50%", "output.matches=true")
    assert "minsup 2 (50% of 3 records)" in done.stdout
    assert treemine.files() == {*ALL_FILES, "matches.jsonl"}

    treemine.mine(*mine, "checker=runing", code=2)
    assert treemine.summary()["minsup"] == 2

    done = treemine.mine(*mine, "minsup=9", "output.html=false")
    assert treemine.summary()["note"] in done.stdout
    assert treemine.files() == {"patterns.tsv", "summary.json"}

    (treemine.folder / name).write_text("<a>\n<b></a>")
    done = treemine.mine(*mine, code=1)
    assert name in done.stderr
    assert "Traceback" not in done.stderr
    assert (treemine.files(), treemine.summary()["status"]) == ({"summary.json"}, "failed")


def test_a_dataset_from_a_file_plugin_and_labels_stay_text(treemine):
    done = treemine.mine("algorithm=prune", "dataset=tiny", "dataset.trees=3", "minsup=3")
    assert "[red]('\\u001b[2J')" in done.stdout
    assert treemine.summary()["dataset"]["trees"] == 3


@pytest.mark.slow
def test_repeats_give_the_median_and_the_spread(treemine):
    done = treemine.mine("algorithm=odd", "options.odd.does=slow_down", "repeats=3")
    summary = treemine.summary()
    spread = summary["repeats"]
    assert spread["mine_seconds_min"] < summary["mine_seconds"] < spread["mine_seconds_max"]
    assert "median of 3" in done.stdout


@pytest.mark.slow
def test_a_silent_server_costs_only_a_warning(treemine):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        uri = f"http://me:secret@127.0.0.1:{silent.getsockname()[1]}"
        done = treemine("algorithm=prune", "hydra.run.dir=out", MLFLOW_TRACKING_URI=uri)
    assert "not logged to MLflow" in done.stderr
    assert "secret" not in done.stderr
    assert treemine.summary()["status"] == "complete"


@pytest.mark.slow
def test_a_corrupt_store_costs_only_a_warning(treemine):
    (treemine.folder / "mlflow.db").write_text("not a database" * 100)
    assert "not logged to MLflow" in treemine("algorithm=prune", "hydra.run.dir=out").stderr
    assert treemine.summary()["status"] == "complete"


@pytest.mark.slow
def test_a_sweep_outlasts_the_reader_of_its_output(treemine):
    command = treemine.start(*treemine.untracked("-m", "minsup=50"))
    command.stdout.close()
    assert command.wait(60) == 0
    assert "table.csv" in treemine.files()


def test_count_and_locate(treemine):
    (treemine.folder / "t.xml").write_text("<a>\n<b><x><c/></x></b>\n<b/>\n<b><c/></b></a>")
    assert treemine("count", "b(c)", "dataset.path=t.xml").stdout == "2\n"
    places = treemine("locate", "b(c)", "dataset.path=t.xml").stdout.splitlines()
    assert [place.partition("t.xml, ")[2] for place in places] == [
        "line 2, record 1, /a/b[1]",
        "line 4, record 3, /a/b[3]",
    ]
    assert "has no use for minsup" in treemine("count", "b(c)", "minsup=2", code=2).stderr


@pytest.mark.slow
def test_plugins_are_listed_with_origin_options_and_failures(treemine, checkout):
    info = treemine.folder / "lame-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lame\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[treemine]\nlame = no_such_module\n")
    trouble = checkout / "tests/run/trouble.py"
    out = treemine("plugins", str(trouble), TREEMINE_PLUGINS="lame").stdout
    assert f"odd  [{trouble}]" in out
    assert "options: does=nothing support=200" in out
    assert "twig  [treemine " in out
    assert "no_such_module (lame 1.0): ModuleNotFoundError" in out


@pytest.mark.slow
def test_no_password_is_stored_or_shown(treemine):
    done = treemine.mine("dataset=dblp", "dataset.url=http://me:secret@127.0.0.1:9/x", code=1)
    summary = treemine.summary()
    assert summary["settings"]["dataset.url"] == "http://127.0.0.1:9/x"
    assert "secret" not in f"{summary}{done.stdout}{done.stderr}"
