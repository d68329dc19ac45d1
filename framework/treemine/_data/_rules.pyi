from collections.abc import Callable, Iterable
from typing import Any

from treemine._core.forest import ValueType
from treemine._data.builder import Builder

class Sink:
    def __init__(self, trees: Builder, /) -> None: ...

class Nested:
    def __init__(self, sink: Sink, root: str, split: bool, /) -> None: ...
    def depth(self) -> int: ...
    def feed(
        self,
        events: Iterable[tuple[str, Any]],
        line: int,
        describe: Callable[[str, Any], tuple[str, ValueType]] | None,
        /,
    ) -> None: ...

class Elements:
    def __init__(self, sink: Sink, /) -> None: ...
    def open(self, name: str, line: int, /) -> None: ...
    def attribute(self, name: str, value: str, line: int, /) -> None: ...
