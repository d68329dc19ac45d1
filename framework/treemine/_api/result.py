"""`treemine.Result` and `treemine.load_result`."""

from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from treemine._analysis.writer import Contents, save
from treemine._api.analyses import analyse
from treemine._api.matches import Matches, PatternLike, as_pattern
from treemine._core.files import StrPath
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.pattern import Pattern
from treemine._mining.answer import Answer
from treemine._render.headline import headline
from treemine._render.notebook import draw, rows_html
from treemine._results.folder import read_answer
from treemine._results.summary import Summary

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from scipy.sparse import csr_array

    from treemine_plugins.analyses.digest import Digest
    from treemine_plugins.analyses.rules import Rules

# A notebook asks each object to draw itself, and `_core` knows nothing of drawing.
for _shown in (Pattern, Found):
    setattr(_shown, "_repr_html_", draw)  # noqa: B010


class Result(Answer):
    """The patterns that `report` asks for, by falling support."""

    @classmethod
    def _of(cls, answer: Answer) -> Self:
        return cls(*(getattr(answer, field.name) for field in fields(answer)))

    def __repr__(self) -> str:
        return f"<Result: {headline(self)}{f'; {self.note}' if self.note else ''}>"

    def _repr_html_(self) -> str:
        return rows_html(self, len(self), headline(self), self.note)

    def locate(self, pattern: PatternLike) -> Matches:
        """Where a row, or any other pattern taken as of this kind, occurs in the data."""
        return Matches(self.tracer, as_pattern(pattern, self.kind))

    def digest(self, count: int = 10) -> "Digest":
        """The `count` rows that together tell the most: large, frequent, and unlike each other."""
        rows: Digest = analyse("digest", self, rows=count)
        return rows

    def rules(self, confidence: float = 0.9) -> "Rules":
        """Rules of the form "where this pattern matches, this larger one does too".

        Args:
            confidence: The least share of a rule's antecedent's matches for which it must hold.

        Returns:
            The rules, each with `antecedent`, `consequent`, `support`, `confidence` and `lift`.

        Raises:
            ConfigError: `confidence` is not above 0 and at most 1.
            TreemineError: The result was loaded without its data.

        Example:
            >>> import treemine
            >>> forest = treemine.Forest.parse(["order(card,bill)"] * 3 + ["order(cash)"])
            >>> for rule in treemine.mine(forest, 2).rules():
            ...     print(rule.antecedent, "->", rule.consequent, rule.confidence)
            order(bill) -> order(bill,card) 1.0
            order(card) -> order(bill,card) 1.0
        """
        rules: Rules = analyse("rules", self, confidence=confidence)
        return rules

    def matrix(self, forest: Forest | None = None) -> "csr_array[np.int32]":
        """Trees by rows, for any forest; by default, the one that was mined.

        A cell is the row's support in that one tree, so 0 or 1 with `support="trees"`.
        """
        result = self if forest is None or self.forest is not None else replace(self, forest=forest)
        array: csr_array[np.int32] = analyse("matrix", result, trees=forest).array
        return array

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `patterns.tsv`. `maximal` is `<NA>` where nothing checked it."""
        import pandas as pd

        types = {"support": "int64", "size": "int64", "maximal": "boolean", "pattern": "string"}
        return pd.DataFrame(list(self), columns=list(types)).astype(types)

    def save(
        self,
        folder: StrPath,
        *,
        html: bool = True,
        matches: bool = False,
        digest: int = 10,
    ) -> None:
        """Writes a result folder as a run does, with `report.html` and `matches.jsonl` if asked.

        The page leads with a `digest` of so many rows, if the result has its data.
        """
        outputs = []
        if html and self.forest is not None and (rows := self.digest(digest)):
            outputs = [(rows.name, rows)]
        contents = Contents(self, outputs, Path(folder).resolve().name, html, matches)
        save(contents, Summary("complete").with_data(self.forest), Path(folder))


def load_result(folder: StrPath, forest: Forest | None = None) -> Result:
    """The result that a run or `Result.save` left in `folder`.

    Give the `forest` that was mined to trace the patterns to it.
    """
    return Result._of(read_answer(folder, forest))
