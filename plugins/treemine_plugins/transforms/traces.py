"""Traces of distributed systems: each span goes below its parent."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from treemine import ConfigError, Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Domain, Reading, Transform
from treemine_plugins.transforms._fields import has_fields
from treemine_plugins.transforms._records import Records
from treemine_plugins.transforms._span_formats import exported_spans
from treemine_plugins.transforms._span_labels import span_label
from treemine_plugins.transforms._span_rows import COLUMNS, UNITS, are_spans, span_tables
from treemine_plugins.transforms._spans import (
    Span,
    adopted,
    merged,
    names_a_parent,
    own_times,
    parents_of,
)

_ERROR = "error"
#: Keys that together give a format away.
_SIGNS = ({"scopeSpans", "spanId"}, {"processID", "spanID"}, {"localEndpoint", "traceId"})
_OTHER_SIGNALS = ("resourceLogs", "resourceMetrics")  # which OTLP writes to the same file
_BANDS = (1, 10, 100, 1000)  # in milliseconds


class Traces(Transform):
    """Links the spans of OTLP, Jaeger, Zipkin or a table into a tree for each trace."""

    order = 5
    needs_values = completes_shape = True

    def __init__(self, setting: object) -> None:
        """`true`, or a mapping with the `bands` and, for rows, their columns and their `unit`."""
        if setting is not True and not isinstance(setting, Mapping):
            raise ConfigError(f"traces must be true, or settings by name, not {setting!r}")
        given = dict(setting) if isinstance(setting, Mapping) else {}
        keys = [*COLUMNS, "unit", "bands"]
        for key in given.keys() - keys:
            raise ConfigError(f"traces has no setting {key!r}. Choices: {', '.join(keys)}.")
        self._bands = _bands(given.pop("bands", _BANDS))
        self._given = {key: str(value) for key, value in given.items()}
        if self._given.get("unit", "s") not in UNITS:
            raise ConfigError(f"the unit of traces must be one of {', '.join(UNITS)}")

    @classmethod
    def wants_rows(cls, columns: Sequence[str]) -> bool:
        return are_spans(columns)

    @classmethod
    def suggest(cls, forest: Forest) -> bool:
        """Whether most of the records are documents or rows that hold spans."""
        if not has_fields(forest):
            return False
        records = Records(forest)
        nodes = [span.node for span in exported_spans(records)]
        if not nodes:
            tables = [one for one in span_tables(records, {}) if are_spans(one.names)]
            nodes = [node for table in tables for node in table.nodes]
        if not len(roots := _roots_above(forest, nodes)):
            return False
        # The trees of other tables have labels of their own, and do not count against the spans.
        alike = forest.roots[forest.label[forest.roots] == forest.label[roots[0]]]
        signals = _roots_above(forest, records.keyed(*_OTHER_SIGNALS))
        others = np.setdiff1d(alike, np.union1d(roots, signals))
        return int((forest.end[roots] - roots).sum()) > int((forest.end[others] - others).sum())

    @classmethod
    def hint(cls, forest: Forest) -> str | None:
        exported = any(keys <= forest.ids.keys() for keys in _SIGNS)
        return "follow the parent links of these spans" if exported else None

    def apply(self, forest: Forest, reading: Reading) -> Forest:
        records = Records(forest)
        spans = list(exported_spans(records))
        are_rows = not spans
        spans = _checked(records, spans or self._rows(records))
        linked = parents_of(spans)
        _refuse_cycles(records, spans, linked)
        parents = linked if are_rows else adopted(spans, linked)  # rows keep the rule of tables
        _report_lost(records, spans, linked, parents)
        leaves = [(at, _ERROR) for at, span in enumerate(spans) if span.error]
        # Rounded to microseconds, since a float holds no more of a time since 1970.
        own = np.round(np.array(own_times(spans, linked)) * 1000, 3)
        for band in self._bands:
            name = f"own time > {band:g} ms" if band < 1000 else f"own time > {band / 1000:g} s"
            leaves += [(at, name) for at in np.flatnonzero(own > band).tolist()]
        # The leaves go first, so that they stand before a span's calls.
        label = cache(span_label)
        names = [name for _, name in leaves] + [label(one.service, one.operation) for one in spans]
        above = np.array([at for at, _ in leaves] + parents)
        traces = forest.derive(
            [spans[at].node for at, _ in leaves] + [span.node for span in spans],
            np.where(above < 0, -1, above + len(leaves)),
            np.arange(len(names)),
            names,
            np.zeros(len(names), np.uint8),
        )
        traces.domain = Domain("traces", "trace")
        return traces

    def _rows(self, records: Records) -> list[Span]:
        if not (tables := span_tables(records, self._given)):
            raise InputError(
                "traces: the data has no spans of OTLP, Jaeger or Zipkin, and no rows with a "
                "parent. Name that column: 'dataset.traces={parent:COLUMN}'"
            )
        return [span for table in tables for span in table.spans(self.warn)]


def _checked(records: Records, spans: list[Span]) -> list[Span]:
    """The spans, merged. It warns of the trees that hold none."""
    for span in spans:
        if not span.id:
            raise records.error(span.node, "the span has no id")
    forest = records.forest
    others = np.setdiff1d(forest.roots, _roots_above(forest, [span.node for span in spans]))
    if len(others):
        place = records.place(others[0])
        Transform.warn(f"{len(others):,} record(s) hold no spans, and are left out: first {place}")
    return merged(spans)


def _report_lost(
    records: Records, spans: Sequence[Span], linked: Sequence[int], parents: Sequence[int]
) -> None:
    tops = [at for at, parent in enumerate(linked) if parent < 0]
    lost = [at for at in tops if names_a_parent(spans[at]) or parents[at] >= 0]
    if not lost:
        return
    fate = "each starts a tree"
    if placed := sum(parents[at] >= 0 for at in lost):
        fate = "each goes below the root of its trace"
        fate += ", or starts a tree if that is lost too" if placed < len(lost) else ""
    Transform.warn(
        f"{len(lost):,} of {len(spans):,} spans have no parent in the data, and {fate}: "
        f"first {records.place(spans[lost[0]].node)}"
    )


def _bands(setting: object) -> list[float]:
    bands = [] if setting is False or setting is None else setting
    if isinstance(bands, Sequence) and all(type(one) in (int, float) and one > 0 for one in bands):
        return sorted(set(bands))
    raise ConfigError(f"the bands of traces must be a list of milliseconds, not {setting!r}")


def _roots_above(forest: Forest, nodes: Sequence[int]) -> NDArray[np.int32]:
    return forest.roots[np.unique(np.searchsorted(forest.roots, nodes, "right") - 1)]


def _refuse_cycles(records: Records, spans: Sequence[Span], parents: Sequence[int]) -> None:
    """Climb from each span until one that was met before: on this climb, or on an earlier one."""
    climb = [-1] * len(parents)
    for start in range(len(parents)):
        at = start
        while at >= 0 and climb[at] < 0:
            climb[at], at = start, parents[at]
        if at >= 0 and climb[at] == start:
            raise records.error(spans[at].node, f"the span {spans[at].id!r} is its own ancestor")


@hookimpl
def treemine_transform() -> Factories[Transform]:
    return {"traces": Traces}
