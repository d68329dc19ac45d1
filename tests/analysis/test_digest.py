from dataclasses import replace
from math import log2

import pytest

import treemine
from treemine import ConfigError, Forest, Kind, TreemineError
from treemine_plugins.analyses import digest as digests

SHARES = (0.05, 0.05, 0.08, 0.1, 0.12, 0.15, 0.18, 0.2, 0.25, 0.3)


def mined(forest, minsup, kind=Kind.EMBEDDED, **keywords):
    return treemine.mine(forest, minsup, kind=kind.edges, ordered=kind.ordered, **keywords)


def planted_result(plant, trees=400):
    patterns = [plant.pattern(size) for size in plant.random.sample([*range(5, 13), 5, 12], 10)]
    forest = plant.forest(trees, zip(patterns, SHARES, strict=True))
    return set(patterns), mined(forest, "5%", plant.kind)


@pytest.mark.parametrize("kind", Kind, ids=str)
@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_planted_patterns_are_found(planter, kind, seed):
    planted, result = planted_result(planter(seed, kind))
    assert len(planted & {row.pattern for row in result[:15]}) < 5
    assert len(planted & {row.pattern for row in result.digest(15)}) >= 9


def test_samples_find_them_too_and_the_figures_are_of_all_the_data(planter, monkeypatch):
    planted, result = planted_result(planter(0, Kind.INDUCED), trees=1000)
    exact = result.digest(15)
    monkeypatch.setattr(digests, "MOST_IMAGES", sum(r.support * r.size for r in result) // 4)
    sampled = result.digest(15)
    assert len(planted & {row.pattern for row in sampled}) >= 9
    assert sampled[0] == exact[0]


def test_what_each_row_adds():
    forest = Forest.parse(["r(a,b)"] * 6 + ["r(a,b,c)"] * 2)
    first, second = mined(forest, 2).digest(5)
    all_bits, pair = 16 * log2(26 / 8) + 2 * log2(26 / 2), 2 * log2(26 / 8)
    assert (first.text, first.support, second.text, second.support) == ("r(a,b)", 8, "r(a,b,c)", 2)
    assert (first.covers, second.covers) == (24 / 26, 2 / 26)
    assert first.saves == pytest.approx((8 * pair - (pair + 3 * 2)) / all_bits, rel=1e-3)
    assert second.saves == 0  # two matches do not pay for the pattern


def test_a_grammar_earns_nothing_and_a_rare_idiom_leads(planter):
    random, names = planter(0).random, [f"v{number}" for number in range(30)]

    def expression(depth):
        if not depth or random.random() < 0.3:
            return f"load(name({random.choice(names)}))"
        return f"{random.choice(['add', 'call', 'index'])}({expression(depth - 1)},{expression(0)})"

    idiom = "call(add(load(name(v1)),load(name(v2))),load(name(v3)))"
    forest = Forest.parse([expression(2) for _ in range(400)] + [idiom] * 10)
    assert mined(forest, 10, Kind.INDUCED).digest(1)[0].text == idiom


def test_rows_that_add_nothing_are_counted_but_not_shown():
    digest = mined(Forest.parse(["r(a,b)"] * 6), 2, report="frequent").digest(3)
    assert [row.covers for row in digest] == [1, 0, 0]
    assert len(repr(digest).splitlines()) == 2
    assert digest._repr_html_().count("<svg") == 1


def test_a_row_that_only_repeats_a_sibling_once_more_waits():
    trees = [f"r({','.join(['x(y)'] * (20 + n % 20))}{',a(b)' * (n % 4 == 0)})" for n in range(80)]
    assert any("a(b)" in row.text for row in mined(Forest.parse(trees), 4).digest(3))


def test_a_deep_single_tree_is_sampled(monkeypatch):
    monkeypatch.setattr(digests, "MOST_IMAGES", 200)
    forest = Forest.parse(f"doc(part({','.join(['item(name,price)'] * 400)}),part(note))")
    assert [row.text for row in mined(forest, 100).digest()] == ["item(name,price)"]


def test_rows_on_disk_are_narrowed_down(monkeypatch):
    monkeypatch.setattr(digests, "MOST_CANDIDATES", 2)
    digest = mined(Forest.parse(["a(b,c,d)"] * 3), 3, report="frequent").digest()
    assert [row.size for row in digest] == [4, 3]


def test_as_a_table():
    digest = mined(Forest.parse(["r(a,b)"] * 6 + ["r(a,b,c)"] * 2), 2).digest()
    assert repr(digest).splitlines() == [
        "row  support  size  saves  covers  pattern",
        "  1        8     3  51.4%   92.3%  r(a, b)",
        "  2        2     4   0.0%    7.7%  r(a, b, c)",
    ]
    assert digest.to_pandas().pattern.tolist() == ["r(a,b)", "r(a,b,c)"]
    assert digest._repr_html_().count("<svg") == 2


def test_edge_cases():
    result = mined(Forest.parse(["a(a)", "a(a)"]), 2)
    assert [(row.text, row.saves, row.covers) for row in result.digest()] == [("a(a)", 0, 1)]
    assert len(result.digest(0)) == len(replace(result, rows=[]).digest()) == 0
    with pytest.raises(ConfigError, match="digest"):
        result.digest(-1)
    with pytest.raises(TreemineError, match="load_result"):
        replace(result, forest=None).digest()
