"""`treemine check`: each cause, one finding for one fault, and the command's habits."""

import copy
import json
import random

import pytest
import yaml

import treemine
from treemine import ConfigError, InputError, command
from treemine.testing import check_analysis


def manifests(count=120):
    """Made up. A Service has ports, and a pod that mounts a volume declares it."""
    rng, made = random.Random(0), []
    for number in range(count):
        container = {"image": f"app:{number}", "limits": {"memory": 64 * rng.randint(1, 9)}}
        spec = {"containers": [container], "restart": "Always"}
        if number % 3 == 0:
            spec = {"ports": [{"port": 80 + number}, {"port": 8000}], "selector": f"s{number}"}
        elif number % 3 == 1:
            container["mounts"], spec["volumes"] = {"path": f"/{number}"}, {"size": number}
        kind = "Pod" if number % 3 else "Service"
        made.append({"kind": kind, "metadata": {"title": f"n{number}", "team": "a"}, "spec": spec})
    return made


def found(records, tmp_path, **keys):
    file = tmp_path / "all.jsonl"
    file.write_text("".join(f"{json.dumps(record)}\n" for record in records))
    return treemine.check(file, **keys)


def container(record):
    return record["spec"]["containers"][0]


def move(key, source, target, name=None):
    target[name or key] = source.pop(key)


FAULTS = {
    "missing": (4, "missing", "image", lambda r: container(r).pop("image")),
    "an only field": (4, "missing", "memory", lambda r: container(r)["limits"].clear()),
    "given a value": (3, "missing", "ports", lambda r: r["spec"].pop("ports")),
    "given a deep field": (4, "missing", "volumes", lambda r: r["spec"].pop("volumes")),
    "cut short": (4, "missing", "spec", lambda r: (r.pop("spec"), r["metadata"].pop("team"))),
    "misspelt": (
        4,
        "misspelt",
        "image",
        lambda r: move("image", container(r), container(r), "imgae"),
    ),
    "a misspelt parent": (4, "misspelt", "spec", lambda r: move("spec", r, r, "Spec")),
    "too high": (4, "misplaced", "limits", lambda r: move("limits", container(r), r["spec"])),
    "too deep": (4, "misplaced", "restart", lambda r: move("restart", r["spec"], container(r))),
    "in a wrapper": (
        4,
        "misplaced",
        "team",
        lambda r: r["metadata"].update(x={"team": r["metadata"].pop("team")}),
    ),
    "text among numbers": (
        4,
        "unusual",
        "memory",
        lambda r: container(r)["limits"].update(memory="64"),
    ),
    "text for fields": (4, "unusual", "metadata", lambda r: r.update(metadata="n4")),
    "a misspelt value": (4, "misspelt", "restart", lambda r: r["spec"].update(restart="Allways")),
    "another sort": (
        4,
        "unusual",
        "kind",
        lambda r: (r.clear(), r.update(a=1, b=2, metadata={"c": 3}, d=4)),
    ),
}


def test_clean_data_has_no_finding(tmp_path):
    assert list(found(manifests(), tmp_path)) == []


@pytest.mark.parametrize(("at", "cause", "field", "plant"), FAULTS.values(), ids=FAULTS)
def test_one_fault_is_one_finding(tmp_path, at, cause, field, plant):
    plant((records := manifests())[at])
    [finding] = found(records, tmp_path)
    assert (finding.line, finding.cause, finding.field) == (at + 1, cause, field)
    assert finding.example_line != finding.line
    assert f'"{field}"' in finding.example


@pytest.mark.parametrize(("at", "cause", "field", "plant"), FAULTS.values(), ids=FAULTS)
def test_one_new_record_is_checked_against_good_ones(at, cause, field, plant):
    good = manifests()
    assert not treemine.check(good[at], against=good)
    plant(record := copy.deepcopy(good[at]))
    assert [(one.cause, one.field) for one in treemine.check(record, against=good)] == [
        (cause, field)
    ]


def test_the_counts_are_those_of_the_rule(tmp_path):
    del (records := manifests())[3]["spec"]["ports"]
    [finding] = found(records, tmp_path)
    assert (finding.holds, finding.of, finding.confidence) == (39, 40, 39 / 40)
    assert finding.rule == '"record/spec" has "ports" when the record has "kind: Service"'


def test_a_misspelt_member_of_a_list(tmp_path):
    books = [
        f"<book><author/><author/><{'auhtor' if n == 7 else 'author'}/></book>" for n in range(30)
    ]
    (file := tmp_path / "books.xml").write_text("\n".join(["<books>", *books, "</books>"]))
    assert [(one.line, one.cause) for one in treemine.check(file)] == [(9, "misspelt")]


def test_a_misspelt_member_of_a_list_of_values():
    records = [{"verbs": ["list", "wacth" if n == 7 else "watch"]} for n in range(60)]
    [finding] = treemine.check(records)
    assert (finding.tree, finding.cause) == (7, "misspelt")
    assert 'misspelling of "watch"' in finding.message


def test_a_misspelt_field_still_exempts_from_a_rule():
    steps = [{"uses" if n % 2 else "script": f"{n}", "id": n} for n in range(200)]
    [finding] = treemine.check({"scirpt": "make", "id": 0}, against=steps)
    assert (finding.cause, finding.field) == ("misspelt", "script")


def test_a_mistake_that_was_copied_is_no_variant(tmp_path):
    for record in (records := manifests())[4:6]:
        move("team", record["metadata"], container(record))
    assert [one.line for one in found(records, tmp_path)] == [5, 6]


def test_a_variant_is_no_fault_and_hides_none(tmp_path):
    steps = [{"uses": f"action{n}", "id": n} for n in range(100)]
    steps += [{"run": f"make {n}", "id": n} for n in range(12)]
    assert not found(steps, tmp_path)
    [finding] = found([*steps, {"id": 0}], tmp_path)
    assert (finding.line, finding.rule) == (113, '"record" has "uses" unless it has "run"')


def test_optional_fields_that_are_coin_tosses_give_no_finding():
    noisy = 0
    for seed in range(20):
        rng = random.Random(seed)
        odds = {name: 0.1 + 0.1 * at for at, name in enumerate("abcdefghi")}

        def record(depth, rng=rng, odds=odds):
            present = [name for name in odds if rng.random() < odds[name]]
            return {
                k * 4: record(0) if depth and k in "aei" else rng.randrange(50) for k in present
            }

        noisy += bool(treemine.check([record(1) for _ in range(120)]))
    assert noisy <= 2


def test_it_keeps_the_contract_of_an_analysis():
    check_analysis("check")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """One file for each manifest, of which the fifth lacks its image."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config").mkdir()
    del container((records := manifests(60))[4])["image"]
    for number, record in enumerate(records):
        (tmp_path / f"config/{number}.yaml").write_text(yaml.safe_dump(record))
    return tmp_path / "config"


def test_accepted_findings_stay_quiet_when_lines_move(folder):
    assert len(treemine.check(folder)) == 1
    assert treemine.check(folder, accepted="known.json", accept=True).accepted == 1
    faulty = folder / "4.yaml"
    faulty.write_text(f"# a remark\n\n{faulty.read_text().replace('/4', '/mnt')}")
    assert not treemine.check("config", accepted="known.json")
    (other := folder / "7.yaml").write_text(other.read_text().replace("team", "taem"))
    assert [one.cause for one in treemine.check(folder, accepted="known.json")] == ["misspelt"]


def test_accepting_one_file_keeps_the_entries_of_the_others(folder):
    treemine.check(folder, accepted="known.json", accept=True)
    treemine.check(folder / "5.yaml", against=folder, accepted="known.json", accept=True)
    assert treemine.check(folder, accepted="known.json").accepted == 1


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (None, "no such file"),
        ("{", "line 1 is not valid JSON"),
        ('{"name": "mine"}', "not a file that accept=true"),
        ('{"format_version": 2}', "newer treemine"),
    ],
)
def test_a_bad_accepted_file_is_named_and_kept(folder, content, said):
    file = folder.parent / "known.json"
    if content:
        file.write_text(content)
    with pytest.raises(InputError, match=said):
        treemine.check(folder, accepted=file, accept=bool(content))
    assert (file.read_text() if file.exists() else None) == content


def test_accept_needs_a_file(folder):
    with pytest.raises(ConfigError, match="add accepted=FILE"):
        treemine.check(folder, accept=True)


def test_the_command_prints_places_and_fails_only_when_asked(folder, capfd):
    assert command.run(["check", "config", "hydra.run.dir=out"]) == 0
    printed = capfd.readouterr().out
    assert '\nconfig/4.yaml:7: this "containers" has no "image"; 39 of 40 have one' in printed
    assert "does not prove it wrong" in " ".join(printed.split())
    stored = json.loads((folder.parent / "out/check.json").read_text())
    assert (stored["format_version"], stored["rows"][0]["line"]) == (1, 7)
    assert "<mark>" in (folder.parent / "out/report.html").read_text()
    (folder / "4.yaml").rename("new.yaml")
    assert command.run(["check", "new.yaml", "against=config", "fail=true"]) == 6
    assert command.run(["check", "config", "fail=true"]) == 0


def test_one_new_file_is_read_as_the_good_ones_were(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    jobs = [{"jobs": {f"job{n}": {"runs": "x", "steps": {"run": f"{n}"}}}} for n in range(40)]
    (tmp_path / "good.jsonl").write_text("\n".join(map(json.dumps, jobs)))
    (tmp_path / "new.json").write_text(json.dumps({"jobs": {"mine": {"steps": {"run": "x"}}}}))
    assert command.run(["check", "new.json", "against=good.jsonl"]) == 0
    assert 'new.json:1: this "jobs/*" has no "runs"; 40 of 40' in capfd.readouterr().out


def test_the_accepted_file_is_no_data_when_it_lies_in_the_checked_folder(tmp_path):
    for number in range(60):
        (tmp_path / f"{number}.json").write_text('{"a": 1, "b": 2}' if number else '{"a": 1}')
    treemine.check(tmp_path, accepted=tmp_path / "known.json", accept=True)
    for against in (None, tmp_path):
        findings = treemine.check(tmp_path, against=against, accepted=tmp_path / "known.json")
        assert (list(findings), findings.accepted) == ([], 1)
        assert "learnt from 60 records" in repr(findings)


def test_a_finding_in_data_from_no_file_names_its_record():
    del container((records := manifests())[4])["image"]
    [finding] = treemine.check(records)
    assert finding.tree == 4
    assert str(finding).startswith("tree 4, at record/spec/containers: ")


def test_the_end_of_a_chain_lacks_nothing():
    assert not treemine.check(treemine.Forest.parse("reply(" * 99 + "reply" + ")" * 99))


def test_one_letter_is_no_misspelling_of_another():
    [finding] = treemine.check([{"id": 1, "x": 2}] * 40 + [{"id": 1, "y": 2}])
    assert finding.cause == "missing"
