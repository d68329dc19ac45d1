"""One outside file with a transform and an analysis. It uses only public modules."""

import time
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treemine.analysis import Analysis, Command, Rows, option, whole_from
from treemine.plugin import hookimpl
from treemine.reading import Transform


class Shallow(Transform):
    """Keeps the nodes down to this depth."""

    def __init__(self, setting):
        self.depth = setting

    def apply(self, forest, reading):
        return forest.derive(np.flatnonzero(depths(forest) <= self.depth))


def depths(forest):
    found = np.ones(len(forest), dtype=int)
    for node in np.flatnonzero(forest.parent >= 0):
        found[node] += found[forest.parent[node]]
    return found


class Level(NamedTuple):
    depth: int
    nodes: int


@dataclass(frozen=True)
class Levels(Analysis):
    """Counts the nodes at each depth."""

    fewest: int = option(1, "N", "leave out levels with fewer nodes", whole_from(1), key="fewest")
    minus: object = option(None, "FILE", "take away the nodes of these trees")
    code: int = option(0, "N", "the exit code")
    wait: int = option(0, "S", "take so long")

    command = Command(
        {"dataset.values": True, "dataset.options.skip_invalid": True},
        advice="To count the levels",
        unless={"dataset.values": "dataset.shallow"},
    )

    def other_data(self):
        return self.minus

    def run(self, study):
        for tenth in range(10 * self.wait):
            study.progress("waiting", tenth, 10 * self.wait)
            time.sleep(0.1)
        counts = Counter(depths(study.forest).tolist())
        if study.other is not None:
            counts.subtract(depths(study.other).tolist())
        rows = Rows([Level(*one) for one in sorted(counts.items()) if one[1] >= self.fewest])
        rows.exit_code = self.code
        return rows


@dataclass(frozen=True)
class Surplus(Levels):
    """Counts the nodes that one side has beyond the other."""

    fewest: int = 1

    command = Command(last_path="minus", paths="HERE THERE")


@hookimpl
def treemine_transform():
    return {"shallow": Shallow}


@hookimpl
def treemine_analysis():
    return {"levels": Levels, "surplus": Surplus}
