"""One line of an answer."""

from typing import NamedTuple

from treemine._core.pattern import Pattern


class Found(NamedTuple):
    """A frequent pattern, with the columns of `patterns.tsv`."""

    support: int
    size: int
    maximal: bool | None  #: None where nothing checked it (`checker=none`)
    text: str

    @property
    def pattern(self) -> Pattern:
        return Pattern.parse(self.text)

    def _repr_html_(self) -> str:
        from treemine._answers.notebook import draw

        return draw(self)


def order(found: Found) -> tuple[int, str]:
    """The sort key of every answer: falling support, then text."""
    return -found.support, found.text
