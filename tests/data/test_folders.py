"""Which files of a folder, a glob or an archive are read."""

import io
import subprocess
import sys
from pathlib import Path

import pytest

import treemine
from treemine import InputError, load, load_dataset
from treemine._data.paths import files_at

ORDER = "<order><item/><card/></order>"
STRAYS = {
    "README": "# Orders\n<b>Two</b> orders, for a test.\n",
    "index.tsv": "1\torder-1.xml\ta\tb\tc\td\te\tf\tg\th\n",
    "notes.txt": "(exported on Monday);\n",
    "stats.txt": "2 6 3\n",
}


@pytest.fixture
def folder(save, texts):
    def read(files, **options):
        for name, content in files.items():
            save(f"all/{name}", content)
        return texts(load("all", **options))

    return read


def test_strays_are_left_out_of_a_folder_of_any_format(folder, samples, format, caplog):
    name, text, trees, _ = samples[format]
    assert folder({name: text, f"b{name}": text, **STRAYS}) == trees * 2
    (warning,) = caplog.messages
    assert f"left out 4 other file(s): {', '.join(f'all/{name}' for name in STRAYS)}" in warning


def test_globs_archives_and_streams_are_folders_too(save, texts, archive, caplog):
    files = {name: text.encode() for name, text in {"1.xml": ORDER, **STRAYS}.items()}
    for name, content in files.items():
        save(f"all/{name}", content)
    packed = [save(kind, archive(kind, files)) for kind in ("zip", "tar")]
    for given in ["all/*", *packed, io.BytesIO(archive("zip", files))]:
        assert texts(load(given)) == ["order(card,item)"]
    assert len(caplog.messages) == caplog.text.count("left out 4") == 4


@pytest.mark.parametrize(
    "stray",
    [
        {"convert.py": "def f(): pass"},
        {"about.yaml": "name: orders"},
        {"index.html": "<!DOCTYPE html><p>Orders"},
        {"staff.csv": "id,parent\n1,\n2,1\n"},
        {"README.md": '<p align="center">Orders'},
        {"order.xsd": "<schema/>"},
        {"1.xml.bak": ORDER},
        {"tree.txt": "(a,b);"},
        {"заметка.txt": "Заказы".encode("cp1251")},
        {"a.txt": "1 2\n", "b.txt": "3 4\n", "c.txt": "key: value\n"},
    ],
    ids=lambda stray: next(iter(stray)),
)
def test_what_lies_beside_the_data(folder, stray, caplog):
    assert folder({"1.xml": ORDER, **stray}) == ["order(card,item)"]
    assert f"left out {len(stray)} other" in caplog.text


def test_a_spreadsheet_is_not_the_xml_inside_it(folder, archive):
    book = archive("zip", {"xl/workbook.xml": b"<workbook/>"})
    assert folder({"1.xml": ORDER, "book.xlsx": book}) == ["order(card,item)"]
    with pytest.raises(InputError, match="not a valid workbook"):
        load("all/book.xlsx")


def test_a_note_that_passes_for_the_format(folder):
    assert folder({"1.nwk": "(a,b);", "about.txt": "(see a, b);"}) == ["clade(a,b)"]


def test_most_files_decide_where_no_suffix_does(folder):
    files = {"1.txt": "(A (B c))", "2": "(C (D e))", "3.txt": "<a/>", "4.txt": "1 2 -1 -1"}
    assert folder(files) == ["A(B)", "C(D)"]


def test_a_suffix_of_another_format_is_heeded_and_said(folder, caplog):
    files = {"1.xml": "<a/>", "2.xml": "<b/>", "3.txt": "<c/>", "4.json": "{}"}
    assert folder(files) == ["a", "b", "c", "record"]
    assert "3 file(s) as xml and 1 file(s) as json" in caplog.text
    assert folder({}, format="json") == ["record"]
    assert folder({"README": "Hello"}, format="xml") == ["a", "b", "c"]


def test_a_folder_of_code_is_read_without_its_fixtures(folder, caplog):
    files = {"a.py": "def f(): pass", "__init__.py": "", "b.json": "{", "__pycache__/a.pyc": b"\0"}
    assert folder(files) == ["FunctionDef(Pass,arguments)"]
    assert caplog.messages == [
        "all: read 2 file(s) as python; left out 1 other file(s): all/b.json; "
        "1 file(s) hold no trees: all/__init__.py"
    ]


def test_a_named_format_reads_files_that_do_not_show_it(folder):
    assert folder({"1.txt": "a;", "2.txt": "b;"}, format="newick") == ["a", "b"]


def test_data_that_cannot_be_decoded_is_not_a_stray(folder):
    with pytest.raises(InputError, match=r"2\.txt, line 1: .*encoding"):
        folder({"1.txt": "(A (B c))", "2.txt": "(A (B книга))".encode("cp1251")})


def test_a_folder_with_no_data(folder):
    with pytest.raises(InputError, match="all: holds no file of a known format"):
        folder({"README": "Hello", "logo.png": b"\x89PNG\r\n\x1a\n\0\0\0"})


def test_what_treemine_wrote_is_never_input(folder, save, texts, archive, caplog):
    assert folder({"a.json": '{"a": 1}', "b/summary.json": '{"b": 1}'}) == [
        "record(a)",
        "record(b)",
    ]
    result = treemine.mine(load("all"), 1)
    for place in ("all", "all/outputs/today/now", "all/multirun/today/now/0"):
        result.save(place)
        save(f"{place}/matches.jsonl", '{"pattern": 1}')
    save("all/multirun/today/now/multirun.yaml", "minsup: 5")
    save("all/multirun/today/now/table.csv", "minsup,closed\n5,1\n")
    save("all/mlruns/1/artifacts/config.json", "{}")
    save("all/mlflow.db", b"SQLite\0")
    for given in ("all", "all/**", "all/**/*.json"):
        assert texts(load(given)) == ["record(a)", "record(b)"]
    members = {path.name: path.read_bytes() for path in Path("all").glob("*.json*")}
    assert texts(load(save("all.zip", archive("zip", members)))) == ["record(a)"]
    assert not caplog.messages
    with pytest.raises(InputError, match="treemine's output"):
        load("all/outputs")


def test_the_cache_is_not_input(save, monkeypatch, caplog):
    monkeypatch.setenv("TREEMINE_CACHE", "all/kept")
    save("all/a.xml", "<a/>")
    assert [len(load_dataset("file", path="all")) for _ in range(2)] == [1, 1]
    assert not caplog.messages


def test_what_many_files_warn_of_is_said_once(folder, caplog):
    assert folder({f"{n}.csv": "id,parent,name,type\n1,,x,a\n" for n in range(3)}) == ["a"] * 3
    (warning,) = caplog.messages
    assert warning.startswith("all/0.csv and 2 more file(s): the nodes are labelled by 'type'")


def test_a_warning_carries_no_escape_to_the_terminal(folder, caplog):
    folder({"a\x1b[2J.xml": "<é/>".encode("latin-1"), "\x1b]0;x\a": "Hello"})
    assert len(caplog.messages) == 2
    assert all(message.isprintable() and r"\x1b" in message for message in caplog.messages)


@pytest.mark.slow
def test_every_real_file_loads_by_its_path_alone(shared):
    for path in (shared / "data").iterdir():
        if path.suffix != ".dtd" and not path.match("xmark-*[!1].xml.gz"):
            assert len(load(path)) > 5000, path


@pytest.mark.slow
def test_the_command_in_its_own_folder_on_a_plain_terminal(save, monkeypatch):
    """Labels and warnings stay text, and what a run leaves is not the input of the next."""
    save("a\x1b[2J.json", '{"é": {"\\u001b[2J": 1}}'.encode("latin-1"))
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    keys = ["dataset=file", "dataset.path=.", "minsup=1", "tracking=none", "output.matches=true"]
    done = subprocess.run([sys.executable, "-m", "treemine", *keys], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert rb"record(\xe9(" in done.stdout
    assert rb"a\x1b[2J.json: is not UTF-8" in done.stderr
    assert b"\x1b" not in done.stdout + done.stderr
    assert list(Path("outputs").rglob("matches.jsonl"))
    assert files_at(".") == [Path("a\x1b[2J.json")]
