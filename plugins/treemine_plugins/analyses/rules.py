"""Association rules between patterns: docs/rules.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple

from treemine import ConfigError, Forest, Pattern
from treemine.analysis import Analysis, Listing, Rows, Study, option, outlines, safe
from treemine.plugin import Factories, hookimpl
from treemine_plugins.analyses._rules.antecedents import (
    ancestors,
    leftmost_place,
    minimal_parts,
    part,
)
from treemine_plugins.analyses._rules.consequents import consequents
from treemine_plugins.analyses._rules.supports import Supports

if TYPE_CHECKING:
    import pandas as pd


class Rule(NamedTuple):
    """Where the antecedent matches, the larger consequent mostly matches too, at the same root."""

    antecedent: Pattern
    consequent: Pattern
    antecedent_support: int
    support: int  #: of the consequent, which holds the antecedent
    confidence: float
    lift: float  #: how much more often what the rule adds comes with the antecedent than at all


class Rules(Rows[Rule]):
    """The rules of a result, by falling lift, confidence and support."""

    most_printed = 10

    def listing(self) -> Listing:
        caption = (
            "Where the first pattern matches, the larger one does too, as often as is shown."
            if self
            else "No rule reaches this confidence at this minsup."
        )
        cells = [
            (
                f"{rule.support:,} of {rule.antecedent_support:,}",
                f"{rule.lift:.2f}",
                rule.antecedent.text,
                rule.consequent.text,
            )
            for rule in self
        ]
        return Listing("Rules", caption, ("holds for", "lift", "antecedent", "consequent"), cells)

    def text(self, width: int) -> str:
        listing = self.listing()
        lines = [fill(f"{listing.title}. {listing.caption}", width)]
        for rule, (holds, lift, *_) in zip(self[: self.most_printed], listing.cells, strict=False):
            lines += ["", f"{rule.antecedent} grows in {holds} places (lift {lift}) into"]
            lines += [f"  {line}" for line in outlines([rule.consequent], width - 2)[0]]
        if more := len(self) - len(self[: self.most_printed]):
            lines += ["", f"... and {more:,} more"]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return safe(self.text(100))

    def to_json(self) -> dict[str, Any]:
        return {"rows": [_with_texts(rule) | rule.consequent.kind.keywords for rule in self]}

    def to_pandas(self) -> "pd.DataFrame":
        """The columns have mlxtend's names, but supports are counts and patterns are text."""
        import pandas as pd

        frame = pd.DataFrame(map(_with_texts, self), columns=list(Rule._fields))
        names = "antecedents", "consequents", "antecedent support"
        return frame.rename(columns=dict(zip(Rule._fields, names, strict=False)))


def _with_texts(rule: Rule) -> dict[str, Any]:
    return rule._asdict() | {"antecedent": rule.antecedent.text, "consequent": rule.consequent.text}


def _share(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= 1:
        raise ConfigError(
            f"{name}={value!r} is not valid: give a confidence above 0 and at most 1, such as 0.9"
        )
    return float(value)


@dataclass(frozen=True)
class RulesAnalysis(Analysis):
    """Rules of the form "where this pattern matches, this larger one does too"."""

    confidence: float = option(
        0.9, "0.9", "list the rules that hold at least this often", _share, key="rules"
    )

    needs_result = True

    def run(self, study: Study) -> Rules:
        assert study.result is not None
        search = _Search(study.forest, study.result.support, self.confidence)
        rules: list[Rule] = []
        wholes = consequents(study, study.result)
        for done, whole in enumerate(wholes):
            study.progress("finding rules", done, len(wholes))
            rules += search.rules_for(whole)
        rules.sort(key=lambda rule: (rule.antecedent.text, rule.consequent.text))
        rules.sort(key=lambda rule: (rule.lift, rule.confidence, rule.support), reverse=True)
        return Rules(rules)


@hookimpl
def treemine_analysis() -> Factories[Analysis]:
    return {"rules": RulesAnalysis}


class _Search:
    """Finds the rules for one consequent after another."""

    def __init__(self, forest: Forest, support: str, confidence: float) -> None:
        self._support = Supports(forest, by_trees=support == "trees")
        self._confidence = confidence

    def rules_for(self, whole: Pattern) -> Iterator[Rule]:
        for small in minimal_parts(whole, lambda small: self._holds(small, whole)) - {whole}:
            given = set(leftmost_place(small, whole))
            everything = set(range(len(whole)))
            added = everything - given
            added |= {node for one in added for node in ancestors(whole, one)}
            leaves = given - added - {whole.parents[node] for node in given}
            if not any(
                self._holds(part(whole, given - {leaf}), part(whole, everything - {leaf}))
                for leaf in leaves
            ):
                supports = self._support(small), self._support(whole)
                usual = self._support(part(whole, added)) / self._support(part(whole, {0}))
                confidence = supports[1] / supports[0]
                yield Rule(small, whole, *supports, confidence, confidence / usual)

    def _holds(self, antecedent: Pattern, consequent: Pattern) -> bool:
        return self._support(consequent) / self._support(antecedent) >= self._confidence
