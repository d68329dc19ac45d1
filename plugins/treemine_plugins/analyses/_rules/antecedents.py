"""The smallest parts of a pattern from which the whole nearly always follows.

A *part* of a pattern is a set of its nodes with the root among them. Support only falls as a part
grows, so the search is that for the minimal sets with a monotone property (Reiter's hitting sets).
"""

from collections.abc import Callable, Iterable, Iterator

from treemine import Pattern

#: Whether a pattern is rare enough to be an antecedent.
Suffices = Callable[[Pattern], bool]


def part(pattern: Pattern, nodes: Iterable[int]) -> Pattern:
    """The pattern of these nodes, each below its nearest ancestor among them."""
    number = {node: at for at, node in enumerate(sorted(nodes))}
    parents = [
        next((number[up] for up in ancestors(pattern, n) if up in number), -1) for n in number
    ]
    return Pattern([pattern.labels[node] for node in number], parents, pattern.kind)


def ancestors(pattern: Pattern, node: int) -> Iterator[int]:
    while (node := pattern.parents[node]) >= 0:
        yield node


def minimal_parts(whole: Pattern, suffices: Suffices) -> set[Pattern]:
    """Every part that suffices and has no smaller part that does. The whole must suffice.

    Any other minimal part lacks a node of the one that was just found, so the search goes on in the
    pattern without each of those nodes in turn.
    """
    found, seen, pending = set[Pattern](), {whole}, [whole]
    while pending:
        pattern = pending.pop()
        nodes = _shrunk(pattern, suffices)
        found.add(part(pattern, nodes))
        everything = set(range(len(pattern)))
        # An induced part that has all the leaves of another has all of it.
        inner = {pattern.parents[node] for node in nodes} if pattern.kind.induced else set()
        for node in nodes - inner - {0}:
            gone = _branch(pattern, node) if pattern.kind.induced else {node}
            if (rest := part(pattern, everything - gone)) not in seen:
                seen.add(rest)
                if suffices(rest):
                    pending.append(rest)
    return found


def _shrunk(pattern: Pattern, suffices: Suffices) -> set[int]:
    """The nodes of one minimal part. Whole branches go first, which saves most of the counting."""
    nodes = set(range(len(pattern)))
    if suffices(part(pattern, {0})):
        return {0}
    for node in range(1, len(pattern)):
        if node in nodes and suffices(part(pattern, rest := nodes - _branch(pattern, node))):
            nodes = rest
    if not pattern.kind.induced:  # an edge may skip a level, so an inner node can go alone
        for node in sorted(nodes - {0}):
            if suffices(part(pattern, nodes - {node})):
                nodes.remove(node)
    return nodes


def _branch(pattern: Pattern, node: int) -> set[int]:
    """A node and its descendants, which follow it in a pattern's numbering."""
    end = node + 1
    while end < len(pattern) and pattern.parents[end] >= node:
        end += 1
    return set(range(node, end))


def leftmost_place(small: Pattern, whole: Pattern) -> list[int]:
    """The nodes of `whole` that its part `small` takes, each in turn the first that fits."""
    above = [set(ancestors(whole, node)) for node in range(len(whole))]

    def choices(images: list[int]) -> Iterator[int]:
        at = len(images)
        parent = images[small.parents[at]]
        siblings = [images[node] for node in range(at) if small.parents[node] == small.parents[at]]
        for node in sorted(_branch(whole, parent) - {parent, *siblings}):
            if (
                whole.labels[node] == small.labels[at]
                and (not whole.kind.induced or whole.parents[node] == parent)
                and not any(other in above[node] or node in above[other] for other in siblings)
                and not (whole.kind.ordered and siblings and node < siblings[-1])
            ):
                yield node

    pending = [[0]]
    while len(images := pending.pop()) < len(small):
        pending += reversed([[*images, node] for node in choices(images)])
    return images
