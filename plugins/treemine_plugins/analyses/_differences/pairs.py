"""Two versions of the same documents: docs/compare.md, "Two versions"."""

from itertools import takewhile
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from treemine import Forest
from treemine_plugins.analyses._differences.evidence import LEVEL, tarone
from treemine_plugins.analyses._differences.exact import Figures, Table
from treemine_plugins.analyses._differences.sides import Sides

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_FEWEST = 8  # pairs; fewer could show nothing
_TILTS = np.geomspace(0.5, 500, 40)  # that Chernoff's bound tries, in standard deviations


class Pairs:
    """The units that have the same name on both sides, if half of the smaller side's do."""

    def __init__(self, sides: Sides) -> None:
        units = np.split(sides.unit_of_tree, [sides.trees[0]])
        here, there = map(_named, (sides.here, sides.there), units)
        names = sorted(here.keys() & there.keys())
        if len(names) < max(_FEWEST, min(sides.units) / 2):
            names = []
        self._here, self._there = [here[one] for one in names], [there[one] for one in names]

    def __len__(self) -> int:
        return len(self._here)

    def p(
        self,
        hits: "csc_array[np.int32]",
        trials: "csc_array[np.int32]",
        column: NDArray[np.intp],
        total: Table,
        parts: int,
    ) -> Figures:
        """The p of `Evidence.p`, but over all the ways to swap a document's two versions."""
        gained, grown = ((one[self._here] - one[self._there]).tocsc() for one in (hits, trials))
        gained.eliminate_zeros()
        least = 2 * parts * 0.5 ** np.diff(gained.indptr)
        _, tests = tarone(least)
        mean = total.hits.sum(0) / total.trials.sum(0)
        way = np.sign(total.hits[0] * total.trials[1] - total.hits[1] * total.trials[0])
        p = np.ones(len(least))
        for at in np.flatnonzero(least * tests <= LEVEL):
            # What a document gained, beyond what its growth would have brought anyway.
            gains = (gained[:, [at]] - mean[at] * grown[:, [column[at]]]).data
            p[at] = min(1, 2 * parts * tests * _sign_flips(way[at] * gains))
        return p


def _sign_flips(gains: Figures) -> float:
    """Chernoff's bound on the chance that these, with random signs, have so large a sum."""
    if gains.sum() <= 0:
        return 1
    tilted = np.outer(_TILTS, gains / np.linalg.norm(gains))
    return float(np.exp((np.logaddexp(0, -2 * tilted) - np.log(2)).sum(axis=1).min()))


def _named(side: Forest, units: NDArray[np.int32]) -> dict[tuple[str, ...], int]:
    """The unit of each document by its name, less the folder of all; none if they are not units."""
    documents, names = side.documents()
    unit_of = dict(zip(documents.tolist(), units.tolist(), strict=True))
    if not len(names) == len({*unit_of.values()}) == len(np.unique(units)):
        return {}
    parts = [PurePath(name).parts for name in names]
    shared = sum(1 for _ in takewhile(lambda one: len({*one}) == 1, zip(*parts, strict=False)))
    return {parts[document][shared:]: unit for document, unit in unit_of.items()}
