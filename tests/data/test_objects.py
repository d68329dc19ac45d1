"""Trees that are already in Python."""

import json
from random import Random
from xml.etree import ElementTree

import numpy as np
import pytest

from treemine import ConfigError, InputError, Pattern, load

XML = '<n:a xmlns:n="u" n:k="1">x<!-- c -->y<b>z</b>w<?pi?><c/></n:a>'


@pytest.mark.parametrize("library", ["xml.etree.ElementTree", "lxml.etree"])
def test_elements_follow_the_rules_for_files(texts, read, library):
    etree = pytest.importorskip(library)
    root = etree.fromstring(XML)
    trees = read("a.xml", XML, values=True)
    assert trees == ["a(@k(1),b(z),c,w,xy)"]
    assert texts(load(root, values=True)) == trees
    assert texts(load(etree.ElementTree(root), values=True)) == trees
    assert texts(load(root.findall("*"), values=True)) == ["b(z)", "c"]


def test_dicts_and_lists_follow_the_rules_for_json(texts, samples):
    _, text, plain, valued = samples["json"]
    data = json.loads(text, parse_float=str)
    assert texts(load(data)) == plain
    assert texts(load(iter(data), values=True)) == valued
    assert texts(load(data[0], ignore="tags")) == ["record(größe)"]
    assert texts(load(data[0], root="order")) == ["order(größe,tags,tags)"]
    assert texts(load({1: np.array([True]), "t": (2,)}, values=True)) == ["record(1(true),t(2))"]


def test_deep_objects():
    data, top = {}, ElementTree.Element("a")
    element = top
    for _ in range(20_000):
        data, element = {"a": data}, ElementTree.SubElement(element, "a")
    assert load(data).statistics()["max_depth"] == load(top).statistics()["max_depth"] == 20_001


def test_a_shared_object_is_copied_and_a_cycle_refused(texts):
    shared = {"c": 1}
    assert texts(load({"a": shared, "b": shared})) == ["record(a(c),b(c))"]
    shared["c"] = [shared]
    with pytest.raises(InputError, match="contains itself"):
        load(shared)


def test_arrays_in_any_order(texts):
    random = Random(0)
    for _ in range(100):
        parents = [-1, *(random.randrange(k) for k in range(1, 10))]
        labels = random.choices("abc", k=10)
        order = random.sample(range(10), 10)
        moved = [order.index(parents[node]) if node else None for node in order]
        forest = load(parents=moved, labels=[labels[node] for node in order])
        assert texts(forest) == [Pattern(labels, parents).text]
    assert texts(load(parents=np.array([2, -1, -1]), labels=np.arange(3))) == ["1", "2(0)"]


@pytest.mark.parametrize(
    ("parents", "cause"),
    [
        ([-1, 2, 1], "cycle"),
        ([-1, 0, 3], "no parent 3"),
        ([-1, 0, -2], "no parent -2"),
        ([-1, 0, 0.5], "whole numbers"),
        ([-1, 0], "2 parents, but 3 labels"),
        ([[-1], [0], [0]], "whole numbers"),
        (5, "flat sequences"),
    ],
)
def test_bad_arrays(parents, cause):
    with pytest.raises(InputError, match=cause):
        load(parents=parents, labels="abc")


@pytest.mark.parametrize("source", [5, b"<a/>", [], [None, {}], [{}, "a.xml"], ["a.xml", {}]])
def test_what_is_no_tree(source):
    with pytest.raises(InputError, match=r"cannot make a tree|no trees"):
        load(source)


@pytest.mark.parametrize("options", [{}, {"parents": [-1]}, {"source": {}, "format": "xml"}])
def test_arguments_that_do_not_go_together(options):
    with pytest.raises(ConfigError):
        load(**options)
