"""Whether shares differ by more than chance: docs/compare.md, "The test"."""

from bisect import bisect_left
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from treemine_plugins.analyses._differences.exact import Counts, Figures, Flags, Table, rank_test
from treemine_plugins.analyses._differences.sides import Sides

if TYPE_CHECKING:
    from scipy.sparse import csc_array

LEVEL = 0.05
_MOST_RANKED = 100  # units; with more, a unit is only above the mean share or not


class Evidence:
    """How often each of some patterns occurs, of the times that it could, in each unit."""

    def __init__(
        self,
        hits: "csc_array[np.int32]",
        trials: "csc_array[np.int32]",
        column: NDArray[np.intp],
        is_here: Flags,
    ) -> None:
        """The matrices have a row for each unit. `column` is each pattern's column of `trials`."""
        self._hits, self._trials, self._column, self._is_here = hits, trials, column, is_here
        #: The plain counts.
        self.total = Table(self._sums(hits), self._sums(trials)[:, column])
        #: Whether a unit can have more than one trial.
        self._clustered = bool(trials.data.max(initial=0) > 1)
        #: Sides by patterns: the units that have a trial.
        self.units = self._sums(trials, trials.data > 0)[:, column]

    def p(self, *, both_ways: bool, parts: int = 1) -> tuple[Figures, int]:
        """Each pattern's p, corrected for the number of tests; and the usual factor of that.

        These patterns are one of so many `parts`, which have equal shares of the level.
        """
        ways = (False, True) if both_ways else (False,)
        tries = parts * len(ways)
        if not self._clustered:
            tables = [self.total.swapped() if way else self.total for way in ways]
            factors, usual = tarone(tries * np.min([one.least_p() for one in tables], axis=0))
            p = tries * factors * np.min([one.more_here() for one in tables], axis=0)
            return np.minimum(1, p), tries * usual
        pattern = np.repeat(np.arange(len(self._column)), np.diff(self._hits.indptr))
        own: Any = self._trials[self._hits.indices, self._column[pattern]] if len(pattern) else []
        shares = self._hits.data / np.asarray(own, float)
        factors, usual = tarone(tries * np.min([self._least_p(shares, w) for w in ways], axis=0))
        factors = tries * _weighted(factors, self._spread(shares))
        counts, above = self._discounted(shares), self._above_mean(shares, pattern)
        p = np.ones(len(factors))
        for swap in ways:
            by_counts, by_units = (
                (t.swapped() if swap else t).more_here() for t in (counts, above)
            )
            for at in np.flatnonzero(
                (factors * by_counts < 1) & (self.units.sum(0) <= _MOST_RANKED)
            ):
                by_units[at] = self._rank_test(int(at), swap)
            p = np.minimum(p, factors * np.maximum(by_counts, by_units))
        return p, 2 * tries * usual

    def _sums(self, matrix: "csc_array[np.int32]", data: NDArray[Any] | None = None) -> Any:
        """Sides by columns: the sum of the entries, or of `data` in their places."""
        from scipy.sparse import csc_array

        if data is not None:
            matrix = csc_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
        sums = (matrix.T @ np.column_stack([self._is_here, ~self._is_here]).astype(np.int32)).T
        return sums.astype(np.promote_types(sums.dtype, np.int64))

    def _least_p(self, shares: Figures, swap: bool) -> Figures:
        """A p that no dealing of the units to the sides could go below."""
        full, some = (self._sums(self._hits, shares >= least).sum(0) for least in (1, 0))
        units = self.units[::-1] if swap else self.units
        return Table(np.clip(units[0], full, some)[None], units).least_p()

    def _spread(self, shares: Figures) -> Figures:
        """How much more the units of both sides differ than by chance, in standard deviations."""
        hits, trials = (one.sum(0) for one in self.total)
        mean, free = hits / np.maximum(trials, 1), np.maximum(self.units.sum(0) - 1, 1)
        squares = self._sums(self._hits, self._hits.data * shares).sum(0) - hits * mean
        chi_squared = squares / np.maximum(mean * (1 - mean), 1e-12)
        return np.asarray((chi_squared - free) / np.sqrt(2 * free))

    def _discounted(self, shares: Figures) -> Table:
        """The plain counts over their design effect, as in Rao and Scott's test of clusters."""
        (hits, trials), squared = self.total, self._hits.data.astype(float) ** 2
        mean = hits / np.maximum(trials, 1)
        sizes = self._sums(self._trials, self._trials.data.astype(float) ** 2)[:, self._column]
        errors = self._sums(self._hits, squared) + mean**2 * sizes
        errors -= 2 * mean * self._sums(self._hits, squared / shares)
        effect = np.maximum(1, errors / np.maximum(hits * (1 - mean), 0.5))
        return Table(*(np.rint(one / effect).astype(np.int64) for one in self.total))

    def _above_mean(self, shares: Figures, pattern: Counts) -> Table:
        """The units whose share is above the mean of both sides."""
        mean = self._sums(self._hits, shares).sum(0) / np.maximum(self.units.sum(0), 1)
        return Table(self._sums(self._hits, shares > mean[pattern]), self.units)

    def _rank_test(self, pattern: int, swap: bool) -> float:
        hits, trials = _dense(self._hits, pattern), _dense(self._trials, self._column[pattern])
        tried = trials > 0
        return rank_test(hits[tried] / trials[tried], self._is_here[tried] != swap)


def _dense(matrix: "csc_array[np.int32]", column: int) -> Figures:
    own = slice(*matrix.indptr[column : column + 2])
    return np.bincount(matrix.indices[own], matrix.data[own], matrix.shape[0]).astype(float)


def tarone(least: Figures) -> tuple[Figures, int]:
    """Bonferroni's factor for each test, and the usual one, from the least p that each could have.

    As Tarone showed, the tests that could never be significant need not be counted for the others.
    """
    ordered = np.append(np.sort(least), np.inf)
    tests = max(1, int(np.argmax(ordered * np.maximum(np.arange(len(ordered)), 1) > LEVEL)))
    return np.where(least * tests <= LEVEL, tests, len(least)).astype(float), tests


def _weighted(factors: Figures, promise: Figures) -> Figures:
    """Half of the level is shared as before. The rest goes by promise: 1 / k to the k-th."""
    weights = 1 / (1 + np.argsort(np.argsort(-promise, kind="stable")))
    return np.asarray(2 * np.minimum(factors, weights.sum() / weights))


def _least_visible(units: tuple[int, int], share: float, factor: int) -> float | None:
    """The least share of the units here that is significant against `share` of those there."""

    def is_significant(hits: int) -> bool:
        table = Table(np.array([[hits], [round(share * units[1])]]), np.array(units)[:, None])
        return bool(factor * table.more_here()[0] <= LEVEL)

    hits = bisect_left(range(units[0] + 1), True, key=is_significant)
    return hits / units[0] if hits <= units[0] else None


def are_too_few(units: tuple[int, int], factor: int) -> bool:
    """Whether not even a pattern in all the units here, and in none there, would be significant."""
    return _least_visible(units, 0, factor) is None


def sensitivity(sides: Sides, units: tuple[int, int], factor: int) -> str:
    """In words, how large a difference a test of so many `units` could have seen."""
    new, common = (_least_visible(units, share, factor) for share in (0, 0.5))
    if new is None:
        return f"There are too few {sides.unit}s to tell a difference from chance.{sides.advice()}"
    rise = f", or had risen from half of them to {common:.0%}" if common else ""
    share = f"{new:.1%}" if new < 0.1 else f"{new:.0%}"
    return (
        f"A pattern would have shown if it were in {share} of the {sides.unit}s here "
        f"and in none there{rise}."
    )


def p_text(p: float) -> str:
    """A p for a reader."""
    return f"{p:.1g}" if p > 1e-300 else "<1e-300"
