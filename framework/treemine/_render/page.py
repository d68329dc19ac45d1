"""`report.html`: one result as a page that needs no network and no other file."""

import json
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from treemine._core.files import StrPath, write_text
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._matching.patterns import Patterns
from treemine._matching.places import Locator
from treemine._matching.samples import inside, with_ancestors
from treemine._mining.answer import Answer
from treemine._render.drawing import LARGEST_DRAWN, LONGEST_GAP, legible
from treemine._render.headline import headline
from treemine._render.listings import Listing
from treemine._render.notebook import listing_html
from treemine._render.outline import outlines
from treemine._render.templates import render

MOST_ROWS, MOST_NODES = 50_000, 1_500_000
#: Matching the patterns again to find their examples stops after this long. The page says so.
EXAMPLE_SECONDS = 10.0
_WIDTH = 64  # characters of an indented pattern
_ASSETS = Path(__file__).with_name("assets")


class Part(NamedTuple):
    """What an analysis puts on the page: HTML of its own, or else its listing."""

    listing: Listing
    html: str | None = None

    def section(self) -> str:
        return self.html or listing_html(self.listing)


def write_page(
    result: Answer | None, path: StrPath, title: str, parts: Sequence[Part] = ()
) -> None:
    """Writes the page of a result, led by the parts; or of the parts alone."""
    if result is None:
        sections = [part.section() for part in parts]
        write_text(path, [render(_ASSETS / "analysis.html", title=title, sections=sections)])
    else:
        write_text(path, [_result_page(result, title, parts)])


def _result_page(result: Answer, title: str, parts: Sequence[Part]) -> str:
    """It carries the rows as data, and draws only those in view."""
    tabs = [(part.listing, None if _is_browsed(part, result) else part.section()) for part in parts]
    listings = [listing for listing, section in tabs if section is None]
    rows = _first_rows(result)
    texts = [one.text for listing in listings for one in listing.patterns]
    texts += [row.text for row in rows]
    patterns = Patterns(texts, result.kind)
    data = {
        "settings": {"width": _WIDTH, "largestDrawn": LARGEST_DRAWN, "longestGap": LONGEST_GAP},
        "listings": [_listing_data(listing) for listing in listings],
        "texts": texts,
        "starts": patterns.starts.tolist(),
        "supports": [row.support for row in rows],
        "maximals": [row.maximal for row in rows],
        "labels": [(token, legible(name)) for token, name in patterns.names.items()],
    }
    lacking = 0
    if result.forest is not None:
        data["examples"], lacking = _examples(patterns, result.forest)
    return render(
        _ASSETS / "page.html",
        title=title,
        headline=headline(result),
        result=result,
        tabs=tabs,
        shown=len(rows),
        lacking=lacking,
        # So that no label can close the element around the data:
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _is_browsed(part: Part, result: Answer) -> bool:
    """Whether its rows are shown as the result's own are, each with an example in the data."""
    return part.html is None and {one.kind for one in part.listing.patterns} == {result.kind}


def _first_rows(result: Answer) -> list[Found]:
    rows = list(islice(result, MOST_ROWS))
    return rows[: np.searchsorted(np.cumsum([row.size for row in rows]), MOST_NODES, "right")]


def _listing_data(listing: Listing) -> dict[str, Any]:
    return {
        "caption": listing.caption,
        "columns": listing.columns,
        "cells": listing.cells,
        "outlines": ["\n".join(lines) for lines in outlines(listing.patterns, _WIDTH)],
    }


def _examples(patterns: Patterns, forest: Forest) -> tuple[dict[str, Any], int]:
    """An embedding of each pattern in an extract of the data, and how many patterns lack one.

    The extract has the images and the paths between them, numbered anew in preorder.
    """
    images = patterns.examples(forest, EXAMPLE_SECONDS)
    roots = images[patterns.starts[:-1]]
    distinct = np.flatnonzero(np.bincount(roots[roots >= 0])).astype(np.int32)
    marked = np.zeros(len(forest), dtype=bool)
    marked[images[images >= 0]] = True
    nodes = np.flatnonzero(with_ancestors(forest, marked) & inside(forest, distinct))
    number = np.full(len(forest) + 1, -1, dtype=np.int32)
    number[nodes] = np.arange(len(nodes))
    labels, locator = forest.label[nodes].tolist(), Locator(forest)
    extract = {
        "images": number[images].tolist(),
        "parents": number[forest.parent[nodes]].tolist(),
        "sizes": (forest.end[nodes] - nodes).tolist(),
        "labels": labels,
        "names": {label: legible(forest.names[label]) for label in set(labels)},
        "places": {number.item(root): str(locator.place(root)) for root in distinct.tolist()},
    }
    return extract, int(np.count_nonzero(roots < 0))
