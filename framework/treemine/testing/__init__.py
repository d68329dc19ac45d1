"""Contract tests for plugin authors: `check(pruning="mine")` tries a part against brute force."""

from treemine.testing._analyses import check_analysis
from treemine.testing._brute import brute_force
from treemine.testing._contract import check
from treemine.testing._forests import random_forest
from treemine.testing._records import random_records
from treemine.testing._transforms import check_transform

__all__ = [
    "brute_force",
    "check",
    "check_analysis",
    "check_transform",
    "random_forest",
    "random_records",
]
