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
    """The patterns that `mine` found: a sequence of `Found` rows, with the most frequent first.

    It also has the `minsup` that was used, the numbers of `closed` and `maximal` patterns, the
    `seconds` that mining took, and a `note` if there is something to explain.

    Example:
        >>> result = treemine.mine(Forest.parse(["a(b,c)", "a(b,c)", "a(b)"]), "50%")
        >>> result.minsup, len(result), result[0].text
        (2, 2, 'a(b)')
    """

    @classmethod
    def _of(cls, answer: Answer) -> Self:
        return cls(*(getattr(answer, field.name) for field in fields(answer)))

    def __repr__(self) -> str:
        return f"<Result: {headline(self)}{f'; {self.note}' if self.note else ''}>"

    def _repr_html_(self) -> str:
        return rows_html(self, len(self), headline(self), self.note)

    def locate(self, pattern: PatternLike) -> Matches:
        """Finds the places where a pattern occurs in the data that was mined.

        Args:
            pattern: A row, or any other pattern. It is matched as this result's kind of pattern.

        Returns:
            The matches.

        Raises:
            TreemineError: The result was loaded without its data.

        Example:
            >>> result = treemine.mine(Forest.parse(["a(b)", "a(c)", "a(b)"]), 2)
            >>> [place.record for place in result.locate(result[0])]
            [1, 3]
        """
        return Matches(self.tracer, as_pattern(pattern, self.kind))

    def digest(self, count: int = 10) -> "Digest":
        """Picks the few rows that together tell the most: large, frequent, and unlike each other.

        Args:
            count: The most rows to pick.

        Returns:
            Those rows, with the best first.

        Raises:
            TreemineError: The result was loaded without its data.

        Example:
            >>> result = treemine.mine(Forest.parse(["a(b,c,d)"] * 20 + ["a(b)"]), 2)
            >>> [row.text for row in result.digest(1)]
            ['a(b,c,d)']
        """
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
        """Turns trees into features, with a row for each tree and a column for each pattern.

        Args:
            forest: The trees. By default they are those that were mined.

        Returns:
            A SciPy sparse array. A cell is the pattern's support in that one tree, so with
            `support="trees"` it is 0 or 1.

        Raises:
            TreemineError: No forest is given, and the result was loaded without its data.

        Example:
            >>> result = treemine.mine(Forest.parse(["a(b)", "a(c)", "a(b)"]), 2)
            >>> result.matrix().toarray().tolist()
            [[1], [0], [1]]
        """
        result = self if forest is None or self.forest is not None else replace(self, forest=forest)
        array: csr_array[np.int32] = analyse("matrix", result, trees=forest).array
        return array

    def to_pandas(self) -> "pd.DataFrame":
        """Gives the rows as a table.

        Returns:
            A DataFrame with the columns of `patterns.tsv`. `maximal` is `<NA>` if not checked.

        Example:
            >>> treemine.mine(Forest.parse(["a(b)", "a(b)"]), 2).to_pandas()
               support  size  maximal pattern
            0        2     2     True    a(b)
        """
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
        """Writes a result folder, as a run of the command does.

        Args:
            folder: Where to write. An earlier result in it is replaced.
            html: Whether to write `report.html`.
            matches: Whether to write `matches.jsonl`, which has the places of every pattern.
            digest: The number of rows in the digest that the page begins with. There is a digest
                only if the result has its data.

        Raises:
            TreemineError: A file cannot be written.

        Example:
            >>> treemine.mine(Forest.parse(["a(b)", "a(b)"]), 2).save("found", html=False)
            >>> sorted(file.name for file in Path("found").iterdir())
            ['patterns.tsv', 'summary.json']
        """
        outputs = []
        if html and self.forest is not None and (rows := self.digest(digest)):
            outputs = [(rows.name, rows)]
        contents = Contents(self, outputs, Path(folder).resolve().name, html, matches)
        save(contents, Summary("complete").with_data(self.forest), Path(folder))


def load_result(folder: StrPath, forest: Forest | None = None) -> Result:
    """Reads the result that a run, or `Result.save`, left in a folder.

    Args:
        folder: The result folder.
        forest: The data that was mined. Without it, the rows cannot be located or digested.

    Returns:
        The result.

    Raises:
        InputError: The folder holds no complete result, or its rows have been changed.

    Example:
        >>> treemine.mine(Forest.parse(["a(b)", "a(b)"]), 2).save("saved", html=False)
        >>> load_result("saved")[0].text
        'a(b)'
    """
    return Result._of(read_answer(folder, forest))
