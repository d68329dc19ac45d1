from collections.abc import Sequence

class Probe:
    def __init__(self, job: object, /) -> None: ...
    def maximal_if_closed(
        self, labels: Sequence[int], parents: Sequence[int], /
    ) -> bool | None: ...
    def has_surrogate(
        self,
        labels: Sequence[int],
        parents: Sequence[int],
        later: Sequence[tuple[int, int]],
        child: bool,
        cousin: bool,
        /,
    ) -> bool: ...
