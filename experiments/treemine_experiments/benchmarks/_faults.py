"""Plants faults in records, with no knowledge of how `check` looks for them."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

from treemine import Forest
from treemine.reading import ValueType

_LEAST = 24  # records or nodes that keep a rule, for a fault to be planted against it
_MOST_SHARE = 0.7  # of the nodes at a path that have a field, if its rule is to need a context

_WORDS = re.compile(r"[A-Za-z][A-Za-z _()-]*")

Path = tuple[str, ...]


@dataclass(eq=False)
class Node:
    """A field of a record."""

    label: str
    line: int  #: of its record, in the file that `as_json_lines` writes
    parent: "Node | None" = None
    fields: list["Node"] = field(default_factory=list)
    value: Any = None

    def walk(self, above: Path = ()) -> Iterator[tuple[Path, "Node"]]:
        yield (path := (*above, self.label)), self
        for child in self.fields:
            yield from child.walk(path)

    def take(self, label: str) -> list["Node"]:
        """Removes the fields with this label."""
        taken = [child for child in self.fields if child.label == label]
        self.fields = [child for child in self.fields if child.label != label]
        return taken

    def labels(self) -> set[str]:
        return {child.label for child in self.fields}


class Fault(NamedTuple):
    line: int
    label: str
    cause: str


def records_of(forest: Forest, copies: int = 1) -> list[Node]:
    records: list[Node] = []
    for root in forest.records.tolist() * copies:
        records.append(Node("record", len(records) + 1))
        nodes = {root: records[-1]}
        for node in range(root + 1, forest.end[root]):
            parent, name = nodes[forest.parent.item(node)], forest.names[forest.label[node]]
            if forest.is_value[node]:
                parent.value = _typed(name, ValueType(forest.value_type[node]))
            else:
                nodes[node] = Node(name, parent.line, parent)
                parent.fields.append(nodes[node])
    return records


def _typed(text: str, kind: ValueType) -> Any:
    if kind is ValueType.NUMBER and text.isdigit():
        return int(text)
    return {ValueType.BOOLEAN: text.lower() == "true", ValueType.NULL: None}.get(kind, text)


def as_json_lines(records: list[Node]) -> str:
    def plain(node: Node) -> Any:
        members = defaultdict[str, list[Any]](list)
        for child in node.fields:
            members[child.label].append(plain(child))
        if members and node.value is not None:
            members["#text"].append(node.value)
        return {k: some if some[1:] else some[0] for k, some in members.items()} or node.value

    return "".join(f"{json.dumps(plain(record) or {})}\n" for record in records)


def _by_path(records: list[Node]) -> list[list[Node]]:
    paths = defaultdict[Path, list[Node]](list)
    for record in records:
        for path, node in record.walk():
            paths[path].append(node)
    return [nodes for nodes in paths.values() if len({n.line for n in nodes}) >= _LEAST]


def plant_plain(records: list[Node], rng: Random, count: int) -> list[Fault]:
    """Faults of each cause in turn, in fields that every node at some path has."""
    rules = [
        (nodes, label)
        for nodes in _by_path(records)
        for label in sorted(set.intersection(*(node.labels() for node in nodes)))
    ]
    causes = [*_CAUSES]
    faults: list[Fault] = []
    for attempt in range(100 * count):
        nodes, label = rng.choice(rules)
        node, cause = rng.choice(nodes), causes[(len(faults) + attempt // 100) % len(causes)]
        if all(node.line != one.line for one in faults) and _CAUSES[cause](node, label, nodes, rng):
            faults.append(Fault(node.line, label, cause))
            if len(faults) == count:
                break
    return faults


def _misspell(node: Node, label: str, peers: list[Node], rng: Random) -> bool:
    at = rng.randrange(len(label))
    head, letter, tail = label[:at], label[at], label[at + 1 :]
    wrong = rng.choice([head + tail, head + 2 * letter + tail, head + tail[:1] + letter + tail[1:]])
    if wrong in ("", *node.labels()):
        return False
    for child in node.fields:
        child.label = wrong if child.label == label else child.label
    return True


def _misplace(node: Node, label: str, peers: list[Node], rng: Random) -> bool:
    below = [child for child in node.fields if child.fields and child.label != label]
    hosts = [host for host in [node.parent, *below] if host and label not in host.labels()]
    if hosts:
        rng.choice(hosts).fields += node.take(label)
    return bool(hosts)


def _retype(node: Node, label: str, peers: list[Node], rng: Random) -> bool:
    """Text among numbers, or a number among texts."""
    values = [child.value for peer in peers for child in peer.fields if child.label == label]
    numbers = {str(value).isdigit() for value in values}
    if len(numbers) > 1 or {type(value) for value in values} not in ({int}, {str}):
        return False
    child = next(child for child in node.fields if child.label == label)
    child.value = "unknown" if numbers.pop() else rng.randrange(1000)
    return True


_CAUSES: dict[str, Callable[[Node, str, list[Node], Random], bool]] = {
    "missing": lambda node, label, peers, rng: bool(node.take(label)),
    "misspelt": _misspell,
    "misplaced": _misplace,
    "unusual": _retype,
}


def plant_in_context(records: list[Node], rng: Random, count: int) -> list[Fault]:
    """Takes away fields that many nodes at their path lack, but none that has some context."""
    rules = defaultdict[tuple[int, str], set[Node]](set)
    for number, nodes in enumerate(_by_path(records)):
        having = defaultdict[Path, list[Node]](list)
        for node in nodes:
            for context in _contexts(node):
                having[context].append(node)
        uses = Counter(label for node in nodes for label in node.labels())
        for context, some in having.items():
            for label in set.intersection(*map(Node.labels, some)) if len(some) >= _LEAST else ():
                if uses[label] <= _MOST_SHARE * len(nodes) and context[0] != label:
                    rules[number, label].update(some)
    faults: list[Fault] = []
    for rule in rng.sample(sorted(rules), min(count, len(rules))):
        free = [node for node in rules[rule] if all(node.line != one.line for one in faults)]
        if not free:
            continue
        line = rng.choice(sorted(node.line for node in free))
        next(node for _, node in records[line - 1].walk() if node in rules[rule]).take(rule[1])
        faults.append(Fault(line, rule[1], "missing"))
    return faults


def _contexts(node: Node) -> set[Path]:
    """The paths below a node, and its siblings; each also with its value, if that is no id."""
    siblings = node.parent.fields if node.parent else []
    ends: list[tuple[Path, Node]] = [
        (("..", one.label), one) for one in siblings if one is not node
    ]
    ends += [end for child in node.fields for end in child.walk()]
    words = {
        (*path, one.value)
        for path, one in ends
        if isinstance(one.value, str) and _WORDS.fullmatch(one.value)
    }
    return {path for path, _ in ends} | words
