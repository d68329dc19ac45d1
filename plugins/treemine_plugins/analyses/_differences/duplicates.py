"""The patterns that a contrast may still list, and which of them repeat each other."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from treemine_plugins.analyses._differences.exact import Counts

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Numbers = NDArray[np.intp]  #: of patterns


class Remaining:
    """Patterns, best first, with their trees and their labels."""

    def __init__(self, numbers: Numbers, *matrices: "csc_array[np.int32]") -> None:
        """The `matrices` have a column for each pattern: trees here, trees there, and labels."""
        self.numbers = numbers
        self._matrices = [matrix[:, numbers] for matrix in matrices]

    def near_duplicates(self, number: int) -> Numbers:
        """The patterns, itself among them, that only repeat what one pattern says.

        Such a pattern shares half of the labels of the smaller of the two, and loses half of its
        lead when the trees that hold that one are set aside.
        """
        at = np.flatnonzero(self.numbers == number)
        lead = rest = np.zeros(len(self.numbers))
        *sides, labels = self._matrices
        for sign, holds in zip((1, -1), sides, strict=True):
            own, shared = _overlaps(holds, at)
            lead = lead + sign * own / holds.shape[0]
            rest = rest + sign * (own - shared) / max(1, holds.shape[0] - own[at].item())
        own, shared = _overlaps(labels, at)
        alike: Numbers = self.numbers[(2 * shared >= np.minimum(own, own[at])) & (2 * rest <= lead)]
        return alike

    def drop(self, numbers: Numbers) -> None:
        stay = ~np.isin(self.numbers, numbers)
        self.numbers = self.numbers[stay]
        self._matrices = [matrix[:, stay] for matrix in self._matrices]


def _overlaps(sets: "csc_array[np.int32]", at: Numbers) -> tuple[Counts, Counts]:
    """For each column of ones: how many it has, and how many of those the column `at` has too."""
    shared = sets.T @ sets[:, at].toarray().ravel()
    return np.diff(sets.indptr).astype(np.int64), np.asarray(shared, dtype=np.int64)
