"""Each compiled reader equals a plain one: the same nodes on the same lines, or both refuse.

The texts are random documents, half of them damaged, and they come in blocks of a few bytes.
`TREEMINE_FUZZ=N` runs N times as many.
"""

import io
import json
import os
import re
from decimal import Decimal
from html.entities import html5
from random import Random
from xml.parsers import expat

import pytest

from treemine import InputError, load
from treemine._data import source, unpacking
from treemine.reading import Reading

CASES = 150 * int(os.environ.get("TREEMINE_FUZZ", 1))
WORDS = ["a", "b", "é", "書x", "a1"]
GAPS = ["", "", " ", "\n", "\n\n", "\t "]


def expect(condition):
    if not condition:
        raise ValueError


def plain_xml(text, trees):
    parser, pieces, lines, depth = expat.ParserCreate(), [], [], 0

    def flush():
        if words := "".join(pieces).strip():
            expect(depth > 1)
            trees.value(words, next(n for n, p in zip(lines, pieces, strict=True) if p.strip()))
        del pieces[:], lines[:]

    def start(name, attributes):
        nonlocal depth
        flush()
        if (depth := depth + 1) > 1:
            trees.open(name.split(":")[-1] or name, parser.CurrentLineNumber)
        for key, value in attributes.items():
            if key.split(":")[0] != "xmlns":
                trees.leaf("@" + (key.split(":")[-1] or key), parser.CurrentLineNumber, value)

    def end(_):
        nonlocal depth
        flush()
        if depth := depth - 1:
            trees.close()

    def characters(piece):
        pieces.append(piece)
        lines.append(parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    expect(re.match(r"\s*<", text))
    known = (set(re.findall(r"&(\w+;)", text)) & html5.keys()) - {"amp;"}
    entities = "".join(f'<!ENTITY {name[:-1]} "{html5[name]}">' for name in known)
    parser.Parse(f"<!DOCTYPE top [{entities}]><top>{text}</top>", True)


def random_xml(random, depth=0):
    def some(*choices):
        return "".join(random.choices(choices, k=random.randrange(3)))

    names = [*WORDS, "b-1"]
    name, gap = random.choice([*names, "n:a"]), random.choice(GAPS)
    keys = random.sample([*names, "n:k", "xmlns", "xmlns:n"], random.randrange(3))
    texts = [*WORDS, *GAPS, "\xa0", "&amp;", "&ouml;", "&#10;", ">"]
    tag = name + "".join(f" {gap}{key}='{some(*texts)}'" for key in keys) + gap
    texts += ["<!-- <a>\n-->", "<![CDATA[<\n&]]>", "<?go\n?>"]
    below = [random_xml(random, depth + 1) for _ in range(random.randrange(4 - depth))]
    content = "".join(some(*texts) + one for one in [*below, ""])
    return f"<{tag}>{content}</{name}{gap}>" if content else f"<{tag}/>"


def plain_json(text, trees, split=True):
    comment, token = r"/\*(?s:.*?)\*/|//.*|^[ \t]*#.*", r'"(?:[^"\\\n]|\\.)*"|[\w.+-]+|[^ \t\n]'
    found = [one for one in re.finditer(f"{comment}|({token})", text, re.M) if one[1]]
    brackets, start = [], 0
    for at, one in enumerate(found):
        if one[0] in "{[":
            brackets.append(at)
        elif one[0] in "}]" and brackets:
            brackets.pop()
        if not brackets:
            json.loads(" ".join(m[0] for m in found[start : at + 1]))
            start = at + 1
    expect(not brackets)
    tokens = [(one[0], text.count("\n", 0, one.start()) + 1) for one in found if one[0] not in ",:"]
    tokens.reverse()

    def scalar(token):
        value = json.loads(token, parse_float=Decimal, parse_constant=str)
        if value is None or isinstance(value, bool):
            return token
        return re.sub("[\ud800-\udfff]", "\ufffd", str(value))

    def members():
        while tokens[-1][0] not in "]}":
            yield
        tokens.pop()

    def node(label):
        token, line = tokens.pop()
        trees.open(label, line)
        if token == "{":
            for _ in members():
                field(scalar(tokens.pop()[0]))
        elif token == "[":
            for _ in members():
                node("item")
        else:
            trees.value(scalar(token), line)
        trees.close()

    def repeated(label):
        tokens.pop()
        for _ in members():
            node(label)

    def field(key):
        if tokens[-1][0] != "[":
            return node(key)
        if tokens[-2][0] == "]":
            trees.leaf(key, tokens[-2][1])
        return repeated(key)

    while tokens:
        expect(tokens[-1][0] in "[{")
        (repeated if split and tokens[-1][0] == "[" else node)("record")


def random_json(random, depth=0):
    def string():
        parts = [*WORDS, " ", r"\"", "\\\\", r"\n", r"\ud83d", r"\ude00", r"\u0000", "/*", ",]"]
        return '"' + "".join(random.choices(parts, k=random.randrange(4))) + '"'

    def gap():
        return random.choice([*GAPS, *GAPS, '/* "\n*/', "// ]\n", "\n # {\n"])

    kind = random.randrange(2 if depth > 2 else 0, 5 if depth else 2)
    if kind < 2:
        keys = [string() + gap() + ":" if kind else "" for _ in range(random.randrange(4))]
        members = ",".join(gap() + key + gap() + random_json(random, depth + 1) for key in keys)
        return "[{"[kind] + members + gap() + "]}"[kind]
    digits = [
        ["", "-"],
        ["0", "7", "120"],
        ["", ".0", ".50", ".0000001"],
        ["", "e2", "E-07", "e+0"],
    ]
    words = ["true", "false", "null", "NaN", "-Infinity"]
    return [string(), "".join(map(random.choice, digits)), random.choice(words)][kind - 2]


def plain_penn(text, trees):
    def add(bracket):
        (label, line), *items = bracket
        trees.open(label, line)
        for item in items:
            add(item) if isinstance(item, list) else trees.value(*item)
        trees.close()

    def is_failed(top):
        return top in ([], [[]]) or (len(top) == 2 and isinstance(top[0], tuple) and top[1] == [])

    def is_labelled(bracket):
        inner = [item for item in bracket if isinstance(item, list)]
        return bracket and isinstance(bracket[0], tuple) and all(map(is_labelled, inner))

    stack, start = [], 0
    for line, content in enumerate(text.split("\n"), 1):
        for at, token in enumerate(
            tokens := re.findall(r"[()]|(?:\\[()](?=\S)|[^\s()])+", content)
        ):
            if not stack and token[0] in "#;%<" and not (at and "(" in "".join(tokens[at + 1 :])):
                break
            if token == "(":
                start = start if stack else line
                stack.append([])
                continue
            expect(stack)
            item = stack.pop() if token == ")" else (token, line)
            if stack:
                stack[-1].append(item)
            elif not is_failed(item):
                if isinstance(item[0], list):
                    item = item[0] if len(item) == 1 else [("ROOT", start), *item]
                expect(is_labelled(item))
                add(item)
    expect(not stack)


def random_penn(random, depth=0):
    if depth and random.random() < depth / 4:
        return random.choice([*WORDS, "#", r"\(a", "\u2003"])
    label = random.choice([*WORDS, *[""] * 5 * (not depth)])
    items = [random_penn(random, depth + 1) for _ in range(random.randrange(4))]
    return f"({random.choice(GAPS)}{label} {random.choice(GAPS[2:]).join(items)})"


def plain_conllu(text, trees):
    sentences = [[]]
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        if not content or content[0] == "#":
            continue
        cells = [cell.strip() for cell in content.split("\t")]
        loose = [cell.strip() for cell in re.split("(?:\t|  )[\t ]*", content)]
        if len(cells) == 1 or (len(cells) < 10 and "".join(loose[6:7]).isdigit()):
            cells = loose
        expect(len(cells) > 6)
        if not re.fullmatch(r"\d+[-.]\d+", cells[0]):
            expect(cells[0].isdigit() and cells[6].isdigit() and len(cells) > 7)
            sentences += [[]] * (int(cells[0]) == 1)
            sentences[-1].append((line, cells))
            expect(int(cells[0]) == len(sentences[-1]))
    for words in sentences:
        heads = [int(cells[6]) - 1 for _, cells in words]
        sides = ["root" if h < 0 else "left" if k < h else "right" for k, h in enumerate(heads)]
        labels = [f"{c[7]}:{c[3]}:{side}" for (_, c), side in zip(words, sides, strict=True)]
        trees.add(heads, labels, [line for line, _ in words], [cells[1] for _, cells in words])


def random_conllu(random):
    order = random.sample(range(1, (size := random.randint(1, 12)) + 1), size)
    heads = {word: random.choice([0, *order[:at]]) for at, word in enumerate(order)}
    lines = []
    for word in sorted(order):
        form, upos, deprel = random.choices([*WORDS, "a b", "a  b"], k=3)
        cells = [str(word), form, "_", upos, "_", "_", str(heads[word]), deprel, "_", "_"]
        lines.append(
            random.choice(["\t", " \t", *["   "] * ("  " not in "|".join(cells))]).join(cells)
        )
        lines += random.choice([[], [], [], ["# note"], [f"{word}.1" + "\t_" * 9]])
    return "\n".join(lines) + "\n"


def plain_newick(text, trees):
    """Of tidy Newick only. What real programs add is tested in `test_phylogenies.py`."""
    pattern = r"'(?:[^']|'')*+'|[^\s(),:;'][^(),:;]*|\S"
    found = [(m[0].strip(), text.count("\n", 0, m.start()) + 1) for m in re.finditer(pattern, text)]
    tokens = [("", 0), *reversed(found)]

    def take(wanted):
        return tokens.pop() if re.fullmatch(wanted, tokens[-1][0], re.S) else None

    def clade(line):
        children = []
        while opened := take("," if children else r"\("):
            children.append(clade(opened[1]))
        expect(not children or take(r"\)"))
        name, named_on = take(r"[^(),:;'].*|'.*'") or ("", line)
        name = name[1:-1].replace("''", "'") if name[:1] == "'" else name
        length = (take(":") and take(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")) or ("", 0)
        return (
            name.replace("\n", "") or "clade",
            line if children else named_on,
            length[0],
            children,
        )

    def add(name, line, length, children):
        trees.open(name, line)
        trees.value(length, line)
        for child in children:
            add(*child)
        trees.close()

    while len(tokens) > 1:
        if not take(";"):
            tree = clade(tokens[-1][1])
            expect(take(";") or (len(tokens) == 1 and tree[3]))
            add(*tree)


def random_newick(random, depth=0):
    count = 0 if random.random() < depth / 3 else random.randint(1, 3)
    children = ",".join(
        random.choice(GAPS) + random_newick(random, depth + 1) for _ in range(count)
    )
    name = random.choice([*WORDS, "", "a b", "'a (b'", "'it''s'", "o'c"])
    length = random.choice(["", ":1", " : -.5e-3"]) + random.choice(GAPS)
    return f"({children})" * bool(count) + name + length + ";" * (not depth)


# By format: the plain reader, the writer, the loader's options, and the damage.
TWINS = {
    "xml": (plain_xml, random_xml, {}, [*"<>&/'=: \né", "</a>", "<a>", "]]>", "\x01"]),
    "json": (plain_json, random_json, {}, [*'{}[],:"\\ \n1.e-#', "/*"]),
    "jsonl": (lambda *given: plain_json(*given, split=False), random_json, {}, [*'{}[],:"\n']),
    "penn": (plain_penn, random_penn, {}, [*"() \n#\\a", "()"]),
    "conllu": (plain_conllu, random_conllu, {"label": "deprel+upos+side"}, [*"\t\n012-.#", "  "]),
    "newick": (plain_newick, random_newick, {}, [*"(),:;a1 "]),
}


def nodes(read):
    try:
        forest, lines = read()
    except (ValueError, expat.ExpatError):
        return None
    return (forest.names, forest.label.tolist(), forest.parent.tolist(), lines) if lines else None


@pytest.mark.parametrize("name", TWINS)
def test_the_compiled_reader_equals_the_plain_one(name, monkeypatch):
    plain, write, options, damage = TWINS[name]
    random, refusals = Random(name), 0
    monkeypatch.setattr(source, "HEAD", 1)

    def compiled():
        try:
            forest = load(io.StringIO(text), format=name, values=values, **options)
        except InputError:
            return None, None
        return forest, forest.origins.line.tolist()

    def expected():
        lines = []

        def fill(trees):
            plain(text, trees)
            lines.extend(trees._line)

        return Reading(values).generate(fill), lines

    for case in range(CASES):
        text, values = "\n".join(write(random) for _ in range(random.randint(1, 3))), case % 3 > 0
        if case % 2:
            at = random.randrange(len(text))
            text = text[:at] + random.choice(["", *damage]) + text[at + random.randrange(3) :]
        if name == "newick" and re.search(r"[^\s(),:;]\s*\n\s*[^\s(),:;]|(?m:^[\d ]+$)", text):
            continue  # a word over two lines, or a count
        monkeypatch.setattr(unpacking, "_BLOCK", random.choice([5, 13, 64, 1 << 20]))
        monkeypatch.setattr("treemine_plugins.loaders.json._SLICE", random.choice([1, 9, 1 << 16]))
        monkeypatch.setattr("treemine_plugins.loaders.xml._STEP", random.choice([1, 1 << 14]))
        outcome = nodes(compiled)
        assert outcome == nodes(expected), text
        refusals += outcome is None
    assert CASES / 20 < refusals < CASES * 0.7
