"""`direct` on records, where one label stands under many parents."""

import os
import re
from itertools import product
from random import Random

import pytest

import treemine
from treemine import Forest, Pattern
from treemine.testing import brute_force, check, random_records
from treemine.testing._forests import texts
from treemine_plugins.miners import direct

CASES = int(os.environ.get("TREEMINE_CASES", "500"))
GROWTH = {"shortcuts": 0}
METHODS = {
    "divide and conquer": {"most_waste": -1, "turn": 10**12},
    "in turns": {"most_waste": 0, "turn": 50, "head_start": 10**9},
    "giving up": {"most_waste": 0, "turn": 50, "head_start": 4000},
    "overrunning": {"most_waste": 0, "turn": 50, "head_start": 0, "least_try": 1},
    "in subproblems": {"most_waste": -1, "turn": 50, "head_start": 10**9, "split_after": 200},
    "growth in subproblems": {"most_waste": 0, "turn": 50, "head_start": 0, "split_after": 100},
}
FIELDS = ["f{0}(code,name)", "f{0}(coding(system,code),text)", "f{0}(code(c{0}),name(n{0}))"]


@pytest.fixture
def mine(monkeypatch):
    def with_tuning(tuning, forest, minsup, **settings):
        monkeypatch.setattr(direct, "_TUNING", tuning)
        return list(treemine.mine(forest, minsup, **settings))

    return with_tuning


def record(field, numbers):
    return f"r({','.join(field.format(number) for number in numbers)})"


def visits_per_row(result):
    return result.counters["frequent"] / len(result)


@pytest.mark.parametrize("method", METHODS)
def test_against_brute_force(method, monkeypatch):
    monkeypatch.setattr(direct, "_TUNING", METHODS[method])
    asked = {"kind": "embedded", "ordered": False, "options": {"direct": {"task_size": 8}}}
    cases = CASES // (2 if method == "divide and conquer" else 8)
    check("direct", cases=cases, seed=len(method), largest=8, **asked)


def test_random_records_against_pattern_growth_and_eager(mine):
    for seed in range(CASES // 5):
        rng = Random(seed)
        forest = random_records(rng, rng.randint(3, 7), rng.choice([3, 6, 70]))
        minsup = rng.randint(2, 3) + len(forest.records) // 3
        labels = rng.choices(forest.names, k=2)
        asked = {"support": rng.choice(["root", "trees"])} | rng.choice(
            [{}] * 5
            + [{"roots": labels}, {"require": labels}, {"forbid": labels[:1]}]
            + [{"min_size": 5}, {"max_size": 6}, {"top_k": 3}]
        )
        expected = mine(GROWTH, forest, minsup, **asked)
        tasks = {"threads": 2, "options": {"direct": {"task_size": 100}}}
        for tuning in METHODS.values():
            assert mine(tuning, forest, minsup, **asked, **tasks) == expected, seed
        if "top_k" not in asked and len(forest) < 14 * len(forest.records):
            assert mine({}, forest, minsup, algorithm="eager", **asked) == expected, seed


def test_a_pause_at_any_step_changes_nothing(mine):
    """Growth runs in the pauses of divide and conquer, also while that reports a pattern."""
    forest = Forest.parse(["c(b(c),b)", "c(c(b(c)))", "c(c,c(c(a)),c(c))"])
    for support, turn in product(["trees", "root"], range(16, 80)):
        asked = {"support": support, "options": {"direct": {"task_size": 8}}}
        found = mine({**METHODS["in turns"], "turn": turn}, forest, 1, **asked)
        assert found == brute_force(forest, 1, support=support), turn
        assert support == "root" or found[0] == (3, 2, False, "c(c)")


@pytest.mark.parametrize(
    ("trees", "closed"),
    [
        (["r(a(b,c),a(c))", "r(a(b,c),a(b))"], {"r(a,a(b,c))", "r(a(b),a(c))"}),
        (["r(f(c(b)),c)", "r(f(c(b)),b)"], {"r(f(c(b)))", "r(b,c)"}),
    ],
)
def test_a_branch_that_every_tree_has_is_not_in_every_closed_pattern(mine, trees, closed):
    found = mine(METHODS["divide and conquer"], Forest.parse(trees), 2, roots=["r"])
    assert {row.text for row in found} == closed


@pytest.mark.parametrize("support", ["root", "trees"])
@pytest.mark.parametrize(("labels", "deep"), [(1, 0), (1, 1), (2, 0.5), (30, 0.9), (300, 1)])
def test_two_copies_of_any_tree(labels, deep, support):
    rng = Random(labels)
    parents = [-1] + [at if rng.random() < deep else rng.randint(0, at) for at in range(999)]
    tree = Pattern([f"l{rng.randrange(labels)}" for _ in parents], parents).text
    result = treemine.mine(Forest.parse([tree, tree]), 2, support=support, seconds=60)
    assert list(result) == [(2, 1000, True, tree)]
    assert result.counters["frequent"] == 1


def random_tree(rng, size, labels):
    parents = [-1] + [rng.randint(0, at) for at in range(size - 1)]
    return Pattern(["r", *rng.choices(labels, k=size - 1)], parents).text


def test_twins_against_pattern_growth(mine):
    """Each leaf `id` gets a twin. A few lack it, so that only some records have twins."""
    for seed in range(CASES // 10):
        rng = Random(seed)

        def with_twin(match, rng=rng):
            return rng.choice(["id,twin"] * 9 + ["id", "twin"])

        trees = [re.sub(r"\bid\b", with_twin, tree) for tree in texts(random_records(rng, 6, 5))]
        forest, support = Forest.parse(trees), rng.choice(["root", "trees"])
        expected = mine(GROWTH, forest, 2, support=support)
        assert mine(METHODS["divide and conquer"], forest, 2, support=support) == expected, seed


def test_units_of_several_words_against_eager(mine):
    """A set of a unit's nodes takes a second word from its 65th node on."""
    for seed in range(CASES // 100):
        rng = Random(seed)
        forest = Forest.parse(random_tree(rng, size, "abc") for size in (6, 63, 64, 65, 66, 140))
        asked = {"roots": ["r"], "max_size": 6, "min_size": 6 if seed % 2 else 2}
        assert mine(GROWTH, forest, 6, **asked) == mine({}, forest, 6, algorithm="eager", **asked)


@pytest.mark.parametrize("seed", range(3))
def test_nested_labels_that_hold_no_closed_pattern_are_not_searched(seed):
    tree = random_tree(Random(seed), 100, "abc")
    with_leaf = tree.replace("(a(", "(a(b,", 1)
    for trees in ([tree, with_leaf], [tree, tree, "a(b)"]):
        result = treemine.mine(Forest.parse(trees), 2, seconds=60)
        assert tree in {row.text for row in result}
        assert result.counters["frequent"] < 10_000


def test_a_pattern_that_is_slow_to_match_does_not_hold_up_divide_and_conquer():
    entries = ",".join(f"d(g{number},v,s)" for number in range(40))
    result = treemine.mine(Forest.parse(f"r({entries},d({last}))" for last in "vs"), 2, seconds=60)
    assert sum(row.text.startswith("r") for row in result) == len(result) == 41


@pytest.mark.parametrize("field", FIELDS)
def test_three_shapes_of_forty_fields(field):
    lacking = [{0, 1, 2}, {3, 4, 5, 6}, {7, 8, 2}]
    shapes = [record(field, set(range(40)) - gone) for gone in lacking]
    result = treemine.mine(Forest.parse(shapes * 20), "5%", seconds=60)
    assert {row.text for row in result if row.maximal} == {Pattern.parse(s).text for s in shapes}
    assert len(result) == 7  # one for each set of shapes
    assert result.counters["frequent"] < 1000


def test_fields_with_values_of_their_own_cost_a_polynomial():
    field = "f{0}(coding(system(s),code(c{0})),text(t{0}))"
    shapes = [record(field, range(2, 22))[:-1] + f",{extra})" for extra in ("code", "system", "s")]
    result = treemine.mine(Forest.parse(shapes), 3, roots=["r"], seconds=60)
    assert Pattern.parse(record(field, range(2, 22))).text in {row.text for row in result}
    assert result.counters["frequent"] < 2 * 20**3


def test_the_known_answers(shared):
    tables = sorted((shared / "expected/records").glob("*.tsv"))
    assert tables
    for table in tables:
        name, minsup = table.stem.removesuffix("-values").rsplit("-", 1)
        forest = treemine.load(shared / f"data/{name}.gz", values=table.stem.endswith("-values"))
        result = treemine.mine(forest, int(minsup), seconds=60)
        lines = [f"{row.support}\t{str(row.maximal).lower()}\t{row.text}" for row in result]
        assert lines == table.read_text().splitlines()[1:]
        assert result.counters["frequent"] < 1000 + 100 * len(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values", "minsup"), [("dblp-slice", True, 40), ("xmark-0.05", False, 450)]
)
def test_both_methods_agree_on_real_data(shared, mine, name, values, minsup):
    forest = treemine.load(shared / f"data/{name}.xml.gz", values=values)
    assert mine(METHODS["divide and conquer"], forest, minsup) == mine(GROWTH, forest, minsup)


def test_repeated_fields(shared):
    result = treemine.mine(treemine.load(shared / "data/mime-types.xml.gz"), "50%", seconds=60)
    assert visits_per_row(result) < 20


def test_a_task_that_ends_before_growth_can_be_judged():
    shapes = [record(FIELDS[1], set(range(12)) - {gone}) for gone in range(3)]
    options = {"direct": {"task_size": 20_000}}
    result = treemine.mine(Forest.parse(shapes), 1, options=options, seconds=60)
    assert len(result) == 7
    assert result.counters["frequent"] < 1000
