"""`treemine FILE...`."""

import os
import signal

import psutil
import pytest

from treemine import ConfigError, InputError, command, load, load_result, mine
from treemine._cli.terminal import Ticker
from treemine._config.app import open_app
from treemine._config.files import split
from treemine._results.summary import Summary

DOCUMENT = "<a><b><c/></b><b><c/></b><b/></a>"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.xml", "b=1, ${x} é.xml"):
        (tmp_path / name).write_text(DOCUMENT)
    return tmp_path


def job(*arguments):
    with open_app(arguments) as app:
        return app.job(), app.config.tracking.enabled


@pytest.mark.slow
@pytest.mark.usefixtures("here")
def test_keys_replace_the_defaults():
    assert job("a.xml", "minsup=3")[0].request.minsup == 3
    assert job("top_k=3", "a.xml")[0].request.minsup is None
    assert job("a.xml", "tracking=mlflow")[1]
    assert job("a.xml", "tracking.name=mine")[1]
    assert job("dataset.path=a.xml")[0].request.minsup == "5%"
    assert job("a.xml", "dataset.options.label=x")[0].dataset_options["options"] == {"label": "x"}
    with pytest.raises(ConfigError, match="both say what to mine"):
        job("a.xml", "dataset=demo")


def test_paths_are_told_from_keys(here):
    (here / "logs/day=1").mkdir(parents=True)
    (here / "logs/day=1/a.xml").touch()
    (here / "minsup=5").mkdir()
    keys = ["minsup=5", "hydra/launcher=basic", "~tracking.name", "dataset.path=x/y.xml"]
    assert split(["logs/day=*", *keys, "a.*"]) == (["logs/day=*", "a.*"], keys)
    with pytest.raises(InputError, match=r"Did you mean 'a\.xml'"):
        split(["aa.xml"])


def test_a_file_alone(treemine):
    (treemine.folder / "é.xml").write_text(DOCUMENT.replace("c/", "é/"))
    done = treemine("é.xml", PYTHONIOENCODING="ascii", PYTHONPROFILEIMPORTTIME="1")
    (folder,) = treemine.folder.glob("outputs/*/*")
    assert list(load_result(folder)) == list(mine(load(treemine.folder / "é.xml"), 2))
    assert {"report.html", "digest.json"} <= treemine.files(folder)
    assert "minsup=auto chose 2" in done.stdout
    assert r"b(\xe9)" in done.stdout
    treemine(f"--config-path={folder}/.hydra", "hydra.run.dir=out")
    assert treemine.summary()["key"] == treemine.summary(folder)["key"]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"mlflow", "scipy", "pandas", "matplotlib"}


@pytest.mark.slow
def test_a_smaller_question_is_recorded_as_the_one_answered(treemine):
    (treemine.folder / "t.xml").write_text(f"<r>{'<a/>' * 1200}</r>")
    done = treemine("t.xml", "budget.rows=3", "hydra.run.dir=out")
    assert "smaller question: every frequent pattern of up to 4 nodes" in done.stdout
    recorded = treemine.summary()["settings"]
    assert (recorded["minsup"], recorded["report"], recorded["max_size"]) == (1, "frequent", 4)


@pytest.mark.slow
def test_against_leads_with_what_differs(treemine):
    for name, key in {"good": "ok", "bad (1)": "error"}.items():
        (treemine.folder / f"{name}.jsonl").write_text(f'{{"id": 1, "state": "{key}"}}\n' * 40)
    keys = ["dataset.values=true", "hydra.run.dir=out"]
    done = treemine("good.jsonl", "against=bad (1).jsonl", *keys)
    assert "contrast.tsv" in done.stdout
    first = (treemine.folder / "out/contrast.tsv").read_text().splitlines()[1].split("\t")
    assert (first[:2], "ok" in first[-1]) == (["40", "0"], True)
    assert "absent.jsonl" in treemine("good.jsonl", "against=absent.jsonl", *keys, code=1).stderr
    assert treemine.files() == {"summary.json"}


def is_mining(process):
    try:
        return process.num_threads() > 2
    except psutil.NoSuchProcess:  # a short-lived child, such as git
        return False


@pytest.mark.slow
@pytest.mark.parametrize(("status", "code"), [("interrupted", 130), ("failed", 1)])
def test_a_run_that_is_cut_short_leaves_no_patterns(treemine, status, code):
    records = (",".join(f'"{n}": 0' for n in range(40) if n != gone) for gone in range(40))
    (treemine.folder / "t.jsonl").write_text("".join(f"{{{one}}}\n" for one in records))
    run = treemine.start("t.jsonl", "budget.rows=1000000000", "hydra.run.dir=out")
    (job,) = treemine.wait_for(lambda: list(filter(is_mining, run.children())))
    if status == "interrupted":
        os.killpg(run.pid, signal.SIGINT)
    else:
        job.kill()
    assert "Traceback" not in run.communicate(timeout=60)[1]
    assert (run.returncode, treemine.summary()["status"]) == (code, status)
    assert treemine.files() == {"summary.json"}


@pytest.mark.slow
def test_no_escape_character_reaches_the_terminal(treemine):
    folder = treemine.folder / "d\x1b[2J"
    folder.mkdir()
    for name in "ab":
        (folder / f"{name}.json").write_text('{"k\\u001b[2J\\u009b": {"\\u202e": 1}}')
    (folder / "note\x1b[2J.txt").write_text("not\x1b[2J a tree")
    done = treemine(folder.name)
    assert "left out" in done.stderr
    assert not set("\x1b\x9b\u202e") & set(done.stdout + done.stderr)


@pytest.mark.slow
@pytest.mark.usefixtures("here")
def test_count_takes_a_file(capsys):
    assert command.run(["count", "b(c)", "a.xml"]) == 0
    assert capsys.readouterr().out == "2\n"


@pytest.mark.usefixtures("here")
@pytest.mark.parametrize(("minsup", "hints"), [("2", 1), ("auto", 0)])
def test_a_slow_run_is_told_of_auto_once(minsup, hints, capsys):
    with Ticker(job("a.xml", f"minsup={minsup}")[0]) as ticker:
        for seconds in (9, 10.1, 11):
            ticker("mining", Summary(minsup=2, mine_seconds=seconds))
    told = capsys.readouterr().err
    assert told.count("minsup=auto") == told.count("kind=induced") == hints
