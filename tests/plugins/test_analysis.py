"""An outside file adds a transform and an analysis, and the analysis may be a command."""

import itertools
import json
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import treemine
from treemine import ConfigError, Pattern
from treemine._cli.terminal import Ticker
from treemine._config.app import open_app
from treemine._core.forest import SkippedFile
from treemine._data.progress import on_reading
from treemine._plugins.registry import registry
from treemine._results.summary import Summary
from treemine.analysis import Analysis, Rows
from treemine.command import run
from treemine.plugin import hookimpl
from treemine.testing import check_analysis

FILE = Path(__file__).with_name("depths.py")
PLUGIN = f"plugins=['{FILE}']"


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.xml").write_text("<a><b><c/></b><b><c>text</c></b><b/></a>")
    Path("é (1).xml").write_text("<a><b/></a>")
    registry.cache_clear()
    yield
    registry.cache_clear()


def stored(file):
    return json.loads(Path(file).read_text())


def nodes(file):
    return [row["nodes"] for row in stored(file)["rows"]]


def job(*arguments):
    with open_app(arguments) as app:
        return app.job()


def test_both_work_in_python():
    treemine.use_plugin(FILE)
    levels = treemine.analyse("levels", treemine.load("a.xml", shallow=2))
    assert list(levels) == [(1, 1), (2, 3)]
    assert repr(levels) == "depth  nodes\n    1      1\n    2      3"
    assert levels.to_pandas().nodes.tolist() == [1, 3]
    other = treemine.load("é (1).xml")
    assert list(treemine.analyse("levels", levels.forest, minus=other)) == [(2, 2)]


def test_both_work_from_the_command(capsys):
    keys = ["dataset.shallow=2", "fewest=2"]
    assert run(["a.xml", PLUGIN, *keys, "hydra.run.dir=out"]) == 0
    assert stored("out/levels.json") == {"format_version": 1, "rows": [{"depth": 2, "nodes": 3}]}
    assert stored("out/summary.json")["dataset"]["max_depth"] == 2
    assert "<td>2</td><td>3</td>" in Path("out/report.html").read_text()
    printed = capsys.readouterr().out
    assert "depth  nodes\n    2      3\n" in printed
    assert printed.endswith("To count the levels: treemine levels a.xml\n")


@pytest.mark.slow
@pytest.mark.parametrize("how", ["analyses=[levels]", "command=levels"])
def test_both_work_in_a_sweep_that_resumes(how, capsys):
    keys = ["-m", "a.xml", PLUGIN, how, "dataset.shallow=2,3", "hydra.sweep.dir=out"]
    for resumed in (False, True):
        registry.cache_clear()
        assert run([*keys, "resume=true"]) == 0
        assert [nodes(f"out/{job}/levels.json") for job in "01"] == [[1, 3], [1, 3, 2]]
        assert ("resumed_from" in stored("out/1/summary.json")) == resumed
    assert ("2/2] levels a.xml shallow=3: 3 rows" in capsys.readouterr().err) == ("command" in how)


@pytest.mark.slow
def test_a_command_leaves_a_folder_that_repeats_it(capsys):
    assert run(["levels", "a.xml", PLUGIN, "code=6", "hydra.run.dir=out"]) == 6
    assert "In out/: levels.json, report.html, summary.json" in capsys.readouterr().out
    assert nodes("out/levels.json") == [1, 3, 2, 1]
    registry.cache_clear()
    assert run(["--config-path=out/.hydra", "hydra.run.dir=again"]) == 6
    assert stored("again/levels.json") == stored("out/levels.json")
    assert len(treemine.load(".").origins.files) == 2  # its own output is no data


@pytest.mark.slow
def test_a_command_past_its_limit_leaves_only_a_summary():
    assert run(["levels", "a.xml", PLUGIN, "wait=60", "limits.seconds=1", "hydra.run.dir=o"]) == 3
    assert {path.name for path in Path("o").iterdir()} == {".hydra", "summary.json"}
    assert stored("o/summary.json")["status"] == "timeout"


def test_a_command_sets_its_defaults_and_its_options():
    treemine.use_plugin(FILE)
    plain = job("command=levels", "a.xml", "fewest=2")
    assert (plain.dataset_options["values"], plain.all_analyses()["levels"].fewest) == (True, 2)
    assert not job("command=levels", "a.xml", "dataset.values=false").dataset_options["values"]
    assert not job("command=levels", "a.xml", "dataset.shallow=2").dataset_options["values"]
    assert plain.dataset_options["options"] == {"skip_invalid": True}
    assert "options" not in job("command=levels", "dataset=demo").dataset_options
    sides = job("command=surplus", "a.xml", "é (1).xml")
    assert sides.dataset_options["path"] == "a.xml"
    assert sides.all_analyses()["surplus"].minus == "é (1).xml"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("levels", "name the data to read: treemine levels PATH..."),
        ("surplus a.xml", "treemine surplus HERE THERE"),
        ("levels a.xml fewst=2", "Did you mean 'fewest'?"),
        ("levels a.xml values=true", "Did you mean 'dataset.values'?"),
        ("levels a.xml top_k=2", "levels has no use for top_k"),
        ("levels a.xml fewest=0", "fewest=0 is not valid"),
        ("a.xml command=digest", "digest needs patterns"),
        ("a.xml analyses=[levls]", "Did you mean 'levels'?"),
    ],
)
def test_a_mistake_is_refused_before_any_work(arguments, message, capsys):
    treemine.use_plugin(FILE)
    assert run(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert not Path("outputs").exists()


def test_a_path_named_like_a_command_is_mined(capsys):
    treemine.use_plugin(FILE)
    Path("a.xml").rename("levels")
    for arguments, command in {"levels": "null", "levels levels": "levels"}.items():
        assert run([*arguments.split(), "--cfg=job", "--package=command"]) == 0
        assert capsys.readouterr().out == f"{command}\n"


def test_the_help_lists_the_command_and_its_keys(capsys):
    treemine.use_plugin(FILE)
    assert run(["--help"]) == run(["levels", "--help"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "treemine surplus HERE THERE counts the nodes that one side has" in printed
    assert "fewest=N leave out levels" in printed
    assert "dataset.shallow=VALUE keeps the nodes" in printed


def test_progress_is_shown_as_a_bar(capsys, monkeypatch):
    monkeypatch.setattr("treemine._cli.terminal._QUIET_SECONDS", -1)
    with Ticker(job("a.xml")) as ticker:
        ticker("analysing", Summary(step=("waiting", 1, 4)))
    assert "waiting [#####---------------] 25%" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["digest", "matrix", "levels"])
def test_the_contract_holds(name):
    treemine.use_plugin(FILE)
    check_analysis(name, cases=5)


def test_the_contract_holds_with_other_data():
    check_analysis("contrast", cases=2, against=treemine.Forest.parse(["x(y)"] * 40))


class Row(NamedTuple):
    support: object
    text: str

    @property
    def pattern(self):
        return Pattern.parse(self.text)


class Unescaped(Rows):
    def html(self):
        return self.forest.names[0]


RUNS = itertools.count()


def refuse(study):
    raise treemine.InputError("too small")


@pytest.mark.parametrize(
    ("gives", "fault"),
    [
        (lambda study: Rows([Row(1, "x(y)")]), "a support of 1, where it has 0"),
        (lambda study: Rows([Row(float("nan"), "x")]), "JSON cannot hold"),
        (lambda study: Rows([Row(0, f"x{next(RUNS)}")]), "run again"),
        (lambda study: Unescaped([]), "without escaping"),
        (refuse, "refused every forest: too small"),
    ],
)
def test_the_contract_finds_a_fault(gives, fault):
    class Plugin:
        @hookimpl
        def treemine_analysis(self):
            return {"faulty": type("Faulty", (Analysis,), {"run": staticmethod(gives)})}

    treemine.use_plugin(Plugin())
    with pytest.raises(AssertionError, match=re.escape(fault)):
        check_analysis("faulty", cases=2)


def test_an_option_is_checked_in_python():
    with pytest.raises(ConfigError, match="Did you mean 'rows'"):
        treemine.analyse("digest", treemine.load("a.xml"), row=1)


def test_the_summary_says_how_the_data_were_read():
    forest = treemine.load("a.xml")
    forest.chosen, forest.skipped = {"label_by": "type"}, (SkippedFile("b.xml", "line 1: cut"),)
    treemine.mine(forest, 2).save("out", html=False)
    summary = stored("out/summary.json")
    assert summary["chosen"] == {"label_by": "type"}
    assert summary["skipped"] == [{"file": "b.xml", "cause": "line 1: cut"}]


def test_reading_several_files_reports_its_progress():
    steps = []
    with on_reading(lambda *step: steps.append(step)):
        treemine.load(".")
    assert steps[-2:] == [("reading 2 files", 0, 2), ("reading 2 files", 1, 2)]
