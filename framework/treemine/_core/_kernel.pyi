from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

CELLS: int
MAX_PATTERN_SIZE: int

def release_memory() -> None: ...
def depths(parent: NDArray[np.int32], /) -> NDArray[np.int32]: ...
def preorder(parent: NDArray[np.int32], /) -> NDArray[np.int32]: ...
def subtree_ends(parent: NDArray[np.int32], /) -> NDArray[np.int32]: ...

class Job:
    def __init__(
        self,
        parent: NDArray[np.int32],
        label: NDArray[np.int32],
        cells: NDArray[np.int64],
        minsup: int,
        trees: bool,
        usable: NDArray[np.bool_],
        rootable: NDArray[np.bool_],
    ) -> None: ...
    def at(self, minsup: int, cells: NDArray[np.int64]) -> Job: ...
    def root_lists(
        self, patterns: Sequence[tuple[Sequence[int], Sequence[int]]], induced: bool, ordered: bool
    ) -> tuple[NDArray[np.int32], list[int]]: ...
    def embedding(
        self, labels: Sequence[int], parents: Sequence[int], root: int, induced: bool, ordered: bool
    ) -> list[int]: ...

class PairCounter:
    computed: int
    best: int
    def __init__(self, job: Job, /) -> None: ...
    def frequent(self, root: int, /) -> list[int]: ...
