"""Generated visits to a web site. Their number, sizes and skew are those measured on CSlogs."""

import math
from bisect import bisect
from itertools import accumulate
from random import Random
from statistics import NormalDist

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Dataset, Reading

_VISITS, _PAGES, _LARGEST = 60_000, 13_400, 430
_LOG_SIZE = NormalDist(1.72, 1.2)  # of the pages in a visit after the first two
_HUBS = 2.4  # the higher, the more links the first pages have
_ENTRY_SKEW, _LINK_SKEW = 1.25, 1.25  # of Zipf's law, for the first page and for a page's links
_STRAY = 0.05  # the chance of a jump to any page
# Most visitors keep returning to pages they have seen; a few on long visits wander ever on.
_LONG, _WANDERERS, _ONWARD = 25, 0.25, 0.5
# A gallery, of which each visitor sees nearly all: it makes patterns multiply at a low minsup.
_GALLERY_VISITS, _GALLERY_FRAME, _GALLERY_PAGES, _GALLERY_SEEN = 0.008, 3, 12, 0.87


class _Site:
    """Pages, each linked from an earlier one, so that the first few become hubs."""

    def __init__(self, seed: int) -> None:
        self._random = Random(seed).random  # the one stream that Python promises to keep
        self._links: list[list[int]] = [[] for _ in range(_PAGES)]
        for page in range(1, _PAGES):
            self._links[int(page * self._random() ** _HUBS)].append(page)
        self._entries = list(accumulate(rank**-_ENTRY_SKEW for rank in range(1, _PAGES + 1)))
        self._choices = list(accumulate(rank**-_LINK_SKEW for rank in range(1, _PAGES + 1)))

    def visit(self) -> tuple[list[int], list[int]]:
        """The parents and pages of one visit, in which no page is seen twice."""
        return self._view_gallery() if self._random() < _GALLERY_VISITS else self._browse()

    def _view_gallery(self) -> tuple[list[int], list[int]]:
        first = _PAGES - _GALLERY_PAGES
        pages = list(range(first - _GALLERY_FRAME, first))
        pages += [page for page in range(first, _PAGES) if self._random() < _GALLERY_SEEN]
        return [-1] + [0] * (len(pages) - 1), pages

    def _browse(self) -> tuple[list[int], list[int]]:
        random = self._random
        size = min(_LARGEST, 2 + int(math.exp(_LOG_SIZE.inv_cdf(random() or 0.5))))
        wanders = size > _LONG and random() < _WANDERERS
        parents, pages = [-1], [self._pick(self._entries, _PAGES)]
        seen, at = set(pages), 0
        while len(pages) < size:
            if not wanders:
                at = int(len(pages) * random() ** 2)
            elif random() < _ONWARD:
                at = len(pages) - 1
            links = self._links[pages[at]]
            if wanders or random() < _STRAY:
                page = int(_PAGES * random())
            elif links:
                page = links[self._pick(self._choices, len(links))]
            else:
                continue
            if page not in seen:
                seen.add(page)
                parents.append(at)
                pages.append(page)
        return parents, pages

    def _pick(self, weights: list[float], among: int) -> int:
        return bisect(weights, self._random() * weights[among - 1], hi=among - 1)


class SyntheticVisits:
    """Generated visits to a web site, shaped like CSlogs. Not the real data."""

    def load(self, reading: Reading) -> Forest:
        def write(trees: Builder) -> None:
            site, names = _Site(reading.seed), [f"page{page}" for page in range(_PAGES)]
            for _ in range(_VISITS):
                parents, pages = site.visit()
                trees.add(parents, [names[page] for page in pages])

        return reading.generate(write, key=_VISITS)


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"synthetic_visits": SyntheticVisits}
