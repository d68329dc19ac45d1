"""Patterns as features of trees: docs/results.md, "Patterns as features"."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from treemine import Found
from treemine.analysis import Analysis, Listing, Patterns, Rows, Study, option
from treemine.plugin import Factories, hookimpl

if TYPE_CHECKING:
    import numpy as np
    from scipy.sparse import csr_array

_FILE = "matrix.npz"


class Matrix(Rows[Found]):
    """The rows of a result, each of which is a column of `array`."""

    def __init__(self, columns: list[Found], array: "csr_array[np.int32]") -> None:
        super().__init__(columns)
        self.array = array

    def listing(self) -> Listing:
        trees, patterns = self.array.shape
        caption = f"{_FILE} has {trees:,} trees by {patterns:,} patterns, for scipy's load_npz."
        return Listing("Matrix", caption, (), [])

    def to_json(self) -> dict[str, Any]:
        return {"trees": self.array.shape[0], "columns": [row.text for row in self]}

    def files(self) -> Mapping[str, bytes]:
        from scipy.sparse import save_npz

        save_npz(content := io.BytesIO(), self.array)
        return {_FILE: content.getvalue()}


@dataclass(frozen=True)
class MatrixAnalysis(Analysis):
    """A sparse matrix of trees by patterns, with each pattern's support in each tree."""

    trees: object = option(None, "FILE", "the trees to describe, in place of those that were mined")

    needs_result = True

    def other_data(self) -> object:
        return self.trees

    def run(self, study: Study) -> Matrix:
        assert study.result is not None
        columns = list(study.result)
        patterns = Patterns((row.text for row in columns), study.result.kind)
        forest = study.forest if study.other is None else study.other
        array = patterns.by_tree(forest, count_roots=study.result.support == "root")
        return Matrix(columns, array.tocsr())


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"matrix": MatrixAnalysis}
