import json
import random
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import fisher_exact, rankdata

import treemine
from treemine import ConfigError, Forest, InputError, Kind
from treemine.testing import check_analysis
from treemine_plugins.analyses._differences.exact import rank_test


def trees(**counts):
    """`trees(a=2)` is a forest of two trees `r(a)`. An underscore stands for a comma."""
    texts = (f"r({text.replace('_', ',')})" for text, n in counts.items() for _ in range(n))
    return Forest.parse(texts)


def significant(found):
    return [row for row in found if row.significant]


def folder(path, documents):
    """A folder with a JSON Lines file for each list of records."""
    path.mkdir()
    for name, records in documents.items():
        (path / f"{name}.jsonl").write_text("".join(f"{json.dumps(one)}\n" for one in records))
    return path


def test_both_directions_and_the_largest_change_first():
    pick = random.Random(0).random

    def side(appears, vanishes, drifts, rare):
        def tree(number):
            parts = ["new"] * (pick() < appears) + ["old(deep(er),too)"] * (pick() < vanishes)
            parts += ["common(slow)" if pick() < drifts else "common"]
            return f"r({','.join(parts + [rare] * (number % 100 == 0))})"

        return Forest.parse(map(tree, range(2000)))

    here, there = side(0.4, 0, 0.5, "rare(slow)"), side(0, 0.6, 0.3, "rare")
    rows = significant(treemine.compare(here, there))
    assert [(row.text, row.direction) for row in rows] == [
        ("rare(slow)", "appeared"),
        ("r(old)", "went missing"),
        ("r(new)", "appeared"),
        ("common(slow)", "more common"),
    ]
    for row in rows:
        assert [row.here, row.there] == [treemine.count(one, row.pattern) for one in (here, there)]
    assert rows[0].sentence == (
        "Appeared: `rare` has `slow` in 20 of 20 cases here (100%) and 0 of 20 there (0%)."
    )
    mirrored = significant(treemine.compare(there, here))
    assert [(row.text, -row.change, row.p) for row in mirrored] == [
        (row.text, row.change, row.p) for row in rows
    ]


def test_what_comes_with_a_change_is_no_row_of_its_own():
    (row,) = significant(treemine.compare(trees(a_b_c=50, a=50), trees(a_b_c=100)))
    assert (row.text, row.size) == ("r(b)", 2)
    assert row.followers == (
        "Less common: `r` has `c` in 50 of 100 cases here (50%) and 100 of 100 there (100%).",
    )


@pytest.mark.parametrize(
    ("here", "there", "keys", "texts"),
    [
        (["r(a,a,a)"], ["r(a)"], {}, {"r(a,a)"}),
        (["r(a,b)", "r(c)"], ["r(a)", "r(b,c)"], {}, {"r(a,b)", "r(b,c)"}),
        (["r(a,b)"], ["r(b,a)"], {"ordered": True}, {"r(a,b)", "r(b,a)"}),
        (["r(a,b)"], ["r(b,a)"], {}, set()),
        (["r(a(x(y)),b(x))"], ["r(a(x),b(x(y)))"], {}, {"a(x(y))", "b(x(y))"}),
        (["a(x)"], ["b(x)"], {}, {"a", "b"}),
    ],
)
def test_changes_that_no_parent_and_child_show(here, there, keys, texts):
    found = treemine.compare(Forest.parse(here * 40), Forest.parse(there * 40), **keys)
    assert {row.text for row in significant(found)} == texts


def test_a_common_path_may_start_with_a_rare_edge():
    here = Forest.parse(["r(a(b(c,c,c,c)))", "r"])
    assert not significant(treemine.compare(here, Forest.parse(["r"] * 2)))


def test_an_embedded_change_is_seen_through_wrappers():
    here, there = (Forest.parse(f"r(w{n}({leaf}))" for n in range(40)) for leaf in "xy")
    assert not significant(treemine.compare(here, there))
    row = treemine.compare(here, there, kind="embedded")[0]
    assert row.significant
    assert (row.pattern.labels[0], row.kind) == ("r", Kind.EMBEDDED)


def test_values_of_any_type_count_whichever_side_has_them_but_times_do_not():
    def records(day, status, every):
        return [
            {"at": f"2030-01-0{day}", "status": status if n % every else 200} for n in range(60)
        ]

    quiet, failing = records(1, 200, 1), records(2, 503, 3)
    for sides in ((quiet, failing), (failing, quiet)):
        rows = significant(treemine.compare(*sides))
        assert [row.text for row in rows] == ["status(503)"]


def test_a_flag_that_a_reading_of_one_side_would_drop_is_compared():
    def plans(parallel):
        def step(name, cost, *below):
            return {"type": name, "cost": cost, "parallel": parallel, "steps": list(below)}

        return [
            step("Join", n, step("Scan", n), step("Sort", n, step("Scan", 1))) for n in range(40)
        ]

    assert "parallel" not in treemine.load(plans(False), shape="auto").names
    assert "parallel" in treemine.compare(plans(False), plans(True))[0].pattern.labels


def test_no_difference_says_what_could_have_been_seen():
    found = treemine.compare(trees(a=50, b=50), trees(a=50, b=50))
    assert "none differs significantly" in found.text(200)
    assert "in 8.0% of the trees here and in none there" in found.sensitivity
    assert significant(treemine.compare(trees(a=42, a_x=8, b=50), trees(a=50, b=50)))
    assert not significant(treemine.compare(trees(a=44, a_x=6, b=50), trees(a=50, b=50)))


def test_the_rank_test_is_that_of_all_dealings():
    shares = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.6, 0.7, 1])  # nine ranks need no rounding
    ranks, is_here = rankdata(shares), np.array([0, 0, 1, 0, 0, 1, 0, 1, 1], bool)
    sums = [sum(four) for four in combinations(ranks, 4)]
    assert rank_test(shares, is_here) == pytest.approx(np.mean(sums >= ranks[is_here].sum()))
    fisher = fisher_exact([[3, 1], [1, 4]], alternative="greater").pvalue
    assert rank_test((shares >= 0.5) * 1.0, is_here) == pytest.approx(fisher)


def test_many_matches_in_one_tree_are_one_piece_of_evidence():
    def side(slow):
        calls = [",".join(["call(slow)" if n < slow else "call"] * 200) for n in range(10)]
        return Forest.parse(f"r({one})" for one in calls)

    (row, *_) = treemine.compare(side(3), side(0))
    assert (row.here, row.there, row.significant) == (600, 0, False)


def articles(seed, count, length, name):
    """Documents whose records share a subject, and a leaning that differs between documents."""
    draw = random.Random(seed)
    return {
        f"{name}{number}": [
            {"subject": subject, **{f"f{k}": 1 for k in range(6) if draw.random() < leaning[k]}}
            for _ in range(length)
        ]
        for number in range(count)
        for subject in [f"s{draw.randrange(12)}"]
        for leaning in [[draw.betavariate(0.5, 1 + k) for k in range(6)]]
    }


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [(6, 20, 24, 20), (16, 3, 16, 40)], ids=str)
def test_samples_of_the_same_documents_do_not_differ(tmp_path, sizes):
    alarms = np.zeros(3, int)
    for seed in range(10):
        here = folder(tmp_path / f"a{seed}", articles(seed, *sizes[:2], "a"))
        there = folder(tmp_path / f"b{seed}", articles(-1 - seed, *sizes[2:], "b"))
        sides = [treemine.load(one, values=True) for one in (here, there)]
        found = (
            treemine.compare(*sides),
            treemine.contrast(*sides, "10%", kind="induced"),
            treemine.compare(*sides, unit="tree"),
        )
        alarms += [bool(significant(one)) for one in found]
    assert max(alarms[:2]) <= 1
    assert alarms[2] >= 5


@pytest.mark.parametrize("analysis", [treemine.compare, treemine.contrast])
def test_too_few_documents_are_said_to_be(tmp_path, analysis):
    here = folder(tmp_path / "a", {n: [{"a": 1, "b": 1}] * 30 for n in "xy"})
    there = folder(tmp_path / "b", {n: [{"a": 1}] * 30 for n in "xy"})
    sides = treemine.load(here), treemine.load(there)
    keys = {"minsup": "50%"} if analysis is treemine.contrast else {}
    found = analysis(*sides, **keys)
    assert (found.unit, significant(found)) == ("file", [])
    assert "too few files" in found.text(1000).replace("\n", " ")
    assert significant(analysis(*sides, unit="tree", **keys))


def test_a_field_can_be_the_unit():
    here, there = (
        [{"user": f"{name}{n % 3}", name: 1} for n in range(90)] for name in ("new", "old")
    )
    found = treemine.compare(here, there, unit="user")
    assert (found.unit, found.units_here, significant(found)) == ("user value", 3, [])
    with pytest.raises(ConfigError, match="'usr' is none of these"):
        treemine.compare(here, there, unit="usr")


def test_one_file_of_records_is_like_a_folder_of_them(tmp_path):
    here = folder(tmp_path / "a", {n: [{"a": 1, "b": 1}] for n in range(30)})
    there = folder(tmp_path / "b", {"all": [{"a": 1}] * 30})
    found = treemine.compare(here, there)
    assert (found.units_here, found.units_there) == (30, 30)
    (row,) = significant(found)
    assert (row.text, row.example, row.line) == ("record(b)", '{"a": 1, "b": 1}', 1)
    assert (row.example_here, row.example_there) == (row.example, "")


@pytest.mark.parametrize("analysis", [treemine.compare, treemine.contrast])
def test_many_documents_against_one_count_the_same_things(tmp_path, analysis):
    (tmp_path / "many").mkdir()
    for path in [tmp_path / "one.xml", *(tmp_path / f"many/{n}.xml" for n in range(30))]:
        path.write_text(f"<shop>{'<order><card/></order><order><cash/></order>' * 15}</shop>")
    many, one = treemine.load(tmp_path / "many"), treemine.load(tmp_path / "one.xml")
    keys = {"minsup": "20%"} if analysis is treemine.contrast else {}
    found = analysis(many, one, **keys)
    assert (found.trees_here, found.trees_there, len(found)) == (900, 30, 0)
    assert not significant(analysis(one, many, **keys))
    assert analysis(one, Forest.parse(["order(card)"] * 9), **keys).trees_there == 9
    with pytest.raises(InputError, match="split_at"):
        analysis(one, Forest.parse(["x(y)"] * 9), **keys)


@pytest.mark.parametrize("analysis", [treemine.compare, treemine.contrast])
def test_copies_are_no_evidence(analysis):
    plain, scaled = (treemine.load([{"a": 1}] * 9, scale=scale) for scale in (1, 20))
    for sides in ((plain, scaled), (scaled, plain)):
        with pytest.raises(ConfigError, match="scale=20 copies records"):
            analysis(*sides, *[2] * (analysis is treemine.contrast))


def test_two_versions_are_compared_in_pairs(tmp_path):
    old = articles(0, 25, 30, "file")
    new = {name: [*records[1:], records[0] | {"f0": 1, "f1": 1}] for name, records in old.items()}
    found = treemine.compare(folder(tmp_path / "new", new), folder(tmp_path / "old", old))
    assert found.pairs == 25
    assert "record(f1)" in [row.text for row in significant(found)]
    renamed = folder(tmp_path / "other", {f"x{name}": one for name, one in new.items()})
    assert not significant(treemine.compare(renamed, tmp_path / "old"))


@pytest.mark.slow
def test_versions_that_only_grew_do_not_differ(tmp_path):
    alarms = 0
    for seed in range(10):
        new = articles(seed, 40, 24, "file")
        old = {name: records[:20] for name, records in new.items()}
        sides = folder(tmp_path / f"new{seed}", new), folder(tmp_path / f"old{seed}", old)
        alarms += bool(significant(treemine.compare(*sides)))
    assert alarms <= 1


def test_a_slow_call_names_its_callee_and_outranks_jitter(tmp_path):
    def day(name, wait, query):
        lines = ["trace_id,span_id,parent_id,service,operation,duration_ms"]
        for n in range(60):
            own = wait if n % 2 else 0.5
            lines += [f"{n},1,,web,page,{own + query + 1}", f"{n},2,1,web,send,{own + 0.5}"]
            lines += [f"{n},3,2,mail,send,0.5", f"{n},4,1,db,query,{query}"]
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    first, second = significant(treemine.compare(day("a.csv", 50, 1.1), day("b.csv", 0.5, 0.9)))
    assert {*first.pattern.labels} == {"web: send", "own time > 10 ms", "mail: send"}
    assert (first.here, first.of_here, second.pattern.labels[0]) == (30, 60, "db: query")


def test_it_keeps_the_contract_of_an_analysis():
    check_analysis("compare", cases=2, there=Forest.parse(["x(y)"] * 40))


@pytest.mark.slow
def test_the_page_has_a_bar_for_each_side_and_keeps_text_as_text(page, tmp_path):
    hostile = "<img src=x onerror=alert(1)>"
    here = folder(tmp_path / "a", {"day": [{"a": hostile}] * 30 + [{"a": "ok"}] * 10})
    there = folder(tmp_path / "b", {"day": [{"a": hostile}] * 4 + [{"a": "ok"}] * 36})
    treemine.compare(here, there).save(tmp_path / "out")
    page.goto((tmp_path / "out/report.html").as_uri())
    card = page.locator(".card").first
    assert hostile in card.locator("h3").inner_text()
    assert [bar.get_attribute("title") for bar in card.locator(".bar").all()] == ["75.0%", "10.0%"]
    assert (card.locator("figure").count(), page.locator(".findings img").count()) == (2, 0)
    saved = json.loads((tmp_path / "out/compare.json").read_text())
    assert (saved["format_version"], saved["unit"], saved["rows"][0]["here"]) == (1, "record", 30)


def genre(shared, name):
    return treemine.load(shared / f"data/gum-{name}.conllu.gz", label="xpos", values=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["news", "voyage"])
def test_random_sets_of_articles_do_not_differ(shared, name):
    forest, alarms = genre(shared, name), np.zeros(2, int)
    documents, names = forest.documents(np.arange(len(forest)))
    for seed in range(20):
        drawn = np.random.RandomState(seed).permutation(len(names)) % 2 == 0
        halves = [forest.derive(np.flatnonzero(drawn[documents] == side)) for side in (0, 1)]
        found = treemine.compare(*halves, rows=1), treemine.contrast(*halves, "5%", kind="induced")
        alarms += [bool(significant(one)) for one in found]
    assert max(alarms) <= 2


@pytest.mark.slow
def test_news_is_in_the_past_tense(shared):
    sides = genre(shared, "news"), genre(shared, "voyage")
    for found in (treemine.compare(*sides), treemine.contrast(*sides, "5%", kind="induced")):
        assert found.unit == "document"
        assert any("VBD" in row.pattern.labels for row in significant(found))


def test_a_file_that_is_left_out_chooses_no_option_for_the_other_side(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.xml").write_text("<order><item/></order>")
    (tmp_path / "index.tsv").write_text("1\ta.xml" + "\tx" * 8)  # like a line of CoNLL-U
    assert treemine.load(tmp_path, shape="auto").chosen == {}
    assert not treemine.compare(tmp_path, tmp_path)
