"""One bad file does not cost the folder."""

import gzip

import pytest

from treemine import ConfigError, InputError, load, load_dataset


@pytest.mark.parametrize("values", [False, True])
def test_a_skipped_file_leaves_no_trace(samples, format, save, caplog, values):
    name, text, *_ = samples[format]
    good = [save(f"all/1{name}", text), save(f"all/3{name}", text)]
    other = text.replace("ö", "oe").replace("é", "e").replace("ë", "e").replace("3", "4")
    bad = save(f"all/2{name}", other + "( [{ <\n")
    with pytest.raises(InputError, match=f"^{bad}, line .*skip_invalid=true"):
        load("all")
    forest, clean = load("all", skip_invalid=True, values=values), load(good, values=values)
    assert forest.digest == clean.digest
    assert list(forest.origins.files) == good
    assert forest.origins.line.tolist() == clean.origins.line.tolist()
    assert [file for file, _ in forest.skipped] == [bad]
    assert len(caplog.messages) == 1
    assert caplog.messages[0].startswith(f"skipped 1 invalid file(s): {bad} (line ")


def test_every_way_to_be_invalid_is_skipped(save, archive, texts):
    save("all/a.xml", "<a/>")
    save("all/b.xml.gz", gzip.compress(b"<b/>")[:-9])
    save("all/c.zip", archive("zip", {"bad.xml": b"<c><d>", "good.xml": b"<e/>"}))
    save("all/d.xml", "<название/>".encode("cp1251"))
    for options in ({}, {"format": "xml"}):
        forest = load(["all", save("riddle", "?!")], skip_invalid=True, **options)
        assert texts(forest) == ["a", "e"]
        files = {"all/b.xml.gz", "all/c.zip/bad.xml", "all/d.xml", "riddle"}
        assert {file for file, _ in forest.skipped} == files


def test_the_list_outlasts_the_cache_and_a_sample(save):
    save("all/a.xml", "<a><b/><b/></a>")
    save("all/b.xml", "<a>")
    for _ in range(2):
        forest = load_dataset("file", path="all", options={"skip_invalid": True}, scale=0.5)
        ((file, cause),) = forest.skipped
        assert (file, cause[:6]) == ("all/b.xml", "line 1")


def test_skipping_everything_is_an_error(save):
    with pytest.raises(InputError, match=r"skipped 1 .*a.xml \(line 1"):
        load(save("a.xml", "<a>"), skip_invalid=True)
    with pytest.raises(ConfigError, match="true or false"):
        load("a.xml", skip_invalid="yes")


def test_skipping_every_file_is_an_error_that_says_so(tmp_path):
    (tmp_path / "cut.json").write_text("{")
    with pytest.raises(InputError, match=r"^no tree could be read; .*cut\.json \(line 1"):
        load(tmp_path, skip_invalid=True)
