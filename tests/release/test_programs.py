"""A program, a command line or a plugin written against either release keeps working.

Each release has a folder, named after its commit, with what it wrote.
"""

import json
import runpy
from pathlib import Path

import pytest
import yaml
from omegaconf import OmegaConf

import treemine
from treemine import command
from treemine._plugins.registry import registry
from treemine.testing import brute_force

HERE = Path(__file__).parent
RELEASES = ["afa04b8", "23ba30d"]
FOREST = treemine.Forest.parse(["a(b(c),d)", "a(x(b(c)),d)", "a(d,b)"])


def surface_of(release):
    return json.loads((HERE / release / "surface.json").read_text())


@pytest.mark.parametrize("released", list(map(surface_of, RELEASES)), ids=RELEASES)
def test_every_name_takes_what_it_took(released):
    today = runpy.run_path(HERE / "surface.py")["surface"]()
    assert not released.keys() - today.keys()
    for name, was in released.items():
        now, was = today[name], [one for one in was if one != "settings VAR_KEYWORD "]
        if was[:1] == ["args VAR_POSITIONAL "]:  # a protocol, which nobody builds
            continue
        by_position = [one for one in was if "POSITIONAL" in one]
        assert now[: len(by_position)] == by_position, name
        assert set(was) <= set(now), name
        required = [one for one in set(now) - set(was) if one.endswith(" ") and "VAR_" not in one]
        assert not required, name


@pytest.mark.parametrize("release", RELEASES)
def test_mine_takes_the_fields_of_the_request(release):
    names = [one.split()[0] for one in surface_of(release)["treemine.plugin.Request"]]
    defaults = {name: getattr(treemine.plugin.Request(2), name) for name in names}
    assert list(treemine.mine(FOREST, **defaults)) == brute_force(FOREST, 2)


def test_a_program_prints_what_it_printed(capsys):
    runpy.run_path(HERE / "23ba30d/program.py")
    assert capsys.readouterr().out == (HERE / "23ba30d/program.txt").read_text()


def within(old, new):
    if isinstance(old, dict):
        return all(key in new and within(value, new[key]) for key, value in old.items())
    return old == new


@pytest.mark.parametrize("dataset", ["demo", "file"])
@pytest.mark.parametrize("release", RELEASES)
def test_every_config_key_has_its_default(release, dataset, capsys):
    assert command.run(["--cfg", "job", f"dataset={dataset}"]) == 0
    released = yaml.safe_load((HERE / release / f"config-{dataset}.yaml").read_text())
    shown = OmegaConf.create(capsys.readouterr().out)
    assert within(released, OmegaConf.to_container(shown, resolve=True))


@pytest.mark.parametrize(
    ("words", "flags"),
    [
        ([], "--version -m --multirun -c --cfg -cd --config-dir count locate plugins ui"),
        ([], "--resolve -p --package -i --info -cn --config-name -cp --config-path -sc"),
        (["ui"], "--port --no-browser"),
        (["count"], "pattern"),
        (["locate"], "pattern"),
        (["plugins"], "FILE.py"),
    ],
)
def test_every_flag_is_there(words, flags, capsys):
    assert command.run([*words, "--help"]) == 0
    assert set(flags.split()) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_the_exit_codes():
    statuses = {"complete": 0, "failed": 1, "timeout": 3, "out_of_memory": 4, "interrupted": 130}
    assert {status: command.ExitCode.of(status) for status in statuses} == statuses
    assert command.ExitCode.DISAGREEMENT == 5
    assert command.run(["minsup=0"]) == command.run(["--no-such-flag"]) == 2


@pytest.fixture
def _outside():
    treemine.use_plugin(HERE / "outside.py")
    yield
    registry.cache_clear()


@pytest.mark.usefixtures("_outside")
@pytest.mark.parametrize(
    "settings",
    [
        {"algorithm": "eager", "backend": "outside"},
        {"algorithm": "eager", "checker": "outside"},
        {"algorithm": "eager", "pruning": "outside"},
        {"algorithm": "outside"},
        {"executor": "outside"},
    ],
)
def test_an_outside_part_mines(settings):
    assert list(treemine.mine(FOREST, 2, **settings)) == brute_force(FOREST, 2)


@pytest.mark.usefixtures("_outside")
def test_an_outside_loader_and_dataset_load(tmp_path):
    (tmp_path / "two.paths").write_text("a/b/c\na/c\n")
    assert treemine.count(treemine.load(tmp_path / "two.paths"), "a(c)") == 2
    assert treemine.count(treemine.load_dataset("outside", trees=4), "a(b)") == 4
