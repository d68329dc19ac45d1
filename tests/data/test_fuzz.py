"""Random trees must come back from every format, and random damage must do no worse than an error.

`TREEMINE_FUZZ=N` runs N times as many cases.
"""

import io
import os
from contextlib import suppress
from random import Random

import numpy as np
import pytest

from treemine import Forest, InputError, Pattern, load
from treemine_plugins.loaders import _zaki
from treemine_plugins.loaders._compiled import _readers

CASES = 300 * int(os.environ.get("TREEMINE_FUZZ", 1))
BITS = [
    *(bytes([byte]) for byte in b"()[]{}<>&;:,'\"\\#$\xe2%/!?=-_ \t\n\r\0\xff\xc3019ae."),
    *b"-1 <!-- --> <![CDATA[ ]]> <!DOCTYPE <?xml NaN /* \\ud800 1e999999999999999999999".split(),
    *(b"\xef\xbb\xbf", b"\x1f\x8b", b"PK\3\4", b"9" * 30, b"\n# global.columns = ID\n"),
]
UNTIDY = {
    "newick": "3 1\n((a #1,'b''c':0.\n1{2})#H1[x[y]]:1e-3,(\"d\",e#1)95/100 $1,f#H2);",
    "nexus": "#NEXUS\nbegin taxa;title t;taxlabels a 'b' c;end;\nbegin trees;link taxa=t;\n"
    "translate 1 a,2 'b';tree * t [&p=1]=[&R](1:0.1,2)3;\nend;",
    "json": '# c\n[{"a\\ud83d\\ude00": [[1e-9, -0.10], NaN]\r}, /* c */ {}]',
    "penn": "*x* c\n(())\n( (A \\(b (C d)) e\u2003)",
    "conllu": "# global.columns = ID HEAD UPOS\n1-2\t_\t_\n1  2  A\n2\t0\tB",
    "xml": '<!DOCTYPE a [<!ENTITY e "<b k=\'&lt;\'/>">]><a>é&e;</a><?xml version="1.0"?><c/>',
}
WRITERS = {
    "xml": lambda label, below: f"<n{label}>{''.join(below)}</n{label}>",
    "penn": lambda label, below: f"(n{label} {' '.join(below)})",
    "newick": lambda label, below: f"({','.join(below)})n{label}" if below else f"n{label}",
    "zaki": lambda label, below: " ".join([str(label), *below, "-1"]),
}


def written(writer, parents, labels, node=0):
    below = [written(writer, parents, labels, k) for k, up in enumerate(parents) if up == node]
    return writer(labels[node], below)


@pytest.mark.parametrize("format", WRITERS)
def test_random_trees_come_back(texts, format):
    random, lines, expected = Random(1), [], []
    for _ in range(CASES):
        parents = [-1, *(random.randrange(k) for k in range(1, random.randint(1, 12)))]
        labels = [random.randrange(4) for _ in parents]
        lines.append(written(WRITERS[format], parents, labels) + ";" * (format == "newick"))
        expected.append(Pattern([f"{'n' * (format != 'zaki')}{n}" for n in labels], parents).text)
    assert texts(load(io.StringIO("\n".join(lines)), format=format)) == expected


def damaged(random, content):
    content = bytearray(content)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(content) + 1)
        content[at : at + random.choice([0, 0, 1, 3, 50])] = random.choice([b"", *BITS])
    return bytes(content)


def test_damage_gives_trees_or_an_error_that_names_the_file(samples, format):
    random, refusals = Random(2), []
    for case in range(CASES):
        stream = io.BytesIO(damaged(random, samples[format][1].encode()))
        try:
            assert len(load(stream, format=format if case % 2 else None, values=case % 3 > 0))
        except InputError as error:
            refusals.append(str(error))
    assert 0 < len(refusals) < CASES
    assert all(message.startswith("<stream>") for message in refusals)
    assert not any("pair up" in message for message in refusals)


@pytest.mark.parametrize("name", UNTIDY)
def test_damage_to_untidy_text_gives_trees_or_an_error(name):
    random, refusals = Random(5), []
    for case in range(CASES // 2):
        stream = io.BytesIO(damaged(random, UNTIDY[name].encode()))
        try:
            assert len(load(stream, format=name, values=case % 2 > 0))
        except InputError as error:
            refusals.append(str(error))
    assert 0 < len(refusals) < CASES // 2
    assert all(message.startswith("<stream>") for message in refusals)


@pytest.mark.parametrize("name", ["json", "penn", "conllu", "newick"])
def test_our_parsers_take_any_bytes_in_any_pieces(name):
    """With no decoder before them. It is meant to run under the sanitizers too."""
    random, accepted = Random(6), 0
    for case in range(5 * CASES):
        text = damaged(random, UNTIDY[name].encode())
        nodes, cut = _readers.Nodes(case % 2 > 0, random.choice([2, 99])), random.randrange(99)
        with suppress(_readers.RefusalError, _readers.TooDeepError):
            if name == "json":
                reader = _readers.JsonReader(nodes, b"r", case % 3 > 0, random.randrange(9))
                reader.feed(text[:cut], False)
                reader.feed(text[cut:], True)
            else:
                options = {"penn": [], "conllu": [["UPOS", "SIDE"]], "newick": [case % 3 > 0]}
                reader = getattr(_readers, f"{name.title()}Reader")(nodes, *options[name])
                reader.feed(text[:cut], 1)
                reader.feed(text[cut:], 2)
                reader.finish()
            *columns, names, _ = nodes.take()
            parent, label, line, _ = (np.frombuffer(column, np.int32) for column in columns)
            assert len(Forest(parent, label, list(map(str, range(len(names)))))) == len(line)
            assert len(set(label)) == len(names)
            accepted += 1
    assert accepted


def test_damaged_packing_gives_trees_or_an_error(packings, samples):
    random, refusals = Random(4), 0
    packed = [pack(samples["xml"][1].encode()) for pack in packings]
    for _ in range(CASES):
        content = bytearray(random.choice(packed))
        content[random.randrange(len(content))] = random.randrange(256)
        try:
            assert len(load(io.BytesIO(content))) == 5
        except InputError:
            refusals += 1
    assert refusals


def test_the_compiled_parser_gives_a_valid_forest_or_an_error():
    random, accepted = Random(3), 0
    for _ in range(10 * CASES):
        text = damaged(random, b"0 0 5 1 2 -1 3 -1\n1 2 -1 -1")
        numbers = [random.choice([-(2**31), -1, 0, 0, 1, 3, 2**31 - 1]) for _ in range(3)]
        parsed = None
        with suppress(ValueError):
            parsed = _zaki.parse(text, numbers[0], numbers[1], random.random() < 0.3, numbers[2])
        if parsed:
            parent, label, names, line = parsed
            assert len(Forest(parent, label, list(map(str, names)))) == len(line)
            accepted += 1
    assert accepted
