"""Named datasets: the real ones, the generated ones, and those of a plugin."""

import pytest
import yaml

import treemine
from treemine import ConfigError, InputError, load, load_dataset
from treemine._data.datasets import check_dataset
from treemine._plugins.registry import Registry, registry


@pytest.mark.parametrize(
    ("name", "options", "figures"),
    [
        ("cslogs", {}, {"trees": 59_691, "nodes": 772_188, "labels": 13_355, "max_depth": 86}),
        ("cslogs", {"scale": 40_000 / 59_691}, {"trees": 40_000}),
        ("cslogs", {"scale": 100_000 / 59_691}, {"trees": 100_000}),
        ("cslogs", {"ignore": [502]}, {"labels": 13_354}),
        ("xmark", {}, {"trees": 1, "nodes": 102_782}),
        ("xmark", {"values": True}, {"nodes": 180_769, "max_depth": 13}),
        ("dblp_slice", {}, {"records": 4519, "nodes": 64_268}),
        ("dblp_slice", {"scale": 3}, {"records": 3 * 4519}),
    ],
)
def test_real_datasets_have_their_published_counts(shared, name, options, figures):
    assert load_dataset(name, **options).statistics().items() >= figures.items()


def test_scaling_xmark_is_like_raising_its_factor(shared):
    doubled, real = load_dataset("xmark", scale=2), load_dataset("xmark", factor=0.1)
    assert len(doubled.records) == 6
    assert len(doubled) == pytest.approx(len(real), rel=0.03)


def test_dblp_as_someone_saved_it(shared, save):
    saved = shared / "data/dblp-latin1.xml"
    forest = load(saved, values=True)
    assert any("ö" in name for name in forest.names)
    assert not any("&ouml;" in name for name in forest.names)
    save("dblp.dtd", (shared / "data/dblp.dtd").read_bytes())
    save("a.xml", saved.read_bytes().replace(b"<dblp>", b'<!DOCTYPE dblp SYSTEM "dblp.dtd"><dblp>'))
    assert load("a.xml", values=True).digest == forest.digest


@pytest.mark.parametrize(
    ("name", "real"),
    [
        ("synthetic_visits", "cslogs"),
        ("synthetic_auctions", "xmark"),
        ("synthetic_bibliography", "dblp_slice"),
    ],
)
def test_generators_are_shaped_like_the_real_data(shared, name, real):
    made, measured = load_dataset(name).statistics(), load_dataset(real).statistics()
    for figure in ("records", "nodes", "labels", "paths", "mean_depth"):
        assert made[figure] == pytest.approx(measured[figure], rel=0.15), figure


@pytest.mark.parametrize("name", ["synthetic_auctions", "synthetic_bibliography"])
def test_generators_follow_the_seed(name):
    first, again, other = (load_dataset(name, seed=seed, cache=seed == 0) for seed in (1, 1, 0))
    assert first.digest == again.digest != other.digest == load_dataset(name).digest
    assert len(load_dataset(name, values=True)) > 1.4 * len(other)


def test_the_factor_sizes_the_auctions():
    small, large = (load_dataset("synthetic_auctions", factor=factor) for factor in (0.01, 0.03))
    assert len(large) == pytest.approx(3 * len(small), rel=0.05)


def test_the_demo_shows_a_gap(texts):
    forest = load_dataset("demo")
    found = {str(row.pattern): row.support for row in treemine.mine(forest, 50)}
    laptops = [tree for tree in texts(forest) if "laptop" in tree]
    assert found["order(charger,customer,laptop(warranty),payment)"] == len(laptops)
    assert any("giftbox" in tree for tree in laptops)
    assert len(found) <= 12


def test_each_dataset_has_a_preset_with_its_real_defaults(checkout):
    presets = {path.stem: path for path in (checkout / "conf/dataset").glob("*.yaml")}
    for name, path in presets.items():
        preset = yaml.safe_load(path.read_text())
        assert preset.pop("name") == name
        assert preset.pop("minsup")
        for key, option in registry().entry("dataset", name).options.items():
            assert (preset[key] or None) == option.default
        check_dataset(name, **preset | ({"path": "absent.xml"} if name == "file" else {}))
    assert len(presets) == 9


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("cslog", {}, "Did you mean 'cslogs'"),
        ("demo", {"scael": 2}, "Did you mean 'scale'"),
        ("demo", {"seed": -1}, "seed must be"),
        ("demo", {"ignore": [True]}, "put it in quotes"),
        ("xmark", {"factor": "big"}, "factor must be"),
        ("file", {}, "dataset.path=FILE"),
        ("file", {"path": "absent", "format": "conllu", "options": {"lable": 1}}, "'label'"),
    ],
)
def test_bad_settings_are_refused_before_reading(name, options, message):
    with pytest.raises(ConfigError, match=message):
        check_dataset(name, **options)


PLUGIN = """
from treemine.plugin import hookimpl

class Paths:
    suffixes = (".paths",)

    def __init__(self, separator="/"):
        self.separator = separator

    def recognise(self, head):
        return 0

    def read(self, source, trees):
        for line, text in source.lines():
            labels = text.split(self.separator)
            trees.add(range(-1, len(labels) - 1), labels, [line] * len(labels))

@hookimpl
def treemine_loader():
    return {"paths": Paths}
"""


def test_an_outside_loader_and_an_edit_to_it(save, texts, monkeypatch):
    def loaded(code, **options):
        plugins = Registry()
        plugins.add_installed()
        plugins.add_file(save("plugin.py", code))
        monkeypatch.setattr("treemine._data.formats.registry", lambda: plugins)
        return texts(load_dataset("file", path=save("a.paths", "a/b.c"), options=options))

    assert loaded(PLUGIN) == ["a(b.c)"]
    assert loaded(PLUGIN, separator=".") == ["a/b(c)"]
    assert loaded(PLUGIN.replace("text.split", "text.upper().split")) == ["A(B.C)"]
    with pytest.raises(InputError, match="do not pair up"):
        loaded(PLUGIN.replace("labels = ", "trees.open('x'); labels = "))


def test_generators_mine_like_the_real_data():
    """Visits are sparse: most frequent patterns are closed. Auctions are dense: few are."""
    visits = treemine.mine(load_dataset("synthetic_visits", scale=0.1), 80, algorithm="eager")
    auctions = treemine.mine(
        load_dataset("synthetic_auctions", factor=0.01), 200, algorithm="eager"
    )
    assert 30 < visits.counters["frequent"] < 1.5 * len(visits)
    assert auctions.counters["frequent"] > 20 * len(auctions) > 200
