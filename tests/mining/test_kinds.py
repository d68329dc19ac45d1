"""Induced and ordered patterns: `direct`, `count` and `locate` against the definitions.

TREEMINE_CASES sets how many random forests each kind is checked on.
"""

import os
import signal
from random import Random

import pytest

import treemine
from treemine import Forest, Kind, Pattern
from treemine._matching.matcher import Matcher
from treemine.testing import brute_force, check, random_forest, random_records
from treemine.testing._forests import smaller, texts
from treemine_experiments.benchmarks import families
from treemine_plugins.miners import direct

CASES = int(os.environ.get("TREEMINE_CASES", "200"))
NEW_KINDS = [kind for kind in Kind if kind is not Kind.EMBEDDED]


def asking(kind):
    return {"kind": kind.edges, "ordered": kind.ordered}


def rows(trees, minsup, kind, **settings):
    found = treemine.mine(Forest.parse(trees), minsup, **asking(kind), **settings)
    return [(row.text, row.support, row.maximal) for row in found]


def dependency_lists(rng):
    """Short lists from one pool of entries, which have optional fields and share some values."""
    fields = ["g", "g(x)", "g(y)", "v", "v(x)", "s", "s"]
    pool = [f"d({','.join(rng.sample(fields, rng.randint(1, 2)))})" for _ in range(5)]
    shared = rng.choices(pool, k=rng.randint(1, 2))
    lists = [shared + rng.choices(pool, k=rng.randint(0, 3)) for _ in range(rng.randint(2, 4))]
    return Forest.parse(f"r({','.join(rng.sample(own, len(own)))})" for own in lists)


@pytest.mark.parametrize("kind", NEW_KINDS)
@pytest.mark.parametrize(("threads", "task_size", "largest"), [(1, 500_000, 8), (2, 0, 7)])
def test_against_brute_force(kind, threads, task_size, largest):
    settings = {"threads": threads, "options": {"direct": {"task_size": task_size}}, **asking(kind)}
    check("direct", cases=CASES // 2, seed=threads, largest=largest, **settings)


@pytest.mark.parametrize("kind", NEW_KINDS)
@pytest.mark.parametrize("effort", [300, 1_000_000])
def test_intersections_against_brute_force(kind, effort, monkeypatch):
    """They are tried at every visit. With little effort, many attempts give up halfway."""
    monkeypatch.setattr(direct, "_TUNING", {"patience": 0, "intersection_effort": effort})
    check("direct", cases=CASES // 5, seed=effort, largest=7, **asking(kind))


@pytest.mark.parametrize("kind", Kind)
def test_like_subtrees_in_one_tree_against_brute_force(kind):
    """A tree has several subtrees that nearly agree, and comes again under another root."""
    for seed in range(CASES // 2):
        rng = Random(seed)
        parents = [-1] + [rng.randint(0, at) for at in range(rng.randint(2, 4))]
        whole = Pattern(["t", *rng.choices("aabt", k=len(parents) - 1)], parents, kind).text
        like = [whole, *rng.choices([texts(less)[0] for less in smaller(Forest.parse(whole))], k=2)]
        body = ",".join(rng.sample(like, 2))
        trees = [f"{rng.choice('txyz')}({body})" for _ in range(rng.randint(1, 2))]
        forest = Forest.parse(trees + rng.sample(like, rng.choice([0, 0, 1])))
        asked = {"minsup": rng.randint(1, 2), "support": rng.choice(["root", "trees", "trees"])}
        asked |= rng.choice([{}, {"roots": ["t"]}, {"roots": ["t", "a"]}]) | asking(kind)
        assert list(treemine.mine(forest, **asked)) == brute_force(forest, **asked), texts(forest)


@pytest.mark.parametrize("kind", Kind)
def test_a_subtree_that_another_of_its_tree_contains_is_not_closed(kind):
    trees = [f"{root}(c(a,a(b)),c(a(b)))" for root in "xy"]
    assert rows(trees, 2, kind, support="trees") == [("c(a,a(b))", 2, True)]


@pytest.mark.parametrize("kind", NEW_KINDS)
def test_pruning_on_forests_too_large_for_brute_force(kind, monkeypatch):
    """Against the same search with every frequent pattern visited and judged."""
    rng = Random(str(kind))
    for _ in range(CASES // 5):
        largest = 22 if kind.induced else 13
        forest = rng.choice([random_records, dependency_lists])(rng)
        if rng.random() < 0.5 or (forest.end[forest.roots] - forest.roots).max() > largest:
            forest = random_forest(rng, largest, "abcdef"[: rng.randint(2, 6)])
        asked = {"minsup": 2, "support": rng.choice(["root", "trees"]), **asking(kind)}
        with monkeypatch.context() as patch:
            patch.setattr(direct, "_TUNING", rng.choice([{}, {"patience": 0}]))
            closed = treemine.mine(forest, **asked)
            patch.setattr(direct, "_TUNING", {"dominance": 0})
            unpruned = treemine.mine(forest, report="frequent", **asked)
        assert (closed.closed, closed.maximal) == (unpruned.closed, unpruned.maximal), texts(forest)
        assert set(closed) <= set(unpruned)


def record(fields, skipped=()):
    kept = (f"f{at}(coding(system,code),text)" for at in range(fields) if at not in skipped)
    return f"r({','.join(kept)})"


def build_file(numbers, scope=4):
    entries = (f"d(g(g{n}),a(a{n}){',v' * (n % 3 > 0)}{',s' * (n % scope == 0)})" for n in numbers)
    return f"r({','.join(entries)})"


def tangle(size):
    rng = Random(size)
    parents = [-1] + [rng.randrange(max(0, node - 20), node) for node in range(1, size)]
    return Pattern(rng.choices("abc", k=size), parents, Kind.INDUCED_ORDERED).text


STALLERS = {
    "two records": [record(60)] * 2,
    "two chains": ["a(" * 199 + "a" + ")" * 199] * 2,
    "two trees with few labels": [tangle(300)] * 2,
    "three shapes": [record(20, skipped) for skipped in [(3, 17), (5, 10), (12,)]] * 5,
    "lists that begin alike": [build_file(range(size)) for size in range(10, 40, 5)],
    "lists that lack one entry": [build_file(sorted({*range(30)} - {n}), 3) for n in (1, 4, 7)] * 2,
}


@pytest.mark.parametrize("kind", NEW_KINDS)
@pytest.mark.parametrize("name", STALLERS)
def test_a_short_answer_takes_few_steps(name, kind):
    """Each of these has over a billion frequent patterns, or a long way to its one closed one."""
    found = treemine.mine(
        Forest.parse(STALLERS[name]), 2, support="trees", seconds=20, **asking(kind)
    )
    assert 0 < len(found) < 100
    assert found.counters["frequent"] < 20 * sum(row.size for row in found)


@pytest.mark.parametrize("kind", NEW_KINDS)
@pytest.mark.parametrize("family", [families.one_more_leaf, families.one_more_leaf_of_one_label])
def test_a_tree_and_the_same_with_one_more_leaf(family, kind):
    trees = family(400, seed=0)
    found = rows(trees, 2, kind, support="trees", seconds=20)
    assert found == [(Pattern.parse(trees[0], kind).text, 2, True)]


def test_any_one_entry_can_be_split_in_two():
    entries = [f"d(g{number},v,s)" for number in range(30)]
    splits = [[*entries[:at], *entries[at + 1 :], "d(v),d(s)"] for at in range(30)]
    expected = {Pattern.parse(f"r({','.join(own)})").text for own in [*splits, [*entries, "d"]]}
    found = rows(families.split_entries(30, seed=0), 2, Kind.INDUCED, seconds=20)
    assert {text for text, _, _ in found} == expected


def test_intersections_leave_a_long_answer_as_it_is(monkeypatch):
    forest = Forest.parse(families.two_copies_of_one_label(250, seed=1))
    found = treemine.mine(forest, 2, kind="induced", threads=1)
    monkeypatch.setattr(direct, "_TUNING", {"patience": 10**15})
    plain = treemine.mine(forest, 2, kind="induced", threads=1)
    assert list(found) == list(plain)
    assert found.counters["frequent"] < plain.counters["frequent"]


@pytest.mark.parametrize("kind", NEW_KINDS)
def test_a_fixed_part_takes_one_visit(kind):
    trees = [f"page({record(30)},{own})" for own in "xy"]
    found = treemine.mine(Forest.parse(trees), 2, roots="page", **asking(kind))
    assert ([row.size for row in found], found.counters["frequent"]) == ([152], 1)
    assert rows(trees, 2, kind, roots="page", max_size=151) == []


def test_a_whole_branch_does_not_keep_the_support_of_its_first_node():
    assert rows(["a(a(a))"] * 2, 2, Kind.EMBEDDED_ORDERED) == [("a(a(a))", 2, True)]


def test_sibling_order_survives_reading(tmp_path):
    path = tmp_path / "orders.jsonl"
    path.write_text('{"z": 1, "skip": 2, "m": {"y": 1, "b": 2}, "a": 3}\n' * 2)
    for reading in [{}, {}, {"scale": 3}]:  # the second time from the cache
        forest = treemine.load_dataset("file", path=path, ignore=["skip"], **reading)
        (row,) = treemine.mine(forest, "100%", ordered=True)
        assert row.text.endswith("(z,m(y,b),a)")


def test_brute_force_tells_the_kinds_apart():
    forest = Forest.parse(["a(x(b),c,d)", "a(d,b,c)"])
    found = {kind: [row.text for row in brute_force(forest, 2, **asking(kind))] for kind in Kind}
    assert found == {
        Kind.EMBEDDED: ["a(b,c,d)"],
        Kind.INDUCED: ["a(c,d)"],
        Kind.EMBEDDED_ORDERED: ["a(b,c)", "a(d)"],
        Kind.INDUCED_ORDERED: ["a(c)", "a(d)"],
    }


def test_where_the_ordered_cmtreeminer_finds_two():
    trees = ["1(2(2,1,1(1)),2,1,1)", "1(1(2(2,1,2),1))"]
    assert rows(trees, 2, Kind.INDUCED_ORDERED, support="trees") == [("1(2(2,1),1)", 2, True)]


def test_an_induced_root_extension_reaches_past_labels_that_are_no_roots():
    trees = ["a(x(b(c)))", "a(x(b(c)))", "a(y(b(d)))", "a(z(b(d)))"]
    found = rows(trees, 2, Kind.INDUCED, roots=["a", "b"])
    assert found == [("a(x(b(c)))", 2, True), ("b(d)", 2, True)]


@pytest.mark.parametrize("kind", Kind)
def test_top_k_stays_above_a_pattern_past_the_size_limit(kind):
    trees = [f"r({','.join('a' * 1200)})"] * 2 + ["x(y)"] * 3
    assert rows(trees, None, kind, top_k=1) == [("x(y)", 3, True)]


@pytest.mark.parametrize("kind", Kind)
def test_the_matcher_counts_as_brute_force_does(kind):
    for seed in range(CASES // 10):
        rng = Random(seed)
        forest, other = random_forest(rng, 7, "abc"), random_forest(rng, 6, "abc")
        supports = {
            row.pattern: 0 for row in brute_force(other, 1, report="frequent", **asking(kind))
        } | {
            row.pattern: row.support
            for row in brute_force(forest, 1, report="frequent", **asking(kind))
        }
        matcher = Matcher(forest)
        lists = matcher.root_lists(supports)
        assert [len(roots) for roots in lists] == list(supports.values())
        for pattern, roots in list(zip(supports, lists, strict=True))[::5]:
            for root in roots.tolist():
                images = matcher.embedding(pattern, root).tolist()
                assert images[0] == root
                assert_embeds(forest, pattern, images)


def assert_embeds(forest, pattern, images):
    assert [forest.names[forest.label[image]] for image in images] == list(pattern.labels)
    for node, parent in list(enumerate(pattern.parents))[1:]:
        image, above = images[node], images[parent]
        assert above < image < forest.end[above]
        assert forest.parent[image] == above or not pattern.kind.induced
        for left in (images[at] for at in range(node) if pattern.parents[at] == parent):
            assert forest.end[left] <= image or (
                forest.end[image] <= left and not pattern.kind.ordered
            )


def test_count_and_locate_take_the_kind():
    forest = Forest.parse(["a(x(b),c)", "a(c,b)", "a(b,c)"])
    assert [treemine.count(forest, "a(b,c)", **asking(kind)) for kind in Kind] == [3, 2, 2, 1]
    found = treemine.locate(forest, Pattern.parse("a(c,b)", Kind.INDUCED_ORDERED))
    assert [place.path for place in found.embedding()] == ["/a", "/a/c", "/a/b"]


@pytest.mark.parametrize("match", [treemine.count, treemine.locate])
def test_ctrl_c_stops_a_hard_match(match):
    """Forty labels have only 39 disjoint paths, which takes the packer 2^40 steps to see.

    Python runs a handler only when the kernel looks for signals, and once for all that are waiting.
    So a handler that runs five times shows that the kernel keeps looking, however slow the machine.
    """
    labels = [f"x{number}" for number in range(40)]
    path = "(".join(labels) + ")" * 39
    forest = Forest.parse(f"r({','.join([path] * 39)})")
    looks = []

    def interrupt_at_the_fifth(*_):
        looks.append(True)
        if len(looks) == 5:
            raise KeyboardInterrupt

    handler = signal.signal(signal.SIGVTALRM, interrupt_at_the_fifth)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            match(forest, f"r({','.join(labels)})")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)


@pytest.mark.slow
def test_every_known_answer(shared):
    tables = sorted((shared / "expected/kinds").glob("*.tsv"))
    assert tables
    for table in tables:
        name, _, question = table.stem.partition(".")
        suffix, minsup, edges, *ordered, support = question.split("-")
        forest = treemine.load(shared / f"data/{name}.{suffix}.gz")
        found = treemine.mine(
            forest, int(minsup), kind=edges, ordered=bool(ordered), support=support
        )
        lines = [f"{row.support}\t{str(row.maximal).lower()}\t{row.text}" for row in found]
        assert lines == table.read_text(encoding="utf-8").splitlines()[1:], table.name
