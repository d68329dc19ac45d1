"""The data, as described by the rows taken so far: docs/explain.md, "The score"."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from treemine import Forest, Pattern
from treemine.analysis import Patterns
from treemine_plugins.analyses._description._describer import Describer, Gain, Matched

#: Data whose own format decides which labels go together, so that it has no schema to show.
_HAS_GRAMMAR = ("code", "sentences", "phylogenies")
#: Other data has a schema if its conditional length is below this share of its flat one. Records,
#: pages, traces and logs come to between 0.02 and 0.25, and syntax trees to 0.35 or more.
_SCHEMA_BELOW = 0.3
#: The records have one schema if the first row covers this share of the nodes.
_ONE_SCHEMA = 0.25
#: That has been shown once the rows cover this share, and what varies comes next.
_WHOLE_SCHEMA = 0.85
#: At flat prices a row must cover this share, or a fifth of what the first did.
_LEAST_PART = 0.0075
_MANY = 8  # trees or documents; with fewer, a pattern that keeps to one of them is no worse


class Stage(NamedTuple):
    """How some of the rows are chosen."""

    flat: bool  #: whether labels have their flat prices, or their conditional ones
    ample: float  #: bits of one match, past which more are worth under half
    until: float = inf  #: the share of the nodes which, once covered, ends it


_SCHEMA, _PARTS, _IDIOMS = Stage(True, inf), Stage(True, 80), Stage(False, 10)


class Share(NamedTuple):
    """What a row adds to those before it."""

    saves: float  #: of the bits that all labels take at their flat prices
    covers: float  #: of the nodes


class Description:
    """Weighs patterns: first at flat prices if the data has a schema, then at conditional ones."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        documents = forest.roots[np.flatnonzero(np.diff(forest.documents()[0], prepend=-1))]
        trees, documents = (
            one[: len(one) * (len(one) >= _MANY)] for one in (forest.roots, documents)
        )
        # A sentence's constructions are small, and made of what code would count as mere grammar.
        grandparents, toll = (False, -0.7) if forest.domain.name == "sentences" else (True, 3.0)
        data = forest.parent, forest.label, len(forest.names)
        self.kernel = Describer(*data, trees, documents, grandparents, toll)
        self.stage = _SCHEMA
        self._covered: list[float] = []  # by each row

    def stages(self) -> Iterator[Stage]:
        """Enters each stage in turn."""
        for stage in self._plan():
            self.stage = stage
            self.kernel.set_stage(stage.flat, stage.ample)
            yield stage

    def _plan(self) -> Iterator[Stage]:
        flat, conditional = self.kernel.lengths
        if self.forest.domain.name in _HAS_GRAMMAR or conditional > _SCHEMA_BELOW * flat:
            yield _IDIOMS
            return
        yield _SCHEMA._replace(until=0)  # one row
        parts = _SCHEMA if sum(self._covered) >= _ONE_SCHEMA else _PARTS
        yield parts._replace(until=_WHOLE_SCHEMA)
        yield _IDIOMS
        yield parts

    @property
    def stage_is_over(self) -> bool:
        return sum(self._covered) > self.stage.until

    def ends_stage(self, gain: Gain) -> bool:
        """Whether the best pattern that is left adds too little to be taken at these prices."""
        if gain.worth <= 0 or gain.bits <= 0:
            return True
        if not self.stage.flat or not self._covered:
            return False
        least = min(_LEAST_PART, self._covered[0] / 5)
        return gain.fresh < least * len(self.forest)

    def match(self, pattern: Pattern) -> Matched:
        return self.match_all(Patterns([pattern.text], pattern.kind))[0]

    def match_all(self, patterns: Patterns) -> list[Matched]:
        """Every match of each, with one embedding. The forest has all their labels."""
        nodes = patterns.labels(self.forest), patterns.parents, patterns.starts
        return self.kernel.match(*nodes, patterns.kind.induced, patterns.kind.ordered)

    def take(self, found: Matched) -> Share:
        """Covers a pattern's matches. What it saves is given at flat prices, in any stage."""
        self.kernel.set_stage(_SCHEMA.flat, _SCHEMA.ample)
        gain = self.kernel.gain(found)
        self.kernel.set_stage(self.stage.flat, self.stage.ample)
        self.kernel.take(found)
        self._covered.append(gain.fresh / len(self.forest))
        return Share(max(0.0, gain.bits) / (self.kernel.lengths[0] or 1), self._covered[-1])
