"""Source text: a match in the words of its file."""

import gzip
import io
import json
import os

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import treemine
from treemine import InputError, Quoter, load, locate
from treemine.command import run


def shown(quote):
    return "".join(f"«{text}»" if marked else text for text, marked in quote.pieces())


def quoted(path, pattern, index=0, **options):
    return shown(locate(load(path, **options), pattern).quote(index))


def each_label(forest):
    """For each node, the text that a quote of it alone marks."""
    quoter = Quoter(forest)
    quotes = (quoter.quote([node]) for node in range(len(forest)))
    return ["".join(text for text, marked in quote.pieces() if marked) for quote in quotes]


CONLLU = (
    "# newdoc id = one\n1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n1\tDo\tdo\tAUX\t_\t_\t3\taux\t_\t_\n"
    "2\tn't\tnot\tPART\t_\t_\t3\tadvmod\t_\t_\n3\tgo\tgo\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No\n"
    "4\t!\t!\tPUNCT\t_\t_\t3\tpunct\t_\t_\n\n1\tRun\trun\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    "# newdoc\n1\tZoë\tZoë\tPROPN\t_\t_\t2\tnsubj\t_\t_\n2\truns\trun\tVERB\t_\t_\t0\troot\t_\t_\n"
)
CASES = [
    (
        "a.json",
        '[{"b": 1},\n{"a": {\n  "é": 1,\n  "b": 2}}]',
        "a(b)",
        '{«"a"»: {\n  "é": 1,\n  «"b"»: 2}}]',
    ),
    ("a.yaml", "x: 1\na:\n  c: d\n  b: 2\n", "a(b)", "«a»:\n  c: d\n  «b»: 2"),
    (
        "a.xml",
        '<r>\n  <n:a b="1">\n    <b/>\n  </n:a>\n</r>',
        "a(@b)",
        '<«n:a» «b»="1">\n  <b/>\n</n:a>',
    ),
    (
        "a.html",
        "<p>p<ul><li>li<li><a href=x>a</a>\n</ul>",
        "ul(a(@href))",
        "<p>p<«ul»><li>li<li><«a» «href»=x>a</a>\n</ul>",
    ),
    ("a.csv", "id,parent,label\n2,1,b\n3,,x\n1,,a\n", "a(b)", "2,1,«b»\n…\n1,,«a»"),
    ("a.nwk", "(b,(ant:1,b)a);", "a(b)", "(b,(ant:1,«b»)«a»);"),
    (
        "a.mrg",
        "( (S (NP (-NONE- *)) (VP (VB Go) (NP (DT the) (NN way)))) )",
        "VP(NP)",
        "Go «the» «way»",
    ),
    ("a.conllu", CONLLU, "VERB(PART)", "Do«n't» «go»!"),
    ("a.conllu", CONLLU, "VERB(PROPN)", "«Zoë» «runs»"),
]


@pytest.mark.parametrize(("name", "text", "pattern", "expected"), CASES)
def test_a_match_is_quoted_however_its_file_was_saved(save, archive, name, text, pattern, expected):
    windows = ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le")
    zipped = archive("zip", {"other.txt": b"", f"in/{name}": gzip.compress(windows)})
    for path in (save(name, text), save("all.zip", zipped)):
        for values in (False, True):
            assert quoted(path, pattern, values=values) == expected


@pytest.mark.parametrize("values", [False, True])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '/* "x" */ {"a": [], "b": [[1], {"c": " \\n"}], // "y"\n"d": -1.5, "e": "f"}'),
        (
            "a.xml",
            '<!DOCTYPE a [<!ENTITY e "<">]><a xmlns="u" b=">"><!--<x>-->&#32;<c>d</c><?e?></a>',
        ),
        ("a.html", "<!--<i>--><title><u></title><table><td a=b c>d<td><script>e</script></table>"),
        ("a.nwk", "2\n[(x)] (a[&x,y]:1,('b c',d)e:2);(f,g);"),
        (
            "a.nex",
            "#NEXUS\nbegin taxa; taxlabels a b; end; begin trees; tree t [x=1] = (a:1,b); end;",
        ),
        ("a.mrg", "# (x)\n(()) ( (a b) (c d) ) ( (e f) )"),
    ],
)
def test_every_node_is_found_on_a_crowded_line(save, name, text, values):
    forest = load(save(name, text), values=values)
    unspelt = {"record", "item", "clade", "html", "head", "body", "tbody", "tr", "ROOT"}
    words = {"a": "b", "c": "d", "e": "f"} if name == "a.mrg" else {}
    for label, marked in zip(forest.label, each_label(forest), strict=True):
        label = forest.names[label]
        assert label in unspelt or marked.strip("\"'") == words.get(label, label).lstrip("@")
    assert Quoter(forest)._texts[0].rows(forest.roots)  # by the loader's spans, and not by search


WORDS = st.text('ab é"\\\n\u2003{]', max_size=3)
JSON = st.recursive(
    st.integers() | WORDS,
    lambda one: st.lists(one, max_size=3) | st.dictionaries(WORDS, one, max_size=3),
    max_leaves=8,
)


@settings(max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.dictionaries(WORDS, JSON, max_size=3), st.booleans())
def test_json_is_marked_where_it_spells_each_label(save, record, escaped):
    forest = load(save("a.json", json.dumps(record, ensure_ascii=escaped)), values=True)
    for node, marked in enumerate(each_label(forest)):
        if (label := forest.names[forest.label[node]]) not in ("record", "item"):
            assert str(json.loads(marked)).split() == label.split()


def test_a_long_line_is_cut_to_the_match(save):
    records = [{"pad": "x" * 500, "n": n, "more": "y" * 500, "user": {"id": n}} for n in range(50)]
    path = save("a.json", json.dumps(records))
    assert quoted(path, "user(id)", 30) == '…«"user"»: {«"id"»: 30}…'
    quote = locate(load(path), "record(n,user)").quote(7, lines=1)
    assert '«"n"»: 7' in shown(quote)
    assert '«"user"»: {"id": 7}' in shown(quote)
    assert len(quote.text) < 110


def test_a_long_passage_keeps_the_lines_of_the_match(save):
    path = save("a.yaml", "a:\n" + "".join(f"  k{n}: {n}\n" for n in range(20)))
    assert quoted(path, "a(k9)") == "«a»:\n  …\n  «k9»: 9\n…"


def test_transforms_and_the_cache_keep_the_places(save):
    rows = [{"kids": [{"type": "Scan"}, {"type": f"Hash{n}"}], "type": "Join"} for n in range(2)]
    path = save("a.json", json.dumps({"items": rows}))
    for _ in ("parsed", "cached"):
        forest = treemine.load_dataset("file", path=path, split_at="items", label_by="type")
        marked = shown(locate(forest, "Join(Hash1)").quote())
        assert '{"type": «"Hash1"»}], "type": «"Join"»}' in marked
        assert marked.count("«") == 2
    assert quoted(save("a.xml", "<a><x><b/></x><b><c/></b></a>"), "b(c)", ignore="x").endswith(
        "<«b»><«c»/></b></a>"
    )


@pytest.mark.parametrize(
    ("code", "pattern", "template"),
    [
        (
            "if self.loop.debug():  # why\n        log.info('é %r',\n                 self)",
            "If(Call(Attribute(debug,Attribute(loop,Name(self)))),Expr(Call(Attribute(info,Name(log)))))",
            "if self.loop.debug(): log.info(…)",
        ),
        ("return (a) is  not None", "Compare(IsNot,Constant(None))", "(…) is not None"),
        ("g(f'pid={a:>3} {b}!')", "JoinedStr(FormattedValue(Name(a)))", "f'…{a:…}…'"),
        ("lambda s, a=1, b=2, *c, **d: 0", "Lambda(arguments(arg(s)))", "lambda s, …: …"),
        ("x += -y", "AugAssign(Add,UnaryOp(USub))", "… += -…"),
        (
            "try:\n        a\n        b\n    except E as e:\n        raise",
            "Try(ExceptHandler(Name(E),Raise))",
            "try: … ⏎ except E as …: raise",
        ),
        ("with a as b: c(a=a)", "keyword(a)", "a=…"),
    ],
)
def test_python_has_holes_where_the_pattern_is_open(save, code, pattern, template):
    forest = load(save("a.py", f"é = 1\n@wraps\ndef f():\n    {code}\n"), values=True)
    assert locate(forest, pattern, kind="induced").quote().template == template


def test_a_hole_keeps_the_brackets_of_its_language(save):
    forest = load(
        save("a.go", "func f() {\n\tif err != nil { // why\n\t\tlog(a, b)\n\t}\n}"), values=True
    )
    pattern = (
        "if_statement(binary_expression(identifier(err),'!=',nil),call_expression(identifier(log)))"
    )
    assert locate(forest, pattern).quote().template == "if err != nil { log(…) }"


def test_a_changed_or_lost_file_is_not_quoted(save, archive, tmp_path, monkeypatch):
    one, packed = (
        save("a.xml", "<a><b/></a>"),
        save("p.zip", archive("zip", {"a.xml": b"<a><b/></a>"})),
    )
    forest = load([one, packed])

    def problems():
        quotes = [Quoter(forest).quote([root]) for root in forest.roots]
        assert all(bool(quote.text) != bool(quote.problem) and quote.line == 1 for quote in quotes)
        return [quote.problem for quote in quotes]

    os.utime(one, (0, 0))
    monkeypatch.chdir("/")
    assert problems() == [None, None]
    save(one, "<a><c/></a>"), save(packed, archive("zip", {"b.xml": b"<a><b/></a>"}))
    assert problems() == ["a.xml has changed since it was read", "p.zip/a.xml is gone"]
    (tmp_path / one).unlink(), (tmp_path / packed).unlink()
    assert problems() == ["a.xml is gone", "p.zip/a.xml is gone"]


def test_data_from_no_file_says_so():
    assert "no file" in Quoter(load([{"a": 1}])).quote([0]).problem
    assert "cannot be read again" in Quoter(load(io.StringIO("<a/>"))).quote([0]).problem
    with pytest.raises(InputError, match="from 0 to 1"):
        Quoter(load([{"a": 1}])).quote([2])


def test_spans_that_do_not_add_up_give_way_to_lines(save):
    text = '<!DOCTYPE a [<!ENTITY e "<x/>">]>\n<a>&e;\n<b><c/></b></a>'
    assert quoted(save("a.xml", text), "b(c)") == "<«b»><«c»/></b></a>"


def test_documents_are_files_or_their_parts(save):
    paths = [save("a.conllu", CONLLU), save("b.conllu", CONLLU.replace("# newdoc", "#"))]
    for _ in ("parsed", "cached"):
        forest = treemine.load_dataset("file", path=paths)
        index, names = forest.documents()
        assert (index.tolist(), names) == (
            [0, 0, 1, 2, 2, 2],
            ["one", "a.conllu, line 10", "b.conllu"],
        )
        assert forest.domain == ("sentences", "sentence", False)


def test_the_key_of_a_list_is_marked_above_its_member(save):
    path = save("a.yaml", "steps:\n- with:\n    steps: 1\n- run: x\n")
    assert quoted(path, "steps(run)") == "«steps»:\n…\n- «run»: x"


def test_a_span_is_marked_by_its_service_and_operation(save):
    spans = [
        {"traceId": "a1", "id": "b1", "name": "get", "localEndpoint": {"serviceName": "web"}},
        {
            "traceId": "a1",
            "id": "b2",
            "parentId": "b1",
            "name": "put",
            "localEndpoint": {"serviceName": "db"},
        },
    ]
    marked = quoted(save("a.json", json.dumps(spans)), "'web: get'('db: put')", traces=True)
    assert all(f'«"{word}"»' in marked for word in ("web", "get", "db", "put"))


def test_locate_quotes_on_request(save, capsys):
    path = save("a.json", '{"a": {"b": "\x9b"}}')
    assert run(["locate", "a(b)", path, "--quote"]) == 0
    place, text = capsys.readouterr().out.splitlines()
    assert place.startswith("a.json, line 1")
    assert text.startswith('    {"a": {"b": "')
    assert "\x9b" not in text
