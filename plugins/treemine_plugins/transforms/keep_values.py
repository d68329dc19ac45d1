"""`dataset.keep_values`."""

from collections import Counter, defaultdict

import numpy as np

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Reading, Transform, ValueType
from treemine_plugins.transforms._fields import Sample, is_term
from treemine_plugins.transforms._paths import Paths, below, written

_FIELDS = 16  # the most that are suggested, so that the keys fit on two lines
_VOCABULARY = 40  # values, were they equally common; a field with more names single things


class KeepValues(Transform):
    """Keeps the values of these fields, and no others; `true` keeps all."""

    order = 80
    needs_values = keeps_values = True

    def __init__(self, fields: object) -> None:
        self._fields = None if fields is True else Paths("keep_values", fields)

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        if self._fields is None:
            return forest
        keep = ~forest.is_value | below(forest, self._fields.any(forest))
        return forest.derive(np.flatnonzero(keep))

    @classmethod
    def suggest(cls, forest: Forest) -> list[str] | bool:
        """The fields whose values are terms from a small vocabulary; those that vary come first."""
        if forest.domain.name == "code":  # an idiom is made of its names, however rare they are
            return True
        if not forest.is_value.any() or forest.domain.name == "phylogenies":
            return False
        sample, values = Sample(forest), defaultdict[str, list[int]](list)
        for node, own in sample.values.items():
            labels = [sample.label[node]]
            # A key that is data says something if nothing is below it. A job's name does not.
            if labels == ["*"] and sample.parent[node] >= 0 and node not in sample.fields:
                labels.insert(0, sample.label[sample.parent[node]])
            if labels[0] != "*":
                values[written(labels)] += own
        worth = {path: _worth(sample, nodes) for path, nodes in values.items()}
        best = sorted(filter(worth.__getitem__, worth), key=lambda path: -worth[path])
        return best[:_FIELDS]


def _worth(sample: Sample, values: list[int]) -> float:
    """How much a field's values add to patterns; 0 if they are numbers, ids, times or free text."""
    texts = Counter(sample.label[node] for node in values if sample.type[node] == ValueType.TEXT)
    letters = [text for text in texts if len(text) == 1]
    if len(letters) == 1:  # unlike M and F, a lone x stands in for text that was taken out
        del texts[letters[0]]
    terms = [n for text, n in texts.items() if is_term(text) and any(map(str.isalpha, text))]
    recurring = sum(count for count in terms if count > 1)
    if recurring < max(3, 0.6 * len(values)):
        return 0
    agreement = sum((count / len(values)) ** 2 for count in texts.values())  # of two random values
    if agreement < 1 / _VOCABULARY:
        return 0
    return recurring * (1.25 - agreement)


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"keep_values": KeepValues}
