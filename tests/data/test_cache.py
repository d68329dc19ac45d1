"""The cache saves parsing, and can never change a result."""

import os
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import pytest

from treemine import load_dataset
from treemine._data import cache
from treemine_plugins.loaders.xml import Xml


@pytest.fixture
def parses(monkeypatch):
    """The files that were really parsed."""
    names, read = [], Xml.read

    def counting(self, source, trees):
        names.append(source.name)
        read(self, source, trees)

    monkeypatch.setattr(Xml, "read", counting)
    return names


def cached(path="a.xml", **options):
    return load_dataset("file", path=path, **options)


def entries():
    return sorted(Path(".cache").glob("parsed-*/*"))


def test_a_second_load_is_the_first_without_parsing(save, parses, caplog):
    save("all/a.xml", "<é>\n<b/></é>".encode("latin-1"))
    save("all/b.xml", "<c/>")
    first = cached("all")
    os.utime("all/a.xml", (0, 0))
    second = cached("all")
    assert parses == ["all/a.xml", "all/b.xml"]
    assert second.digest == first.digest
    assert second.origins.files == ("all/a.xml", "all/b.xml")
    assert (second.origins.starts.tolist(), second.origins.line.tolist()) == ([0, 2], [1, 2, 1])
    assert caplog.text.count("read as Latin-1") == 2


def test_content_and_options_are_the_key(save, texts):
    save("a.xml", "<a><b>x</b></a>")
    assert texts(cached()) == ["a(b)"]
    assert texts(cached(values=True)) == ["a(b(x))"]
    assert texts(cached(ignore=["b"])) == ["a"]
    times = Path("a.xml").stat()
    save("a.xml", "<a><c>x</c></a>")
    os.utime("a.xml", ns=(times.st_atime_ns, times.st_mtime_ns))
    assert texts(cached()) == ["a(c)"]
    save("a.json", '{"é": 1}')
    assert texts(cached("a.json")) == ["record(é)"]
    assert texts(cached("a.json", options={"root": "r"})) == ["r(é)"]
    assert texts(cached("a.json", encoding="latin-1")) == ["record(Ã©)"]


def test_a_dtd_is_part_of_the_content(save, texts):
    save("a.xml", '<!DOCTYPE a SYSTEM "a.dtd"><a>&pi;</a>')
    assert texts(cached(values=True)) == ["a(π)"]
    for value in "xy":
        save("a.dtd", f'<!ENTITY pi "{value}">')
        assert texts(cached(values=True)) == [f"a({value})"]


def test_a_file_that_changes_while_it_is_read_is_not_cached(save, texts, monkeypatch):
    save("a.xml", "<old/>")
    with monkeypatch.context() as patch:
        patch.setattr(cache, "fetch", lambda _: save("a.xml", "<new/>") and None)
        assert texts(cached()) == ["new"]
    save("a.xml", "<old/>")
    assert texts(cached()) == ["old"]


def test_another_version_is_not_read(save, parses, monkeypatch):
    cached(save("a.xml", "<a/>"))
    monkeypatch.setattr(cache, "VERSION", cache.VERSION + 1)
    cached()
    assert len(parses) == 2


def test_an_entry_of_other_rules_opens_but_is_not_served(save, parses, monkeypatch):
    digest = cached(save("a.xml", "<a/>")).digest
    (entry,) = entries()
    monkeypatch.setattr(cache, "RULES", cache.RULES + 1)
    cached()
    assert len(parses) == 2
    assert cache.fetch(entry).forest.digest == digest


def test_a_loaders_digest_covers_the_modules_beside_it(save, monkeypatch):
    save("own_loaders/__init__.py", "class Loader: ...")
    monkeypatch.syspath_prepend(".")
    loader, digests = import_module("own_loaders").Loader, set()
    for content in "ab":
        save("own_loaders/parts/_parser.so", content)
        cache._folder_sha256.cache_clear()
        digests.add(cache.loader_sha256(loader))
    assert len(digests) == 2


def test_any_damage_is_survived_and_mended(save, parses):
    digest = cached(save("a.xml", "<a><b/><c/></a>")).digest
    (entry,) = entries()
    whole = entry.read_bytes()
    for at in range(0, len(whole), 13):
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            entry.write_bytes(content)
            assert cached().digest == digest
    parses.clear()
    cached()
    assert not parses


def test_a_cache_that_cannot_be_written(save, texts):
    save(".cache", "a file, not a folder")
    assert texts(cached(save("a.xml", "<a/>"))) == ["a"]


def test_cache_false_leaves_nothing(save):
    cached(save("a.xml", "<a/>"), cache=False)
    assert not entries()


def test_jobs_that_race_on_a_fresh_cache(save):
    save("a.xml", "<a>" + "<b><c/></b>" * 5000 + "</a>")
    with ThreadPoolExecutor(8) as pool:
        digests = set(pool.map(lambda _: cached().digest, range(16)))
    (entry,) = entries()
    assert digests == {cache.fetch(entry).forest.digest}


def test_the_least_recently_used_entries_go(save, parses, monkeypatch):
    cached(save("a.xml", "<a/>"))
    cached(save("b.xml", "<b/>"))
    for entry in entries():
        os.utime(entry, (0, 0))
    monkeypatch.setattr(cache, "_BUDGET", entries()[0].stat().st_size + 100)
    cached("a.xml")
    cached(save("c.xml", "<c/>"))
    cached("a.xml")
    cached("b.xml")
    assert parses == ["a.xml", "b.xml", "c.xml", "b.xml"]
