"""Association rules, against their definition in docs/rules.md."""

import json
import random
from functools import cache
from itertools import combinations, permutations

import pytest

import treemine
import treemine.command
from treemine import ConfigError, Forest, Kind, Pattern


def above(tree, node):
    return [] if (up := tree.parents[node]) < 0 else [up, *above(tree, up)]


def restricted(tree, nodes):
    """The pattern of some nodes, or None if they are no pattern of the tree's kind."""
    nodes = sorted(nodes)
    ups = [next((up for up in above(tree, node) if up in nodes), None) for node in nodes[1:]]
    if None in ups or (tree.kind.induced and ups != [tree.parents[node] for node in nodes[1:]]):
        return None
    return Pattern([tree.labels[node] for node in nodes], [-1, *map(nodes.index, ups)], tree.kind)


def subsets(nodes):
    return [set(some) for size in range(len(nodes) + 1) for some in combinations(nodes, size)]


@cache
def parts(whole):
    return {restricted(whole, {0, *some}) for some in subsets(range(1, len(whole)))} - {None}


def is_place(small, whole, images):
    pairs = list(permutations(range(len(small)), 2))
    return (
        [whole.labels[image] for image in images] == list(small.labels)
        and all((a in above(small, b)) == (images[a] in above(whole, images[b])) for a, b in pairs)
        and restricted(whole, images) == small
        and (not whole.kind.ordered or list(images) == sorted(images))
    )


def by_definition(texts, kind, support, minsup, confidence):
    places = {}
    for number, tree in enumerate(Pattern.parse(text, kind) for text in texts):
        for nodes in subsets(range(len(tree)))[1:]:
            if pattern := restricted(tree, nodes):
                root = min(nodes) if support == "root" else 0
                places.setdefault(pattern, set()).add((number, root))
    count = {pattern: len(where) for pattern, where in places.items()}
    frequent = [pattern for pattern in count if count[pattern] >= minsup]

    def holds(small, whole):
        return count[whole] / count[small] >= confidence

    for whole in frequent:
        if any(whole in parts(q) and q != whole and count[q] == count[whole] for q in frequent):
            continue
        for small in parts(whole) - {whole}:
            if not holds(small, whole) or any(holds(p, whole) for p in parts(small) - {small}):
                continue
            rests = permutations(range(1, len(whole)), len(small) - 1)
            given = set(next((0, *rest) for rest in rests if is_place(small, whole, (0, *rest))))
            nodes = set(range(len(whole)))
            leaves = given - {0} - set(whole.parents)
            if any(
                holds(restricted(whole, given - {n}), restricted(whole, nodes - {n}))
                for n in leaves
            ):
                continue
            added = {up for node in nodes - given for up in [node, *above(whole, node)]}
            usual = count[restricted(whole, added)] / count[restricted(whole, {0})]
            share = count[whole] / count[small]
            yield small, whole, count[small], count[whole], share, share / usual


def random_tree(rng, labels):
    size = rng.randint(1, 6)
    parents = [-1, *(rng.randrange(node) for node in range(1, size))]
    return Pattern(rng.choices(labels, k=size), parents, Kind.INDUCED_ORDERED).text


@pytest.mark.parametrize("support", ["root", "trees"])
@pytest.mark.parametrize("kind", Kind, ids=str)
def test_the_rules_are_those_of_the_definition(kind, support):
    rng, total = random.Random(f"{kind}{support}"), 0
    for _ in range(25):
        labels = "abt"[: rng.randint(1, 3)]
        texts = [random_tree(rng, labels) for _ in range(rng.randint(1, 6))]
        minsup, confidence = rng.randint(1, 3), rng.choice([0.3, 0.5, 0.75, 1])
        result = treemine.mine(Forest.parse(texts), minsup, support=support, **kind.keywords)
        rules = result.rules(confidence)
        expected = set(by_definition(texts, kind, support, minsup, confidence))
        assert (set(rules), len(rules)) == (expected, len(expected)), (texts, minsup, confidence)
        total += len(rules)
    assert total > 20


ORDERS = (
    ["order(item(price),card,bill)"] * 9 + ["order(item(price),card)"] + ["order(item(price))"] * 10
)


def test_a_rule_has_its_figures_and_mlxtends_columns():
    rules = treemine.mine(Forest.parse(ORDERS), 5, kind="induced").rules(confidence=0.9)
    whole = "order(bill,card,item(price))"
    assert rules.to_pandas().to_dict("split", index=False) == {
        "columns": [
            "antecedents",
            "consequents",
            "antecedent support",
            "support",
            "confidence",
            "lift",
        ],
        "data": [
            ["order(bill)", whole, 9, 9, 1.0, 2.0],
            ["order(card)", whole, 10, 9, 0.9, 2.0],
            ["item", "item(price)", 20, 20, 1.0, 1.0],
            ["order", "order(item(price))", 20, 20, 1.0, 1.0],
        ],
    }


def test_no_patterns_give_no_rules():
    rules = treemine.mine(Forest.parse(ORDERS), 50).rules()
    assert (len(rules), len(rules.to_pandas().columns)) == (0, 6)


@pytest.mark.parametrize("confidence", [0, 90, "high", True])
def test_a_confidence_is_a_share(confidence):
    with pytest.raises(ConfigError, match="above 0 and at most 1"):
        treemine.mine(Forest.parse(ORDERS), 5).rules(confidence)


def test_the_key_writes_them_beside_the_patterns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert treemine.command.run(["rules=1", "tracking=none", "hydra.run.dir=out", "top_k=5"]) == 0
    stored = json.loads((tmp_path / "out/rules.json").read_text())
    assert stored["format_version"] == 1
    assert {row["confidence"] for row in stored["rows"]} == {1}
