"""From a plan and a forest to an answer."""

from contextlib import nullcontext

from treemine._core import _kernel
from treemine._core.errors import TreemineError
from treemine._core.forest import Forest
from treemine._core.minsup import count_minsup
from treemine._mining.answer import Answer
from treemine._mining.auto import Auto
from treemine._mining.empty import explained
from treemine._mining.job import Job
from treemine._mining.limits import OnProgress, supervise
from treemine._mining.plan import Plan
from treemine._mining.run import run_miner

__all__ = ["OnProgress", "find_answer"]


def find_answer(forest: Forest, plan: Plan, progress: OnProgress = None) -> Answer:
    """Carries a plan out, under the limits of its request."""
    request = plan.request
    # The floor of a search for the minsup. At 1, a single tree's only closed pattern is itself.
    floor = 2 if len(forest.roots) == 1 and request.support == "root" else 1
    if request.auto:
        executor = plan.miner.executor
        auto = Auto(Job(forest, floor, request), executor, progress)  # its clock starts here
        with executor.session() if executor else nullcontext():
            return auto.answer()
    minsup = floor if request.minsup is None else count_minsup(request.minsup, forest)
    job = Job(forest, minsup, request)
    try:
        return supervise(job, lambda: explained(run_miner(plan.miner, job), job), progress)
    except OverflowError:
        most = _kernel.MAX_PATTERN_SIZE
        raise TreemineError(
            f"a frequent pattern has more than {most:,} nodes, which is the limit. "
            f"Try a higher minsup, minsup=auto, or a max_size of up to {most}."
        ) from None
