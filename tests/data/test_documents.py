"""HTML, YAML, Python source and CMTreeMiner's lists."""

import json
import random
import subprocess
import sys

import pytest
import yaml

from treemine import ConfigError, InputError, load

PAGE = """<!DOCTYPE html>
<html><head><meta charset=utf-8><title>Shop</title></head>
<body><ul><li>tea<li>jam<br></ul><p>a &amp b</body></html>
"""
SERVICES = """kind: Service
spec:
  ports:
    - port: 80
    - port: 443
---
kind: Job
spec: {retries: 2}
"""
CODE = """import os

class A:
    async def f(self):
        def g(): pass

def h(x):
    return x + 1
"""
LISTS = "1\n4\n5\n6\n7\n8\n1 3 1\n1 1 2\n1 4 3\n2\n1\n9\n"


@pytest.mark.parametrize(
    ("name", "text", "trees", "labels", "lines"),
    [
        (
            "a.html",
            PAGE,
            ["html(body(p,ul(li,li(br))),head(meta(@charset),title))"],
            "html head meta @charset title body ul li li br p",
            "22222333333",
        ),
        (
            "a.yaml",
            SERVICES,
            ["record(kind,spec(ports(port),ports(port)))", "record(kind,spec(retries))"],
            "record kind spec ports port ports port record kind spec retries",
            "11244557788",
        ),
        (
            "a.py",
            CODE,
            [
                "AsyncFunctionDef(FunctionDef(Pass,arguments),arguments(arg))",
                "FunctionDef(Return(BinOp(Add,Constant,Name)),arguments(arg))",
            ],
            "AsyncFunctionDef arguments arg FunctionDef arguments Pass "
            "FunctionDef arguments arg Return BinOp Name Add Constant",
            "44455577788888",
        ),
        ("a.txt", LISTS, ["5(6,7(8))", "9"], "5 7 8 6 9", [3, 5, 6, 4, 12]),
    ],
    ids=["html", "yaml", "python", "cmtreeminer"],
)
def test_trees_order_and_lines(read, name, text, trees, labels, lines, caplog):
    assert read("unnamed", text.replace("\n", "\r\n").encode("utf-16")) == trees
    assert read(name, text) == trees
    forest = load(name)
    assert [forest.names[label] for label in forest.label] == labels.split()
    assert forest.origins.line.tolist() == list(map(int, lines))
    assert not caplog.messages


@pytest.mark.parametrize(
    ("html", "body"),
    [
        ("<P hidden>a<!-- c -->b &copy<p>c", "p('ab ©',@hidden),p(c)"),
        ("<table><td>a</table>", "table(tbody(tr(td(a))))"),
        ("<b><i>a</b>c</i>", "b(i(a)),i(c)"),
        ("<p><script>a<q>c</script>", "p(script(a<q>c))"),
        ("<p><template>a<q></q></template><svg><use/></svg>", "p(svg(use),template(a,q))"),
        ("{a}", "{a}"),
    ],
)
def test_html_is_mended_as_a_browser_does(read, html, body):
    assert read("a.html", html, values=True) == [f"html(body({body}),head)"]


def test_lines_survive_formatting_that_is_never_closed(save):
    forest = load(save("a.html", "<p><font>a\n" * 50))
    assert forest.origins.line[forest.nodes(forest.ids["p"])].tolist() == list(range(1, 51))


def test_html_in_the_encoding_that_it_declares(read):
    page = "<meta charset=windows-1251><p>чай".encode("cp1251")
    assert "p(чай)" in read("a.html", page, values=True)[0]


def test_xml_that_is_called_so_stays_xml(read):
    assert read("a.xml", "<html><td/></html>") == ["html(td)"]


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("on: yes\nn: 010\nv: 1.10", "n(010),on(yes),v(1.10)"),
        ("a:\nb: ~\nc: '~'\nd: True\ne: []", "a(null),b(null),c(~),d(true),e"),
        ("{a: 1, b: [x, [y]]}", "a(1),b(item(y)),b(x)"),
        ("---\n---\n# c\na: |\n  x\n  y\n...\n---\n", "a('x y')"),
        ("a: &x {b: 1}\nc: *x", "a(b(1)),c(b(1))"),
        ("a: &x {b: 1, c: 1}\nd: {<<: [*x, {b: 3}], c: 2}", "a(b(1),c(1)),d(b(1),c(2))"),
        ("a: !Ref b\nc: !!python/object/apply:os.getcwd [d]", "a(b),c(d)"),
    ],
)
def test_yaml_rule(read, text, tree):
    assert read("a.yaml", text, values=True) == [f"record({tree})"]


def test_yaml_gives_the_trees_of_the_same_json(save):
    draw = random.Random(0)

    def data(depth):
        members = [data(depth - 1) for _ in range(draw.randrange(4) if depth else 0)]
        scalar = draw.choice([None, True, 1, "é x", "", "null"])
        return draw.choice([scalar, members * 2, dict(zip("cab", members, strict=False))])

    records = [{"k": data(4)} for _ in range(40)]
    text = yaml.safe_dump(records, sort_keys=False)
    assert "*id" in text
    twins = save("a.yaml", text), save("a.json", json.dumps(records))
    one, other = (load(name, values=True) for name in twins)
    assert one.parent.tolist() == other.parent.tolist()
    assert [one.names[n] for n in one.label] == [other.names[n] for n in other.label]


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", "a: 1\nb: [1\nc: 2", "line 3: not valid YAML.*on line 2"),
        ("a.yaml", "a: 1\nb: \x1b", r"line 2: .*forbids '\\x1b'"),
        ("a.yaml", "a: 1\nb: *c", r"line 2: the alias \*c has no anchor"),
        ("a.yaml", "a: &c 1\n---\nb: *c", r"line 3: the alias \*c has no anchor"),
        ("a.yaml", "a: &c\n  b: *c", "line 2: .*no tree"),
        ("a.yaml", "a: 1\nb: {{ c }}", "line 2: .*template"),
        ("a.yaml", "a: 1\n<<: 2", "line 2: << takes a mapping"),
        ("a.yaml", "a: 1\n---\nwords", "line 3: a document must be"),
        ("a.yaml", LAUGHS, r"line \d+: the aliases expand"),
        ("a.yaml", "- " * 2000, "line 1: .*(limit of 1,000 levels|nesting depth)"),
        ("a.html", "<div>\n" * 20_000, "line 10001: .*limit of 10,000 levels"),
        ("a.py", "x = 1\nprint 'a'", "line 2: not valid Python"),
        ("a.py", "x = " + "1+" * 200_000 + "1", "line 1: not valid Python"),
        ("a.txt", LISTS + "3\n2\n5\n", "line 15: .*cut short"),
        ("a.txt", LISTS + "3\n2\n5\n6\n1 0 1\n", "line 17: .*nodes are 1 to 2"),
        ("a.txt", LISTS + "3\n3\n5\n6\n7\n1 2 1\n1 1 2\n", "line 14: .*do not join node 3"),
        ("a.txt", LISTS + "3\n1\nx\n", "line 15: 'x' is not a whole number"),
    ],
    ids=lambda value: value[:20],
)
def test_refusal_names_file_line_and_cause(read, name, text, message):
    with pytest.raises(InputError, match=f"^{name}, {message}"):
        read(name, text)


def test_python_by_file_and_with_values(read):
    tree = "Module(Assign(Attribute(Name(a),b),Constant('\\'c\\'')))"
    assert read("a.py", "a.b = 'c'", unit="file", values=True) == [tree]
    with pytest.raises(InputError, match=r"holds no trees.*unit=file"):
        read("a.py", "a.b = 'c'")
    with pytest.raises(ConfigError, match="function or file"):
        read("a.py", CODE, unit="class")


def test_invalid_python_can_be_left_out(save, caplog):
    files = [save("a.py", CODE), save("b.py", "print 'a'")]
    assert len(load(files, skip_invalid=True).roots) == 2
    assert "b.py (line 1" in caplog.text


def test_edge_labels_are_values(read, caplog):
    assert read("a", "7 3\n5 6 8\n1 2 1\n2 3 1\n", values=True) == ["5(6(1),8(2))"]
    assert not caplog.messages
    assert read("a", "7 3\n5 6 8\n1 2 1\n2 3 1\n") == ["5(6,8)"]
    assert "edges' labels differ" in caplog.text


@pytest.mark.slow
def test_a_library_is_imported_only_for_its_format(save):
    heavy = {"selectolax", "pyarrow", "pandas", "requests", "urllib3"}
    code = f"import sys, treemine; treemine.load('a'); print({heavy} & sys.modules.keys())"
    save("a", "<a/>")
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
