"""Extreme and hostile documents."""

import bz2
import tracemalloc

import pytest

from treemine import InputError, load
from treemine._data import builder, source, unpacking
from treemine_plugins.loaders import xml


def chain(format, n):
    return {
        "xml": "<a>" * n + "</a>" * n,
        "json": '{"a":' * (n - 1) + "{}" + "}" * (n - 1),
        "jsonl": "[" * n + "]" * n,
        "zaki": "1 " * n + "-1 " * n,
        "penn": "(a " * n + ")" * n,
        "newick": "(" * (n - 1) + "a" + ")" * (n - 1) + ";",
        "conllu": "".join(f"{k + 1}\tw\tl\tX\t_\t_\t{k}\td\t_\t_\n" for k in range(n)),
    }[format]


@pytest.mark.slow
def test_a_chain_100_000_deep(save, format):
    forest = load(save("deep", chain(format, 100_000)), format=format)
    assert forest.statistics()["max_depth"] == len(forest) == 100_000


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    ["<r>" + "<a/>" * 10**6 + "</r>", "1 " + "2 -1 " * 10**6 + "-1"],
    ids=["xml", "zaki"],
)
def test_a_million_children(save, text):
    assert len(load(save("wide", text)).records) == 10**6


@pytest.mark.parametrize(("limit", "cause"), [("MAX_DEPTH", "levels"), ("MAX_NODES", "nodes")])
def test_limits_are_exact(save, format, limit, cause, monkeypatch):
    monkeypatch.setattr(builder, limit, 50)
    assert len(load(save("a", chain(format, 50)), format=format)) == 50
    with pytest.raises(InputError, match=rf"^a, line \d+: .*limit of 50 {cause}"):
        load(save("a", chain(format, 51)), format=format)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.xml", "<a>"),
        ("a.xml", "<a><b k='"),
        ("a.xml", "<!--"),
        ("a.json", '{"'),
        ("a.json", "{/*"),
        ("a.mrg", "("),
    ],
)
def test_an_endless_piece_is_refused(read, name, start, monkeypatch):
    monkeypatch.setattr(source, "MAX_PIECE", 1 << 20)
    with pytest.raises(InputError, match=r"line 1: .*longer than the limit of 1 MB"):
        read(name, start + "x" * (5 << 20), values=True)


def test_a_compression_bomb(read, monkeypatch):
    monkeypatch.setattr(unpacking, "FREE_EXPANSION", 1 << 20)
    with pytest.raises(InputError, match="unpacks to over 500 times"):
        read("a.xml.bz2", bz2.compress(b"<a>" + b" " * (3 << 20)))


def test_a_file_that_packs_very_well_is_read_whole(save, packings, monkeypatch):
    monkeypatch.setattr(unpacking, "_BLOCK", 1 << 12)
    content = "".join(f"{n} -1{' ' * 999}\n" for n in range(2000)).encode()
    for pack in packings:
        assert load(save("a.asc", pack(content))).names == tuple(map(str, range(2000)))


@pytest.mark.parametrize("text", ["(" * 99, "(a " * 99], ids=["newick", "penn"])
def test_depth_is_refused_before_the_tree_ends(read, text, monkeypatch):
    monkeypatch.setattr(builder, "MAX_DEPTH", 50)
    with pytest.raises(InputError, match="limit of 50 levels"):
        read("a.mrg" if "a" in text else "a.nwk", text)


def entities(count, copies):
    nested = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * copies}">' for k in range(count))
    return f'<!DOCTYPE a [<!ENTITY e0 "laughing">{nested}]>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (entities(12, 10) + "<a>&e12;</a>", "entity bomb"),
        (entities(12, 10) + '<a k="&e12;"/>', "entity bomb"),
        (entities(1, 10_000) + "<a>" + "&e1;" * 10_000 + "</a>", "entity bomb"),
        (entities(100_000, 1) + "<a>&e100000;</a>", "entities refer to others"),
        ('<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', "recursive"),
    ],
    ids=["laughs", "attribute", "quadratic", "deep", "circular"],
)
def test_entity_bombs(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("a.xml", text)


def test_entities_may_nest_up_to_the_limit(read):
    assert read("a.xml", entities(2000, 1) + "<a>&e2000;</a>", values=True) == ["a(laughing)"]


def test_the_next_document_may_start_at_the_end_of_a_step(read):
    for gap in range(-12, 2):
        first = "<a/>".ljust(xml._STEP + gap)
        assert read("a.xml", first + "<!DOCTYPE b><b/><?xml version='1.0'?><c/>") == ["a", "b", "c"]


def test_a_fault_in_a_large_file_has_its_line(read):
    large = "<!DOCTYPE r [<!ENTITY e '<e/>'>]>\n<r>" + "<a\nk='&ouml;'>text</a>\n" * 30_000
    with pytest.raises(InputError, match="line 60002: an entity that neither HTML nor a DTD"):
        read("a.xml", large + "&nope;</r>")


def test_only_a_dtd_in_the_documents_folder_is_read(save, read, tmp_path):
    for name in ("in/own.dtd", "in/own.txt", "outer.dtd"):
        save(name, '<!ENTITY % value "x"><!ENTITY e "%value;">')
    (tmp_path / "in/link.dtd").symlink_to(tmp_path / "outer.dtd")
    document = '<!DOCTYPE a SYSTEM "{}"><a>&e;</a>'.format
    assert read("in/a.xml", document("own.dtd"), values=True) == ["a(x)"]
    for address in ("../outer.dtd", tmp_path / "outer.dtd", "link.dtd", "own.txt"):
        with pytest.raises(InputError, match="neither HTML nor a DTD"):
            read("in/a.xml", document(address))


def test_external_entities_are_never_read(save, read):
    save("private.txt", "<private/>")
    declared = '<!DOCTYPE a [<!ENTITY e SYSTEM "private.txt">]>'
    assert read("a.xml", declared + "<a/>") == ["a"]
    with pytest.raises(InputError, match="&e; is an external entity"):
        read("a.xml", declared + "<a>&e;</a>")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "record", "end"),
    [
        ("<r>", "<a k='{0}'><b>{0}</b></a>", "</r>"),
        ("", '{{"a": "{0}", "b": 1}}\n', ""),
        ("[", '{{"a": "{0}", "b": 1}},', "{}]"),
    ],
    ids=["xml", "jsonl", "json"],
)
def test_files_are_streamed(save, start, record, end, monkeypatch, request):
    monkeypatch.setattr(unpacking, "_BLOCK", 1 << 14)
    monkeypatch.setattr(xml, "_LONGEST_STEP", 1 << 14)
    load(save("warm", start + record.format("") * 5000 + end))
    save("big", start + record.format("text " * 100) * 10_000 + end)
    tracemalloc.start()
    try:
        nodes = len(load("big", format=request.node.callspec.id))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert nodes >= 30_000
    assert peak < 60 * nodes
