import csv
import io

import pytest

from treemine_experiments.exhibits import Table, show

TABLE = Table(
    "t",
    "",
    [
        {"label": "=1+1", "n": 1234567},
        {"label": "[a]_b & 5% {$\\}<|>~^#", "n": -0.123456},
        {"label": 'a,"b"\tc'},
    ],
)


def test_csv_keeps_numbers_whole_and_text_inert():
    assert list(csv.reader(io.StringIO(TABLE.to_csv()))) == [
        ["label", "n"],
        ["'=1+1", "1234567"],
        ["[a]_b & 5% {$\\}<|>~^#", "-0.123456"],
        ['a,"b"\\tc', ""],
    ]


def test_latex_escapes_every_special_character():
    lines = TABLE.to_latex().splitlines()
    assert (lines[0], lines[-1]) == (r"\begin{tabular}{lr}", r"\end{tabular}")
    assert lines[4:6] == [
        r"=1+1 & 1,234,567 \\",
        r"{[}a{]}\_b \& 5\% \{\$\textbackslash{}\}\textless{}\textbar{}\textgreater{}"
        r"\textasciitilde{}\textasciicircum{}\# & -0.123 \\",
    ]


def test_markdown_cells_cannot_split_or_mark_up():
    assert TABLE.to_markdown().splitlines()[1:4] == [
        "| --- | --: |",
        "| =1+1 | 1,234,567 |",
        r"| \[a\]_b & 5% {$\\}\<\|>~^# | -0.123 |",
    ]


@pytest.mark.parametrize(
    ("cell", "text"), [(0.0012345, "0.00123"), (99.99, "100"), (1234.5678, "1,235"), (0, "0")]
)
def test_numbers_are_shown_to_three_digits(cell, text):
    assert show(cell) == text
