"""YAML as people write it. The rules that it shares with JSON are in `test_documents.py`."""

import json

import pytest

from treemine import InputError, load
from treemine.reading import ValueType
from treemine_plugins.loaders import yaml as loader

VAULT = "$ANSIBLE_VAULT;1.1;AES256\n3031\n3233\n"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (".base: &.base {a: 1}\nb: {<<: *.base}", ".base(a(1)),b(a(1))"),
        ("a: &défaut 1\nb: *défaut", "a(1),b(1)"),
        ("a:\n  b: 1\n\t\nc: 2", "a(b(1)),c(2)"),
        ("a:\n  b: 1\n\t# note\n", "a(b(1))"),
        ("a:\t1\nb:\n-\t2", "a(1),b(2)"),
        ("a: {b: 1 # one, c: 2\n  }", "a(b(1))"),
        ("a: {b\t: 1}", "a(b(1))"),
        ("a:\n  b: [\n1,\n2]\n  c: 'x\ny'", "a(b(1),b(2),c('x y'))"),
        ("a: &k b\n*k : 1", "a(b),b(1)"),
        ("%YAML 1.2\n---\na: !!str 1", "a(1)"),
        ("a: ${{ b }}\nc: '{{ d }}'", "a('${{ b }}'),c('{{ d }}')"),
    ],
)
def test_what_one_parser_alone_gets_wrong(read, text, tree, caplog, capfd):
    assert read("a.yaml", text, values=True) == [f"record({tree})"]
    assert not caplog.messages
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n\tb: 1", "line 2: .*indented with a tab"),
        ("{{- if .Values.on }}\na: 1\n{{- end }}", "line 1: this is a template"),
        ("a: 1\nb: {{ .Release.Name }}-x", "line 2: this is a template"),
        ("a:\n  {% for b in c %}\n", "line 2: this is a template"),
        (VAULT, "line 1: this is an encrypted Ansible vault"),
        ("a:\xa01\nb: 2", r"line \d: .*line 1 has a no-break space \(U\+00A0\)"),
        ("a: &.b 1\nc: '{{ d }}'\ne: f: g", "line 3: not valid YAML(?!.*template)"),
        ("? [a, b]\n: c", "line 1: a key must be a scalar"),
    ],
)
def test_a_refusal_names_the_cause(read, text, message, capfd):
    with pytest.raises(InputError, match=f"^a.yaml, {message}"):
        read("a.yaml", text)
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    ("text", "labels", "warning"),
    [
        ("a:\n  b: 1\n  b: 2", ["a", "b", "b"], "duplicate key 'b' on line 3"),
        ("a: !Ref b", ["a"], "tags=true"),
        ("a:\n\xa0b: 1", ["a", "\xa0b"], "line 2 has a no-break space"),
    ],
)
def test_a_loss_or_a_trap_is_told(save, text, labels, warning, caplog):
    forest = load(save("a.yaml", text))
    assert [forest.names[label] for label in forest.label[1:]] == labels
    (message,) = caplog.messages
    assert warning in message


@pytest.mark.parametrize("bad", [VAULT, "a: {{ .Values.a }}"])
def test_a_template_or_a_vault_need_not_cost_the_folder(save, texts, bad):
    save("chart/a.yaml", "name: a")
    save("chart/templates/b.yaml", "kind: b\n---\n" * bad.startswith("a") + bad)
    with pytest.raises(InputError, match=r"b.yaml, .*(template|vault).*skip_invalid=true"):
        load("chart")
    assert texts(load("chart", skip_invalid=True)) == ["record(name)"]


@pytest.mark.parametrize("options", [{"tags": True}, {"shape": "auto"}])
def test_tags_give_the_tree_of_the_json_twin(read, options):
    text = (
        "A: !Ref a\nB: &b !GetAtt c.d.e\nC: !If [f, *b, !Sub g]\nD: !Base64\n  Ref: h\nE: !GetAZs"
    )
    pair = {"Fn::GetAtt": ["c", "d.e"]}
    twin = {"A": {"Ref": "a"}, "B": pair, "C": {"Fn::If": ["f", pair, {"Fn::Sub": "g"}]}}
    twin |= {"D": {"Fn::Base64": {"Ref": "h"}}, "E": {"Fn::GetAZs": None}}
    expected = read("a.json", json.dumps(twin), values=True)
    assert read("a.yaml", text, values=True, **options) == expected


def test_other_data_can_be_read_like_tagged_yaml(save, texts):
    keys = load(save("a.yaml", "a: !Ref b"), shape="auto", skip_invalid=True).read_with
    twin = {"a": {"Ref": "b"}}
    for other in (save("a.json", json.dumps(twin)), twin):
        assert texts(load(other, **keys)) == ["record(a(Ref))"]


def test_values_have_their_types(save):
    forest = load(save("a.yaml", "a: [1.5e3, '1', !!str 2, 1.2.3, True, ~]"), values=True)
    types = [ValueType(type).name for type in forest.value_type if type]
    assert types == ["NUMBER", "TEXT", "TEXT", "TEXT", "BOOLEAN", "NULL"]


def test_lines_hold_however_the_documents_are_cut(save, monkeypatch):
    save("a.yaml", "---\na:\n- {\n  b: 1}\n- - c\n-\n  d: 2\n" * 3)
    lines = [line + 7 * copy for copy in range(3) for line in (2, 3, 4, 5, 5, 7, 7)]
    for size in (1, 1000):
        monkeypatch.setattr(loader, "_RUN", size)
        assert load("a.yaml").origins.line.tolist() == lines


def test_aliases_of_a_long_text_count_where_it_is_read(save):
    save("a.yaml", f"a: &a {'x' * 500_000}\nb:\n" + "- *a\n" * 20_000)
    assert len(load("a.yaml")) == 20_002
    with pytest.raises(InputError, match="aliases expand"):
        load("a.yaml", values=True)
