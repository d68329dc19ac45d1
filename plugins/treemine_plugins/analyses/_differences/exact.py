"""Exact one-sided tests of whether the units here have more of something than those there."""

from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Counts = NDArray[np.int64]
Figures = NDArray[np.float64]
Flags = NDArray[np.bool_]

_STEPS = 16  # to which ranks are rounded, so that their sums are few


class Table(NamedTuple):
    """A two-by-two table for each pattern. Both arrays have a row for here and one for there."""

    hits: Counts
    trials: Counts

    def more_here(self) -> Figures:
        """The p of Fisher's one-sided exact test."""
        from scipy.stats import hypergeom

        tables = np.array([self.hits[0], self.trials.sum(0), self.hits.sum(0), self.trials[0]])
        leads = self.hits[0] * self.trials[1] > self.hits[1] * self.trials[0]
        (hits, *margins), which = np.unique(tables[:, leads], axis=1, return_inverse=True)
        p = np.ones(len(leads))
        p[leads] = np.asarray(hypergeom.sf(hits - 1, *margins))[which.ravel()]
        return p

    def least_p(self) -> Figures:
        """What `more_here` would give if as many of the hits as possible were here."""
        hits, (here, there) = self.hits.sum(0), self.trials
        most = np.minimum(hits, here)
        ways = _log_choose(here, most) + _log_choose(there, hits - most)
        return np.exp(ways - _log_choose(here + there, hits))

    def swapped(self) -> "Table":
        return Table(self.hits[::-1], self.trials[::-1])


def rank_test(shares: Figures, is_here: Flags) -> float:
    """The p of Wilcoxon's rank-sum test, over all the ways to deal the units to the sides.

    With only two distinct shares, it is Fisher's test.
    """
    _, which, ties = np.unique(shares, return_inverse=True, return_counts=True)
    ranks = ties.cumsum() - (ties + ties[0]) / 2  # of a tie its middle, and 0 for the lowest
    scores = np.rint(_STEPS * ranks / max(ranks[-1], 1)).astype(np.int64)[which]
    chances = _sums(tuple(np.sort(scores).tolist()), int(is_here.sum()))
    return float(chances[scores[is_here].sum() :].sum())


@lru_cache(1024)
def _sums(scores: tuple[int, ...], drawn: int) -> Figures:
    """The chance of each sum, when so many of the rising `scores` are drawn."""
    ways = np.zeros((drawn + 1, drawn * _STEPS + 1))  # by how many are drawn, and their sum
    ways[0, 0] = 1
    for seen, score in enumerate(scores):
        rows = min(seen + 1, drawn)
        width = (rows - 1) * score + 1
        ways[1 : rows + 1, score : score + width] += ways[:rows, :width].copy()
    return np.asarray(ways[drawn] / float(comb(len(scores), drawn)))


def _log_choose(total: ArrayLike, chosen: ArrayLike) -> Figures:
    from scipy.special import gammaln

    n, k = np.asarray(total), np.asarray(chosen)
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))
