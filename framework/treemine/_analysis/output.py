"""What an analysis gives back."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from treemine._render.listings import Listing


class Output(ABC):
    """All that the framework asks of it. `treemine.analysis.Rows` has a default for each."""

    #: The `format_version` of its JSON file.
    version: ClassVar[int] = 1
    #: That of the analysis, which the framework fills in.
    name: str = "rows"
    #: The command ends with this code, if the run is otherwise complete.
    exit_code: int = 0

    @abstractmethod
    def __len__(self) -> int:
        """The number of rows."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """The keys of `NAME.json` in the result folder, as plain data."""

    @abstractmethod
    def listing(self) -> Listing:
        """Its title, a caption, and the rows as a table."""

    @abstractmethod
    def text(self, width: int) -> str:
        """What the command prints. The framework disarms any control characters in it."""

    def html(self) -> str | None:
        """Its part of the page, with the user's text escaped; None stands for the `listing`."""
        return None

    def files(self) -> Mapping[str, str | bytes]:
        """The content of any further files of the result folder, by their names."""
        return {}
