"""The parts that plugins supply. Subclass one; its `__init__` takes the part's options."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar, Generic, Protocol, TypeVar

from treemine._core.found import Found
from treemine._core.kind import Kind
from treemine._core.request import Request
from treemine._mining.job import Job
from treemine._mining.member import Member, Occurrences

_O = TypeVar("_O", bound=Occurrences)


class Part:
    """Built with its options, asked whether it `declines`, and then started on a job.

    A part may be built only to be asked, so `__init__` should do no more than check its options.
    From `start` on, it serves one run, and is called from one thread.
    """

    #: What it is known to get right beyond the plain question: "trees" (`support=trees`) and
    #: "constraints"; for a miner also "frequent", "top_k" and "executor". The rest is refused.
    supports: ClassVar[frozenset[str]] = frozenset()

    job: Job

    def declines(self, request: Request) -> str | None:
        """Why it cannot take part in this run, if it cannot. Asked before any data is read."""
        return None

    def start(self, job: Job) -> None:
        """Called with the loaded data, before any other work; its time counts as mining.

        Under `top_k` a miner is started twice: before `threshold`, and then at that minsup.
        """
        self.job = job


class Backend(Part, ABC, Generic[_O]):
    """Computes the support and the occurrences of the class search's candidates.

    It gets back only the `Occurrences` that it made, and only those of frequent patterns.

    Example:
        >>> sorted(Backend.__abstractmethods__)  # what a subclass writes
        ['join', 'pairs']
    """

    @abstractmethod
    def pairs(self, root: int, labels: Sequence[int]) -> Sequence[_O]:
        """Called once for each root label: `root(label)` for each label. All are frequent."""

    @abstractmethod
    def join(self, left: _O, rights: Sequence[_O], child: bool) -> Sequence[_O | None]:
        """`left` with the last leaf of each right parent, or None where that is not frequent.

        Called twice for each member that is expanded, with members of its own class as `rights`.
        A child join hangs the leaf under `left`'s last leaf; a cousin join leaves it in its place.
        """


class Checker(Part, ABC):
    """Decides which of the patterns that the search visits are closed, and which maximal.

    Without pruning it is offered every frequent pattern that the constraints leave, once. With
    pruning, it may assume only that the closed ones are among those offered.

    Example:
        >>> class Unchecked(Checker):
        ...     def offer(self, member):
        ...         pass
        ...     def closed(self):
        ...         return None
        >>> Unchecked().declines(Request(2)) is None
        True
    """

    @abstractmethod
    def offer(self, member: Member) -> None:
        """Each canonical member that was not pruned, after its joins and before its descendants."""

    @abstractmethod
    def closed(self) -> Iterable[Found] | None:
        """After the search: the closed patterns that the job wants, or None if none was checked."""


class Pruning(Part, ABC):
    """Spares the search the branches that hold no closed pattern.

    Example:
        >>> class Never(Pruning):
        ...     def skip(self, member, later):
        ...         return False
        >>> print(Never().declines(Request(2, report="frequent")))
        it skips frequent patterns, so the list would be incomplete (try pruning=none)
    """

    @abstractmethod
    def skip(self, member: Member, later: Sequence[Member]) -> bool:
        """True only if no canonical pattern with `member` as a prefix, itself too, is closed.

        Called once for each canonical member, before its joins. `later` is the canonical part of
        its class, from `member` on. Whatever such a pattern hangs on the nodes of `member`'s prefix
        has the position and label of one of them.
        """

    def declines(self, request: Request) -> str | None:
        if request.report == "frequent":
            return "it skips frequent patterns, so the list would be incomplete (try pruning=none)"
        return None


#: A share of one job's search, which only the miner that made it can read.
Task = bytes


class Worker(Protocol):
    """Runs tasks of one job. An executor makes one in each process, and calls it many times."""

    def run(self, tasks: Sequence[Task], /) -> tuple[list[Found], list[Task]]:
        """Work for a bounded time: the rows found, and tasks for all that is left."""


class Executor(Part, ABC):
    """Runs the tasks of one job somewhere else.

    Example:
        >>> class InTurn(Executor):
        ...     def run(self, worker, tasks):
        ...         here = worker(self.job)
        ...         while tasks:
        ...             rows, tasks = here.run(tasks)
        ...             yield from rows
        >>> InTurn().declines(Request(2)) is None
        True
    """

    def session(self) -> AbstractContextManager[object]:
        """Keeps up whatever is slow to start, such as a cluster, for the length of a `with` block.

        Inside one, `minsup=auto` calls `start` and `run` once for each of its trials. Any other run
        has no session.
        """
        return nullcontext()

    @abstractmethod
    def run(self, worker: Callable[[Job], Worker], tasks: Sequence[Task]) -> Iterator[Found]:
        """The rows of `tasks` and of all that they leave, each task's exactly once.

        Called by the miner, after `start`. `worker` can be pickled, and a task can be run again.
        What the workers count goes to this job's monitor.
        """


class Miner(Part, ABC):
    """A whole algorithm. It gets only requests within its `kinds` and what it `supports`.

    Example:
        >>> class Slow(Miner):
        ...     def mine(self):
        ...         return treemine.testing.brute_force(self.job.forest, self.job.minsup)
        >>> miner = Slow()
        >>> miner.start(Job(treemine.Forest.parse(["a(b)", "a(b,c)"]), 2, Request(2)))
        >>> [row.text for row in miner.mine()]
        ['a(b)']
    """

    #: The kinds of pattern that it mines. `job.request.pattern_kind` is one of them.
    kinds: ClassVar[frozenset[Kind]] = frozenset({Kind.EMBEDDED})

    executor: Executor | None = None  #: set before `start`, if it supports "executor"

    def start(self, job: Job) -> None:
        super().start(job)
        if self.executor:
            self.executor.start(job)

    @abstractmethod
    def mine(self) -> Iterable[Found] | None:
        """Called once: the closed patterns, in any order, or None if it did not check closedness.

        Under `report="frequent"` it also hands every frequent pattern to `job.emit`.
        """

    def threshold(self, count: int) -> int:
        """For "top_k": the highest minsup, down to the job's, with `count` closed patterns.

        Called before `mine`. If there is none, the highest with the most.
        """
        raise NotImplementedError
