"""Finds every broken rule, and makes one suspect of those that one fault would explain."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator

import numpy as np

from treemine.reading import ValueType
from treemine_plugins.analyses._check.corpus import LEAST_NODES, Corpus, nearest
from treemine_plugins.analyses._check.habits import Habits
from treemine_plugins.analyses._check.presence import Presence
from treemine_plugins.analyses._check.strays import Strays
from treemine_plugins.analyses._check.suspects import (
    LEAST_SCORE,
    Suspect,
    firmness,
    listed,
    quoted,
)

_FOREIGN_BITS = -2.0  # for the score: a file of another sort is mostly there on purpose


def suspects(corpus: Corpus, progress: Callable[[str, float, float], None]) -> list[Suspect]:
    """One for each likely fault, the most suspicious first."""
    habits, lacking, unusual = Habits(corpus), list[Suspect](), list[Suspect]()
    variants: set[tuple[int, str]] = set()
    # A longer path often has the same nodes, and then it only offers more contexts.
    is_complete: dict[tuple[int, int], bool] = {}
    for done, group in enumerate(corpus.groups):
        progress("checking", done, len(corpus.groups))
        members = group.nodes.item(0), len(group.nodes)
        if members not in is_complete:
            unusual += habits.suspects(group)
        elif is_complete[members]:
            continue
        lacking += (presence := Presence(corpus, group)).suspects()
        variants |= presence.variants
        is_complete[members] = presence.is_complete
    lacking = [one for one in lacking if (one.owner, one.field) not in variants]
    missing = {(one.owner, one.field): one for one in _best(lacking, lambda s: (s.owner, s.field))}
    strays = Strays(corpus, missing)
    moved = _best([*strays.misspelt(), *strays.misplaced()], lambda suspect: suspect.node)
    for suspect in moved:
        missing.pop((suspect.owner, suspect.field), None)
    found = [
        *moved,
        *_best(unusual, lambda suspect: suspect.node),
        *_rescored(missing.values(), moved),
    ]
    found = _without_consequences(corpus, found)
    foreign = list(_foreign(corpus, found))
    found = _outside(corpus, found, [suspect.node for suspect in foreign])
    found = [*_merged(corpus, found), *(one for one in foreign if one.score >= LEAST_SCORE)]
    return sorted(found, key=lambda suspect: (-suspect.score, suspect.node))


def _best(found: Iterable[Suspect], key: Callable[[Suspect], Hashable]) -> list[Suspect]:
    """For each key the suspect with the highest score, and of equals the first."""
    best: dict[Hashable, Suspect] = {}
    for suspect in found:
        if suspect.score > best.setdefault(key(suspect), suspect).score:
            best[key(suspect)] = suspect
    return list(best.values())


def _rescored(missing: Iterable[Suspect], moved: list[Suspect]) -> Iterator[Suspect]:
    """A field that is only misspelt or misplaced casts no doubt on the rule."""
    explained = Counter(suspect.rule for suspect in moved)
    for suspect in missing:
        exceptions = max(1, suspect.of - suspect.holds)
        rest = max(1, exceptions - explained[suspect.rule])
        bits = firmness(suspect.holds, rest) - firmness(suspect.holds, exceptions)
        yield suspect._replace(score=suspect.score + bits)


def _without_consequences(corpus: Corpus, found: list[Suspect]) -> list[Suspect]:
    """Leaves out the weak suspects, and what merely follows from another.

    A field that holds text in place of fields lacks all of them, and if those are several, the text
    is no short form. A field that lost its only field holds nothing. And a misplaced field is out
    of keeping with its new parent in other ways too. A misspelt or misplaced field may be just the
    one that would have exempted its owner from another rule.
    """
    forest = corpus.forest
    is_plain = forest.is_value & (forest.value_type != ValueType.NULL)
    retyped = {
        one.node
        for one in found
        if one.cause == "unusual"
        and one.score > -math.inf
        and forest.end[one.node] == one.node + 2
        and is_plain[one.node + 1]
    }
    lacking = Counter(
        one.owner for one in found if one.cause != "unusual" and one.score >= LEAST_SCORE
    )
    found = [
        one._replace(score=max(one.score, LEAST_SCORE)) if lacking[one.node] > 1 else one
        for one in found
        if one.score >= LEAST_SCORE or (one.cause == "unusual" and lacking[one.node] > 1)
    ]
    moved = {one.node for one in found if one.cause in ("misplaced", "misspelt")}
    hosts = {forest.parent.item(one.node) for one in found if one.cause == "misplaced"}
    meant = {(one.owner, one.field) for one in found if one.node in moved}

    def follows(suspect: Suspect) -> bool:
        node = suspect.node
        if suspect.cause == "unusual":
            return node in moved or node in hosts or (node in lacking and node not in retyped)
        is_exempt = any((node, field) in meant for field in suspect.unless)
        return suspect.cause == "missing" and (node in retyped or node in moved or is_exempt)

    return [suspect for suspect in found if not follows(suspect)]


def _foreign(corpus: Corpus, found: list[Suspect]) -> Iterator[Suspect]:
    """The nodes of a wholly different sort: most of their fields are unknown to their like."""
    forest = corpus.forest
    for suspect in _best((one for one in found if one.cause == "missing"), lambda one: one.node):
        node = suspect.node
        peers = forest.nodes(forest.label.item(node))
        peers = peers[corpus.teaches[peers] & (peers != node)]
        own = corpus.fields[[node]].indices
        known = corpus.fields[peers][:, own].sum(axis=0) >= LEAST_NODES / 2
        if len(strange := [quoted(forest.names[label]) for label in own[~known]]) > known.sum() + 1:
            fields = listed(strange, "and", most=4)
            yield suspect._replace(
                cause="unusual",
                fault=f"this {corpus.called(node)} is of another sort: it has {fields}, "
                f"and no {quoted(suspect.field)}",
                score=max(LEAST_SCORE, suspect.score + _FOREIGN_BITS),
            )
    yield from _lone_roots(corpus)


def _lone_roots(corpus: Corpus) -> Iterator[Suspect]:
    """The trees whose root has a label of its own, where all the others share one."""
    forest, roots = corpus.forest, corpus.forest.roots
    teachers = roots[corpus.teaches[roots]]
    usual = np.bincount(forest.label[teachers]).argmax()
    keepers = teachers[forest.label[teachers] == usual]
    holds, of, name = len(keepers), len(teachers), quoted(forest.names[usual])
    others = roots[(forest.label[roots] != usual) & corpus.checked[roots]]
    score = firmness(holds, max(1, of - holds + (not corpus.teaches[0])))
    for root in others.tolist() if score >= LEAST_SCORE else ():
        yield Suspect(
            cause="unusual",
            node=root,
            owner=root,
            field=forest.names[usual],
            score=max(LEAST_SCORE, score + _FOREIGN_BITS),
            fault=f"this {quoted(corpus.name(root))} is of another sort than the rest",
            rule=f"the label at the top is {name}",
            holds=holds,
            of=of,
            evidence=f"{holds:,} of {of:,} are {name}",
            example=nearest(keepers, root),
        )


def _outside(corpus: Corpus, found: list[Suspect], tops: list[int]) -> list[Suspect]:
    """The suspects that are neither one of these nodes nor below one."""
    inside = np.zeros(len(corpus.forest), bool)
    for top in tops:
        inside[top : corpus.forest.end[top]] = True
    return [suspect for suspect in found if not inside[suspect.node]]


def _merged(corpus: Corpus, found: list[Suspect]) -> Iterator[Suspect]:
    """One suspect for all that a node lacks, and one for all that slipped out of it together.

    A record that was cut short also lacks fields in its last field, and in the last one of that.
    All those nodes end where the record does.
    """
    forest, faults = corpus.forest, defaultdict[Hashable, list[Suspect]](list)
    for suspect in sorted(found, key=lambda one: (one.owner, -one.score)):
        together = {
            "missing": forest.end.item(suspect.node),
            "misplaced": (suspect.owner, forest.parent.item(suspect.node)),
        }
        faults[suspect.cause, together.get(suspect.cause, suspect.node)].append(suspect)
    for first, *others in faults.values():
        fields = [
            quoted(
                one.field if one.owner == first.owner else f"{corpus.name(one.owner)}/{one.field}"
            )
            for one in others
        ]
        if fields:
            more = f"nor {listed(fields, 'or')}"
            if first.cause == "misplaced":
                more = f"as well as {listed(fields, 'and')}"
            first = first._replace(
                fault=f"{first.fault} ({more})",
                score=max(one.score for one in (first, *others)),
            )
        yield first
