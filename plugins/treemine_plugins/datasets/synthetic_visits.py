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
_LOG_SIZE = NormalDist(1.72, 1.12)  # of the pages in a visit after the first
_ENTRY_SKEW, _LINK_SKEW = 1.1, 0.6  # of Zipf's law, for the first page and for a page's links
_ONWARD = 0.3  # the chance of going on from the last page, rather than from an earlier one
_STRAY = 0.08  # the chance of a jump to any page
_HUBS = 1.6  # the higher, the more links the first pages have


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
        random = self._random
        size = 2 + int(math.exp(_LOG_SIZE.inv_cdf(random() or 0.5)))
        parents, pages = [-1], [self._pick(self._entries, _PAGES)]
        seen = set(pages)
        while len(pages) < min(size, _LARGEST):
            at = len(pages) - 1 if random() < _ONWARD else int(len(pages) * random() ** 2)
            links = self._links[pages[at]]
            if random() < _STRAY:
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
