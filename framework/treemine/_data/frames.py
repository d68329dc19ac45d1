"""A DataFrame of pandas or Polars, or a table of Arrow, as a `Table`. It imports none of them."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from treemine._core.errors import InputError
from treemine._data.tables import Table


def is_frame(data: object) -> bool:
    kind = type(data)
    return hasattr(kind, "columns") and (hasattr(kind, "shape") or hasattr(kind, "collect"))


def frame_table(frame: Any, source: str) -> Table:
    """A frame's rows, counted from 1. A named index of pandas is a column like the others.

    Args:
        frame: A DataFrame, a lazy one of Polars or a table of Arrow; or a list of such, which are
            the chunks of one table.
        source: What messages call it.

    Returns:
        The table, whose cells are turned into text only when they are asked for.

    Raises:
        InputError: If the chunks differ in their columns.

    Example:
        >>> import pandas
        >>> frame_table(pandas.DataFrame({"id": [1, 2], "parent": [None, 1]}), "staff").cells(1)
        ['', '1']
    """
    chunks = list(map(_plain_frame, frame if isinstance(frame, list) else [frame]))
    names = _names(chunks[0])
    for number, chunk in enumerate(chunks, 1):
        if _names(chunk) != names:
            raise InputError(f"{source}: chunk {number} has other columns than the first")
    rounded: set[int] = set()

    @cache
    def cells(at: int) -> list[str]:
        texts: list[str] = []
        for chunk in chunks:
            values, exact = _column(chunk, at)
            if any(isinstance(value, float) and abs(value) >= exact for value in values):
                rounded.add(at)
            texts += map(_text, values)
        return texts

    rows = range(1, sum(chunk.shape[0] for chunk in chunks) + 1)
    return Table(names, cells, rows, source, "row", rounded)


def _plain_frame(frame: Any) -> Any:
    if not hasattr(type(frame), "shape"):
        return frame.collect()
    pandas = hasattr(type(frame), "iloc")
    if pandas and any(name is not None and name not in frame for name in frame.index.names):
        return frame.reset_index(allow_duplicates=True)
    return frame


def _names(frame: Any) -> list[str]:
    arrow = hasattr(type(frame), "column_names")
    return list(map(str, frame.column_names if arrow else frame.columns))


def _column(frame: Any, at: int) -> tuple[Sequence[object], int]:
    """A column's values, and the size from which its floats skip whole numbers."""
    if hasattr(type(frame), "iloc"):
        column = frame.iloc[:, at]
        values, kind = column.astype(object).where(column.notna(), None).tolist(), column.dtype
    elif hasattr(type(frame), "column_names"):
        values, kind = frame.column(at).to_pylist(), frame.column(at).type
    else:
        values, kind = frame.to_series(at).to_list(), frame.dtypes[at]
    single = str(kind).lower().removesuffix("[pyarrow]") in ("float", "float32")
    return values, 2**24 if single else 2**53


def _text(value: object) -> str:
    """A column of whole numbers turns to floats where one is missing, and 2.0 must still be 2."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, np.ndarray):  # as a list, it is neither wrapped nor cut short
        value = value.tolist()
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bytes):  # older writers do not mark their text as such
        return value.decode(errors="backslashreplace")
    return str(value).strip()
