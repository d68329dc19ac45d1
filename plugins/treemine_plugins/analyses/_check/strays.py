"""Fields that are rare where they stand, and look like a misspelt or misplaced common one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from treemine.plugin import Nodes
from treemine_plugins.analyses._check.corpus import LEAST_NODES, Corpus, nearest
from treemine_plugins.analyses._check.spelling import SHORT, near_spellings
from treemine_plugins.analyses._check.suspects import (
    CLUE_BITS,
    LEAST_SCORE,
    Suspect,
    firmness,
    quoted,
)

_LEAST_USES = 5  # of a label, for a rare one to be taken for a misspelling of it
_RARER = 5  # uses of the right label, at least, for the square of those of a misspelling
_RARE_SHARE = 0.05  # of the nodes like its parent that have a misplaced field, at most
_USUAL_SHARE = 0.5  # of the nodes like its home that have it, at least
_SMALL = 6  # fields; a rare node with no more may be a mere wrapper
_LEVELS = 2  # how far up or down a field may have slipped

#: The `missing` suspects, by their nodes and the labels that they lack.
Missing = Mapping[tuple[int, str], Suspect]


class Strays:
    """Each of its suspects that explains a `missing` one has that one's `owner` and `field`."""

    def __init__(self, corpus: Corpus, missing: Missing) -> None:
        self._corpus, self._missing, forest = corpus, missing, corpus.forest
        taught = corpus.teaches & corpus.is_field
        self._label_uses = np.bincount(forest.label[taught], minlength=len(forest.names) + 1)
        self._label_uses[-1] = np.count_nonzero(taught[forest.roots])  # as the parent of roots
        self._path_uses = np.bincount(corpus.whole_path, taught)
        fields = np.flatnonzero(corpus.is_field)
        pairs = corpus.above[fields].astype(np.int64) * len(forest.names) + forest.label[fields]
        _, first, pair_of = np.unique(pairs, True, True)
        #: For each field, the teaching fields with its label and its parent's.
        self._uses = np.zeros(len(forest), np.int64)
        self._uses[fields] = np.bincount(pair_of, taught[fields])[pair_of]
        self._samples = fields[first]
        #: For each label, whether its fields often have labels of their own, as free keys do.
        once, all_uses = (
            np.bincount(corpus.above[self._samples], uses, len(self._label_uses))
            for uses in (self._uses[self._samples] == 1, self._uses[self._samples])
        )
        self._is_open = once > 1 + _RARE_SHARE * all_uses

    def misspelt(self) -> Iterator[Suspect]:
        corpus = self._corpus
        under = defaultdict[int, list[int]](list)
        for node in self._samples.tolist():
            under[corpus.above.item(node)].append(node)
        for samples in under.values():
            uses = {corpus.name(node): self._uses.item(node) for node in samples}
            common = [name for name in uses if uses[name] >= _LEAST_USES]
            common.sort(key=uses.__getitem__, reverse=True)
            rare = [name for name in uses if common and _RARER * uses[name] <= uses[common[0]]]
            for wrong, right in near_spellings(rare, common):
                if _RARER * uses[wrong] ** 2 <= uses[right]:
                    ids, above = corpus.forest.ids, corpus.above[samples[0]]
                    nodes = self._under(above, ids[wrong])
                    for node in nodes[corpus.checked[nodes]].tolist():
                        yield from self._misspelling(node, self._under(above, ids[right], True))

    def _under(self, above: int, label: int, teaching: bool = False) -> Nodes:
        corpus, nodes = self._corpus, self._corpus.forest.nodes(label)
        nodes = nodes[(corpus.above[nodes] == above) & corpus.is_field[nodes]]
        found: Nodes = nodes[corpus.teaches[nodes]] if teaching else nodes
        return found

    def _misspelling(self, node: int, rights: Nodes) -> Iterator[Suspect]:
        corpus, forest = self._corpus, self._corpus.forest
        owner, wrong, right = forest.parent.item(node), corpus.name(node), corpus.name(rights[0])
        fault = f"{quoted(wrong)} may be a misspelling of {quoted(right)}"
        if lacks := self._missing.get((owner, right)):
            yield lacks._replace(
                cause="misspelt", node=node, fault=fault, score=lacks.score + CLUE_BITS
            )
            return
        # Without a broken rule the spelling is all the evidence, so it has to be good.
        uses = self._uses.item(node)
        is_word = len(right) <= SHORT or self._label_uses[forest.label[node]] > uses + 1
        is_list = owner < 0 or (np.diff(forest.parent[rights]) == 0).any()
        if is_word or not (is_list or corpus.child(owner, forest.ids[right]) is None):
            return
        if owner >= 0 and corpus.familiar(owner, forest.parent[rights])[1] > 1:
            return  # it has other fields too that never go with the right label
        where = "at the top" if owner < 0 else f"in any {corpus.called(owner)}"
        holds, of = len(rights), len(rights) + uses
        bits = (
            -CLUE_BITS / 2 if self._is_open[corpus.above[node]] and not is_list else CLUE_BITS / 2
        )
        yield Suspect(
            cause="misspelt",
            node=node,
            owner=node,
            field=right,
            score=firmness(holds, uses + (not corpus.teaches[node])) + bits,
            fault=fault,
            rule=f"the label {where} is spelt {quoted(right)}",
            holds=holds,
            of=of,
            evidence=f"{holds:,} of {of:,} {where} are spelt that way",
            example=nearest(rights, node),
        )

    def misplaced(self) -> Iterator[Suspect]:
        corpus, forest = self._corpus, self._corpus.forest
        for (home, field), lacks in self._missing.items():
            top = corpus.lineage(home, _LEVELS + 1)[0]
            for node in corpus.inside(top, forest.ids[field]).tolist():
                if self._is_stray(node) and (fault := self._slip(node, home)):
                    # A weak rule needs a field that stands nowhere else like this.
                    is_alone = self._uses[node] == corpus.teaches[node]
                    if lacks.score < LEAST_SCORE - CLUE_BITS / 2 * is_alone:
                        continue
                    score = lacks.score + CLUE_BITS
                    yield lacks._replace(cause="misplaced", node=node, fault=fault, score=score)
                    break
        alone = (self._uses == corpus.teaches) & (self._label_uses[corpus.above] >= LEAST_NODES)
        alone &= corpus.checked & corpus.is_field & (forest.parent >= 0)
        for node in np.flatnonzero(alone & (self._label_uses[forest.label] > LEAST_NODES)).tolist():
            yield from self._optional_elsewhere(node)

    def _is_stray(self, node: int) -> bool:
        """Whether hardly any node like its parent has this field."""
        corpus, parent = self._corpus, self._corpus.forest.parent.item(node)
        is_rare = self._label_uses[corpus.above[node]] < LEAST_NODES
        if is_rare and corpus.fields[[parent]].nnz > _SMALL:
            return False  # too little is known of what it should hold
        others = self._uses[node] - corpus.teaches[node]
        if others <= _RARE_SHARE * self._label_uses[corpus.above[node]]:
            return True
        own, parents = self._path_uses[corpus.whole_path[[node, parent]]]
        return bool(parents >= LEAST_NODES and own <= _RARE_SHARE * parents)

    def _slip(self, node: int, home: int) -> str | None:
        """In words, if `node` stands a level or two above or below its place in `home`."""
        corpus, parent = self._corpus, self._corpus.forest.parent.item(node)
        is_below = home in corpus.lineage(parent, _LEVELS + 1)[:-1]
        if not (is_below or parent in corpus.lineage(home, _LEVELS + 1)[:-1]):
            return None
        field, found, usual = map(corpus.called, (node, parent, home))
        place = f"the {usual} {'above' if is_below else 'below'}"
        return f"{field} is in the {found}, but may belong in {place}"

    def _optional_elsewhere(self, node: int) -> Iterator[Suspect]:
        """For a field that nothing like its parent has: a neighbour that mostly would have it."""
        corpus, forest = self._corpus, self._corpus.forest
        parent, label = forest.parent.item(node), forest.label.item(node)
        inside = np.arange(parent + 1, forest.end[parent])
        children = inside[(forest.parent[inside] == parent) & corpus.is_field[inside]]
        _, distinct = np.unique(forest.label[children], return_index=True)
        for home in {forest.parent.item(parent), *children[distinct].tolist()} - {node, -1}:
            rights = self._under(forest.label[home], label, teaching=True)
            holds = len(np.unique(forest.parent[rights]))
            of = self._label_uses.item(forest.label[home])
            is_usual = holds >= max(LEAST_NODES, _USUAL_SHARE * of)
            if is_usual and corpus.child(home, label) is None:
                field, usual = quoted(corpus.name(node)), quoted(corpus.name(home))
                yield Suspect(
                    cause="misplaced",
                    node=node,
                    owner=home,
                    field=corpus.name(node),
                    score=firmness(min(holds, self._label_uses.item(corpus.above[node])), 1),
                    fault=str(self._slip(node, home)),
                    rule=f"{usual} has {field}",
                    holds=holds,
                    of=of,
                    evidence=f"{holds:,} of {of:,} have one",
                    example=nearest(rights, node),
                )
