"""Where a forest's nodes were read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Origins:
    """The file and the line of each node."""

    files: Sequence[str]
    starts: NDArray[np.int32]  #: the first node of each run of nodes that came from one file
    file: NDArray[np.int32]  #: for each run, its index in `files`
    line: NDArray[np.int32]  #: for each node, its line, from 1; 0 where the format has none to give

    def take(self, nodes: NDArray[np.int32]) -> "Origins":
        """The origins of a forest whose nodes stand for these, one by one."""
        file = np.repeat(self.file, np.diff(self.starts, append=len(self.line)))[nodes]
        starts = np.flatnonzero(np.diff(file, prepend=np.int32(-1))).astype(np.int32)
        return Origins(self.files, starts, file[starts], self.line[nodes])
