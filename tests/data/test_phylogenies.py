"""NEXUS, and Newick as real programs write it."""

import io
import re
from random import Random

import pytest

from treemine import InputError, load
from treemine._data import unpacking

TREE = "clade(clade(ant,bee),fly)"
HEADER = "#NEXUS\nbegin trees;\ntranslate 1 ant, 2 bee, 3 fly;\n"
CHAIN = HEADER + "tree STATE_0 [&lnP=-8,j={1,2}] = [&R] ((1[&s={a,b}]:0.1,2:[&r=1]0.1):0.2,3);\n"
TAXA = "#nexus\nbegin taxa; dimensions ntax=3; taxlabels ant 'bee' fly; end;\n"


@pytest.mark.parametrize(
    "text",
    [
        "((a\nnt,bee:0.1\n25):0.\n\n2,fly);",
        "(('a\nnt',bee),fly);",
        "  3  1\n\n((ant, bee) #1, fly);\n// end of file\n",
        "1\n((ant#1,bee $2)$1:0.1,fly:0.2 #1)[1.0];",
        "((ant #1,'bee' #1)'#1',fly #0.1234 : 0.2);",
        "((a[worker]nt[&&NHX:S=x]:0.[x]1,bee),fly);",
        "((ant:0.1{0},bee:0.2{1}):0.3{2},fly{3}){4};",
        "((ant:0.1[0],bee{Foreground}){Test}:0.3,'fly'{FG});",
        '[a [nested] note]\n(("ant",bee),fly)',
        CHAIN,
        CHAIN + "End",
        "# a tree's note\n" + CHAIN + "# the end",
        HEADER + "UTREE * 'a = b;'=((1,2),3); ENDBLOCK;",
        HEADER.replace("3 fly;", "3 [x] fly,\n;") + "tree t = ((ant,2),\n3);end;",
        TAXA + "begin trees; tree t = ((1,2),3); end;",
        TAXA.replace(" ", "\xa0") + "begin\xa0trees; tree t = ((1,2),3); end;",
        TAXA + "begin trees; translate 3 ant, x bee, 1 fly; tree t = ((3,x),1); end;",
        "[note]\n#NEXUS[!a; 'b]begin data; format symbols=\"0;1\"; matrix 'a;[' AC[;]\n5'x G;end;"
        'begin trees;tree t=((ant,bee),fly);end;begin figtree; set a="b"; tree x=(y,z);end;',
        "#NEXUS\nbegin taxa; title 'A b'; taxlabels ant bee fly; end;"
        "begin taxa; title c; taxlabels x y z; end;"
        "begin trees; link taxa = a_B; tree t = ((1,2),3); end;",
    ],
)
def test_untidy_text_gives_the_tidy_tree(read, text, caplog):
    for name in ("unnamed", "a.tre", "a.nex"):
        assert read(name, text) == [TREE]
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("(clone#1,clone#2);", "clade(clone#1,clone#2)"),
        ("(clone #1,clone);", "clade('clone #1',clone)"),
        ("(isolate#7,'b#1');", "clade(b#1,isolate#7)"),
        ("(x#H1,'a{1}');", "clade(a{1},x#H1)"),
        (HEADER + "tree t = ((1,2)3,3)2;", "2(3(ant,bee),fly)"),
        (HEADER.replace("bee", "honey bee") + "tree t = (1,2);", "clade('honey bee',ant)"),
        (HEADER + "tree t = (1,2)3;", "fly(ant,bee)"),
        ("#NEXUS\nbegin trees; translate 1 'it''s', 2 1; tree t=(1,2);", "clade('it\\'s',1)"),
    ],
)
def test_names_that_only_look_like_marks_or_numbers(read, text, tree):
    assert read("a.tre", text) == [tree]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("((ant#1,bee),fly);", "1 name(s) for a mark of PAML's"),
        ("((a \nnt,bee),fly);", "joined 1 name(s)"),
        (CHAIN + "tree STATE_1 = ((1,3),2)", "left out the last tree, on line 5"),
    ],
)
def test_a_guess_is_said(read, text, warning, caplog):
    assert read("a.tre", text) == [TREE]
    assert warning in caplog.text


@pytest.mark.parametrize("support", ["98", "0.95", "80.5/100"])
def test_support_values_name_the_option(read, support, caplog):
    text = f"((ant,bee){support}:0.2,fly);"
    assert read("a.nwk", text, inner_names=False) == [TREE]
    assert read("a.nwk", "((1,2)ape,3);") == ["clade(3,ape(1,2))"]
    assert not caplog.text
    assert read("a.nwk", text) == [f"clade({support}(ant,bee),fly)"]
    assert "inner_names=false" in caplog.text


def test_a_chain_may_stop_anywhere(read, caplog):
    following = "tree STATE_1 [&lnP=-7] = [&R] ((1[&r=1]:0.1,'3':1e-3),2);"
    for size in range(1, len(following)):
        caplog.clear()
        assert read("a.trees", CHAIN + following[:size]) == [TREE]
        assert "left out the last tree" in caplog.text
    assert len(read("a.trees", CHAIN + following)) == 2


def test_each_block_and_each_joined_file_has_its_own_table(save, texts):
    other = "#NEXUS\nbegin trees; translate 1 x, 2 y;\ntree t =\n(1,\n2); end;"
    forest = load(save("a.nex", CHAIN + other), values=True)
    assert texts(forest) == ["clade(clade(0.2,ant(0.1),bee(0.1)),fly)", "clade(x,y)"]
    assert forest.origins.line.tolist() == [*[4] * 8, 8, 8, 9]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("((ant,(bee)#H1:0.1::0.7),(#H1:0.2::0.3,fly));", 1, "network (extended Newick)"),
        ("((ant,(bee)x#LGT1),\n(x#LGT1,fly));", 2, "network (extended Newick)"),
        ("((ant,bee#H1),\n(#H1,fly));", 2, "network (extended Newick)"),
        ("((ant,(bee)#1),\n(#1,fly));", 2, "network (extended Newick)"),
        ("(ant\n  bee,fly);", 2, "is a ',' missing?"),
        ("(ant:0.1\nbee,fly);", 1, "'0.1bee' is not a branch length"),
        ("('ant,bee);\n('ant,fly);", 1, "a ' has no partner"),
        ("(ant,bee);\n" + CHAIN, 2, "NEXUS starts here"),
        (HEADER + "tree t = (1,\n4);", 5, "the taxon '4' is in no TRANSLATE"),
        (HEADER + "tree t = ((1,2),", 4, "cut short"),
        (HEADER + "tree t = ((1,2),3;\nend;", 4, "lacks a ')'"),
        (HEADER + "tree t = ((1,2),3)\nend;", 4, "';'"),
        (HEADER + "tree t ((1,2),3);", 4, "must start with TREE, a name and '='"),
        (HEADER + "((1,2),3);", 4, "must start with TREE, a name and '='"),
        (HEADER.replace("bee,", "bee"), 3, "'2 bee 3 fly' in TRANSLATE"),
        (HEADER.replace("fly;", "fly") + "tree t = (1,2);", 3, "in TRANSLATE"),
        (HEADER.replace("2", "1"), 3, "'1 bee' in TRANSLATE"),
        (CHAIN + "tree a = (1[,2);\ntree b = (1,2);", 5, "never closed"),
        (CHAIN + "tree a [= (1,2);\ntree b = (1,2);", 5, "never closed"),
        (CHAIN + "end;\n[never", 6, "never closed"),
        (CHAIN + "end;\ntree t = (a,b);", 6, "outside every block"),
    ],
)
def test_refusal_names_the_line_and_the_cause(read, text, line, cause):
    with pytest.raises(InputError, match=rf"^a.tre, line {line}: .*{re.escape(cause)}"):
        read("a.tre", text)


def test_an_alignment_holds_no_trees(read):
    with pytest.raises(InputError, match="holds no trees, read as nexus"):
        read("a.nex", TAXA + "begin data; matrix ant AC bee AG fly AT; end;")


def test_wrapping_and_comments_change_nothing(monkeypatch):
    random = Random(5)
    tidy = "((honey_bee:0.125,'paper wasp':1e-3)Apocrita:2,fly);"
    expected = load(io.StringIO(tidy), values=True).digest
    monkeypatch.setattr(unpacking, "_BLOCK", 7)
    for _ in range(100):
        extra = random.choice(["\n", "[x,'(;[\n]]"])
        places = [at for at in range(len(tidy)) if extra == "\n" or tidy[:at].count("'") != 1]
        chosen = random.sample(places, 8)
        text = "".join(extra * (at in chosen) + char for at, char in enumerate(tidy))
        for content in (text, f"#NEXUS\nbegin trees;\ntree t = {text}"):
            assert load(io.StringIO(content), format="newick", values=True).digest == expected


@pytest.mark.parametrize(
    ("taxa", "trees", "expected"),
    [
        ("'red ant' bee", ["(1,2)", "(red_ant,bee)"], ["clade('red ant',bee)"] * 2),
        ("Ant Bee", ["(Ant,Bee)", "(ant,BEE)"], ["clade(Ant,Bee)"] * 2),
        ("Ant Bee", ["(ant,bee)", "(1,2)"], ["clade(ant,bee)"] * 2),
        ("Ant ant bee", ["(1,3)", "(2,3)"], ["clade(Ant,bee)", "clade(ant,bee)"]),
        ("", ["(Ant,ant)", "(ant,bee)"], ["clade(Ant,ant)", "clade(ant,bee)"]),
    ],
)
def test_one_taxon_is_one_label(read, caplog, taxa, trees, expected):
    commands = "".join(f"tree t = {tree};" for tree in trees)
    text = f"#NEXUS\nbegin taxa; taxlabels {taxa}; end; begin trees; {commands} end;"
    assert read("a.nex", text) == expected
    assert ("first spelling" in caplog.text) == (expected[0] == expected[1])
