"""Each format's rules, and what it refuses."""

import gzip
import re

import pytest

from treemine import ConfigError, InputError, load


def word(number, head, upos="X"):
    return f"{number}\tw\tl\t{upos}\t_\t_\t{head}\tdep\t_\t_\n"


def test_sample(read, samples, format):
    name, text, plain, valued = samples[format]
    assert read(name, text) == plain
    assert read(name, text, values=True) == valued
    assert read("unnamed", text) == plain
    assert read("misnamed.xml" if format != "xml" else "misnamed.json", text) == plain
    assert read("forced.txt", text, format=format) == plain


@pytest.mark.parametrize(
    ("format", "lines"),
    [
        ("xml", [1, 2, 2, 3, 5]),
        ("json", [2, 2, 2, 2, 3, 3, 3, 3]),
        ("jsonl", [1, 1, 2, 2, 2, 2, 2, 2]),
        ("zaki", [1, 1, 1, 2, 2, 2]),
        ("penn", [1, 1, 1, 2, 2, 3, 3, 3]),
        ("newick", [1, 1, 1, 1, 2, 3, 3, 3]),
        ("conllu", [3, 2, 5]),
    ],
)
def test_each_node_has_its_line(save, samples, format, lines):
    name, text, *_ = samples[format]
    assert load(save(name, "\n\n" + text)).origins.line.tolist() == [line + 2 for line in lines]


@pytest.mark.parametrize(
    ("name", "text", "trees"),
    [
        ("a.xml", '<n:a xmlns:n="u" xmlns="v" n:k="1"><m:b/></n:a>', ["a(@k(1),b)"]),
        ("a.xml", "<a>x<![CDATA[<b>&no;]]><!-- c -->y<b/>\n z\n w </a>", ["a('z w',b,x<b>&no;y)"]),
        ("a.xml", '<a k="&ouml;">&euro;&LT;&#x41;&amp;</a>', ["a(@k(ö),€<A&)"]),
        ("a.xml", "<!DOCTYPE a [<!ENTITY copy \"<b k='1'/>\">]><a>&copy;</a>", ["a(b(@k(1)))"]),
        ("a.xml", '<!DOCTYPE a [<!ATTLIST a k CDATA "1">]><a/>', ["a"]),
        ("a.xml", "\n<!-- c -->\n<?xml version='1.0'?><a/><!-- d -->\n<b><c/></b>", ["a", "b(c)"]),
        ("a.xml", '<?xml version="1.0"?><a/>\n\ufeff<?xml version="1.0"?><b/>', ["a", "b"]),
        ("a.xml", '<a/><!DOCTYPE b [<!ENTITY e "x">]><b>&e;</b>', ["a", "b(x)"]),
        ("a.xml", "<книга><書/></книга>", ["книга(書)"]),
        ("a.json", '{"a": 1, "a": 2, "": {}}', ["record('',a(1),a(2))"]),
        ("a.json", '# c\n{"a": NaN, /* c */ "b": "NaN"} // c', ["record(a(NaN),b(NaN))"]),
        ("a.json", '{\n"a": 1\n}\n{\n"b": 2\n}', ["record(a(1))", "record(b(2))"]),
        ("a.json", '{"a": [1e3, 1.0E-7, -0, 12e-1]}', ["record(a(0),a(1.0E-7),a(1.2),a(1E+3))"]),
        ("a.jsonl", r'{"\ude00": "a\ud83d\ud83d\ude00"}', ["record(\ufffd(a\ufffd😀))"]),
        ("a.jsonl", '\x1e{"a": 1}\n\ufeff{"b": 2}', ["record(a(1))", "record(b(2))"]),
        ("a.jsonl", '[1]\n{"a": 2}\n', ["record(item(1))", "record(a(2))"]),
        ("a.jsonl", "[1, 2]\n[3]\n", ["record(item(1),item(2))", "record(item(3))"]),
        ("a.jsonl", '[{"a": 1},\n{"b": 2}]', ["record(a(1))", "record(b(2))"]),
        ("a.asc", "1 2 -1 3 -1 -1\n4 -1\n", ["1(2,3)", "4"]),
        ("a.asc", "1 2 -1 3 -1\n4 5 -1\n", ["1(2,3)", "4(5)"]),
        ("a.asc", "-1 0 0 3 1 2 -1\n1 1 1 1 4\n", ["1(2)", "4"]),
        ("a.asc", "edu 1 2 -1 -1\nother 4 -1\n", ["1(2)", "4"]),
        ("a.asc", "7 3 1 2 -1\n8\t1\t4 # c\n", ["1(2)", "4"]),
        ("a.asc", "0 0 3 1 2 3\n", ["1(2(3))"]),
        ("a.mrg", "*x* a (header) *x*\n((A b) (ID c))", ["ROOT(A(b),ID(c))"]),
        ("a.mrg", "(A (# #)\n(B\n#))(C d) # c", ["A(#(#),B(#))", "C(d)"]),
        ("a.nwk", "[&R] (a[x[y]\nz]:1e-3,'it''s',b c)", ["clade('b c','it\\'s',a(1e-3))"]),
        ("a.nwk", "(,(,));a;", ["clade(clade,clade(clade,clade))", "a"]),
        ("a.conllu", word("1-2", "_") + word(1, 0) + word("1.1", "_") + word(2, 1), ["X(X(w),w)"]),
        ("a.conllu", word(1, 0, "A") + word(1, 0, "B"), ["A(w)", "B(w)"]),
        ("a.conllu", word(1, 0).replace("w", "New  Town"), ["X('New Town')"]),
        ("a.conllu", word(1, 0).replace("w\tl", " \t"), ["X"]),
        ("a.conllu", word(1, 0).replace("\t", "    ", 2), ["X(w)"]),
        ("a.conllu", "1\tNew  Town\tNew  Town\tX\t_\t_\t0\troot", ["X('New Town')"]),
        ("a.conllup", "# global.columns = ID UPOS HEAD\n1\tA\t2\n2\tB\t0\n", ["B(A)"]),
    ],
)
def test_rule(read, name, text, trees):
    assert read(name, text, values=True) == trees


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.xml", "<a>\n<b>\n</a>", 3, "mismatched tag"),
        ("a.xml", "<a>\n<b/>", 2, "cut short"),
        ("a.xml", "<a/>\n<b k='", 2, "cut short"),
        ("a.xml", "<a/>\n<!-- <b/>", 2, "not well-formed"),
        ("a.xml", "<a/>\nlost\n<b/>", 2, "text outside"),
        ("a.xml", "<a/>\n</a>", 2, "mismatched tag"),
        ("a.xml", "<a>\nR & D</a>", 2, "write & as &amp;"),
        ("a.xml", '<!DOCTYPE a SYSTEM "gone.dtd">\n<a\nk="&nope;"/>', 2, "neither HTML nor a DTD"),
        ("a.xml", '<a/>\n<?xml version="1.0"?>\n<b>\n&nope;</b>', 4, "neither HTML nor a DTD"),
        ("a.jsonl", '{"a": 1}\n{"a": \n', 2, "cut short"),
        ("a.jsonl", '{"a": 1}\n{"a": 1\n{"a": 1}\n', 3, "starts on line 2"),
        ("a.jsonl", '{"a": 1}\n{"a": 1} 12\n', 2, "an object or an array"),
        ("a.jsonl", '{"a": 1}\n/* {"a": 1}\n', 2, "inside a string or comment"),
        ("a.json", '{"a":\n"b\n"}', 2, "not valid JSON"),
        ("a.json", '[{"a": 1},\n{"a": "b', 1, "cut short"),
        ("a.json", '{"a":\n[1,]}', 2, "not valid JSON"),
        ("a.asc", "0 0 3 1 2 -1\n1 1 3 1 2 -1\n2 2 5 1 2 -1\n", 3, "length is given as 5"),
        ("a.asc", "1 2 -1 -1\n1 2 -1 -1\n1 2 -1\n", 3, "cut short"),
        ("a.asc", "1 2 -1 -1\n1 2 -1 -1\n1 -1 -1\n", 3, "past the root"),
        ("a.asc", "1 2 -1 -1\n1 2 -1 -1\n1 -1 2 -1\n", 3, "follows the end"),
        ("a.asc", "1 2 -1 -1\n1 2 -1 -1\n1 é -1 -1\n", 3, "'é' is neither"),
        ("a.asc", "1 2 -1 -1\n1 2 -1 -1\n1 \x1b[2J -1\n", 3, r"'\x1b[2J' is neither"),
        ("a.asc", "0 1 2 -1 -1\n1 1 3 -1 -1\n", 1, "leading=N"),
        ("a.mrg", "(A (B c))\n(A (B c)\n(A (B c))", 2, "lacks 1 ')'"),
        ("a.mrg", "( (A (B c))\n( (A (B c)))", 2, "missing since line 1"),
        ("a.mrg", "(A (B c))\n(A () (B c))", 2, "has no label"),
        ("a.mrg", "(A (B c))\n)", 2, "closes nothing"),
        ("a.mrg", "(A (B c))\nlost (A (B c))", 2, "'lost' is in no tree"),
        ("a.nwk", "(a,b)\n(c,d);", 2, "';'"),
        ("a.nwk", "(a,b);\n(c,(d", 2, "cut short"),
        ("a.nwk", "(a,b);\n(c:x,d);", 2, "not a branch length"),
        ("a.nwk", "(a,b);\n[(c,d);", 2, "never closed"),
        ("a.nwk", "(a,b);\nlost", 2, "no tree"),
        ("a.conllu", word(1, 0) + word(2, 3), 2, "the head, 3,"),
        ("a.conllu", word(1, 0) + word(2, 3) + word(3, 2), 2, "cycle"),
        ("a.conllu", word(1, 0) + word(3, 1), 2, "word 3 stands where 2"),
        ("a.conllu", word(1, 0) + "2\tw\tl", 2, "no HEAD column"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusal_names_file_line_and_cause(read, name, text, line, cause):
    with pytest.raises(InputError, match=rf"^{name}, line {line}: .*{re.escape(cause)}"):
        read(name, text)


def test_a_number_too_long_for_python(read):
    digits = "9" * 5000
    assert read("a.json", f'{{"a": -{digits}}}', values=True) == [f"record(a(-{digits}))"]


@pytest.mark.parametrize("name", ["a.jsonl", "a.ndjson.gz", "unnamed"])
@pytest.mark.parametrize("size", [1, 65_520, 65_526, 70_000, 1_200_000])
def test_lines_of_arrays_whatever_the_first_lines_length(read, name, size):
    def saved(text):
        return gzip.compress(text.encode(), 0) if name.endswith("gz") else text

    first = f'[{{"a": "{"x" * size}"}}]\n'
    assert read(name, saved(first + "# note\n[2]")) == ["record(item(a))", "record(item)"]
    assert read(name, saved(first)) == ["record(a)"]


@pytest.mark.parametrize(
    "failed", ["(())", "()", "( (\n) )", "(ROOT ())", "SENTENCE_SKIPPED_OR_UNPARSABLE"]
)
def test_a_failed_parse_is_left_out_with_a_warning(read, failed, caplog):
    assert read("a", f"*x* notice *x*\n{failed}\n( (S (NP a)) )\n{failed}") == ["S(NP)"]
    assert "a: left out 2 empty parse(s), the first on line 2" in caplog.text


@pytest.mark.parametrize(
    ("cells", "options", "advice"),
    [
        ("w _ _ NN _", {}, "UPOS of every word is _; try dataset.options.label=xpos "),
        ("w _ _ _ _", {}, "label=deprel "),
        ("w _ _ NN _", {"label": "deprel+upos+side"}, "label=deprel+xpos+side "),
        ("w _ X _ _", {"label": "lemma"}, "label=upos "),
        ("_ _ X _ _", {"values": True}, "dataset.values=false"),
        ("_ _ X _ _", {}, ""),
    ],
)
def test_a_blank_column_names_the_option_that_helps(read, cells, options, advice, caplog):
    read("a.conll", f"1 {cells} 0 root _ _\n".replace(" ", "\t"), **options)
    assert advice in caplog.text
    assert len(caplog.records) == bool(advice)


@pytest.mark.parametrize(
    ("declared", "actual", "name", "value"),
    [
        ("Windows-31J", "cp932", "注文", "①"),
        ("windows-874", "cp874", "กข", "€"),
        ("x-mac-roman", "mac-roman", "é", "π"),
        ("ISO-8859-8-I", "iso8859-8", "אב", "ג"),
        ("x-gbk", "gbk", "書", "書"),
        ("Shift_JIS", "cp932", "注文", "①"),
        ("GB2312", "gbk", "书", "書"),
        ("EUC-KR", "cp949", "가", "똠"),
    ],
)
def test_encodings_as_others_name_them(read, declared, actual, name, value):
    text = f"<{name}>{value}</{name}>"
    content = f'<?xml version="1.0" encoding="{declared}"?>{text}'.encode(actual)
    assert read("a.xml", content, values=True) == [f"{name}({value})"]
    assert read("a.xml", text.encode(actual), encoding=declared) == [name]


@pytest.mark.parametrize(
    ("name", "text", "labels"),
    [
        ("a.xml", "<r z='' y=''><c/><a/><b/></r>", "r @z @y c a b"),
        ("a.json", '{"c": 1, "a": [{"z": 1}, {"y": 1}], "b": 1}', "record c a z a y b"),
        ("a.mrg", "(r (c) (a) (b))", "r c a b"),
        ("a.nwk", "(c,a,b)r;", "r c a b"),
        ("a.conllu", word(1, 3, "c") + word(2, 3, "a") + word(3, 0, "r") + word(4, 3), "r c a X"),
    ],
)
def test_siblings_keep_the_files_order(save, name, text, labels):
    forest = load(save(name, text))
    assert [forest.names[label] for label in forest.label] == labels.split()


def test_the_side_of_the_head(read):
    text = word(1, 2, "A") + word(2, 0, "B") + word(3, 2, "C")
    assert read("a.conllu", text, label="upos+side") == ["B:root(A:left,C:right)"]


def test_loader_options(read, samples):
    assert read(*samples["conllu"][:2], label="deprel+upos")[0] == "root:VERB(nsubj:PROPN)"
    assert read("a.json", '{"a": 1}', root="order") == ["order(a)"]
    assert read("a.nwk", "((a,b)95,c);", inner_names=False) == ["clade(c,clade(a,b))"]
    assert read("a.asc", "0 1 2 -1 -1\n", leading=1) == ["1(2)"]
    assert read("a.asc", "0 1 2 -1 -1\n", leading=0) == ["0(1(2))"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "xlm"}, "Did you mean 'xml'"),
        ({"lable": "upos"}, "Did you mean 'label'"),
        ({"label": "upos"}, "option of loader xml"),
        ({"label": "colour"}, "choose from"),
        ({"encoding": "base64"}, "unknown encoding"),
        ({"values": "no"}, "true or false"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(ConfigError, match=message):
        read("a.xml", "<a/>", **options)


def test_unknown_format_says_how_to_force_one(read):
    with pytest.raises(InputError, match=r"a\.txt: .*not recognised.*format=NAME.*newick"):
        read("a.txt", "Some notes on the trees.\n")


def test_the_manuals_table_is_true(checkout, read):
    manual = (checkout / "docs/data.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| `(.+)` \| `(.+)` \| `(.+)` \|$", manual, re.MULTILINE)
    assert len(rows) >= 7
    for format, text, plain, valued in rows:
        content = text.replace("`<br>`", "\n")
        name = "a.toml" if format == "toml" else "a"  # the others are known by their content
        assert read(name, content) == read("a", content, format=format) == [plain]
        assert read(name, content, values=True) == [valued]
