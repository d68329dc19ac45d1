"""A pattern as a short outline, with its values beside their fields and its repeats folded."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from treemine import Forest
from treemine.plugin import quote

_INDENT = "  "
_LONGEST_VALUE = 48  # characters, when folded
_PART = 6  # children; a node with fewer is not worth a reference
_MOST_LEAVES = 12  # of one node, when folded
_MOST_LINES = 16  # of a pattern, when folded
_DEEPEST = 40  # levels; below them a branch is `…`


class Branch(NamedTuple):
    """A node with all that is below it, in words."""

    label: str  #: with its values, as in `kind=Service`
    children: tuple["Branch", ...] = ()
    copies: int = 1  #: of equal siblings

    @property
    def head(self) -> str:
        return self.label + self._times

    @property
    def text(self) -> str:
        below = ", ".join(child.text for child in self.children)
        return f"{self.label}({below}){self._times}" if below else self.head

    @property
    def _times(self) -> str:
        return f" x{self.copies}" if self.copies > 1 else ""


def branch_of(forest: Forest, parents: Sequence[int], images: Sequence[int], short: bool) -> Branch:
    """A pattern, with its siblings in the order that they have in the match `images`.

    With `short`, long values are cut.
    """
    below: list[list[int]] = [[] for _ in parents]
    for node in sorted(range(1, len(parents)), key=images.__getitem__):
        below[parents[node]].append(node)

    def name(node: int) -> str:
        text = forest.names[forest.label.item(images[node])]
        if short and len(text) > _LONGEST_VALUE and forest.is_value[images[node]]:
            text = f"{text[: _LONGEST_VALUE // 2]}…{text[-_LONGEST_VALUE // 2 :]}"
        return text if text.isprintable() and text and not {*text} & {*"(),="} else quote(text)

    def branch(node: int, depth: int) -> Branch:
        own = [n for n in below[node] if forest.parent[images[n]] == images[node]]
        values = [n for n in own if forest.is_value[images[n]] and not below[n]]
        label = "=".join(map(name, [node, *values]))
        if forest.domain.name == "traces":
            values += [n for n in own if not below[n] and ": " not in name(n)]
            label = _span(name(node), name(parents[node]) if node else "", map(name, values))
        rest = [child for child in below[node] if child not in values]
        if rest and depth == _DEEPEST:
            return Branch(label, (Branch("…"),))
        children = [branch(child, depth + 1) for child in rest]
        return Branch(label, _counted(children, forest.domain.name in ("code", "sentences")))

    return branch(0, 0)


def _span(name: str, caller: str, remarks: Iterable[str]) -> str:
    """`service: operation`, with its caller's service left out, and only its highest band."""
    service, colon, operation = name.partition(": ")
    shown = operation if colon and caller.startswith(service + colon) else name
    last = {remark.partition(">")[0]: remark for remark in remarks}
    return f"{shown} [{'; '.join(last.values())}]" if last else shown


def _counted(siblings: list[Branch], ordered: bool) -> tuple[Branch, ...]:
    if not ordered:
        siblings = sorted(siblings, key=siblings.index)
    return tuple(one._replace(copies=len(list(run))) for one, run in groupby(siblings))


class Folder:
    """Shortens patterns. It remembers their large parts, so that each is spelt out only once."""

    def __init__(self) -> None:
        self._parts: list[tuple[str, set[str]]] = []  # a name, and the texts of its children

    def lines(self, branch: Branch, width: int) -> list[str]:
        """The outline, without as many of its lowest levels as make it too long."""
        branch = self.folded(branch)
        for levels in range(_DEEPEST, 0, -1):
            lines = list(indented([_top(branch, levels)], width))
            if len(lines) <= _MOST_LINES:
                return lines
        return [*lines[: _MOST_LINES - 1], f"{_INDENT}… {len(lines) - _MOST_LINES + 1} more lines"]

    def folded(self, branch: Branch) -> Branch:
        """`sender(id, login, …)` becomes `sender(like owner)` once `owner` has had these fields."""
        children = branch.children
        if len(children) >= _PART:
            fields = {child.text for child in children}
            name, known = max(
                self._parts, key=lambda p: _likeness(p[1], fields), default=("", set())
            )
            if _likeness(known, fields) >= 0.75:
                rest = [self.folded(child) for child in children if child.text not in known]
                return branch._replace(
                    children=(
                        Branch("as above" if name == _field(branch) else f"like {name}"),
                        *rest,
                    )
                )
            self._parts.append((_field(branch), fields))
        children = tuple(map(self.folded, children))
        plain = [child for child in children if not child.children and "=" not in child.label]
        if len(plain) > _MOST_LEAVES:
            hidden = plain[_MOST_LEAVES // 2 :]
            more = Branch(f"… {len(hidden)} more")
            children = (*(child for child in children if child not in hidden), more)
        return branch._replace(children=children)


def _top(branch: Branch, levels: int) -> Branch:
    if not levels and branch.children:
        return branch._replace(children=(Branch("…"),))
    return branch._replace(children=tuple(_top(child, levels - 1) for child in branch.children))


def _field(branch: Branch) -> str:
    return branch.label.partition("=")[0]


def _likeness(one: set[str], other: set[str]) -> float:
    return len(one & other) / len(one | other)


def indented(siblings: Sequence[Branch], width: int, margin: str = "") -> Iterator[str]:
    """Branches that fit share a line. Any other gets its label, and its children further in."""
    line = ""
    for branch in siblings:
        text = branch.text
        if line and len(margin) + len(line) + 2 + len(text) <= width:
            line += f", {text}"
            continue
        if line:
            yield margin + line
        line = text
        if len(margin) + len(text) > width and branch.children:
            line, heads = "", [branch.head]
            while len(branch.children) == 1 and branch.children[0].children:
                if len(margin + " > ".join([*heads, branch.children[0].head])) > width:
                    break
                branch = branch.children[0]
                heads.append(branch.head)
            yield margin + " > ".join(heads)
            yield from indented(branch.children, width, margin + _INDENT)
    if line:
        yield margin + line
