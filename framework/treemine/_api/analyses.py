"""`treemine.analyse`, and the `Rows` that an analysis gives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from treemine._analysis.analysis import create
from treemine._analysis.output import Output
from treemine._analysis.study import Study
from treemine._analysis.writer import Contents, save
from treemine._core.arguments import as_forest
from treemine._core.errors import ConfigError, TreemineError
from treemine._core.files import StrPath
from treemine._core.forest import Forest
from treemine._core.kind import Kind
from treemine._core.request import Request
from treemine._mining.answer import Answer
from treemine._render.console import safe
from treemine._render.listings import Listing, as_text
from treemine._render.notebook import in_notebook, listing_html
from treemine._results.summary import Summary

if TYPE_CHECKING:
    import pandas as pd

_Row = TypeVar("_Row")
_MOST_LINES = 16  # of one pattern, on the terminal


class Rows(Output, Sequence[_Row], Generic[_Row]):
    """What an analysis gives: named tuples, which print, draw and save themselves.

    As it stands, it shows a column for each field. Override `listing` to word the table, and
    `text`, `html`, `to_json` or `files` where a table will not do.

    Args:
        rows: The named tuples.

    Example:
        >>> rows = Rows([treemine.Found(3, 2, True, "a(b)")])
        >>> rows.to_json()
        {'rows': [{'support': 3, 'size': 2, 'maximal': True, 'text': 'a(b)'}]}
    """

    #: The columns of `to_pandas` where there is no row to tell them.
    fields: ClassVar[Sequence[str]] = ()
    #: How many rows the command prints; None for all.
    most_printed: ClassVar[int | None] = 15

    forest: Forest | None = None  #: as it was read, which `analyse` fills in

    def __init__(self, rows: list[_Row]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[_Row]:
        return iter(self._rows)

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index]

    def __repr__(self) -> str:
        listing = self.listing()
        return safe("\n".join(as_text(listing)) or listing.caption)

    def _repr_html_(self) -> str:
        return in_notebook(self.html() or listing_html(self.listing()))

    def listing(self) -> Listing:
        cells = [tuple(map(str, _fields(row).values())) for row in self]
        return Listing(self.name.capitalize(), "", tuple(self._columns()), cells)

    def text(self, width: int) -> str:
        whole = self.listing()
        listing = whole.head(self.most_printed)
        lines = [fill(f"{listing.title}. {listing.caption}".strip(), width)]
        if listing.cells:
            lines += ["", *as_text(listing, width, _MOST_LINES)]
        if more := len(whole.cells) - len(listing.cells):
            lines.append(f"... and {more} more")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        return {"rows": [_plain(row) for row in self]}

    def to_pandas(self) -> "pd.DataFrame":
        """A column for each field of a row but its `kind`, with `pattern` for its `text`."""
        import pandas as pd

        frame = pd.DataFrame([_fields(row) for row in self], columns=self._columns())
        return frame.drop(columns="kind", errors="ignore").rename(columns={"text": "pattern"})

    def save(self, folder: StrPath, *, html: bool = True) -> None:
        """Writes a result folder as a command does, with `report.html` if asked."""
        contents = Contents(None, [(self.name, self)], Path(folder).resolve().name, html)
        save(contents, Summary("complete", command=self.name).with_data(self.forest), Path(folder))

    def _columns(self) -> list[str]:
        return list(_fields(self[0]) if self else self.fields)


def _fields(row: Any) -> dict[str, Any]:
    return dict(row._asdict())


def _plain(row: Any) -> dict[str, Any]:
    """A row's fields. Its kind is written as the two keys that ask for it."""
    keys = _fields(row)
    if isinstance(kind := keys.get("kind"), Kind):
        keys |= kind.keywords
    return keys


def analyse(name: str, data: Forest | Answer | Study, /, **options: Any) -> Any:
    """Runs any analysis, built in or from a plugin.

    Args:
        name: The analysis, as `treemine plugins` lists it.
        data: A forest, a result, or a `treemine.analysis.Study`.
        options: The analysis's own options. One that names other data takes a forest.

    Returns:
        The analysis's `Rows`.

    Raises:
        ConfigError: The name or an option is wrong, or the analysis needs a result.

    Example:
        >>> import treemine
        >>> result = treemine.mine(treemine.Forest.parse(["a(b,c)"] * 9), 2)
        >>> [row.text for row in treemine.analyse("digest", result, rows=1)]
        ['a(b,c)']
    """
    analysis, study = create(name, options), study_of(data)
    if analysis.needs_result and study.result is None:
        raise ConfigError(f"the analysis {name!r} needs patterns: give it what `mine` returns")
    if (other := analysis.other_data()) is not None:
        study = replace(study, other=as_forest(other))
    output = analysis.run(study)
    output.name = name
    if isinstance(output, Rows):
        output.forest = study.forest
    return output


def study_of(data: Forest | Answer | Study) -> Study:
    """A study of a result asks the question that the result answers."""
    if isinstance(data, Study):
        return data
    if not isinstance(data, Answer):
        return Study(as_forest(data))
    if data.forest is None:
        raise TreemineError("an analysis needs the data: use load_result(folder, forest)")
    request = Request(data.minsup, support=data.support, **data.kind.keywords)
    return Study(data.forest, result=data, request=request)
