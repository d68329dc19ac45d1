"""What `explain` must say of real data, with no option."""

import ast
import asyncio
import random
import re
import sysconfig
from pathlib import Path

import pytest

import treemine

pytestmark = pytest.mark.slow

#: Each idiom, with holes to fill, and the labels by which a row is known to be about it.
PYTHON_IDIOMS = {
    "with self._lock:\n    self._pending.append({a})": "With _lock _pending append",
    "if not callable({a}):\n    raise TypeError({text})": "If callable Raise TypeError",
    "try:\n    {a} = cache[{b}]\nexcept KeyError:\n    {a} = None": "Try cache KeyError None",
    "for i in range(len({a})):\n    total += {b}[i]": "For range len total",
    "{a} = os.path.join(os.path.dirname({b}), {text})": "join dirname os",
    "if {a} is None:\n    log.warning({text}, {b})\n    return False": "If warning log False",
}
CPP_IDIOMS = {
    "if (!{a}) {{ log_error({text}); return -1; }}": "if_statement log_error return_statement",
    "{{ std::lock_guard guard(mutex_); queue_.push({a}); }}": "lock_guard guard queue_ push",
    "for (int i = 0; i < {a}.rows(); ++i) total += {b}[i];": "for_statement rows total",
    "try {{ flush({a}); }} catch (const Error& e) {{ report(e); }}": "flush Error report",
    "memset(&{a}, 0, sizeof({b}));": "memset sizeof_expression 0",
    "while (!{a}.done()) {{ {b} = poll(timeout); }}": "while_statement done poll timeout",
}


def explained(source, rows=10):
    explanation = treemine.explain(source, rows)
    assert len({row.text for row in explanation}) == len(explanation)
    for row in explanation:
        counted = treemine.count(explanation.forest, row.pattern, support=explanation.support)
        assert row.support == counted > 1
        assert row.example
    return explanation


def having(explanation, labels):
    return [row for row in explanation if {*labels.split()} <= {*row.pattern.labels}]


def holding(explanation, part):
    """The rows of which a pattern is a part."""
    parse = treemine.Forest.parse
    return [row for row in explanation if treemine.count(parse(row.text), part)]


def filled(idiom, chance):
    a, b, text = (chance.randrange(1000) for _ in range(3))
    return idiom.format(a=f"a{a}", b=f"b{b}", text=f'"text {text}"')


def test_asyncio():
    rows = explained(Path(asyncio.__file__).parent)
    assert "if self._loop.get_debug(): logger.debug(…)" in [row.wording for row in rows]
    assert having(rows, "SystemExit KeyboardInterrupt Raise")
    forest = rows.forest
    names = {forest.names[label] for label in forest.label[forest.is_value]} - {"self", "None"}
    assert all(names & {*row.pattern.labels} for row in rows)


def test_idioms_planted_in_python(tmp_path):
    chance, functions = random.Random(0), []
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("[a-g]*.py")):
        nodes = ast.walk(ast.parse(path.read_bytes()))
        functions += [node for node in nodes if isinstance(node, ast.FunctionDef)]
    functions = [ast.parse(ast.unparse(node)).body[0] for node in chance.sample(functions, 1000)]
    for idiom in PYTHON_IDIOMS:
        for function in chance.sample(functions, 12):
            statement = ast.parse(filled(idiom, chance)).body[0]
            function.body.insert(chance.randint(0, len(function.body)), statement)
    (path := tmp_path / "planted.py").write_text("\n".join(map(ast.unparse, functions)))
    rows = explained(path, 20)
    assert sum(bool(having(rows, labels)) for labels in PYTHON_IDIOMS.values()) >= 5


def test_idioms_planted_in_cpp(checkout, tmp_path):
    """The real functions are those of treemine's own kernels."""
    chance = random.Random(0)
    paths = [
        path for top in ("framework", "plugins") for path in (checkout / top).rglob("*.[ch]pp")
    ]
    files = [path.read_text().splitlines() for path in sorted(paths)]
    start = re.compile(r" {0,2}\w.* \w+\(.*\) (const )?\{$")
    bodies = [(own, at) for own in files for at, line in enumerate(own) if start.match(line)]
    for idiom in CPP_IDIOMS:
        for lines, at in chance.sample(bodies, 12):
            lines[at] += filled(idiom, chance)
    for number, lines in enumerate(files):
        (tmp_path / f"{number}.cpp").write_text("\n".join(lines))
    rows = explained(tmp_path, 20)
    assert len(rows.forest.roots) >= 800
    assert sum(bool(having(rows, labels)) for labels in CPP_IDIOMS.values()) >= 5


def test_query_plans(shared):
    assert holding(explained(shared / "corpus/query-plans.tar.gz"), "'Hash Join'(Hash('Seq Scan'))")


def test_kubernetes(shared):
    rows = explained(shared / "corpus/kubernetes.tar.gz")
    assert holding(rows, "record(kind(Service),spec(ports(port),selector))")[0].support >= 50
    assert holding(rows, "template(metadata(labels),spec(containers(image,name)))")[0].support >= 50


def test_workflows(shared):
    rows = explained(shared / "corpus/workflows.tar.gz")
    assert holding(rows, "*(steps(uses(actions/checkout@v4)))")[0].support >= 100


@pytest.mark.parametrize(
    "name",
    ["corpus/webhooks.jsonl.gz", "data/fhir-encounter.ndjson.gz", "data/fhir-medication.ndjson.gz"],
)
def test_records_begin_with_their_schema(shared, name):
    rows = explained(shared / name)
    assert sum(row.covers for row in rows) >= 0.8
    assert rows[0].support >= 0.8 * len(rows.forest.roots)
    assert rows[0].covers >= 0.4


def test_manual_pages(shared):
    first = explained(shared / "corpus/manual-pages.tar.gz")[0]
    assert first.support == 74
    assert holding([first], "html(head(title),body(header(h1),footer(a)))")


def test_traces(shared):
    rows = explained(shared / "corpus/shop-traces/healthy.csv.gz")
    requests = [row.text for row in rows if row.pattern.labels[0].endswith("Frontend/Recv.")]
    for call in ("ListRecommendations", "ListProducts", "PlaceOrder", "AddItem"):
        assert any(call in text for text in requests)
    assert sum(row.covers for row in rows) >= 0.75


def test_gene_trees(shared):
    rows = explained(shared / "corpus/mammal-genes.nwk.gz")
    assert having(rows, "Human Chimpanzee Gorilla")
    assert having(rows, "Mouse Rat")
    assert all("…" not in row.wording for row in rows)
    assert repr(rows).count("of 424 gene trees") == 10


def test_sentences(shared):
    rows = explained(shared / "data/gum-news.conllu.gz")
    for labels in ("nsubj:pass aux:pass", "obl:agent case by", "xcomp mark to"):
        assert len(having(rows, labels)[0].example.split()) >= 4
    assert "[by]" in repr(rows)


def test_web_log(shared):
    rows = explained(shared / "data/cslogs.asc.gz")
    assert len(rows) == 10
    assert all(row.support >= 200 for row in rows)
    assert sum(row.size >= 3 for row in rows) >= 4
