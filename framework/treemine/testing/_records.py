"""Random forests that are like records: instances of one schema, in which labels recur."""

from dataclasses import dataclass
from random import Random

from treemine._core.forest import Forest


@dataclass(frozen=True)
class _Field:
    label: str
    counts: tuple[int, ...]  #: how many of it a record has: one of these
    values: tuple[str, ...]
    children: tuple["_Field", ...]


def random_records(rng: Random, fields: int = 8, records: int = 6) -> Forest:
    """Makes a few records of one random schema.

    One label stands under several parents, fields are optional or repeated, a few have values,
    some records are copies of others, and siblings come in any order.

    Args:
        rng: The source of random numbers.
        fields: The number of fields in the schema, at any depth.
        records: The most records. There are at least two.

    Returns:
        The forest.

    Example:
        >>> len(random_records(Random(0), records=2).records)
        2
    """
    names = [f"f{number}" for number in range(rng.randint(2, fields + 1))]
    schema = _Field(rng.choice(["r", "r", "r", "f0"]), (1,), (), _fields(rng, fields, names))
    trees: list[str] = []
    for _ in range(rng.randint(2, records)):
        trees.append(rng.choice(trees) if trees and rng.random() < 0.2 else _instance(rng, schema))
    return Forest.parse(trees if rng.random() < 0.8 else f"all({','.join(trees)})")


def _fields(rng: Random, size: int, names: list[str]) -> tuple[_Field, ...]:
    """Sibling fields with `size` fields in all. Leaves share a few labels, as `id` and `name`."""
    fields = []
    while size:
        below = rng.randint(0, min(size - 1, 4))
        size -= below + 1
        label = rng.choice(names if below or rng.random() < 0.2 else ["code", "name", "id"])
        counts = rng.choice([(1,), (1,), (1,), (0, 1), (0, 1, 1), (0, 1, 2), (1, 2)])
        values = rng.sample("xyz", rng.randint(1, 2)) if not below and rng.random() < 0.3 else []
        fields.append(_Field(label, counts, tuple(values), _fields(rng, below, names)))
    return tuple(fields)


def _instance(rng: Random, field: _Field) -> str:
    parts = [rng.choice(field.values)] if field.values else []
    for child in field.children:
        parts += [_instance(rng, child) for _ in range(rng.choice(child.counts))]
    rng.shuffle(parts)
    return f"{field.label}({','.join(parts)})" if parts else field.label
