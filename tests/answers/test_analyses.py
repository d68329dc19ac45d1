import json

import pytest
from scipy.sparse import load_npz

import treemine
from treemine import ConfigError, Forest, InputError

HERE, THERE = Forest.parse(["'=a'(c,b)"] * 30), Forest.parse(["'=a'(b,c)"] * 30)


def files(folder):
    return {path.name for path in folder.iterdir()}


def test_the_digest_is_saved_with_the_page(tmp_path):
    result = treemine.mine(HERE, 2, ordered=True)
    result.save(tmp_path)
    (row,) = json.loads((tmp_path / "digest.json").read_text())["rows"]
    assert row == result.digest()[0]._asdict() | {"kind": "embedded", "ordered": True}
    assert result.digest().text(80).endswith("1       30     3  90.4%  100.0%  '=a'(c, b)")


def test_the_contrast_is_saved_and_shown(tmp_path):
    contrast = treemine.contrast(HERE, THERE, 2, ordered=True)
    contrast.save(tmp_path)
    assert files(tmp_path) == {"contrast.json", "contrast.tsv", "report.html", "summary.json"}
    assert (tmp_path / "contrast.tsv").read_text().splitlines() == [
        "here\tthere\tratio\tp\tsize\tpattern",
        "30\t0\t60\t2.9e-12\t3\t'=a'(c,b)",
    ]
    assert contrast.text(80).endswith("30 (100.0%)  0 (0.0%)   60.0  3e-12  '=a'(c, b)")
    with pytest.raises(InputError, match=r"its rows are in contrast\.json"):
        treemine.load_result(tmp_path)


def test_saving_removes_the_files_of_an_earlier_result_and_no_others(tmp_path):
    result = treemine.mine(HERE, 2)
    (tmp_path / "mine.json").touch()
    treemine.analyse("matrix", result).save(tmp_path)
    assert (load_npz(tmp_path / "matrix.npz") != result.matrix()).nnz == 0
    result.save(tmp_path, html=False)
    assert files(tmp_path) == {"patterns.tsv", "summary.json", "mine.json"}


def test_an_analysis_of_patterns_refuses_a_bare_forest():
    with pytest.raises(ConfigError, match="needs patterns"):
        treemine.analyse("digest", HERE)


@pytest.mark.parametrize("error", [InputError, TypeError])
@pytest.mark.parametrize("call", [treemine.mine, treemine.count, treemine.contrast])
def test_what_is_no_forest_is_refused_in_one_way(call, error):
    with pytest.raises(error, match="expected a Forest, as load gives, not str"):
        call("a.xml", *[THERE, 2] if call is treemine.contrast else [2])
