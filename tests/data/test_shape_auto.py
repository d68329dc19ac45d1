"""`shape=auto` reshapes what clearly gains by it, and nothing else."""

import json
import shlex
from random import Random

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

import treemine
from treemine import load
from treemine._data.shaping import as_keys

WORDS = ["build", "test", "lint", "deploy", "docs", "release", "scan", "publish"]


def expression(rng, depth=0):
    place = {"from": rng.randrange(999), "loc": {"line": rng.randrange(99), "column": 0}}
    if depth > 3 or (depth and rng.random() < 0.3):
        return {"sort": "Name", "id": rng.choice("xyz"), **place}
    parts = [expression(rng, depth + 1) for _ in range(2)]
    if rng.random() < 0.5:
        return {"sort": "Call", "callee": parts[0], "arguments": parts[1:], **place}
    return {"sort": "Sum", "left": parts[0], "right": parts[1], **place}


def folder(rng, depth=0):
    children = [folder(rng, depth + 1) for _ in range(rng.randint(1, 2) if depth < 3 else 0)]
    return {"name": rng.choice(WORDS), "children": children}


def thread(rng, depth=0):
    replies = [thread(rng, depth + 1) for _ in range(2 if depth < 3 else 0)]
    return {"author": rng.choice("xyz"), "text": f"said {rng.random()}", "replies": replies}


def manifest(rng):
    name = {"name": f"pod-{rng.randrange(10**6)}", "created": "2024-01-02T03:04:05Z"}
    return {"kind": rng.choice(["Pod", "Job"]), "metadata": name, "spec": {"replicas": 2}}


def order(rng):
    place = {"street": "High Street", "city": "Oslo"}
    return {"billing": place, "shipping": place, "items": [{"sku": 1, "count": 2}] * 12}


def workflow(rng):
    return {
        "jobs": {name: {"runs-on": "x", "steps": [{"run": 1}]} for name in rng.sample(WORDS, 2)}
    }


def point(rng):
    return {"type": "Feature", "properties": {"type": "quake"}, "geometry": {"type": "Point"}}


def employee(rng, depth=0):
    staff = [employee(rng, depth + 1) for _ in range(2 if depth < 3 else 0)]
    return {"name": "".join(rng.sample("ghijklmn", 6)), "title": rng.choice(WORDS), "staff": staff}


def operator(rng, depth=0):
    inputs = [operator(rng, depth + 1) for _ in range(rng.randint(1, 2) if depth < 3 else 0)]
    details = {"details": {"table": "t"}, "output": {"columns": "c"}}
    return {"name": rng.choice(["JOIN", "SCAN", "SORT"]), "inputs": inputs, **details}


def pipeline(rng):
    fields = ["stage", "image", "only", "needs", "cache", "tags"]
    names = [f"{rng.choice(WORDS)}-{rng.choice(WORDS)}" for _ in range(3)]
    jobs = {name: dict.fromkeys(["script", *rng.sample(fields, 2)], "x") for name in names}
    return {"stages": WORDS[:3], **jobs}


def task(rng):
    module = f"{rng.choice(WORDS)}_{rng.choice(WORDS)}"
    return {"name": "x", module: dict.fromkeys(["state", *rng.sample("abcdefghijkl", 2)], 1)}


def listing(rng):
    return {"kind": "List", "items": [manifest(rng) | dict.fromkeys("abcdefghijklmnop", 1)] * 3}


CASES = {
    "operators among their details": (operator, 10, {"label_by": ["name"]}),
    "jobs beside reserved keys": (pipeline, 12, {"data_keys": ["record", "!record/stages"]}),
    "titles before names": (employee, 5, {"label_by": ["title"]}),
    "keys that tell the kind": (task, 30, {}),
    "short lists of large records": (listing, 15, {"split_at": ["/record/items"]}),
    "a few names as keys": (
        lambda rng: {"users": {name: {"age": 1, "role": "x"} for name in ("ann", "bob", "cy")}},
        1,
        {"data_keys": ["users"], "split_at": ["/record/users/*"]},
    ),
    "syntax trees": (expression, 30, {"label_by": ["sort"], "drop": ["from", "loc"]}),
    "hierarchies": (folder, 30, {"label_by": ["name"]}),
    "job names": (workflow, 30, {"data_keys": ["jobs"]}),
    "ids as keys": (
        lambda rng: {"v": 1, "users": {f"u{n}": manifest(rng) for n in range(30)}},
        1,
        {"data_keys": ["users"], "split_at": ["/record/users/*"]},
    ),
    "pages of results": (
        lambda rng: {"data": {"rows": [manifest(rng) for _ in range(25)]}, "next": 1},
        12,
        {"split_at": ["/record/data/rows"]},
    ),
    "typed, but not nested": (
        lambda rng: {"type": "Collection", "features": [point(rng) for _ in range(30)]},
        1,
        {"split_at": ["/record/features"]},
    ),
    "manifests": (manifest, 30, {}),
    "orders": (order, 30, {}),
    "comments": (thread, 30, {}),
}


@pytest.mark.parametrize("name", CASES)
def test_what_is_chosen(name, save, caplog):
    make, count, expected = CASES[name]
    rng = Random(name)
    path = save("a.jsonl", "\n".join(json.dumps(make(rng)) for _ in range(count)))
    forest = load(path, shape="auto")
    assert forest.chosen == expected
    assert as_keys(expected) in caplog.text
    assert load(path, **forest.read_with).sha256 == forest.sha256
    assert (load(path, shape="none").sha256 == forest.sha256) == (not expected)


@pytest.mark.parametrize(("make", "hints"), [(folder, 1), (workflow, 1), (manifest, 0), (order, 0)])
def test_a_plain_load_hints_at_a_clear_gain(make, hints, caplog):
    rng = Random(0)
    data = [make(rng) for _ in range(30)]
    load(data)
    load(data, shape="none")
    assert caplog.text.count("dataset.shape=auto") == hints


def test_the_users_keys_win():
    data = [expression(Random(seed)) for seed in range(20)]
    assert load(data, shape="auto", drop=None).chosen == {"label_by": ["sort"]}
    assert load(data, shape="auto", label_by=[]).chosen == {}
    assert load(data, label_by="auto").chosen == {"label_by": ["sort"]}


def test_entries_that_stand_for_keys(read):
    text = '<doc><field name="title">t</field><field name="year">1</field></doc>' * 5
    assert read("a.xml", text, shape="auto") == ["doc(title,year)"] * 5


def test_one_wide_plan_is_named_too():
    plan = {"op": "Sum", "inputs": [{"op": "Append", "inputs": [{"op": "Scan"}] * 18}]}
    assert load(plan, shape="auto").chosen == {"label_by": ["op"]}


def test_a_second_attribute_names_what_the_first_leaves(read):
    sizes = '<property name="width"/><property name="height"/>'
    text = f'<object class="Label">{sizes}</object>'
    for name in ("Box", "Box", "Frame", "Box", "Frame"):
        text = f'<object class="{name}">{sizes}<child>{text}</child></object>'
    (tree,) = read("a.xml", text, shape="auto")
    assert tree.startswith("Frame(")
    assert "Label(height,width)" in tree or "Label(width,height)" in tree


def test_the_values_worth_keeping_are_terms():
    rng = Random(0)
    forest = load([manifest(rng) for _ in range(30)], keep_values="auto")
    assert forest.chosen == {"keep_values": ["kind"]}
    assert {forest.names[label] for label in forest.label[forest.is_value]} == {"Pod", "Job"}


def test_the_printed_keys_are_read_back_as_they_were():
    labels = ["Node Type", "a,b", "é", 'say "x"', "it's", "12", "null", "@k", r"a\/b", "end\\", "*"]
    (word,) = shlex.split(as_keys({"drop": labels}))
    assert OverridesParser.create().parse_overrides([word])[0].value() == labels


@pytest.mark.parametrize(
    ("file", "pattern", "least"),
    [
        ("corpus/query-plans.tar.gz", "'Hash Join'('Seq Scan',Hash)", 8),
        ("corpus/workflows.tar.gz", "jobs(*(runs-on,steps))", 150),
    ],
)
def test_real_data_is_reshaped(shared, file, pattern, least):
    assert treemine.count(load(shared / file, shape="auto"), pattern) >= least


@pytest.mark.parametrize(
    "file", ["data/fhir-encounter.ndjson.gz", "data/dblp-latin1.xml", "corpus/webhooks.jsonl.gz"]
)
def test_real_records_keep_their_field_names(shared, file, caplog):
    assert load(shared / file, shape="auto").sha256 == load(shared / file).sha256
    assert "Try dataset.shape=auto" not in caplog.text


def test_code_keeps_all_its_values_and_a_placeholder_is_none(read):
    assert read("a.py", "def f(): return x", keep_values="auto") == read(
        "a.py", "def f(): return x", values=True
    )
    people = [{"sex": sex, "note": "x"} for sex in "MFMFMF"]
    assert load(people, keep_values="auto").chosen == {"keep_values": ["sex"]}


def test_the_hint_sees_syntax_trees_through_their_positions(caplog):
    text = json.dumps([expression(Random(seed)) for seed in range(20)])
    load(json.loads(text.replace('"sort"', '"type"')))
    assert "by a field such as 'type'" in caplog.text


def test_numbered_fields_that_recur_are_no_data_keys():
    records = [{f"k{key}": key for key in range(20) if (key + n) % 3} for n in range(30)]
    assert load(records, shape="auto").chosen == {}
