from dataclasses import replace
from math import comb, log2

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
    all_bits = 24 * log2(26 / 8) + 2 * log2(26 / 2)
    assert (first.text, first.support, second.text, second.support) == ("r(a,b)", 8, "r(a,b,c)", 2)
    assert (first.covers, second.covers) == (24 / 26, 2 / 26)
    assert first.saves == pytest.approx(16 * log2(26 / 8) / all_bits)
    assert second.saves == pytest.approx((2 * log2(26 / 2) - log2(comb(8, 2))) / all_bits)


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
        "  1        8     3  56.4%   92.3%  r(a, b)",
        "  2        2     4   5.4%    7.7%  r(a, b, c)",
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
