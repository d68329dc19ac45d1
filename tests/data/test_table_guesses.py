"""A table's guesses are checked against its rows; and tables that are not text."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest

from treemine import InputError, load
from treemine._data import unpacking

SPANS = "trace,span,parent,name\nA,a,{0},web\nA,b,a,cart\nB,c,{1},web\nB,d,c,db\n"
TREES = ["web(cart)", "web(db)"]
STAFF = "id,employee_id,manager_id,title\n1,3,,chief\n2,1,3,lead\n3,2,1,dev\n4,4,1,dev\n"
SESSIONS = "pid,ppid,session,name\n1,0,1,init\n20,1,20,sshd\n21,20,20,bash\n"
NIL = "00000000-0000-0000-0000-000000000000"


@pytest.mark.parametrize(
    ("text", "options", "trees", "warning"),
    [
        (STAFF, {}, ["chief(lead(dev,dev))"], "from 'employee_id', not from 'id'"),
        (STAFF, {"node": "id"}, ["chief(dev,dev(lead))"], ""),
        ("id,no,boss,title\n1,2,,a\n2,7,2,b\n3,9,7,c\n", {}, ["a(b(c))"], "'no', not from 'id'"),
        ("code,parent_code,no\n2,1,1\n3,2,2\n4,2,3\n", {}, ["1(2(3,4))"], "labelled by 'code'"),
        ("code,name,parent_name,parent_code\nA,x,,\nB,y,x,A\n", {}, ["x(y)"], ""),
        ("id,source,target\n1,1,5\n2,5,3\n3,1,4\n", {}, ["1(4,5(3))"], "not by 'id'"),
        ("id,parent_id\nc1,t3_p\nc2,t1_c1\n", {}, ["t3_p(c1)", "t1_c1(c2)"], "like the id 'c1'"),
        (SESSIONS, {}, ["init(sshd(bash))"], "'session' is not taken"),
        (SESSIONS, {"tree": False}, ["init(sshd(bash))"], ""),
        (SESSIONS, {"tree": "session"}, ["init", "sshd(bash)"], "1 row(s) have a parent"),
        ("parent,child,sent\na,b,mon\nb,c,tue\n", {}, ["a(b(c))"], "'sent' is not taken"),
        ("parent,child,tree\na,b,1\nb,c,2\n", {}, ["a(b)", "b(c)"], "tree=false"),
        ("parent,child\nroot,a\nroot,b\n", {}, ["root(a,b)"], ""),
        *[(SPANS.format(mark, mark), {}, TREES, "") for mark in ("root", "0x0000", NIL)],
        (SPANS.format("ext", "ext"), {}, TREES, "taken to mark the roots"),
        (SPANS.format("x", "y"), {}, TREES, "2 row(s) have a parent that has no row"),
        (SPANS.format("", ""), {"label": False}, ["a(b)", "c(d)"], ""),
        ("id,parent,tag\n1,8,a\n2,9,b\n", {"orphans": "keep"}, ["a", "b"], "2 row(s)"),
    ],
)
def test_guess(read, text, options, trees, warning, caplog):
    assert read("a.csv", text, **options) == trees
    assert warning in caplog.text if warning else not caplog.messages


def test_lost_parents_are_refused_if_nearly_all_or_on_request(read):
    with pytest.raises(InputError, match=r"no parent matches any 'id' \('t1_c1' is like"):
        read("a.csv", "id,parent_id,link_id,author\nc1,t3_p,t3_p,x\nc2,t1_c1,t3_p,y\n")
    with pytest.raises(InputError, match=r"line 4: the parent 'a' is missing.*'trace' is 'B'"):
        read("a.csv", SPANS.format("", "a"), tree="trace", orphans="refuse")


@pytest.mark.parametrize("block", [7, 23, 40, 1000])
def test_a_passage_may_end_anywhere(save, texts, monkeypatch, block):
    monkeypatch.setattr(unpacking, "_BLOCK", block)
    monkeypatch.setattr(unpacking, "_USUAL_EXPANSION", 1000)
    header = "id,parent,tag,text\n"
    text = f'{header}1,,a,\n2,1,"b",x\n,,,\n{header}3,1,c,"two\n\n4,1,lines"\n# note\n5,3, d \n'
    forest = load(save("a.csv", text))
    assert texts(forest) == ["a(b,c(d))"]
    assert forest.origins.line.tolist() == [2, 3, 6, 10]


def test_frames(texts):
    pandas = pytest.importorskip("pandas")
    big = 2**60
    columns = {"id": [big, big + 2, big + 3], "parent": [None, big, big + 2], "label": list("abc")}
    with pytest.raises(InputError, match="'parent' are floating-point"):
        load(pandas.DataFrame(columns))
    exact = pandas.DataFrame(columns | {"parent": pandas.array(columns["parent"], "Int64")})
    assert texts(load(exact)) == ["a(b(c))"]
    assert "[1, 2]" in load(exact.assign(value=[np.array([1, 2]), None, None]), values=True).names
    assert texts(load(pandas.read_csv(io.StringIO(SPANS.format("", "")), chunksize=1))) == TREES
    polars = pytest.importorskip("polars")
    for frame in (polars.DataFrame(columns), polars.LazyFrame(columns)):
        assert texts(load(frame)) == ["a(b(c))"]


def test_a_workbook(texts, caplog):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read the next sheet"])
    for name, label in (("May", "b"), ("June", "c")):
        sheet = book.create_sheet(name)
        for row in (["Staff"], [], ["id", "manager", "title"], [1, None, "a"], [], [2, 1, label]):
            sheet.append([None, *row])
    book.save("a.xlsx")
    forest = load("a.xlsx")
    assert (texts(forest), forest.origins.line.tolist()) == (["a(b)"], [4, 6])
    assert "'May' is read, and not 'June'" in caplog.text
    assert texts(load("a.xlsx", sheet="June")) == texts(load("a.xlsx", sheet=3)) == ["a(c)"]
    with pytest.raises(InputError, match="no sheet 'July'"):
        load("a.xlsx", sheet="July")


def test_names_that_link_as_well_as_codes_are_the_labels(read):
    text = "Category,Parent Category,Code,Parent Code\ntools,,T,\nsaw,tools,S,T\n"
    assert read("a.csv", text) == ["tools(saw)"]


def test_workbooks_past_the_limits_are_refused(tmp_path):
    book, path = pytest.importorskip("openpyxl").Workbook(), tmp_path / "a.xlsx"
    book.active.append(["id", "parent"])
    book.active["CA1000000"] = "stray"
    book.save(path)
    with pytest.raises(InputError, match=r"needs more than \d+ MB of memory|Cell limit"):
        load(path)
    with ZipFile(path, "a", ZIP_DEFLATED) as parts:
        parts.writestr("xl/sharedStrings2.xml", b" " * (65 << 20))
    with pytest.raises(InputError, match="over 500 times its size"):
        load(path)
