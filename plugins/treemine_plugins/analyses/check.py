"""`treemine check`, the places that break the rules which the data keeps: docs/check.md."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treemine import ConfigError, Forest, Quote, Quoter, analyse
from treemine.analysis import Analysis, Command, Study, flag, option
from treemine.plugin import Factories, hookimpl
from treemine.reading import as_keys
from treemine_plugins.analyses._check.accepted import Accepted, Entry, content_hash
from treemine_plugins.analyses._check.corpus import Corpus
from treemine_plugins.analyses._check.findings import MOST_QUOTED, Finding, Findings
from treemine_plugins.analyses._check.search import suspects
from treemine_plugins.analyses._check.suspects import Suspect
from treemine_plugins.analyses._findings.reading import (
    DEFAULTS,
    examples_option,
    read,
    read_like,
)

_EXIT_CODE = 6  # that of an analysis which fails on what it finds: docs/config.md
#: Any value may be the unusual one, so all are kept.
_READING = {key: value for key, value in DEFAULTS.items() if key != "dataset.keep_values"}


@dataclass(frozen=True)
class Check(Analysis):
    """Lists the places that break the rules which the data nearly always keeps."""

    against: object = option(None, "FILE", "learn the rules from these files, which are good")
    accepted: Any = option(None, "FILE", "leave out the findings that this file lists")
    accept: bool = option(False, "true", "write today's findings to the accepted file", flag)
    fail: bool = option(False, "true", "exit with the code 6 if there is a finding", flag)
    examples: bool = examples_option()

    command = Command(defaults=_READING | {"dataset.values": True})
    other_is_read_first = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.accept and self.accepted is None:
            raise ConfigError("accept=true needs a file to write: add accepted=FILE")

    def other_data(self) -> object:
        return self.against

    def run(self, study: Study) -> Findings:
        forest, other = study.forest, study.other
        if self.accepted is not None:
            without = Accepted(self.accepted).left_out_of
            forest, other = without(forest), other and without(other)
        corpus = Corpus(forest, other)
        found = suspects(corpus, study.progress)
        fresh = found if self.accepted is None else self._not_accepted(found, corpus, forest)
        ours = _Side(forest, 0)
        good = ours if other is None else _Side(other, len(forest))
        rows, quotes = [], []
        for at, suspect in enumerate(fresh):
            study.progress("quoting", at, len(fresh))
            with_text = self.examples and at < MOST_QUOTED
            context = suspect.cause != "missing"  # or else the node is itself what lacks a field
            place = ours.quote(suspect.node, with_text, with_parent=context)
            quotes.append((place, good.quote(suspect.example, with_text)))
            rows.append(_finding(corpus, suspect, *quotes[-1]))
        reading = _reading(forest, teacher=other or forest)
        findings = Findings(rows, quotes[:MOST_QUOTED], reading, len(found) - len(fresh))
        findings.exit_code = _EXIT_CODE if self.fail and rows else 0
        return findings

    def _not_accepted(self, found: list[Suspect], corpus: Corpus, forest: Forest) -> list[Suspect]:
        file = Accepted(self.accepted)
        entries = [
            Entry(
                file.relative(_place(forest, suspect.node).file),
                suspect.cause,
                _path(corpus, suspect),
                suspect.field,
                content_hash(forest, suspect.node),
            )
            for suspect in found
        ]
        if self.accept:
            file.add(entries, forest.origins.files if forest.origins else ())
        return [one for one, known in zip(found, file.covers(entries), strict=True) if not known]


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"check": Check}


def check(
    source: Any,
    *,
    against: Any = None,
    accepted: str | os.PathLike[str] | None = None,
    accept: bool = False,
    examples: bool = True,
    **keys: Any,
) -> Findings:
    """Finds the places that break the rules which the data nearly always keeps.

    Args:
        source: Whatever `load` takes, or a forest.
        against: Good data of the same sort, to learn the rules from. By default `source` itself.
        accepted: A file of findings to leave out.
        accept: Whether to write today's findings to that file first.
        examples: Whether to quote source text.
        keys: Keywords of `load`. They win over what is chosen from the data.

    Returns:
        The findings, the most suspicious first. Each is unusual, which does not prove it wrong.

    Raises:
        InputError: The data or the accepted file cannot be read.
        ConfigError: A key is wrong.

    Example:
        >>> import treemine
        >>> orders = [{"id": n, "price": 5} for n in range(50)] + [{"id": 50, "prise": 5}]
        >>> [(finding.cause, finding.field) for finding in treemine.check(orders)]
        [('misspelt', 'price')]
    """
    if not isinstance(source if against is None else against, Forest):
        keys = {"values": True} | keys
    good = None if against is None else read(against, keys)
    forest = read(source, keys) if good is None else read_like(source, good)
    options = {"accepted": accepted, "accept": accept, "examples": examples}
    findings: Findings = analyse("check", forest, against=good, **options)
    return findings


def _reading(forest: Forest, teacher: Forest) -> list[str]:
    """Lines that say what taught the rules, and how it was read."""
    lines = [f"The rules were learnt from {teacher.domain.counted(len(teacher.roots))}."]
    if skipped := len(forest.skipped):
        lines.append(f"Files that could not be read, and so were not checked: {skipped:,}.")
    return (
        [*lines, f"Keys that repeat or change this reading: {as_keys(teacher.chosen)}"]
        if teacher.chosen
        else lines
    )


def _path(corpus: Corpus, suspect: Suspect) -> str:
    return "/".join(map(corpus.name, corpus.lineage(suspect.node)))


def _place(forest: Forest, node: int) -> Quote:
    """A quote with no text."""
    if not (origins := forest.origins):
        return Quote(None, None)
    file = origins.files_of(np.array([node], np.int32))[0]
    return Quote(origins.files[file], origins.line.item(node) or None)


class _Side:
    """The checked forest or the good one, whose nodes in the `Corpus` begin at `first`."""

    def __init__(self, forest: Forest, first: int) -> None:
        self._forest, self._first, self._quoter = forest, first, Quoter(forest)

    def quote(self, node: int, with_text: bool, with_parent: bool = False) -> Quote:
        """A field with its value."""
        forest, node = self._forest, node - self._first
        place = _place(forest, node)
        if not with_text:
            return place
        parent = forest.parent.item(node)
        has_value = forest.end[node] > node + 1 and forest.is_value[node + 1]
        nodes = [parent] * (with_parent and parent >= 0) + [node] + [node + 1] * bool(has_value)
        return replace(self._quoter.quote(nodes), line=place.line)


def _finding(corpus: Corpus, suspect: Suspect, place: Quote, example: Quote) -> Finding:
    return Finding(
        file=place.file,
        line=place.line,
        tree=int(corpus.forest.roots.searchsorted(suspect.node, "right")) - 1,
        cause=suspect.cause,
        message=f"{suspect.fault}; {suspect.evidence}",
        path=_path(corpus, suspect),
        field=suspect.field,
        rule=suspect.rule,
        holds=suspect.holds,
        of=suspect.of,
        confidence=suspect.holds / suspect.of,
        score=round(suspect.score, 2),
        example=example.text,
        example_file=example.file,
        example_line=example.line,
    )
