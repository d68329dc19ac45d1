"""Rules that say what a field holds, and the values that break them.

A field may have three habits: the type of its content, the form of its text, and a small
vocabulary. Each sorts the field's nodes into classes, and a very rare class is the exception.
"""

import math
import re
from collections.abc import Callable, Iterator

import numpy as np

from treemine.reading import ValueType
from treemine_plugins.analyses._check.corpus import Corpus, Group, Numbers, nearest
from treemine_plugins.analyses._check.spelling import SHORT, near_spellings
from treemine_plugins.analyses._check.suspects import (
    LEAST_SCORE,
    Suspect,
    firmness,
    listed,
    quoted,
)

_NOTHING, _TEXT, _NUMBER, _BOOLEAN, _FIELDS = range(5)
_TYPES = "nothing", "text", "a number", "true or false", "fields"
_TYPE_OF = {ValueType.TEXT: _TEXT, ValueType.NUMBER: _NUMBER, ValueType.BOOLEAN: _BOOLEAN}
_FORMS = {
    "a number": r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?",
    "a date": r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d\S*( ?[-+A-Z][\w:]*)?)?",
    "a web address": r"[a-z]+://\S+",
    "a UUID": r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}",
    "text": r"(?s:.*)",
}
_FORM = re.compile("|".join(f"(?P<_{at}>{form})" for at, form in enumerate(_FORMS.values())))
_FREE_TEXT = len(_FORMS) - 1
_LARGEST_VOCABULARY = 30
# Bits for the score. Fields are often left empty on purpose, formats have a short and a long form
# for one thing, and vocabularies have rare words.
_EMPTY_BITS, _SHORTHAND_BITS, _NEW_WORD_BITS, _SLIP_BITS = -3.0, -2.5, -4.0, 2.0

#: What a rare class adds to the score, given the usual classes, commonest first.
_Bits = Callable[[int, list[int]], float]


class Habits:
    """Finds the `unusual` and `misspelt` contents of any group."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus, forest = corpus, corpus.forest
        values = np.flatnonzero(forest.is_value & (forest.parent >= 0))[::-1]
        self._value = np.full(len(forest), -1)  # the label of each node's first value
        self._value[forest.parent[values]] = forest.label[values]
        self._type = np.full(len(forest) + 1, _NOTHING)
        types = np.array([_TYPE_OF.get(one, _NOTHING) for one in ValueType])
        self._type[forest.parent[corpus.is_field]] = _FIELDS
        self._type[forest.parent[values]] = types[forest.value_type[values]]
        self._form = np.full(len(forest.names), -1)
        for label in np.unique(forest.label[values]).tolist():
            form = _FORM.fullmatch(forest.names[label])
            self._form[label] = int(str(form and form.lastgroup)[1:])

    def suspects(self, group: Group) -> Iterator[Suspect]:
        corpus, nodes = self._corpus, group.nodes
        subject = "/".join(map(corpus.name, corpus.lineage(nodes.item(0), group.length)))
        types, names = self._type[nodes], corpus.forest.names
        yield from self._rare(subject, nodes, types, _TYPES.__getitem__, self._type_bits)
        texts = nodes[types == _TEXT]
        words = self._value[texts]
        yield from self._rare(subject, texts, self._form[words], [*_FORMS].__getitem__, _form_bits)
        yield from self._rare(
            subject, texts, words, lambda at: quoted(names[at]), self._word_bits, self._meant
        )

    @staticmethod
    def _type_bits(rare: int, usual: list[int]) -> float:
        # Null only hides what a field would hold, and a field of several types may take any.
        if len(types := set(usual) - {_NOTHING}) != 1:
            return -math.inf
        if rare == _NOTHING:  # every one of the usual fields may be optional
            return -math.inf if _FIELDS in types else _EMPTY_BITS
        return _SHORTHAND_BITS if _FIELDS in {rare, *types} else 0.0

    def _word_bits(self, rare: int, usual: list[int]) -> float:
        if len(usual) > _LARGEST_VOCABULARY:
            return -math.inf
        if self._meant(rare, usual):
            return _SLIP_BITS - math.log2(len(usual))
        return _NEW_WORD_BITS - 2 * math.log2(len(usual))

    def _meant(self, rare: int, usual: list[int]) -> str | None:
        """The usual word that a rare one may be a slip for."""
        names = self._corpus.forest.names
        words = [names[word] for word in usual[:_LARGEST_VOCABULARY] if len(names[word]) > SHORT]
        return next((right for _, right in near_spellings([names[rare]], words)), None)

    def _rare(
        self,
        subject: str,
        nodes: Numbers,
        classes: Numbers,
        describe: Callable[[int], str],
        bits: _Bits,
        meant: Callable[[int, list[int]], str | None] = lambda _rare, _usual: None,
    ) -> Iterator[Suspect]:
        corpus = self._corpus
        teaches = corpus.teaches[nodes]
        distinct, class_of = np.unique(classes, return_inverse=True)
        counts = np.bincount(class_of, teaches).astype(np.int64)
        of = int(counts.sum())
        is_usual = counts**2 * 2**LEAST_SCORE > of
        is_usual &= counts > 1
        holds = int(counts[is_usual].sum())
        exceptions = of - holds + bool(not teaches.all())
        if not exceptions or (score := firmness(holds, exceptions)) < LEAST_SCORE:
            return
        usual = distinct[is_usual][np.argsort(-counts[is_usual], kind="stable")].tolist()
        habit = listed([describe(one) for one in usual], "or", most=4)
        keepers = nodes[is_usual[class_of] & teaches]
        for at in np.flatnonzero(~is_usual[class_of] & corpus.checked[nodes]).tolist():
            node, rare = nodes.item(at), classes.item(at)
            if len(alike := keepers[corpus.above[keepers] == corpus.above[node]]):
                fault = f"this {corpus.called(node)} holds {self._content(node)}"
                if right := meant(rare, usual):
                    fault += f", which may be a misspelling of {quoted(right)}"
                yield Suspect(
                    cause="misspelt" if right else "unusual",
                    node=node,
                    owner=node,
                    field=corpus.name(node),
                    score=score + bits(rare, usual),
                    fault=fault,
                    rule=f"{quoted(subject)} holds {habit}",
                    holds=holds,
                    of=of,
                    evidence=f"{holds:,} of {of:,} hold {habit}",
                    example=nearest(alike, node),
                )

    def _content(self, node: int) -> str:
        value = self._corpus.forest.names[self._value[node]]
        kinds: dict[int, str] = {
            _TEXT: f"the text {quoted(value)}",
            _NUMBER: f"the number {value}",
            _BOOLEAN: value,
        }
        own = int(self._type[node])
        return kinds.get(own, _TYPES[own])


def _form_bits(rare: int, usual: list[int]) -> float:
    """A title may well be a number, so free text is no habit."""
    return -math.inf if _FREE_TEXT in usual else 0.0
