import csv
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import treemine
from treemine import Forest, InputError, Pattern

LABELS = st.text(max_size=4) | st.sampled_from(
    ["=1+1", "a,b(c)", "a\tb", "'", "@id", "\ud800", "é"]
)


@st.composite
def trees(draw):
    labels = draw(st.lists(LABELS, min_size=2, max_size=7))
    return labels, [-1, *(draw(st.integers(0, node)) for node in range(len(labels) - 1))]


@given(trees())
def test_text_round_trips_and_stays_one_harmless_cell(tree):
    pattern = Pattern(*tree)
    again = Pattern.parse(pattern.text)
    assert (again.labels, again.parents) == (pattern.labels, pattern.parents)
    assert sorted(pattern.labels) == sorted(tree[0])
    assert next(csv.reader([pattern.text], delimiter="\t")) == [pattern.text]
    assert pattern.text.splitlines() == [pattern.text]
    assert pattern.text[0] not in "=+-@"


@given(trees())
def test_the_kernel_writes_the_same_text(tree):
    text = Pattern(*tree).text
    assert [row.text for row in treemine.mine(Forest.parse(text), 1, algorithm="direct")] == [text]


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (" a ( c(d) , b ) ", "a(b,c(d))"),
        ("a(b(c),b,B,b!)", "a(B,b,b!,b(c))"),
        ("a(\U0001f600,\uffe0)", "a(\uffe0,\U0001f600)"),
        ("@a(@b,'c')", "'@a'(@b,c)"),
        ("a('New York','')", "a('','New York')"),
    ],
)
def test_children_sort_by_their_text_by_code_point(written, text):
    assert Pattern.parse(written).text == text


@pytest.mark.parametrize(
    ("text", "place"), [("", 1), ("a(", 3), ("a(b", 4), ("a(b))", 5), ("a,b", 2), ("a('b)", 3)]
)
def test_bad_text_names_the_place(text, place):
    with pytest.raises(InputError, match=f"character {place}: expected"):
        Pattern.parse(text)


@pytest.mark.parametrize(
    ("parent", "label", "names", "cause"),
    [
        ([-1, 0], [0], ["a"], "2 parents, but 1 labels"),
        ([-1, 0, 0, 1], [0] * 4, ["a"], "node 3 with parent 1 is not in preorder"),
        ([0], [0], ["a"], "node 0 with parent 0"),
        ([-1], [1], ["a"], "indexes into the 1 names"),
        ([-1], [0], ["a", "a"], "distinct"),
        ([-1.0], [0], ["a"], "integers"),
        ([-1, 2**32], [0, 0], ["a"], "from -1 to"),
    ],
)
def test_bad_arrays_are_refused(parent, label, names, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Forest(parent, label, names)


def test_statistics():
    assert Forest.parse(["a(b(c),b)", "d"]).statistics() == {
        "trees": 2,
        "records": 2,
        "nodes": 5,
        "labels": 4,
        "paths": 3,
        "max_depth": 3,
        "mean_depth": 1.8,
    }
