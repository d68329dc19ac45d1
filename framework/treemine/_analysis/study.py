"""What an analysis is given."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from treemine._core.forest import Forest
from treemine._core.minsup import AUTO
from treemine._core.request import Request
from treemine._mining.answer import Answer
from treemine._mining.mine import OnProgress, find_answer
from treemine._mining.plan import plan


def _unwatched(what: str, done: float, total: float) -> None:
    """Nobody is shown the progress."""


@dataclass(frozen=True)
class Study:
    """The data, the patterns if they have been mined, and a way to mine more.

    Args:
        forest: The data.
        other: The data that `Analysis.other_data` names, read as `forest` was.
        result: The patterns of the run, or None where the analysis runs alone.
        request: The user's question, method and limits.
        progress: Call it as `progress("matching", 3, 10)` to move the bar. It costs little.
        on_mining: What `mine` reports to, as the `progress` of `treemine.mine`.

    Example:
        >>> study = Study(Forest.parse(["a(b(c))", "a(b)"]))
        >>> [row.text for row in study.mine(study.forest, minsup=2)]
        ['a(b)']
    """

    forest: Forest
    other: Forest | None = None
    result: Answer | None = None
    request: Request = field(default_factory=lambda: Request(AUTO))
    progress: Callable[[str, float, float], None] = _unwatched
    on_mining: OnProgress = None

    def mine(self, forest: Forest, **changes: Any) -> Answer:
        """Mines any forest as the user asked, but for the keywords of `mine` in `changes`."""
        return find_answer(forest, plan(replace(self.request, **changes)), self.on_mining)
