"""A generated bibliography. Its labels and proportions are those measured on the DBLP slice."""

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Dataset, Reading
from treemine_plugins.datasets._grammar import Child, Grammar

_RECORDS = 4500
_RULES: dict[str, list[Child | str]] = {
    "inproceedings": [
        *("@mdate", "@key", "title", "year", "crossref", "booktitle", "url"),
        Child("author", 0.996),
        Child("author", 0.85, 1.4),
        Child("author", 0.7, 1.95),
        Child("pages", 0.997),
        Child("ee", 0.995, 1.29, 4),
        Child("note", 0.0005),
    ],
    "author": [Child("@orcid", 0.096)],
    "title": [Child("i", 0.002), Child("sup", 0.002), Child("sub", 0.0005)],
    "sub": [Child("i", 0.5)],
    "ee": [Child("@type", 0.043)],
}


class SyntheticBibliography:
    """A generated bibliography, shaped like the DBLP slice. Not the real data."""

    def load(self, reading: Reading) -> Forest:
        def write(trees: Builder) -> None:
            grammar = Grammar(_RULES, reading.seed)
            trees.open("bibliography")
            for _ in range(_RECORDS):
                grammar.write(trees, "inproceedings")
            trees.close()

        return reading.generate(write, key=_RECORDS)


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"synthetic_bibliography": SyntheticBibliography}
