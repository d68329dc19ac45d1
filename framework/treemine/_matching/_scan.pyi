from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class PatternTable:
    tokens: list[str]
    token: NDArray[np.int32]
    parent: NDArray[np.int32]
    starts: NDArray[np.int32]
    def __init__(self, lines: str, /) -> None: ...

class Scan:
    def __init__(
        self,
        table: PatternTable,
        labels: NDArray[np.int32],
        parent: NDArray[np.int32],
        label: NDArray[np.int32],
        label_count: int,
        induced: bool,
        ordered: bool,
        /,
    ) -> None: ...
    def roots_by_tree(self) -> tuple[NDArray[np.int32], NDArray[np.int32], list[int]]: ...
    def first_embeddings(self, rows: Sequence[int], end: int, /) -> NDArray[np.int32]: ...
