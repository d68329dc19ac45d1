"""Whether shares differ by more than chance: docs/compare.md, "The test"."""

from bisect import bisect_left
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treemine_plugins.analyses._differences.sides import Sides

if TYPE_CHECKING:
    from scipy.sparse import csc_array

LEVEL = 0.05

Counts = NDArray[np.int64]
Figures = NDArray[np.float64]
Flags = NDArray[np.bool_]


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
        self._side = np.column_stack([is_here, ~is_here]).astype(np.int32)
        #: The plain counts.
        self.total = Table(self._sums(hits), self._sums(trials)[:, column])
        self._cuts, self._discounted = [self.total], self.total
        if trials.data.max(initial=0) > 1:
            pattern = np.repeat(np.arange(len(column)), np.diff(hits.indptr))
            own = np.asarray(trials[hits.indices, column[pattern]] if hits.nnz else [], float)
            units = self._sums(trials, trials.data > 0)[:, column]
            self._cuts = self._cut(hits, hits.data / own, pattern, units)
            squares = self._sums(trials, trials.data.astype(float) ** 2)[:, column]
            self._discounted = self._discount(hits, own, squares)

    def _sums(self, matrix: "csc_array[np.int32]", data: NDArray[Any] | None = None) -> Any:
        """Sides by columns: the sum of the entries, or of `data` in their places."""
        from scipy.sparse import csc_array

        if data is not None:
            matrix = csc_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
        sums = (matrix.T @ self._side).T
        return sums.astype(np.promote_types(sums.dtype, np.int64))

    def _cut(
        self, hits: "csc_array[np.int32]", shares: Figures, pattern: Counts, units: Counts
    ) -> list[Table]:
        """Tables of the units whose own share is above a cut. No cut depends on the sides."""
        mean = (self._sums(hits, shares).sum(0) / np.maximum(units.sum(0), 1))[pattern]
        cuts = 0, mean / 2, mean, (1 + mean) / 2, np.nextafter(1, 0)
        return [Table(self._sums(hits, shares > cut), units) for cut in cuts]

    def _discount(self, hits: "csc_array[np.int32]", own: Figures, squares: Figures) -> Table:
        """The plain counts over their design effect, as in Rao and Scott's test of clusters."""
        count, trials = self.total
        share = count / np.maximum(trials, 1)
        spread = self._sums(hits, hits.data.astype(float) ** 2) + share**2 * squares
        spread -= 2 * share * self._sums(hits, hits.data * own)
        effect = np.maximum(1, spread / np.maximum(count * (1 - share), 0.5))
        return Table(*(np.rint(one / effect).astype(np.int64) for one in self.total))

    def p(self, *, both_ways: bool, parts: int = 1) -> tuple[Figures, int]:
        """Each pattern's p, corrected for the number of tests; and the factor that corrects it.

        These patterns are one of so many `parts`, which have equal shares of the level.
        """
        ways = [(self._cuts, self._discounted)]
        if both_ways:
            ways.append(([cut.swapped() for cut in self._cuts], self._discounted.swapped()))
        above = np.array([cut.hits.sum(0) for cut in self._cuts])
        tries = parts * len(ways) * (1 + np.count_nonzero(np.diff(above, axis=0), axis=0))
        least = tries * np.min([cut.least_p() for cuts, _ in ways for cut in cuts], axis=0)
        p = np.min(
            [
                np.maximum(np.min([cut.more_here() for cut in cuts], axis=0), counts.more_here())
                for cuts, counts in ways
            ],
            axis=0,
        )
        tests = _tarone(least)
        p *= tries * np.where(least * tests <= LEVEL, tests, len(p))
        return np.minimum(1, p), tests * parts * len(ways)


def _tarone(least: Figures) -> int:
    """The number of tests to correct for: those too rare ever to be significant do not count."""
    ordered = np.append(np.sort(least), np.inf)
    return max(1, int(np.argmax(ordered * np.maximum(np.arange(len(ordered)), 1) > LEVEL)))


def _log_choose(total: ArrayLike, chosen: ArrayLike) -> Figures:
    from scipy.special import gammaln

    n, k = np.asarray(total), np.asarray(chosen)
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))


def least_visible(units: tuple[int, int], share: float, factor: int) -> float | None:
    """The least share of the units here that is significant against `share` of those there."""

    def is_significant(hits: int) -> bool:
        table = Table(np.array([[hits], [round(share * units[1])]]), np.array(units)[:, None])
        return bool(factor * table.more_here()[0] <= LEVEL)

    hits = bisect_left(range(units[0] + 1), True, key=is_significant)
    return hits / units[0] if hits <= units[0] else None


def sensitivity(sides: Sides, units: tuple[int, int], factor: int) -> str:
    """In words, how large a difference a test of so many `units` could have seen."""
    new, common = (least_visible(units, share, factor) for share in (0, 0.5))
    if new is None:
        advice = f" If each {sides.here.domain.tree} is independent of the others, give unit=tree."
        return f"There are too few {sides.unit}s to tell a difference from chance." + advice * (
            sides.units != sides.trees
        )
    rise = f", or had risen from half of them to {common:.0%}" if common else ""
    return (
        f"A pattern would have shown if it were in {new:.1%} of the {sides.unit}s here and "
        f"in none there{rise}."
    )


def p_text(p: float) -> str:
    """A p for a reader."""
    return f"{p:.1g}" if p > 1e-300 else "<1e-300"
