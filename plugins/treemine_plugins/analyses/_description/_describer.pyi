from collections.abc import Sequence

from treemine.plugin import Nodes

class Matched:
    @property
    def images(self) -> Nodes: ...

class Gain:
    bits: float
    worth: float
    novelty: float
    fresh: int
    wrapped: int
    loose: int

class Describer:
    lengths: tuple[float, float]
    def __init__(
        self,
        parent: Nodes,
        label: Nodes,
        label_count: int,
        trees: Nodes,
        documents: Nodes,
        grandparents: bool,
        toll: float,
        /,
    ) -> None: ...
    def propose(
        self,
        seed: Nodes,
        least_support: int,
        induced: bool,
        ordered: bool,
        whole: bool,
        muted: Sequence[int],
        /,
    ) -> tuple[float, list[int], list[int], int]: ...
    def match(
        self, labels: Nodes, parents: Nodes, starts: Nodes, induced: bool, ordered: bool, /
    ) -> list[Matched]: ...
    def set_stage(self, flat: bool, ample: float, /) -> None: ...
    def gain(self, found: Matched, /) -> Gain: ...
    def take(self, found: Matched, /) -> None: ...
