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
    """The data, the patterns if they have been mined, and a way to mine more."""

    forest: Forest
    #: The data that `Analysis.other_data` names, read as `forest` was.
    other: Forest | None = None
    #: The patterns of the run, or None where the analysis runs alone.
    result: Answer | None = None
    #: The user's question, method and limits.
    request: Request = field(default_factory=lambda: Request(AUTO))
    #: Call it as `progress("matching", 3, 10)` to move the bar. Calling it often costs little.
    progress: Callable[[str, float, float], None] = _unwatched
    #: What `mine` reports to, as the `progress` of `treemine.mine`.
    on_mining: OnProgress = None

    def mine(self, forest: Forest, **changes: Any) -> Answer:
        """Mines any forest as the user asked, but for the keywords of `mine` in `changes`."""
        return find_answer(forest, plan(replace(self.request, **changes)), self.on_mining)
