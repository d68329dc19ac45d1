"""What the columns of a parent-child table are usually called."""

import re
from collections.abc import Sequence

from treemine._core.errors import InputError

# The usual names, the likeliest first, in lower case and without punctuation. Each may end in "id".
PARENT = (
    "parent parentnode parentspan ppid manager reportsto supervisor boss mgr replyto inreplyto "
    r"parent\w+ \w+parent manager\w+ inreplyto\w+ assembly source from src"
)
NODE = (
    r"child child\w+ node id span employee emp comment message post component part item pid "
    "target to dst key code name"
)
# What a node is comes before what it is called: an org chart's patterns are of titles, not names.
LABEL = (
    "label nodetype type service servicename operation operationname title jobtitle role position "
    r"tag category rank name \w+type \w+name kind class author description"
)
TREE = "tree trace thread conversation doc document sentence sent graph session bom"
#: The far end of an edge, by the name of its near end.
_EDGE_ENDS = {"source": "target", "from": "to", "src": "dst"}


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def usual(patterns: str, names: Sequence[str], taken: Sequence[int | None] = ()) -> list[int]:
    """The free columns that have one of these names, the likeliest first."""
    free = {at: plain(name) for at, name in enumerate(names) if at not in taken}
    found = [
        at
        for pattern in patterns.split()
        for ending in ("id", "")
        for at, name in free.items()
        if re.fullmatch(pattern + ending, name)
    ]
    return list(dict.fromkeys(found))


def counterparts(names: Sequence[str], parent: int) -> list[int]:
    """`span_id` and `span` for `parent_span_id`."""
    stem = plain(names[parent]).replace("parent", "").removesuffix("id")
    return usual(stem, names, [parent]) if stem else []


def far_ends(names: Sequence[str], parent: int) -> list[int]:
    """`target` for `source`."""
    return usual(_EDGE_ENDS.get(plain(names[parent]).removesuffix("id"), ""), names)


def listed(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:20]) + (", ..." if len(names) > 20 else "")


def option(key: str, value: str = "COLUMN") -> str:
    """How a message names an option."""
    python = {"COLUMN": "", "false": "False"}.get(value, repr(value))
    return f"dataset.options.{key}={value} ({key}={python} in Python)"


def unrecognised(role: str, names: Sequence[str]) -> InputError:
    return InputError(
        f"the column of the {role} is not recognised among {listed(names)}. Name it: {option(role)}"
    )
