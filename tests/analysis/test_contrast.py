from math import comb

import pytest

import treemine
from treemine import ConfigError, Forest, InputError, Kind
from treemine.analysis import subtrees


@pytest.mark.parametrize("kind", Kind, ids=str)
def test_planted_differences_come_first_and_once(planter, kind):
    plant = planter(1, kind)
    common, strong, weak = plant.pattern(8), plant.pattern(7), plant.pattern(6)
    here = plant.forest(400, [(common, 0.4), (strong, 0.35), (weak, 0.2)])
    there = plant.forest(500, [(common, 0.4), (strong, 0.02)])
    found = treemine.contrast(here, there, "10%", kind=kind.edges, ordered=kind.ordered)
    assert [row.pattern for row in found if row.significant] == [strong, weak]
    assert [row.p for row in found] == sorted(row.p for row in found)
    for row in found[:5]:
        counts = [treemine.count(side, row.pattern, support="trees") for side in (here, there)]
        assert [row.here, row.there] == counts


def test_random_halves_do_not_differ(planter):
    plant = planter(0, Kind.INDUCED, labels=4, noise=24)
    forest, alarms = plant.forest(120), 0
    for _ in range(20):
        roots = forest.roots[plant.random.sample(range(120), 120)]
        halves = subtrees(forest, roots[:60]), subtrees(forest, roots[60:])
        found = treemine.contrast(*halves, 8, kind="induced", support="trees")
        assert found.tested > 100
        alarms += any(row.significant for row in found)
    assert alarms <= 2


def test_the_figures_count_trees_and_test_only_those_held_out():
    here = Forest.parse(["r(a(b),a(b))"] * 20)
    there = Forest.parse(["r(a(b),a(b))"] * 2 + ["r(c)"] * 28)
    found = treemine.contrast(here, against=there, minsup=20)
    assert (found.trees_here, found.trees_there, found.tested) == (20, 30, 1)
    (row,) = found
    assert (row.text, row.here, row.there, row.ratio) == ("r(a(b),a(b))", 20, 2, 15)
    assert row.p == pytest.approx(comb(12, 10) / comb(40, 10), rel=1e-9, abs=0)
    assert repr(found).splitlines()[1].split("  ")[1:4] == ["1", "20 (100.0%)", "2 (6.7%)"]


def test_p_is_corrected_and_unlike_patterns_are_both_listed():
    here = Forest.parse(["a(b)", "c(d)"] * 100)
    found = treemine.contrast(here, Forest.parse(["e"] * 100), "20%")
    held_out = [
        next(
            n
            for n in range(101)
            if row.p == pytest.approx(2 * comb(100, n) / comb(200, n), rel=1e-9, abs=0)
        )
        for row in found
    ]
    assert (len(held_out), sum(held_out)) == (2, 100)


def test_a_document_is_compared_by_its_records():
    here, there = (Forest.parse(f"doc({','.join([tree] * 30)})") for tree in ("a(b)", "a(c)"))
    (row,) = treemine.contrast(here, there, "50%")
    assert (row.text, row.here, row.there, row.ratio) == ("a(b)", 30, 0, 60)


def test_no_difference_says_so():
    forest = Forest.parse(["a(b)"] * 8)
    assert "none is significantly" in repr(treemine.contrast(forest, forest, 2))
    nothing = treemine.contrast(forest, forest, 100)
    assert (len(nothing), len(nothing.to_pandas()), nothing.tested) == (0, 0, 0)


def test_bad_arguments():
    forest = Forest.parse(["a(b)"] * 8)
    with pytest.raises(InputError, match="1 against 8"):
        treemine.contrast(Forest.parse("a(b)"), forest, 1)
    with pytest.raises(InputError, match="not str"):
        treemine.contrast(forest, "other.xml", 2)
    with pytest.raises(ConfigError, match="ordered"):
        treemine.contrast(forest, forest, 2, orderd=True)
