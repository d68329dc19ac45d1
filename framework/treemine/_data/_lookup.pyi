from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

def first_rows(
    column: Iterable[str], others: Iterable[str], /
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each cell of both, the first row of `column` that has its text, or -1."""
