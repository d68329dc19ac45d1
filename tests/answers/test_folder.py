import csv
import hashlib
import json
import tracemalloc
from dataclasses import replace

import pandas as pd
import pytest

from treemine import Forest, Found, InputError, TreemineError, load_result
from treemine._results.folder import write_patterns
from treemine.runs import Summary, atomic

ROWS = b"3\t2\tfalse\torder(item)\n2\t3\ttrue\torder(item,total)\n"


class Generated:
    """Rows that exist only while they are iterated."""

    def __init__(self, count):
        self.count = count

    def __len__(self):
        return self.count

    def __iter__(self):
        return (Found(self.count - n, 2, None, f"a(b{n})") for n in range(self.count))


def describe(result):
    return Summary().with_answer(result, "digest").to_json()


def edit_summary(folder, **changes):
    path = folder / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_the_file_and_its_digest(result, tmp_path):
    assert write_patterns(result, tmp_path) == hashlib.sha256(ROWS).hexdigest()
    assert (tmp_path / "patterns.tsv").read_bytes() == b"support\tsize\tmaximal\tpattern\n" + ROWS


def test_sizes_go_as_far_as_the_rows_tell(result, result_of):
    assert describe(result)["sizes"] == {"closed": {"2": 1, "3": 1}, "maximal": {"3": 1}}
    unchecked = result_of(Generated(3), report="frequent", closed=None, maximal=None)
    assert describe(unchecked)["sizes"] == {"frequent": {"2": 3}}


def test_frequent_labels_are_counted(result):
    assert describe(result)["frequent_labels"] == 3  # order, item and total


def test_a_result_loads_back(result, orders, tmp_path):
    result.save(tmp_path / "new" / "é, ü")
    assert load_result(tmp_path / "new" / "é, ü", orders) == result


def test_a_loaded_result_traces_only_to_its_own_data(result, tmp_path):
    result.save(tmp_path)
    with pytest.raises(TreemineError, match=r"load_result\(folder, forest\)"):
        load_result(tmp_path).locate("order(item)")
    with pytest.raises(InputError, match="other data"):
        load_result(tmp_path, Forest.parse("order(item)"))


def test_saving_removes_the_files_of_an_earlier_result(result, tmp_path):
    result.save(tmp_path, matches=True)
    assert len(list(tmp_path.iterdir())) == 5
    result.save(tmp_path, html=False)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["patterns.tsv", "summary.json"]


@pytest.mark.slow
def test_rows_are_streamed_both_ways(result_of, tmp_path):
    huge = result_of(Generated(60_000), report="frequent", closed=None, maximal=None)
    tracemalloc.start()
    huge.save(tmp_path, html=False)
    loaded = load_result(tmp_path)
    last = loaded[-1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert last == Found(1, 2, None, "a(b59999)")
    assert peak < 4_000_000  # a list of these rows takes 10 MB


def test_rows_on_disk_notice_that_the_folder_was_reused(result, result_of, tmp_path):
    replace(result, report="frequent").save(tmp_path)
    loaded = load_result(tmp_path)
    loaded.save(tmp_path)
    assert result[0] in loaded.rows
    result_of([]).save(tmp_path)
    with pytest.raises(InputError, match="replaced"):
        list(loaded)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"status": "timeout"}, "status 'timeout'"),
        ({"format_version": 3}, "upgrade treemine"),
        ({"format_version": None}, "did not write it"),
        ({"rows": 3}, "it has 2 rows"),
    ],
)
def test_a_bad_summary_is_refused(result, tmp_path, changes, message):
    result.save(tmp_path, html=False)
    edit_summary(tmp_path, **changes)
    with pytest.raises(InputError, match=message):
        load_result(tmp_path)


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("patterns.tsv", lambda data: data[:-5], "it has 1 rows"),
        ("patterns.tsv", lambda data: data.replace(b"3\t2", b"4\t2"), "content differs"),
        ("patterns.tsv", lambda data: data.replace(b"size", b"SIZE"), "content differs"),
        ("patterns.tsv", None, "cannot read"),
        ("summary.json", lambda data: data[:-9], "not valid JSON"),
        ("summary.json", lambda data: data.replace(b'"minsup"', b'"x"'), "lacks the key 'minsup'"),
        ("summary.json", None, "not a result folder"),
    ],
)
def test_a_damaged_folder_is_refused(result, tmp_path, name, damage, message):
    result.save(tmp_path, html=False)
    path = tmp_path / name
    if damage:
        path.write_bytes(damage(path.read_bytes()))
    else:
        path.unlink()
    with pytest.raises(InputError, match=message):
        load_result(tmp_path)


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    def interrupted():
        with atomic(tmp_path / "file") as partial:
            partial.write_text("half")
            raise KeyboardInterrupt

    (tmp_path / "file").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_unwritable_folder_is_named(result, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TreemineError, match=r"cannot write .*file: Not a dir"):
        result.save(tmp_path / "file")


def test_hostile_labels_stay_text_in_a_spreadsheet(hostile, tmp_path):
    hostile.save(tmp_path, html=False)
    texts = [row.text for row in hostile]
    with (tmp_path / "patterns.tsv").open(encoding="utf-8", newline="") as file:
        assert [row["pattern"] for row in csv.DictReader(file, dialect="excel-tab")] == texts
    assert list(pd.read_csv(tmp_path / "patterns.tsv", sep="\t")["pattern"]) == texts
    assert not any(text.startswith(("=", "+", "-", "@", '"')) for text in texts)
    assert list(load_result(tmp_path)) == list(hostile)
