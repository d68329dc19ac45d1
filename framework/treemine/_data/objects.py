"""Trees that are already in Python: elements, dicts and lists, and arrays."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from treemine._core.errors import InputError
from treemine._data import _rules
from treemine._data.builder import Builder

_END: Any = object()
_SCALARS = {str, int, float, bool, type(None)}  # told far more quickly by their exact types


def is_element(item: object) -> bool:
    """Whether it is an element, or a document, of ElementTree or lxml."""
    return hasattr(item, "getroot") or (hasattr(item, "tag") and hasattr(item, "attrib"))


def add_element(root: Any, trees: Builder) -> None:
    """Add an element's tree by the rules for XML files."""
    rules = _rules.Elements(_rules.Sink(trees))
    text = ""  # since the last tag
    stack = [(None, iter([root.getroot() if hasattr(root, "getroot") else root]))]
    while True:
        parent, children = stack[-1]
        element = next(children, None)
        if element is not None and callable(element.tag):  # a comment or an instruction
            text += element.tail or ""
            continue
        if parent is not None:
            trees.value(text, getattr(parent, "sourceline", 0) or 0)
        if element is not None:
            line = getattr(element, "sourceline", 0) or 0
            rules.open(_written(element.tag), line)
            for name, value in element.attrib.items():
                rules.attribute(_written(name), str(value), line)
            stack.append((element, iter(element)))
            text = element.text or ""
        elif parent is not None:
            stack.pop()
            trees.close()
            text = parent.tail or ""
        else:
            return


def _written(name: object) -> str:
    """A name without the `{address}` that ElementTree puts in the place of its prefix."""
    return str(name).rpartition("}")[2]


def nested_events(data: object) -> Iterator[tuple[str, Any]]:
    """The events that a JSON parser would give for `data`, at any depth."""
    stack: list[tuple[Iterator[Any], str, int]] = [(iter([data]), "", 0)]
    inside = {0}
    while stack:
        members, kind, identity = stack[-1]
        if (item := next(members, _END)) is _END:
            stack.pop()
            inside.remove(identity)
            if kind:
                yield f"end_{kind}", None
            continue
        if kind == "map":
            yield "map_key", str(item[0])
            item = item[1]
        if type(item) in _SCALARS:
            yield "scalar", item
            continue
        if isinstance(item, np.ndarray | np.generic):
            item = item.tolist()
        if isinstance(item, str | bytes) or not isinstance(item, Iterable):
            yield "scalar", item
            continue
        if id(item) in inside:
            raise InputError(f"the data is not a tree: a {type(item).__name__} contains itself")
        inside.add(id(item))
        if isinstance(item, Mapping):
            stack.append((iter(item.items()), "map", id(item)))
        else:
            stack.append((iter(item), "array", id(item)))
        yield f"start_{stack[-1][1]}", None


def add_arrays(parents: Any, labels: Any, trees: Builder) -> None:
    """Add nodes given in any order. A root's parent is -1 or None."""
    try:
        above = np.asarray([-1 if parent is None else parent for parent in parents])
        names = [str(label) for label in labels]
    except (TypeError, ValueError):
        raise InputError("parents and labels must both be flat sequences") from None
    if above.ndim != 1 or (above.size and above.dtype.kind not in "iu"):
        raise InputError("parents must be whole numbers: a node's index, or -1 for a root")
    if len(above) != len(names):
        raise InputError(f"{len(above)} parents, but {len(names)} labels")
    trees.add(above.tolist(), names)
