"""Holds a combination of parts equal to brute force."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from treemine._core.errors import ConfigError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._core.monitor import Stopped
from treemine._core.request import Request
from treemine._mining.job import Job
from treemine._mining.mine import find_answer
from treemine._mining.parts import Executor, Task, Worker
from treemine._mining.plan import plan
from treemine.testing._brute import brute_force
from treemine.testing._forests import random_forest, smaller, texts
from treemine.testing._records import random_records

_SECONDS = 60  # for a handful of nodes: only an endless loop takes so long


class _Shuffler(Executor):
    """Does to tasks what a cluster may: pickles the worker, and runs them singly in any order."""

    def run(self, worker: Callable[[Job], Worker], tasks: Sequence[Task]) -> Iterator[Found]:
        rng, left = Random(0), list(tasks)
        workers = [pickle.loads(pickle.dumps(worker))(self.job) for _ in range(2)]
        while left:
            rows, more = rng.choice(workers).run([left.pop(rng.randrange(len(left)))])
            left += more
            yield from rows


@dataclass(frozen=True)
class _Case:
    forest: Forest
    minsup: int
    settings: dict[str, Any]
    as_tasks: bool  #: whether the miner has to hand its tasks to an executor

    def fault(self) -> str | None:
        expected = self._expected()
        try:
            planned = plan(Request(self.minsup, **{"seconds": _SECONDS, **self.settings}))
            if self.as_tasks:
                planned.miner.executor = _Shuffler()
            found = list(find_answer(self.forest, planned))
        except Exception as error:
            if isinstance(error, Stopped) and error.status == "interrupted":
                raise KeyboardInterrupt from None
            return f"  it raised {type(error).__name__}: {error}"
        if found == expected:
            return None
        lines = [f"  missing: {_row(row)}" for row in expected if row not in found]
        lines += [f"  wrong:   {_row(row)}" for row in found if row not in expected]
        return "\n".join(lines) or "  it reported a pattern twice"

    def _expected(self) -> list[Found]:
        """Under `top_k`: from the highest minsup that gives enough rows, or else the most."""
        settings = dict(self.settings)
        count = settings.pop("top_k", None)
        highest = self.minsup
        if count:
            frequent = brute_force(self.forest, self.minsup, **{**settings, "report": "frequent"})
            highest = frequent[0].support if frequent else highest
        minsups = range(highest, self.minsup - 1, -1)
        return max((brute_force(self.forest, n, **settings)[:count] for n in minsups), key=len)

    def simpler(self) -> Iterator["_Case"]:
        for forest in [*smaller(self.forest), self.forest]:
            for minsup in range(1, self.minsup + (forest is not self.forest)):
                yield replace(self, forest=forest, minsup=minsup)


def check(
    algorithm: str = "eager", *, cases: int = 500, seed: int = 0, largest: int = 9, **settings: Any
) -> None:
    """Compares a miner, or one part of it, with brute force on random forests.

    Some cases also ask for whatever the parts say that they support. The cases are shared among
    the miner's `kinds`, unless the settings `kind` and `ordered` name one.

    Args:
        algorithm: The algorithm to try, or the one that a part is tried in.
        cases: How many forests to try.
        seed: Another seed gives other forests.
        largest: The most nodes in a tree.
        settings: Other keywords of `treemine.mine`, such as `pruning="my_rule"`.

    Raises:
        AssertionError: An answer is wrong. The message has the smallest failing forest found.
        ConfigError: A setting has a wrong value.

    Example:
        >>> check(pruning="surrogates", cases=20)
    """
    settings = {"algorithm": algorithm, **settings}
    kinds = _kinds(settings)
    miner = plan(Request(1, **kinds[0])).miner
    has_tasks = "executor" in miner.supports and miner.executor is None
    for number in range(cases):
        rng = Random(f"{seed}/{number}")
        forest = _forest(rng, largest)
        plain = kinds[number // 4 % len(kinds)]
        asked = {**_question(rng, forest), **plain}
        try:
            plan(Request(1, **asked))
        except ConfigError:
            asked = plain
        case = _Case(
            forest, rng.randint(1, len(forest.roots) + 1), asked, has_tasks and number % 4 == 3
        )
        if fault := case.fault():
            raise AssertionError(_report(case, fault))


def _forest(rng: Random, largest: int) -> Forest:
    """About one in five is made of records."""
    if rng.random() < 0.3:
        records = random_records(rng, rng.randint(2, 5), 4)
        if (records.end[records.roots] - records.roots).max() <= largest:
            return records
    return random_forest(rng, largest)


def _kinds(settings: dict[str, Any]) -> list[dict[str, Any]]:
    """The settings with each kind that they allow and that the miner declares."""
    taken, refusals = [], []
    for kind in Kind:
        asked = kind.keywords | settings
        try:
            plan(Request(1, **asked))
            taken += [asked] * (asked not in taken)
        except ConfigError as refusal:
            refusals.append(refusal)
    if not taken:
        raise refusals[0]
    return taken


def _question(rng: Random, forest: Forest) -> dict[str, Any]:
    """Half of the time the plain one."""
    if rng.random() < 0.5:
        return {}
    choices = {
        "support": "trees",
        "top_k": rng.randint(1, 6),
        "report": rng.choice(["frequent", "maximal"]),
        "roots": rng.choices(forest.names, k=2),
        "require": rng.choices(forest.names, k=rng.randint(1, 2)),
        "forbid": [rng.choice(forest.names)],
        "min_size": rng.randint(3, 4),
        "max_size": rng.randint(2, 6),
    }
    keys = rng.choices(list(choices), weights=[4, 1, 2, 1, 1, 1, 1, 1], k=rng.randint(1, 3))
    return {key: choices[key] for key in keys}


def _report(case: _Case, fault: str) -> str:
    while worse := next(((c, f) for c in case.simpler() if (f := c.fault())), None):
        case, fault = worse
    given = [item for item in case.settings.items() if item not in Kind.of().keywords.items()]
    arguments = "".join(f", {key}={value!r}" for key, value in given)
    call = f"treemine.mine(treemine.Forest.parse({texts(case.forest)}), {case.minsup}{arguments})"
    how = ", when an executor runs the tasks" if case.as_tasks else ""
    return f"This differs from brute force{how}:\n  {call}\n{fault}"


def _row(row: Found) -> str:
    return f"{row.text} (support {row.support}{', maximal' if row.maximal else ''})"
