import numpy as np
import pytest

from treemine import Forest, Found, Pattern, Result
from treemine._core.origins import Origins

HOSTILE = [
    "<script>window.attacked=1</script>",
    "</script><img src=x onerror=window.attacked=1>",
    "<!--<script>",
    "=1+1",
    "a,b(c)",
    "tab\there",
    "line\nbreak\u2028\x85",
    '"quoted"',
    "{{ 7*7 }}",
    "\x1b[31m",
    "\ud800",
    "\uffff",
    "",
    "樹",
]


@pytest.fixture
def result_of():
    """Makes a result from rows, with no miner involved."""

    def make(rows, **fields):
        defaults = {
            "minsup": 2,
            "report": "closed",
            "support": "root",
            "closed": len(rows),
            "maximal": 0 if "maximal" in fields else sum(row.maximal for row in rows),
            "counters": {"computed": 9, "frequent": 7, "locally_closed": 5, "locally_maximal": 3},
            "seconds": 0.25,
        }
        return Result(rows, **defaults | fields)

    return make


@pytest.fixture
def orders():
    """Two records in a.xml and one in b.xml, a node a line."""
    trees = ["order(box(item,note),total)", "order(item,item(gift),total)", "order(item,coupon)"]
    plain = Forest.parse(trees)
    lines = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3]
    origins = Origins(["a.xml", "b.xml"], *map(np.int32, ([0, 10], [0, 1], lines)))
    return Forest(plain.parent, plain.label, plain.names, origins)


@pytest.fixture
def result(result_of, orders):
    rows = [Found(3, 2, False, "order(item)"), Found(2, 3, True, "order(item,total)")]
    return result_of(rows, forest=orders)


@pytest.fixture
def hostile(result_of):
    """A pattern `label(label)` for each hostile label."""
    texts = [Pattern([label, label], [-1, 0]).text for label in HOSTILE]
    rows = [Found(1, 2, True, text) for text in texts]
    return result_of(rows, minsup=1, forest=Forest.parse(texts))
