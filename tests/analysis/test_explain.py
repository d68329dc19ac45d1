import json
import random
import shlex

import pytest

import treemine
from treemine import ConfigError, Forest, Kind, command
from treemine.testing import check_analysis
from treemine_plugins.analyses._description import search

HOSTILE = "<script>window.ran = 1</script>\x1b[31m{{ 7 * 7 }}"


def explained(forest, kind, rows=10, **keys):
    return treemine.explain(forest, rows, kind=kind.edges, ordered=kind.ordered, **keys)


def planted_forest(plant, sizes=(6, 8, 9, 11), share=0.04):
    patterns = [plant.pattern(size) for size in sizes]
    return patterns, plant.forest(300, [(pattern, share) for pattern in patterns])


@pytest.fixture
def orders(tmp_path):
    folder = tmp_path / "orders"
    folder.mkdir()
    for number in range(24):
        pay = {"card": {"issuer": "acme", "expiry": number}} if number % 3 else {"cash": True}
        order = {"id": f"secret-{number}", "to": {"city": "Oslo", "street": number}, **pay}
        (folder / f"{number:02}.json").write_text(json.dumps(order, indent=1))
    return folder


def test_the_contract():
    check_analysis("explain", rows=3)


@pytest.mark.parametrize("kind", Kind, ids=str)
def test_planted_patterns_are_found_with_no_minsup(planter, kind):
    patterns, forest = planted_forest(planter(0, kind, skips=0.1))
    rows = explained(forest, kind, 6)
    for pattern in patterns:  # a row has most of it, and is in most of its twelve places
        home = Forest.parse(pattern.text)
        parts = [row for row in rows if treemine.count(home, row.pattern)]
        assert any(row.size >= 0.6 * len(pattern) and row.support >= 8 for row in parts), pattern


@pytest.mark.parametrize("support", ["trees", "root"])
@pytest.mark.parametrize("kind", Kind, ids=str)
def test_every_figure_is_exact(planter, kind, support):
    _, forest = planted_forest(planter(1, kind, labels=8), share=0.2)
    rows = explained(forest, kind, 4, support=support)
    assert len({row.text for row in rows}) == len(rows) > 0
    for row in rows:
        assert (row.kind, row.size) == (kind, len(row.pattern))
        assert row.support == treemine.count(forest, row.pattern, support=support) > 1
        assert row.covers > 0
    assert sum(row.covers for row in rows) <= 1


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_no_rows(planter, seed):
    explanation = treemine.explain(planter(seed).forest(300))
    assert len(explanation) == 0
    assert "Nothing recurs" in repr(explanation)
    assert "support" in explanation.to_pandas()


@pytest.mark.parametrize("trees", ["a", "a(b(c),d)", "a(" * 3000 + "a" + ")" * 3000])
def test_odd_forests(trees):
    forest = Forest.parse(trees)
    for row in treemine.explain(forest):
        assert row.support == treemine.count(forest, row.pattern) > 1


def test_an_embedded_row_only_where_wrappers_vary():
    def data(wrappers):
        choose = random.Random(0).choice
        tree = "page({}(cart(item,total)),{}(login(name,password)))"
        return Forest.parse([tree.format(choose(wrappers), choose(wrappers)) for _ in range(60)])

    varied = treemine.explain(data([f"w{number}" for number in range(40)]))[0]
    assert (varied.text, varied.kind) == (
        "page(cart(item,total),login(name,password))",
        Kind.EMBEDDED,
    )
    assert {row.kind for row in treemine.explain(data(["div"]))} == {Kind.INDUCED}


def test_one_copy_of_a_large_record_is_no_row():
    large = f"r({','.join(f'f{number}(g{number})' for number in range(100))})"
    rows = treemine.explain(Forest.parse([large] * 2 + ["r(a,b(c))"] * 30))
    assert [row.text for row in rows] == ["r(a,b(c))"]


def test_a_single_document_counts_nodes():
    forest = Forest.parse(f"shop({','.join(['item(name,price)'] * 30 + ['item(name)'] * 3)})")
    explanation = treemine.explain(forest)
    assert (explanation.support, explanation[0].support) == ("root", 30)
    assert "In 30 of 33 item nodes" in repr(explanation)


def test_a_recurring_part_is_spelt_out_once():
    user = dict.fromkeys(["id", "login", "mail", "avatar", "url", "admin", "since"], 1)
    (row,) = treemine.explain([{"owner": user, "sender": user}] * 20)
    assert row.wording.count("avatar") == 1
    assert "sender(like owner)" in row.wording
    assert row.text.count("avatar") == 2


def test_folding_never_hides_a_value():
    kinds = [{f"field{n}": f"{name}-{n}" for n in range(9)} for name in ("red", "green", "blue")]
    rows = treemine.explain(kinds * 30, values=True)
    for name in ("red", "green", "blue"):
        assert any(f"field8={name}-8" in row.wording for row in rows)


def test_trees_with_nothing_in_common_are_counted_by_matches():
    trees = [f"t{n}({','.join([f'a{n}(b{n},c{n})'] * 30)})" for n in range(10)]
    explanation = treemine.explain(Forest.parse(trees), 1)
    assert (explanation.support, explanation[0].support) == ("root", 30)
    assert not treemine.explain(Forest.parse(trees), support="trees")


def test_the_steps_are_limited_and_the_figures_still_exact(planter, monkeypatch):
    _, forest = planted_forest(planter(0, Kind.INDUCED))
    proposals = []
    propose = search.Search._proposal
    monkeypatch.setattr(search.Search, "_proposal", lambda *a: proposals.append(1) or propose(*a))
    rows = list(treemine.explain(forest))
    unlimited = len(proposals)
    assert list(treemine.explain(forest)) == rows
    proposals.clear()
    monkeypatch.setattr(search, "_STEPS", 0)
    monkeypatch.setattr(search, "_STEPS_A_NODE", 20)
    rows = treemine.explain(forest)
    assert 0 < len(proposals) < unlimited
    assert all(row.support == treemine.count(forest, row.pattern, support="trees") for row in rows)


def test_the_group_of_a_clade_is_counted_apart_from_its_branching(tmp_path):
    others = random.Random(0)
    lines = []
    for apes in ["((Human,Chimp),Gorilla)"] * 30 + ["((Human,Gorilla),Chimp)"] * 2:
        clades = [apes, *(f"s{number}" for number in range(12))]
        while len(clades) > 1:
            others.shuffle(clades)
            clades.append(f"({clades.pop()}:0.1,{clades.pop()}:0.2)95")
        lines.append(f"{clades[0]};\n")
    (path := tmp_path / "genes.nwk").write_text("".join(lines))
    explanation = treemine.explain(path)
    assert explanation[0].wording == "(Gorilla, (Chimp, Human))"
    assert "In 30 of 32 gene trees; in 32 these form a group" in repr(explanation)


def test_rows_quote_their_files_and_broken_ones_are_counted(orders):
    (orders / "broken.json").write_text("{")
    explanation = treemine.explain(orders)
    row = explanation[0]
    assert len(explanation.forest.roots) == 24
    assert (row.line, '"city": "Oslo"' in row.example) == (1, True)
    assert row.file.startswith(str(orders))
    assert "Skipped 1 broken file." in repr(explanation)
    with pytest.raises(treemine.InputError, match="broken"):
        treemine.explain(orders, skip_invalid=False)


def test_the_users_keys_win(orders):
    assert "Oslo" in treemine.explain(orders)[0].text
    assert "Oslo" not in treemine.explain(orders, values=False)[0].text
    with pytest.raises(ConfigError, match="rows"):
        treemine.explain("absent", rows=0)
    with pytest.raises(ConfigError, match="forest"):
        treemine.explain(Forest.parse("a(b)"), values=True)


def test_without_examples_no_source_text_is_saved(orders, tmp_path):
    for examples in (True, False):
        treemine.explain(orders, examples=examples).save(folder := tmp_path / str(examples))
        for name in ("explain.json", "report.html"):
            assert ("secret-" in (folder / name).read_text()) == examples


@pytest.mark.slow
def test_the_command_prints_keys_that_repeat_it(orders, tmp_path, capfd):
    def run(name, *keys):
        assert command.run(["explain", str(orders), *keys, f"hydra.run.dir={tmp_path / name}"]) == 0
        return json.loads((tmp_path / name / "explain.json").read_text())

    first, printed = run("first"), "".join(capfd.readouterr())
    assert printed.count("keep_values") == 1
    assert "of 24 records" in printed
    keys = next(line for line in printed.splitlines() if line.startswith("Keys")).partition(": ")[2]
    assert run("again", "dataset.shape=none", *shlex.split(keys))["rows"] == first["rows"]
    assert (first["format_version"], first["support"]) == (1, "trees")


def test_users_text_stays_text(tmp_path, page):
    (path := tmp_path / "<b>.jsonl").write_text(f"{json.dumps({HOSTILE: {'a': 1, 'b': 2}})}\n" * 20)
    explanation = treemine.explain(path)
    assert "\x1b" not in repr(explanation)
    explanation.save(tmp_path / "out")
    page.goto((tmp_path / "out/report.html").as_uri())
    assert page.evaluate("window.ran") is None
    assert "<script>window.ran" in page.locator(".card pre").first.inner_text()
    assert "{{ 7 * 7 }}" in page.locator("figure mark").first.inner_text()
    assert page.locator("figure").count() == 3


def test_asking_for_embedded_rows_finds_patterns_that_need_no_wrapper():
    forest = treemine.Forest.parse(["order(id,card(number,expiry))"] * 30)
    [row] = treemine.explain(forest, kind="embedded")
    assert (row.size, row.support, row.kind.induced) == (5, 30, False)
