"""Source code through tree-sitter, and repositories as their owners see them."""

import pytest

import treemine
from treemine import ConfigError, InputError, load

# By suffix: what stands around the functions, and a function that returns `a + 1`.
LANGUAGES = {
    "js": ("{}", "function NAME(a) { return a + 1; /* note */ }"),
    "ts": ("{}", "function NAME(a: number): number { return a + 1; /* note */ }"),
    "tsx": ("const tag = <b/>;\n{}", "function NAME(a: number) { return a + 1; /* note */ }"),
    "java": (
        "abstract class A {{ abstract int no();\n{}\n}}",
        "int NAME(int a) { return a + 1; /* note */ }",
    ),
    "go": ("package main\n{}", "func NAME(a int) int { return a + 1 /* note */ }"),
    "rs": ("{}", "fn NAME(a: i32) -> i32 { return a + 1; /* note */ }"),
    "c": ("int no(void);\n{}", "int API NAME(int a) { return a + 1; /* note */ }"),
    "cpp": ("struct A {{ A() = default;\n{}\n}};", "int NAME(int a) { return a + 1; /* note */ }"),
    "h": ("namespace n {{\n{}\n}}", "auto NAME(int& a) { return a + 1; /* note */ }"),
    "cs": ("class A {{ int No {{ get; }}\n{}\n}}", "int NAME(int a) { return a + 1; /* note */ }"),
}
JS = "function f(a) { return a; }\n"


def program(suffix, *bodies):
    frame, function = LANGUAGES[suffix]
    functions = [
        function.replace("NAME", f"f{n}").replace("a + 1", one) for n, one in enumerate(bodies)
    ]
    return frame.format("\n".join(functions)) + "\n"


def values(forest):
    return {forest.names[label] for label in forest.label[forest.is_value]}


def files(forest):
    return sorted(forest.documents()[1])


@pytest.mark.parametrize("suffix", LANGUAGES)
def test_a_function_is_a_tree(save, suffix):
    path = save(f"a.{suffix}", program(suffix, "a + 1", 'a * "x y"'))
    forest, bare = load(path, values=True), load(path)
    assert len(forest.roots) == len(bare.roots) == 2
    assert {"f0", "f1", "a", "+", "*", "1", '"x y"'} <= values(forest)
    assert not {"(", "{", ";", "return", "func", "fn", "function", "comment"} & set(forest.names)
    assert not any("note" in name or "comment" in name for name in forest.names)
    assert len(bare) == len(forest) - forest.is_value.sum()
    assert forest.domain.counted(2) == "2 functions"
    for read in (forest, bare):
        quote = treemine.locate(read, "binary_expression").quote()
        assert (quote.template, quote.text.count("a + 1")) == ("…", 1)
    assert (
        treemine.locate(forest, "binary_expression('+',identifier(a))").quote().template == "a + …"
    )


@pytest.mark.parametrize("suffix", LANGUAGES)
def test_broken_functions_are_counted_once(save, caplog, suffix):
    for name in "ab":
        save(f"all/{name}.{suffix}", program(suffix, "a + 1", "a + + * ", "a - 1"))
    assert {"f0", "f2"} == values(load("all", values=True)) & {"f0", "f1", "f2"}
    assert f"left out 2 function(s) that do not parse, the first in all/a.{suffix}" in caplog.text


def test_a_missing_brace_costs_one_function(save):
    text = "int f() {\n  if (a) {\n  g();\n}\nint h() {\n  return 1;\n}\n"
    assert values(load(save("a.c", text), values=True)) == {"int", "h", "1"}


def test_a_wrapper_around_a_library_is_no_function(save):
    assert len(load(save("a.js", f"(function () {{ {JS * 3} }}).call(this);")).roots) == 3
    assert len(load(save("b.js", f"function outer() {{ {JS * 3} }}")).roots) == 1


def test_a_file_can_be_a_tree(save, texts):
    assert texts(load(save("a.js", "x;"), unit="file")) == [
        "program(expression_statement(identifier))"
    ]
    with pytest.raises(InputError, match=r"b\.js, line 2: the code does not parse"):
        load(save("b.js", "x;\nx +* ;"), unit="file")


def test_a_language_can_be_named(save):
    with pytest.raises(InputError, match="does not tell its language"):
        load(save("script", JS), format="code")
    assert len(load("script", format="code", language="JavaScript").roots) == 1
    assert len(load("script", format="code", language="js", functions="identifier").roots) == 3
    with pytest.raises(ConfigError, match="install the package tree-sitter-no-such"):
        load("script", format="code", language="no_such")


def test_any_installed_grammar_can_be_named(save, tmp_path, monkeypatch):
    save("site/tree_sitter_lua.py", "from tree_sitter_javascript import language\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    save("all/notes.json", "{}")
    save("all/a.lua", JS)
    assert files(load("all", language="lua")) == ["all/a.lua"]


def test_other_data_wins_by_default(save, texts):
    save("app/a.js", JS), save("app/b.js", JS), save("app/package.json", '{"name": 1}')
    assert texts(load("app")) == ["record(name)"]
    assert files(load("app", shape="auto")) == ["app/a.js", "app/b.js"]
    assert texts(load(save("qt.ts", "<?xml version='1.0'?><TS><a/></TS>"))) == ["TS(a)"]


def test_a_script_beside_data_makes_no_repository(save):
    save("data/a.py", "def f(): pass"), save("data/b.py", "def f(): pass")
    save("data/rows.jsonl", '{"a": 1}\n' * 50)
    assert files(load("data", shape="auto", format="jsonl")) == ["data/rows.jsonl"]
    assert "format" not in load("data", shape="auto").chosen
    for number in range(20):
        save(f"data/{number}.py", "x")
    assert load("data", shape="auto").chosen["format"] == "python"


@pytest.mark.parametrize(("suffix", "code"), [("js", JS), ("py", "def f(a): return a\n")])
def test_a_repository_is_read_as_its_owner_sees_it(save, suffix, code):
    own = ["lib/a", "lib/gen/keep", "lib/sub/build", "z"]
    foreign = ["build/a", "lib/gen/a", "lib/b_pb", "node_modules/x/a", "env/lib/a", "env/lib/b"]
    for name in own + foreign:
        save(f"repo/{name}.{suffix}", code)
    (
        save("repo/.gitignore", "/build/\n*_pb.*\n\\\n"),
        save("repo/lib/.gitignore", "gen/*\n!gen/keep.*"),
    )
    save("repo/.git/HEAD", ""), save("repo/env/pyvenv.cfg", ""), save("repo/tool.go", "func f() {}")
    save("repo/a.min.js", JS), save("repo/packed.js", JS.strip() * 100)
    forest = load("repo", shape="auto")
    assert files(forest) == [f"repo/{name}.{suffix}" for name in own]
    assert load("repo", **forest.read_with).sha256 == forest.sha256
    assert files(load("repo/lib", shape="auto")) == files(forest)[:3]
    assert files(load("repo/build", shape="auto")) == [f"repo/build/a.{suffix}"]


def test_the_cache_follows_gitignore(save):
    save("repo/a.js", JS), save("repo/b.js", JS)
    assert len(treemine.load_dataset("file", path="repo", shape="auto").roots) == 2
    save("repo/.gitignore", "b.js")
    assert len(treemine.load_dataset("file", path="repo", shape="auto").roots) == 1


def test_a_repository_in_an_archive(save, archive):
    members = {"p/package.json": b"{}", "p/a.js": JS.encode(), "p/node_modules/b.js": JS.encode()}
    assert files(load(save("p.tgz", archive("tar", members)), shape="auto")) == ["p.tgz/p/a.js"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.py", "a," * 1_000_001, "line 1: the file is past the limit of 2,000,000 tokens"),
        ("a.py", b"# coding: ascii\nx = '\xff\xfe\xfd\xfc'", "line 2: byte 0xff is not valid"),
        ("a.js", "a," * 2_000_001, "line 1: the file is past the limit of 4,000,000 tokens"),
    ],
    ids=["tokens", "encoding", "size"],
)
def test_a_refusal_names_its_true_cause(save, name, content, message):
    with pytest.raises(InputError, match=f"^{name}, {message}"):
        load(save(name, content))
