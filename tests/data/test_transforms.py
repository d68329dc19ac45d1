"""The transform hook, `Forest.derive`, and the transforms that reshape records."""

import json
from random import Random

import numpy as np
import pytest

import treemine
from treemine import ConfigError, Forest, InputError, load, load_dataset
from treemine._plugins.registry import registry
from treemine.plugin import hookimpl
from treemine.reading import Files, Reading, Transform, ValueType
from treemine.testing import check_transform, random_forest


def test_derive_equals_a_plain_copy_whatever_the_order(texts):
    rng = Random(0)
    for _ in range(100):
        forest = random_forest(rng)
        kept = rng.sample(range(len(forest)), rng.randint(1, len(forest)))

        def trees(node, forest=forest, kept=kept):
            below = [t for child in np.flatnonzero(forest.parent == node) for t in trees(child)]
            if node not in kept:
                return below
            return [forest.names[forest.label[node]] + (f"({','.join(below)})" if below else "")]

        assert sorted(texts(forest.derive(kept))) == sorted(texts(Forest.parse(trees(-1))))


def test_derive_carries_files_and_lines_and_merges_names(save):
    forest = load([save("1.xml", "<a>\n<b/></a>"), save("2.xml", "\n\n<c/>")])
    new = forest.derive([1, 2, 1, 0], [1, -1, 1, 0], [0, 1, 2, 0], ["x", "y", "x", "unused"])
    assert (new.names, new.parent.tolist()) == (("x", "y"), [-1, 0, 1, 0])
    files = [new.origins.files[file] for file in new.origins.files_of(np.arange(4))]
    assert files == ["2.xml", "1.xml", "1.xml", "1.xml"]
    assert new.origins.line.tolist() == [3, 2, 1, 2]


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        (([0, 5],), "nodes of the forest"),
        (([0, 0],), "twice"),
        (([0, 1], [1, 0]), "cycle"),
        (([0, 1], [-1, 7]), "one of the nodes"),
        (([0, 1], [-1]), "equally long"),
        (([0], [-1], [9]), "indexes"),
    ],
)
def test_derive_refuses_what_is_no_forest(arrays, cause):
    with pytest.raises(InputError, match=cause):
        Forest.parse("a(b)").derive(*arrays)


def test_values_have_the_types_of_their_file(save):
    data = {"a": ["80", 80, 1.5, True, None]}
    path = save("a.json", json.dumps(data))
    cached = [load_dataset("file", path=path, values=True) for _ in range(2)]
    for forest in [load(data, values=True), *cached]:
        types = [ValueType(type).name for type in forest.value_type[forest.is_value]]
        assert types == ["TEXT", "NUMBER", "NUMBER", "BOOLEAN", "NULL"]


CALL = {"type": "Call", "at": 3, "callee": {"type": "Name", "id": "f"}, "args": []}
USERS = {"users": {"u17": {"age": 4}, "u92": {"age": 30}}}


@pytest.mark.parametrize(
    ("data", "keys", "trees"),
    [
        (CALL, {"label_by": "type"}, ["Call(Name(id),args,at)"]),
        (CALL, {"label_by": ["id", "type"], "drop": ":number"}, ["Call(args,f(type))"]),
        (CALL, {"label_by": "callee/type", "ignore": "record"}, ["type", "at", "Name(id)", "args"]),
        (CALL, {"label_by": "type", "keep_values": "Name/id"}, ["Call(Name(id(f)),args,at)"]),
        ({"n": "a", "c": [{"n": "b", "c": []}, {"n": None}]}, {"label_by": "n"}, ["a(b,c(n))"]),
        (CALL, {"drop": ["a*", "/record/type"]}, ["record(callee(id,type))"]),
        ({"a/b": 1, "a": {"b": 1}}, {"drop": "a/b"}, ["record(a(b))"]),
        ({"a": {"x/y": 1, "z": 1}}, {"drop": r"a/x\/y"}, ["record(a(z))"]),
        (USERS, {"data_keys": "users"}, ["record(users(*(age),*(age)))"]),
        (USERS, {"data_keys": "users", "split_at": "users/*"}, ["record(age)"] * 2),
        (
            USERS,
            {"data_keys": "users", "keep_values": "users/*"},
            ["record(users(*(age,u17),*(age,u92)))"],
        ),
        ({"p": {"p": {"p": {"x": 1}}}}, {"data_keys": "p"}, ["record(p(*(p(*))))"]),
        (
            [{"items": [{"a": 1}, {"items": {"b": 1}}]}, {"items": []}, {"c": 1}],
            {"split_at": "items"},
            ["record(a)", "record(items(b))", "record(c)"],
        ),
        ({"n": [0, 42, "x"]}, {"bands": "n", "values": True}, ["record(n,n(>=1,>=10),n(x))"]),
        ({"n": [-1, 0.5]}, {"bands": {"n": [0.5, -3]}}, ["record(n(>=-3),n(>=-3,>=0.5))"]),
    ],
)
def test_what_a_key_does(texts, data, keys, trees):
    assert texts(load(data, **keys)) == trees


def test_xml_is_named_by_an_attribute_and_cut_at_an_element(read):
    text = '<r><list><n t="a"><n t="b"/></n><n t="c"/></list></r>'
    assert read("a.xml", text, label_by="@t", split_at="n") == ["a(b)", "c"]


@pytest.mark.parametrize(
    "key", ["label_by", "drop", "data_keys", "split_at", "keep_values", "bands", "ignore"]
)
def test_the_contract_and_a_misspelt_name(key, caplog):
    check_transform(key, ["a", "c"])
    assert load(CALL, **{key: "tpye"}).sha256 == load(CALL).sha256
    assert f"{key}: no node is labelled 'tpye'" in caplog.text
    with pytest.raises(ConfigError, match=key):
        load(CALL, **{key: [1.5]})


@pytest.mark.parametrize("keys", [{"bands": {"a": ["x"]}}, {"shape": "best"}])
def test_bad_settings(keys):
    with pytest.raises(ConfigError, match=next(iter(keys))):
        load(CALL, **keys)


def test_a_program_may_still_ignore_labels_through_reading(save, texts):
    path = save("a.xml", "<a><b><c/></b></a>")
    assert texts(Files(path).load(Reading(ignore=("b",)))) == ["a(c)"]


class Upper(Transform):
    order = 45

    def __init__(self, setting):
        self.careless = setting == "careless"

    def apply(self, forest, reading):
        names = [name.upper() for name in forest.names]
        derived = forest.derive(np.arange(len(forest)), names=names)
        return Forest(derived.parent, derived.label, derived.names) if self.careless else derived

    @classmethod
    def suggest(cls, forest):
        return "Call" in forest.ids


class Sized:
    def __init__(self, drop=1):
        self.trees = drop

    def load(self, reading):
        return Forest.parse(["a(b)"] * self.trees)


class Outside:
    @hookimpl
    def treemine_transform(self):
        return {"upper": Upper}

    @hookimpl
    def treemine_dataset(self):
        return {"sized": Sized}


@pytest.fixture
def _outside():
    treemine.use_plugin(Outside())
    yield
    registry.cache_clear()


@pytest.mark.usefixtures("_outside")
def test_an_outside_transform_runs_in_its_place_and_takes_part_in_auto(texts):
    forest = load(CALL, drop="AT", label_by="type", shape="auto")
    assert texts(forest) == ["CALL(ARGS,NAME(ID))"]
    assert forest.chosen == {"upper": True}


@pytest.mark.usefixtures("_outside")
def test_the_contract_notices_lost_origins():
    check_transform("upper", True)
    with pytest.raises(AssertionError, match="lost their files and lines"):
        check_transform("upper", "careless")


@pytest.mark.usefixtures("_outside")
def test_a_dataset_keeps_an_option_whose_name_a_transform_took(texts):
    assert texts(load_dataset("sized", drop=2, upper=True)) == ["A(B)", "A(B)"]
