"""Parent-child tables and edge lists."""

import io
import random
import sys

import pytest

from treemine import ConfigError, InputError, load

SPANS = """trace,span,parent,service
t1,s1,,gateway
t1,s2,s1,auth
t1,s3,s1,cart
t1,s4,s3,db
t2,s2,s1,cart
t2,s1,,gateway
"""
TREES = ["gateway(auth,cart(db))", "gateway(cart)"]


@pytest.mark.parametrize(
    "text",
    [
        SPANS,
        SPANS.replace(",", "\t"),
        SPANS.replace(",", " | "),
        "sep=;\n" + SPANS.replace(",", ";"),
        "Spans of Monday,,,\n,,,\n" + SPANS + ",,,\n",
        "# exported, by hand\n" + SPANS + "#end\n",
        SPANS.replace("\n", ",\n"),
        SPANS.replace(",,", ",NULL,"),
        SPANS.replace(",,", ",0000000000000000,"),
        SPANS.replace("trace,span,parent,service", "traceId,Span ID,parent_span_id,service.name"),
        SPANS.replace("t2,s2", SPANS.split()[0] + "\nt2,s2"),
        "".join('"' + line.replace(",", '","') + '"\r\n' for line in SPANS.split()),
        SPANS.replace("service", "service,text").replace("auth", 'auth,"a, b\n# c ""d"""'),
    ],
)
def test_spans_as_people_save_them(read, text, caplog):
    assert read("spans.csv", text) == read("unnamed", text) == TREES
    assert not caplog.messages


@pytest.mark.parametrize(
    ("text", "options", "trees", "warning"),
    [
        ("id,parent_id,label\n1,,a\n2,1.0,b\n", {}, ["a(b)"], ""),
        (",id,parent,colour\n0,1,-1,a\n1,2,1,b\n", {}, ["a(b)"], ""),
        ("id\tlabel\tparent\n1\ta\n2\tb\t1\n", {}, ["a(b)"], ""),
        ("id,parent,label\n0,,a\n#1,0,b\n", {}, ["a(b)"], ""),
        ("id,parent,label\nNA,,a\nb,NA,b\n", {}, ["a(b)"], ""),
        ("doc_id,parent_doc_id,type\n1,,a\n2,1,b\n", {}, ["a(b)"], ""),
        ("pid ppid  name\n1 0 init\n 2  1 sh\n", {}, ["init(sh)"], ""),
        ("tax_id,parent_tax_id,rank\n1,1,a\n2,1,b\n", {}, ["a(b)"], "its own parent"),
        ("id,name,title,manager\n1,A,x,\n2,B,y,A\n3,C,y,A\n", {}, ["x(y,y)"], ""),
        ("id,name,title,manager_id\n1,A,x,\n2,B,y,1\n3,C,y,1\n", {}, ["x(y,y)"], "not by 'name'"),
        ("parent,child,qty\nbike,wheel,2\nwheel,rim,1\n", {}, ["bike(wheel(rim))"], "'qty'"),
        ("id,parent,tag\né,,é\nb,e\u0301,e\u0301\n", {}, ["é(é)"], ""),
        ("id,parent,tag\n1,,a\n2,1,A\n", {}, ["a(A)"], "'a' and 'A' are spelt differently"),
        ("source,target\n0,1\n0,2\n5,6\n", {}, ["0(1,2)", "5(6)"], ""),
        ("id,parent,label\n1,,a\n2,1,\n", {}, ["a('')"], "empty label, first line 3"),
        (
            "me,up,what\n1,,a\n2,1,b\n",
            {"node": "me", "parent": "up", "label": "what"},
            ["a(b)"],
            "",
        ),
        ("1,,manager\n2,1,b\n", {"node": 1, "parent": 2, "label": 3}, ["manager(b)"], ""),
        ("id,parent,tag,n\n1,,a,x\n2,1,b,\n", {"value": "n", "values": True}, ["a(b,x)"], ""),
        ("id:parent\na:\nb:a\n", {"delimiter": ":"}, ["a(b)"], ""),
        ("1 2\n1 3\n3 4\n3 5\n", {}, ["1(2,3(4,5))"], ""),
        ("# child parent\n2\t1\n3\t1\n4\t3\n", {}, ["1(2,3(4))"], ""),
        ("1 -1\n2 1\n3 1\n", {}, ["1(2,3)"], ""),
        ("1 -1\n2 1\n", {}, ["1(2)"], ""),
        ("3\n1 2\n1 3\n", {}, ["1(2,3)"], ""),
        ("u,v\n1,2\n1,3\n", {}, ["1(2,3)"], ""),
        ("part,parent_part,parent_name,part_name\n1,,,a\n2,1,a,b\n", {}, ["a(b)"], ""),
        ("1 2\n1 3\n", {}, ["1(2,3)"], ""),
        ("1 2\n2 3\n", {}, ["1(2(3))"], "the other way round"),
        ("manager,cook\nmanager,waiter\n", {}, ["manager(cook,waiter)"], ""),
        ("1 2\n3 4\n", {"parent": 1}, ["1(2)", "3(4)"], ""),
    ],
)
def test_rule(read, text, options, trees, warning, caplog):
    assert read("a.txt", text, **options) == trees
    assert warning in caplog.text if warning else not caplog.messages


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPANS + "t1,s4,s1,db\n", "line 8: the node 's4' is a duplicate of line 5"),
        (SPANS + "t2,x,y,a\nt2,y,z,a\nt2,z,y,a\n", "line 9: .*cycle: 'y' -> 'z' -> 'y'"),
        (SPANS + "t2,x,x,a\n", "line 8: .*cycle: 'x' -> 'x'"),
        (SPANS + "t2,,s1,a\n", "line 8: 'span' is empty"),
        (SPANS + "t2,x,s1,a,b\n", "line 8: the row has 5 cell"),
        (SPANS + "Total\n", "line 8: the row has 1 cell"),
        (SPANS + 't2,x,s1,"a\nt2,y,s1,b\n', "line 8: a quote .* never closed"),
        ('id\tparent\ttag\n1\t\ta\n2\t1\t"\n3\t1\t"\n', "line 3: a quote .* several rows"),
        (SPANS.replace("trace", "run"), "line 6: .*duplicate.*tree=COLUMN"),
        ("id,parent\n1,\n2,9\n", "line 3: the parent '9' is missing"),
        ("parent,child,type\na,b,x\n", "line 2: .*label=child"),
        ("name,age\nAnn,3\nBob,3\n", "line 1: .*not recognised in 'name, age'.*parent="),
        ("2 6 3\n", "line 1: .*Say what the columns are"),
        ("1 2\n3 4\n", "line 1: .*Say what the columns are"),
        ("1 2 7\n1 3 7\n3 4 9\n", "line 1: .*Say what the columns are"),
        ("0 -1 7\n1 0 7\n2 1 9\n3 1 9\n", "line 1: .*Say what the columns are"),
    ],
)
def test_refusal_names_the_row(read, text, message):
    with pytest.raises(InputError, match=rf"^a\.csv, {message}"):
        read("a.csv", text)


def test_an_edge_list_is_not_zakis_lines_whatever_its_name(read):
    with pytest.raises(InputError, match="format=table"):
        read("a.asc", "1 2\n1 3\n3 4\n3 5\n")
    assert read("a.asc", "0 0 1 5\n1 1 1 6\n") == ["5", "6"]
    assert read("a.asc", "1 5\n1 6\n", leading=1) == ["5", "6"]


def test_options_that_name_no_column(read):
    with pytest.raises(InputError, match=r"no column 'colour'.*'service'"):
        read("a.csv", SPANS, label="colour")
    with pytest.raises(InputError, match="no column 'up' in 'trace, span"):
        read("a.csv", SPANS, parent="up")
    with pytest.raises(ConfigError, match="name or number"):
        read("a.csv", SPANS, parent=[1])


def test_labels_that_never_repeat_are_remarked_on(read, caplog):
    read("a.csv", "id,parent,name\n0,,n\n" + "".join(f"{n},0,n{n}\n" for n in range(1, 60)))
    assert "no two nodes have the same label in 'name'" in caplog.text


def test_rows_in_any_order_keep_that_order_and_their_lines():
    draw = random.Random(0)
    for _ in range(30):
        rows = [(node, draw.randrange(-1, node)) for node in range(draw.randint(1, 20))]
        draw.shuffle(rows)

        def preorder(parent, rows=rows):
            return [n for node, up in rows if up == parent for n in (node, *preorder(node))]

        text = "id,parent,label\n" + "".join(f"{node},{up},{node}\n" for node, up in rows)
        forest = load(io.StringIO(text))
        nodes = [int(forest.names[label]) for label in forest.label]
        assert nodes == preorder(-1)
        above = [-1 if parent < 0 else nodes[parent] for parent in forest.parent]
        assert [rows[line - 2] for line in forest.origins.line] == [*zip(nodes, above, strict=True)]


@pytest.mark.slow
def test_a_data_frame_and_parquet(texts, monkeypatch):
    pandas, _ = pytest.importorskip("pandas"), pytest.importorskip("pyarrow")
    frame = pandas.read_csv(io.StringIO(SPANS.replace(",s", ",").replace(",pan", ",span")))
    frame = frame.rename(columns={"ervice": "service"})
    assert frame["parent"].dtype == float
    frame.to_parquet("a.parquet")
    for data in (frame, frame.convert_dtypes(), frame.set_index(["trace", "span"]), "a.parquet"):
        assert texts(load(data)) == TREES
    assert texts(load(frame, label="span", ignore="2")) == ["1(3(4))", "1"]
    with pytest.raises(InputError, match="DataFrame, row 3: the parent '3' is missing"):
        load(frame.drop(2), orphans="refuse")
    with pytest.raises(ConfigError, match="Did you mean 'label'"):
        load(frame, lable="span")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        load("a.parquet")


def test_damaged_parquet(read):
    pytest.importorskip("pyarrow")
    with pytest.raises(InputError, match=r"a\.parquet: not valid Parquet"):
        read("a.parquet", b"PAR1\0\0")
