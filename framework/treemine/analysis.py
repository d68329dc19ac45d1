"""What the author of an analysis imports, beside `treemine.plugin.hookimpl`."""

from treemine._analysis.analysis import Analysis, Command, option
from treemine._analysis.study import Study
from treemine._api.analyses import Rows
from treemine._core.arguments import as_forest
from treemine._core.files import write_text
from treemine._core.minsup import AUTO, Minsup, read_minsup
from treemine._core.options import flag, one_of, whole_from
from treemine._core.request import request_of
from treemine._matching.matcher import Matcher
from treemine._matching.patterns import Patterns
from treemine._matching.places import Locator
from treemine._matching.samples import sample, shuffled, subtrees
from treemine._mining.answer import Answer
from treemine._render.console import safe
from treemine._render.drawing import pattern_svg
from treemine._render.listings import Listing
from treemine._render.outline import outlines
from treemine._render.templates import render

__all__ = [
    "AUTO",
    "Analysis",
    "Answer",
    "Command",
    "Listing",
    "Locator",
    "Matcher",
    "Minsup",
    "Patterns",
    "Rows",
    "Study",
    "as_forest",
    "flag",
    "one_of",
    "option",
    "outlines",
    "pattern_svg",
    "read_minsup",
    "render",
    "request_of",
    "safe",
    "sample",
    "shuffled",
    "subtrees",
    "whole_from",
    "write_text",
]
