"""Holds a combination of parts equal to brute force."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from treemine._core.errors import ConfigError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.request import Request
from treemine._mining.mine import mine
from treemine._mining.plan import plan
from treemine.testing._brute import brute_force
from treemine.testing._forests import random_forest, smaller, texts

_SECONDS = 60  # for a handful of nodes: only an endless loop takes so long


@dataclass(frozen=True)
class _Case:
    forest: Forest
    minsup: int
    settings: dict[str, Any]

    def fault(self) -> str | None:
        expected = brute_force(self.forest, self.minsup, **self.settings)
        try:
            found = list(mine(self.forest, self.minsup, **{"seconds": _SECONDS, **self.settings}))
        except Exception as error:
            return f"  it raised {type(error).__name__}: {error}"
        if found == expected:
            return None
        lines = [f"  missing: {_row(row)}" for row in expected if row not in found]
        lines += [f"  wrong:   {_row(row)}" for row in found if row not in expected]
        return "\n".join(lines) or "  it reported a pattern twice"

    def simpler(self) -> Iterator["_Case"]:
        for forest in [*smaller(self.forest), self.forest]:
            for minsup in range(1, self.minsup + (forest is not self.forest)):
                yield replace(self, forest=forest, minsup=minsup)


def check(
    algorithm: str = "eager", *, cases: int = 500, seed: int = 0, largest: int = 9, **settings: Any
) -> None:
    """Compare with brute force, on seeded random forests of trees with up to `largest` nodes.

    Name the part to try: `check(pruning="mine")`, `check("my_miner")`. Some cases also ask what
    the parts say they support. An `AssertionError` shows the smallest failing forest found.
    """
    settings = {"algorithm": algorithm, **settings}
    plan(Request(1, **settings))
    for number in range(cases):
        rng = Random(f"{seed}/{number}")
        forest = random_forest(rng, largest)
        asked = {**_question(rng, forest), **settings}
        try:
            plan(Request(1, **asked))
        except ConfigError:
            asked = settings
        case = _Case(forest, rng.randint(1, len(forest.roots) + 1), asked)
        if fault := case.fault():
            raise AssertionError(_report(case, fault))


def _question(rng: Random, forest: Forest) -> dict[str, Any]:
    """Half of the time the plain one."""
    if rng.random() < 0.5:
        return {}
    choices = {
        "support": "trees",
        "report": rng.choice(["frequent", "maximal"]),
        "roots": rng.choices(forest.names, k=2),
        "require": rng.choices(forest.names, k=rng.randint(1, 2)),
        "forbid": [rng.choice(forest.names)],
        "min_size": rng.randint(3, 4),
        "max_size": rng.randint(2, 6),
    }
    keys = rng.choices(list(choices), weights=[4, 2, 1, 1, 1, 1, 1], k=rng.randint(1, 3))
    return {key: choices[key] for key in keys}


def _report(case: _Case, fault: str) -> str:
    while worse := next(((c, f) for c in case.simpler() if (f := c.fault())), None):
        case, fault = worse
    arguments = "".join(f", {key}={value!r}" for key, value in case.settings.items())
    call = f"treemine.mine(treemine.Forest.parse({texts(case.forest)}), {case.minsup}{arguments})"
    return f"This differs from brute force:\n  {call}\n{fault}"


def _row(row: Found) -> str:
    return f"{row.text} (support {row.support}{', maximal' if row.maximal else ''})"
