"""Rules that say which fields a node has, and the nodes that lack one.

A rule speaks of one `Group`. It may hold only in a *context*, which is a path below the group's
top: a `spec` has `ports` where its manifest has `kind: Service`. It may also have *exemptions*,
which are such paths too: a step has `uses` unless it has `run`.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treemine.reading import ValueType
from treemine_plugins.analyses._check.corpus import (
    LEAST_NODES,
    Corpus,
    Group,
    Mask,
    Numbers,
    nearest,
)
from treemine_plugins.analyses._check.suspects import (
    CLUE_BITS,
    FEW,
    LEAST_SCORE,
    Suspect,
    firmness,
    listed,
    quoted,
)

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Counts = NDArray[np.int64]

_CHANCE = 0.02  # how often a group of independent optional fields may seem to have a rule
_OPTIONAL = 0.9  # the share of nodes up to which a field is plainly optional
_LEAST_SHARE = 0.75  # of a context's nodes that have the field, before any exemption
_MOST_OUTSIDE = 2 / 3  # of the nodes outside a context that have the field all the same
_WIDE = 200  # nodes with a field; of more, a context need hold no larger number
_UNSETTLED = 0.2  # of the wrong guesses about a field that may remain once a value is known
_OFTEN = 0.1  # the share of a group's nodes from which on a plain value is one of its usual forms
_MOST_EXEMPTIONS = 3
# What a condition takes from the score, as it is the best of many. Of rules that are equally firm,
# the one that reads best wins: that with a value, then that with a field, then an exemption.
_VALUE_BITS, _FIELD_BITS, _EXEMPTION_BITS = 0.2, 0.3, 0.4


class Presence:
    """The rules of one group. A mask here has an entry for each of the group's nodes."""

    def __init__(self, corpus: Corpus, group: Group) -> None:
        self._corpus = corpus
        self._group = group = _owing_fields(corpus, group)
        self._teaches, self._checked = corpus.teaches[group.nodes], corpus.checked[group.nodes]
        fields = corpus.fields[group.nodes]
        labels, counts = np.unique(fields[self._teaches].indices, return_counts=True)
        self._optional = max(1, int((counts <= _OPTIONAL * self._teaches.sum()).sum()))
        labels = labels[counts >= LEAST_NODES]
        has = fields[:, labels].astype(bool).toarray()
        lacked = ~has[self._checked].all(axis=0)
        self._labels, self._has = labels[lacked], has[:, lacked]
        self.is_complete = not lacked.any()  #: no node lacks a field that many have
        #: The nodes, with a label each, that have something else in place of that field.
        self.variants: set[tuple[int, str]] = set()

    def suspects(self) -> Iterator[Suspect]:
        for column, contexts in enumerate(self._promising_contexts()):
            for context in [None, *contexts]:
                yield from self._breaches(column, context)

    @cached_property
    def _tops(self) -> tuple[Numbers, Numbers]:
        """The distinct tops, and the number among them of each node's."""
        return np.unique(self._group.tops, return_inverse=True)

    @cached_property
    def _paths(self) -> tuple[NDArray[np.int32], "csr_array[np.int32]"]:
        """The paths that two tops have, and a matrix of tops by those paths."""
        below = self._corpus.below[self._tops[0]]
        paths, counts = np.unique(below.indices, return_counts=True)
        return paths[counts > 1], below[:, paths[counts > 1]]

    def _path_nodes(self, path: int) -> list[int]:
        return self._corpus.path_nodes(self._paths[0].item(path))

    def _per_path(self, marked: Mask) -> Counts:
        """How many marked nodes have each path below their top; for each column, if it has any."""
        tops, top_of = self._tops
        per_top = np.zeros((len(tops), *marked.shape[1:]), np.int32)
        np.add.at(per_top, top_of, marked)
        return np.asarray(self._paths[1].T @ per_top, np.int64)

    def _with_path(self, path: int) -> Mask:
        chosen = np.zeros(len(self._paths[0]), np.int32)
        chosen[path] = 1
        has: Mask = np.asarray(self._paths[1] @ chosen > 0)[self._tops[1]]
        return has

    def _promising_contexts(self) -> Iterator[list[int]]:
        """For each field: the firmest and the widest context of each node that lacks it."""
        if not len(self._labels):
            return
        taught = self._has & self._teaches[:, None]
        holds, of = self._per_path(taught), self._per_path(self._teaches)[:, None]
        tops = np.bincount(self._paths[1].indices, minlength=len(of))[:, None]
        # The nodes under one top are no separate witnesses.
        evidence = _log_likelihood(holds, of, taught.sum(axis=0), self._teaches.sum())
        evidence *= np.minimum(1, tops / np.maximum(of, 1))
        tried = max(1, int((tops >= LEAST_NODES).sum())) * len(self._labels)
        real = (evidence > math.log(tried / _CHANCE)) & (tops >= LEAST_NODES)
        real &= (holds >= _LEAST_SHARE * of) & (holds >= LEAST_NODES)
        real &= self._decisive(holds, of, taught.sum(axis=0))
        real &= self._per_path(~self._has & self._checked[:, None]) > 0
        for column in range(len(self._labels)):
            paths = np.flatnonzero(real[:, column])
            paths = paths[[not self._leads_to_field(path, column) for path in paths.tolist()]]
            if not len(paths):
                yield []
                continue
            lacking = np.unique(self._tops[1][~self._has[:, column] & self._checked])
            own = self._paths[1][lacking][:, paths].toarray()
            own, width = own[own.any(axis=1)], holds[paths, column]
            firm = width / np.maximum(of[paths, 0] - width, 1) ** 2
            yield np.unique([paths[(own * by).argmax(axis=1)] for by in (firm, width)]).tolist()

    def _decisive(self, holds: Counts, of: Counts, all_holds: Counts) -> Mask:
        """Paths by fields: whether the path tells the nodes with the field from those without.

        Among thousands of paths, some go with a field by mere habit. So outside a path that ends in
        a field, many nodes must lack the one in question, and the path must account for half of
        those that have it. A path that ends in a value counts only if that field's other values
        settle the matter too, as each `kind` of manifest does.
        """
        everyone, holders = self._teaches.sum(), self._corpus.holders[self._paths[0]]
        splits = all_holds - holds <= _MOST_OUTSIDE * (everyone - of)
        splits &= 2 * holds >= np.minimum(all_holds, _WIDE)
        _, holder_of = np.unique(holders, return_inverse=True)
        unsettled, held, holding = (np.zeros_like(holds) for _ in range(3))
        for total, part in (
            (unsettled, np.minimum(holds, of - holds)),
            (held, holds),
            (holding, of),
        ):
            np.add.at(total, holder_of, part)
        # The nodes with none of the values are one more class.
        unsettled += np.maximum(
            0, np.minimum(all_holds - held, everyone - holding - all_holds + held)
        )
        settles = unsettled[holder_of] <= _UNSETTLED * np.minimum(all_holds, everyone - all_holds)
        decisive: Mask = np.where(holders[:, None] < 0, splits, settles)
        return decisive

    def _leads_to_field(self, path: int, column: int) -> bool:
        """Whether a path runs through the field in question, and so tells nothing about it."""
        corpus, length = self._corpus, self._group.length
        own = corpus.forest.label[corpus.lineage(self._group.nodes.item(0), length)[1:]]
        steps = corpus.forest.label[self._path_nodes(path)]
        return bool(steps[:length].tolist() == [*own.tolist(), self._labels[column]])

    def _breaches(self, column: int, context: int | None) -> Iterator[Suspect]:
        corpus, nodes, has = self._corpus, self._group.nodes, self._has[:, column]
        applies = np.ones_like(has) if context is None else self._with_path(context)
        label, exemptions = self._labels.item(column), list[int]()
        field = corpus.forest.names[label]
        share = has[applies & self._teaches].mean()
        if share < _LEAST_SHARE and self._group.length > 1:
            return
        while len(exemptions) < _MOST_EXEMPTIONS:
            if (path := self._exemption(applies & self._teaches, has, label)) is None:
                break
            exemptions.append(path)
            exempt = self._with_path(path)
            applies = applies & ~exempt
            if not has[exempt & self._teaches].any():
                self.variants.update((node, field) for node in nodes[exempt].tolist())
        keepers = nodes[applies & has & self._teaches]
        holds, of = len(keepers), int(np.count_nonzero(applies & self._teaches))
        breakers = applies & ~has & self._checked
        if label == corpus.forest.label[nodes[0]]:
            breakers &= corpus.above[nodes] != label  # a chain of like nodes has to end
        exceptions = of - holds + bool(not self._teaches[breakers].any())
        score = firmness(holds, exceptions)
        if score < LEAST_SCORE - CLUE_BITS:
            return
        if context is None and self._optional * _by_chance(holds, exceptions) > _CHANCE:
            score = min(score, LEAST_SCORE - 1)  # it counts only with a clue
        score -= _EXEMPTION_BITS * len(exemptions)
        if context is not None:
            score -= _FIELD_BITS if corpus.holders[self._paths[0][context]] < 0 else _VALUE_BITS
        condition = self._condition(context, exemptions)
        unless = tuple(corpus.name(self._path_nodes(path)[-1]) for path in exemptions)
        for node in nodes[breakers].tolist():
            alike = self._alike(node, keepers, context is not None)
            if len(alike):
                example = corpus.child(nearest(alike, node), label)
                assert example is not None
                yield Suspect(
                    cause="missing",
                    node=node,
                    owner=node,
                    field=field,
                    score=score,
                    fault=f"this {corpus.called(node)} has no {quoted(field)}",
                    rule=f"{quoted(self._subject)} has {quoted(field)}{condition}",
                    holds=holds,
                    of=of,
                    evidence=f"{holds:,} of {of:,} have one{condition}",
                    example=example,
                    unless=unless,
                )

    def _alike(self, node: int, keepers: Numbers, has_context: bool) -> Numbers:
        """The keepers of a rule that a node is fairly compared with.

        The same label in another place may be another thing altogether. The node's other fields
        then have to show that it is not, and likewise where only a context links it to the rule.
        """
        corpus = self._corpus
        alike: Numbers = keepers[corpus.above[keepers] == corpus.above[node]]
        in_place: Numbers = alike[corpus.whole_path[alike] == corpus.whole_path[node]]
        if len(in_place) and not has_context:
            return in_place
        alike = in_place if len(in_place) else alike
        known, strange = corpus.familiar(node, alike)
        return alike if known + bool(len(in_place)) > strange else alike[:0]

    def _exemption(self, applies: Mask, has: Mask, label: int) -> int | None:
        """The path that best marks the nodes that lack a field as a variant, if any does."""
        lacking = applies & ~has
        if len(np.unique(self._tops[1][lacking])) < 2:
            return None
        lack, of = self._per_path(lacking), self._per_path(applies)
        tops: Counts = self._paths[1][np.unique(self._tops[1][lacking])].sum(axis=0)
        evidence = _log_likelihood(lack, of, lacking.sum(), applies.sum())
        evidence *= (tops > 1) * (lack >= _LEAST_SHARE * of) * tops / np.maximum(lack, 1)
        # A few nodes with the field elsewhere, or null for want of it, only repeat one mistake.
        forest, last = self._corpus.forest, self._corpus.last_nodes[self._paths[0]]
        moved = (forest.label[last] == label) | (forest.label[forest.parent[last]] == label)
        evidence *= (forest.value_type[last] != ValueType.NULL) & ~(moved & (tops <= FEW))
        needed = math.log(max(1, len(tops)) / _CHANCE)
        return int(evidence.argmax()) if evidence.max(initial=0) > needed else None

    @property
    def _subject(self) -> str:
        nodes = self._corpus.lineage(self._group.nodes.item(0), self._group.length)
        return "/".join(map(self._corpus.name, nodes))

    def _condition(self, context: int | None, exemptions: list[int]) -> str:
        name = self._corpus.called(self._group.tops.item(0))
        top = "it" if self._group.length == 1 else f"the {name}"
        clauses = [] if context is None else [f" when {top} has {self._words(context)}"]
        if exemptions:
            paths = listed([self._words(path) for path in exemptions], "or")
            clauses.append(f" unless {'it' if clauses else top} has {paths}")
        return ",".join(clauses)

    def _words(self, path: int) -> str:
        """`"containers/ports"`, or `"kind: Service"` if the path ends in a value."""
        *steps, last = self._path_nodes(path)
        joint = "" if not steps else "/" if self._corpus.is_field[last] else ": "
        return quoted("/".join(map(self._corpus.name, steps)) + joint + self._corpus.name(last))


def _owing_fields(corpus: Corpus, group: Group) -> Group:
    """A group without its empty lists, nor its plain values where those, like null, are common."""
    nodes, forest = group.nodes, corpus.forest
    plain = (forest.end[nodes] == nodes + 2) & forest.is_value[forest.end[nodes] - 1]
    owes = ~plain | (plain[corpus.teaches[nodes]].mean() <= _OFTEN)
    _, parent_of, members = np.unique(forest.parent[nodes], return_inverse=True, return_counts=True)
    if (members > 1).any():
        owes &= (members[parent_of] > 1) | (forest.end[nodes] > nodes + 1)
    return Group(nodes[owes], group.tops[owes], group.length)


def _log_likelihood(
    hits: ArrayLike, of: ArrayLike, all_hits: ArrayLike, everyone: ArrayLike
) -> NDArray[np.float64]:
    """Half of the G statistic for `hits` among `of` against the rest; 0 where they are fewer."""
    from scipy.special import rel_entr

    hits, of, all_hits, everyone = map(np.asarray, (hits, of, all_hits, everyone))
    share = all_hits / everyone
    total = sum(
        rel_entr(some, size * share) + rel_entr(size - some, size * (1 - share))
        for some, size in ((hits, of), (all_hits - hits, everyone - of))
    )
    return np.where(hits > of * share, total, 0.0)


def _by_chance(holds: int, exceptions: int) -> float:
    """How likely so few exceptions are for an optional field, which 0% to 90% of nodes have."""
    from scipy.special import bdtr

    size = holds + exceptions + 1
    return float(bdtr(np.arange(exceptions + 1), size, 1 - _OPTIONAL).sum()) / (_OPTIONAL * size)
