"""A generated auction site. Its labels and proportions are those measured on XMark."""

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Dataset, Reading, positive
from treemine_plugins.datasets._grammar import Child, Grammar

# Each section's record, and how many of them there are at factor 1.
_REGIONS = {
    "africa": ("item", 550),
    "asia": ("item", 2000),
    "australia": ("item", 2200),
    "europe": ("item", 6000),
    "namerica": ("item", 10000),
    "samerica": ("item", 1000),
}
_SECTIONS = {
    "categories": ("category", 1000),
    "catgraph": ("edge", 1000),
    "people": ("person", 25500),
    "open_auctions": ("open_auction", 12000),
    "closed_auctions": ("closed_auction", 9750),
}
_STYLES = ("bold", "emph", "keyword")


def _rule(always: str, *sometimes: Child) -> list[Child | str]:
    return [*always.split(), *sometimes]


def _halves(labels: str) -> list[Child]:
    return [Child(label, 0.5) for label in labels.split()]


_RULES: dict[str, list[Child | str]] = {
    "item": _rule(
        "@id location quantity name payment description shipping incategory mailbox",
        Child("incategory", 0.9, 1.6, 5),
        Child("incategory", 0.7, 2.1, 4),
        Child("@featured", 0.1),
    ),
    "incategory": _rule("@category"),
    "mailbox": [Child("mail", 0.61, 1.58, 7)],
    "mail": _rule("from to date text"),
    "description": [Child("parlist", 0.29, otherwise="text")],
    "parlist": _rule("listitem listitem", Child("listitem", 0.53, 1.8, 3)),
    "listitem": [Child("parlist/inner", 0.21, otherwise="text")],
    "parlist/inner": _rule("listitem/inner listitem/inner", Child("listitem/inner", 0.53, 1.8, 3)),
    "listitem/inner": _rule("text"),
    "text": [Child(f"{style}/outer", 0.39, 1.53, 8) for style in _STYLES],
    **{
        f"{style}/outer": [Child(other, 0.06, 1.05) for other in _STYLES if other != style]
        for style in _STYLES
    },
    "category": _rule("@id name description"),
    "edge": _rule("@from @to"),
    "person": _rule(
        "@id name emailaddress", *_halves("phone address homepage creditcard profile watches")
    ),
    "address": _rule("street city country zipcode", *_halves("province")),
    "profile": _rule(
        "@income business", Child("interest", 0.87, 3.45), *_halves("education gender age")
    ),
    "interest": _rule("@category"),
    "watches": [Child("watch", 0.875, 4.28)],
    "watch": _rule("@open_auction"),
    "open_auction": _rule(
        "@id initial current itemref seller annotation quantity type interval",
        Child("bidder", 0.905, 5.5),
        *_halves("privacy reserve"),
    ),
    "bidder": _rule("date time personref increase"),
    "interval": _rule("start end"),
    "closed_auction": _rule("seller buyer itemref price date quantity type annotation"),
    "annotation": _rule("author description happiness"),
    "itemref": _rule("@item"),
    **{label: _rule("@person") for label in ("personref", "seller", "buyer", "author")},
}


class SyntheticAuctions:
    """A generated auction site, shaped like XMark. Not the real data."""

    def __init__(self, factor: float = 0.05) -> None:
        """`factor` sets the size, as XMark's does."""
        self._factor = positive("factor", factor)

    def load(self, reading: Reading) -> Forest:
        grammar = Grammar(_RULES, reading.seed)

        def write_sections(trees: Builder, sections: dict[str, tuple[str, int]]) -> None:
            for section, (record, count) in sections.items():
                trees.open(section)
                for _ in range(max(1, round(count * self._factor))):
                    grammar.write(trees, record)
                trees.close()

        def write(trees: Builder) -> None:
            trees.open("site")
            trees.open("regions")
            write_sections(trees, _REGIONS)
            trees.close()
            write_sections(trees, _SECTIONS)
            trees.close()

        return reading.generate(write, key=self._factor)


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"synthetic_auctions": SyntheticAuctions}
