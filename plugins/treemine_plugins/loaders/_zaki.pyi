import numpy as np
from numpy.typing import NDArray

def parse(
    text: str, first_line: int, leading: int, counted: bool, left_open: int, /
) -> tuple[NDArray[np.int32], NDArray[np.int32], list[int], NDArray[np.int32]]:
    """Parents, labels, their numbers, and lines. Raises `ValueError(line, cause as bytes)`."""
