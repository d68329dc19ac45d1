"""TOML and zstd, and the folders that merely have such files beside their data."""

import json
import tomllib

import pytest

from treemine import InputError, load
from treemine._data.unpacking import zstd

TOML = '''name = """a = [
[b]"""  # [c]
"x.y".z = [
  [1.50], {k = true},
]
[[bin]]
path = 'a'
[[bin]]
[ bin . "=]" ]
path = "b\\""
'''


def test_toml_gives_the_tree_of_the_same_json_with_its_own_lines(read):
    twin = json.dumps(tomllib.loads(TOML)).replace("1.5", "1.50")
    assert read("a.toml", TOML, values=True) == read("a.json", twin, values=True)
    forest = load("a.toml")
    labels = ["record", "name", "x.y", "z", "item", "z", "k", "bin", "path", "bin", "=]", "path"]
    assert [forest.names[label] for label in forest.label] == labels
    assert forest.origins.line.tolist() == [1, 1, 3, 3, 3, 3, 3, 6, 7, 8, 9, 10]


def test_dates_and_roots(read):
    assert read("a.toml", "on = 2020-01-02", values=True, root="r") == ["r(on(2020-01-02))"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = 1\na = 2\n", "line 2: not valid TOML: Cannot overwrite"),
        ("a = 1\nb = [", "line 2: not valid TOML"),
        ("a =\xa01", "line 1: .*no-break space"),
        ("a = " + "[" * 5000, "line 1: .*nested"),
    ],
    ids=["twice", "cut", "space", "deep"],
)
def test_invalid_toml(read, text, message):
    with pytest.raises(InputError, match=f"^a.toml, {message}"):
        read("a.toml", text)


def test_zstd_in_frames_and_around_an_archive(read, archive):
    assert read("a", zstd.compress(b"<a>") + zstd.compress(b"<b/></a>")) == ["a(b)"]
    packed = zstd.compress(archive("tar", {"a.xml": b"<a/>", "b.xml": b"<b/>"}))
    assert read("a.tar.zst", packed) == ["a", "b"]
    with pytest.raises(InputError, match=r"a.xml.zst: .*cut short"):
        read("a.xml.zst", zstd.compress(b"<a/>")[:-2])


@pytest.mark.parametrize(
    ("suffix", "content", "format"),
    [("toml", b"[[b]]", "toml"), ("json.zst", zstd.compress(b'{"b": 1}'), "json")],
)
def test_they_are_read_from_a_folder_without_other_data(
    save, texts, caplog, suffix, content, format
):
    save(f"all/1.{suffix}", content)
    save(f"all/2.{suffix}", content)
    save("all/README.md", "a: 1")
    assert texts(load("all")) == ["record(b)"] * 2
    save("all/a.xml", "<a/>")
    assert texts(load("all")) == ["a"]
    assert f"dataset.format={format}" in caplog.messages[-1]
    assert texts(load("all", format=format)) == ["record(b)"] * 2


def test_a_damaged_zstd_file_matters_only_among_its_like(save, texts):
    save("all/a.xml.zst", zstd.compress(b"<a/>"))
    save("all/b.xml.zst", zstd.compress(b"<b/>")[:-2])
    with pytest.raises(InputError, match=r"b.xml.zst: .*skip_invalid"):
        load("all")
    save("all/c.xml", "<c/>")
    assert texts(load("all")) == ["c"]
