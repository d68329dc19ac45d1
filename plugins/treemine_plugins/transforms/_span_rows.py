"""Finds the spans in rows: those of a table, or flat objects in JSON."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache, lru_cache
from itertools import groupby

from treemine import InputError
from treemine.reading import Columns
from treemine_plugins.transforms._records import Records, Rows
from treemine_plugins.transforms._span_formats import number
from treemine_plugins.transforms._span_labels import without_replica
from treemine_plugins.transforms._spans import Span, canonical

UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_SPELT = {"ns": "ns|nanos?|nanoseconds", "us": "[uµμ]s|micros?|microseconds"}
_SPELT |= {"ms": "ms|millis?|milliseconds", "s": "s|secs?|seconds"}
_UNIT = f"(?:in|unix|epoch)?(?:{'|'.join(_SPELT.values())})?"
_INSTANCE = r"\w*pod(name|id)? (service)?instance(name|id)? container(name)? cmdbid host(name)?"
#: The usual names of each column, the likeliest first, in lower case and without punctuation.
COLUMNS = {
    "parent": r"\w*parentspanid \w*parentid parentspan parent",
    "trace": r"traceid \w+traceid trace",
    "span": r"spanid \w+spanid span id",
    "service": rf"service(name)? \w+servicename app(lication)?(name)? cloudrolename {_INSTANCE}",
    "operation": r"operation(name)? (span)?name op(name)? resource(name)? endpoint(name)? route "
    "url path method(name)? rpc label",
    "start": rf"(start|begin)(ed)?(time|timestamp|ts|at)?{_UNIT} (timestamp|ts|time){_UNIT}",
    "end": rf"(end|finish)(ed)?(time|timestamp|ts|at)?{_UNIT}",
    "duration": rf"(span)?(duration|dur|elapsed|latency)(time)?{_UNIT}",
    "error": r"(is|has|tags)?error failed (otel|span)?status(code)? "
    r"\w*http(response)?status(code)?",
}
_FAILED = re.compile(r"(status_?code_?)?error|err|fail(ed|ure)?|5\d\d", re.IGNORECASE)
_FINE = re.compile(r"|0|false|f|no|n|ok|null|none|nan|n/?a|-", re.IGNORECASE)
_QUANTITY = re.compile(r"([\d.,]+) ?([^\d ]+)")
_EPOCH = 5e8  # seconds from 1970 to 1985: a smaller time is on a clock of its own


def find_columns(names: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """The name of each column that there is, by its role in `COLUMNS`."""
    found = {role: name for role, name in given.items() if role in COLUMNS}
    for role, patterns in COLUMNS.items():
        free = [name for name in names if name not in found.values()]
        usual = (name for one in patterns.split() for name in free if _is_called(one, name))
        if role not in found and (name := next(usual, None)):
            found[role] = name
    return found


def are_spans(names: Sequence[str]) -> bool:
    """Whether rows with these columns are plainly spans."""
    found = find_columns(names, {})
    linked = "span" in found and "parent" in found
    return linked and ("trace" in found or "span" in found["span"].lower())


def are_timed_spans(names: Sequence[str]) -> bool:
    """Whether they also tell how long each span took."""
    return are_spans(names) and bool(find_columns(names, {}).keys() & {"end", "duration"})


@lru_cache(4096)
def _is_called(patterns: str, name: str) -> bool:
    return bool(re.fullmatch(patterns.replace(" ", "|"), re.sub(r"[\W_]", "", name.lower())))


def span_tables(records: Records, given: Mapping[str, str]) -> list["SpanRows"]:
    """The rows that name a parent, as one table for the files that call their ids the same.

    Of several tables, only those count that plainly hold spans, if any do.
    """
    parent = given.get("parent")
    nodes = records.rows(lambda key: key == parent or _is_called(COLUMNS["parent"], key))
    files = records.files(nodes)
    groups = defaultdict[tuple[str | None, ...], list[int]](list)
    for _, run in groupby(zip(files, nodes, strict=True), key=lambda pair: pair[0]):
        rows = Rows(records, [node for _, node in run])
        columns = find_columns(rows.names, given)
        ids = (columns.get(role) for role in ("span", "trace"))
        groups[tuple(name for name in ids if name in rows.names)] += rows.nodes
    tables = [SpanRows(records, group, given) for group in groups.values()]
    plain = [one for one in tables if are_spans(one.names) or parent in one.names]
    return plain or [SpanRows(records, nodes, given)] * bool(nodes)


class SpanRows:
    """Rows as spans. `given` has the columns that the user names, and perhaps the `unit`."""

    def __init__(self, records: Records, nodes: list[int], given: Mapping[str, str]) -> None:
        self._records, self._given, self._rows = records, given, Rows(records, nodes)
        self.nodes, self.names = nodes, self._rows.names
        self._columns = find_columns(self.names, given)

    def spans(self, warn: Callable[[str], None]) -> Iterator[Span]:
        self._check()
        services, operations = self._cells("service"), self._cells("operation")
        if _is_called(_INSTANCE, self._columns.get("service", "")):
            services = list(map(cache(without_replica), services))
        if not self._columns.keys() & {"service", "operation"}:
            operations = self._labels()
        # Without a column for the trace, ids are only known to differ within a file.
        traces = self._cells("trace") if "trace" in self._columns else None
        starts, durations = self._times(warn)
        return map(
            Span,
            self.nodes,
            map(cache(canonical), traces or map(str, self._records.files(self.nodes))),
            map(canonical, self._cells("span")),
            ([canonical(id)] if id else [] for id in self._cells("parent")),
            services,
            operations,
            starts,
            durations,
            self._errors(),
            (kind.lower().removeprefix("span_kind_") for kind in self._called("(span)?kind")),
            (shared.lower() == "true" for shared in self._called("shared")),
        )

    def _check(self) -> None:
        listed = ", ".join(repr(name[:40]) for name in self.names[:20])
        for role in ("span", "parent", *self._columns):
            if (name := self._columns.get(role)) not in self.names:
                fault = f"there is no column {name!r}" if name else f"no column is the {role}'s id"
                raise InputError(
                    f"traces: {fault} among {listed}. Name it: 'dataset.traces={{{role}:COLUMN}}'"
                )

    def _cells(self, role: str) -> list[str]:
        return self._rows.cells(self._columns.get(role))

    def _called(self, pattern: str) -> list[str]:
        return self._rows.cells(next((one for one in self.names if _is_called(pattern, one)), None))

    def _labels(self) -> list[str]:
        """What the rules of tables take for the label."""
        columns = Columns(self._columns["span"], self._columns["parent"])
        cells = list(map(self._rows.cells, self.names))
        return cells[columns.assign(self.names, cells.__getitem__, lambda _: None).label]

    def _errors(self) -> list[bool]:
        """A flag or a message; or a status, of OpenTelemetry (2), gRPC (2 to 16) or HTTP (5xx)."""
        names = [name for name in self.names if _is_called(COLUMNS["error"], name)]
        errors = [False] * len(self.nodes)
        for name in [self._given["error"]] if "error" in self._given else names:
            cells = [cell.removesuffix(".0") for cell in self._rows.cells(name)]
            failed = {cell for cell in set(cells) if _is_error(cell, "status" in name.lower())}
            errors = [before or cell in failed for before, cell in zip(errors, cells, strict=True)]
        return errors

    def _times(self, warn: Callable[[str], None]) -> tuple[list[float | None], list[float | None]]:
        """Each span's start and duration. A duration of unknown unit yields to an end."""
        columns, stamp = self._columns, _stamp_unit(self._cells("start"))
        guess = self._given.get("unit") or stamp or "ms"
        starts = self._seconds("start", stamp or self._named_unit("start") or guess, warn)
        known = self._named_unit("duration") or self._given.get("unit")
        if {"start", "end"} <= columns.keys() and not ("duration" in columns and known):
            role, known = "end", stamp or self._named_unit("end") or self._given.get("unit")
            pairs = zip(starts, self._seconds("end", known or guess, warn), strict=True)
            durations = [None if start is None or not end else end - start for start, end in pairs]
        else:
            role, durations = "duration", self._seconds("duration", known or guess, warn)
        if not known and any(map(number, self._cells(role))):
            warn(
                f"traces: {columns[role]!r} does not tell its unit, and is taken to be in {guess}; "
                f"'dataset.traces={{unit:UNIT}}' chooses one of {', '.join(UNITS)}"
            )
        return starts, durations

    def _named_unit(self, role: str) -> str | None:
        name = re.sub(r"[\W_]", "", self._columns.get(role, "").lower())
        name = re.sub(r"^(start|end|begin|finish)?(ed)?ts", "", name)  # `ts` ends in no unit
        return next((unit for unit, one in _SPELT.items() if re.search(f"({one})$", name)), None)

    def _seconds(self, role: str, unit: str, warn: Callable[[str], None]) -> list[float | None]:
        cells = self._cells(role)
        times = [_time(cell, UNITS[unit]) for cell in cells]
        unread = [
            at for at, time in enumerate(times) if time is None and not _FINE.fullmatch(cells[at])
        ]
        if unread:
            warn(
                f"{self._records.place(self.nodes[unread[0]])}: {cells[unread[0]]!r} is not read "
                f"as a time, so {len(unread):,} span(s) have no {role}"
            )
        return times


def _is_error(cell: str, status: bool) -> bool:
    if not status:
        return not _FINE.fullmatch(cell)
    return bool(_FAILED.fullmatch(cell)) or cell in map(str, range(2, 17))


def _stamp_unit(cells: Sequence[str]) -> str | None:
    """The unit of times since 1970, told by their size, or by the decimals of a date and time."""
    cells = list(filter(None, cells[:1000]))
    if largest := max((number(cell) or 0 for cell in cells), default=0):
        return next((unit for unit in UNITS if 1 < largest * UNITS[unit] / _EPOCH < 10), None)
    decimals = [len(found[1]) for cell in cells if (found := re.search(r":\d\d\.(\d+)", cell))]
    return ("ms", "us", "ns")[min((max(decimals) - 1) // 3, 2)] if decimals else None


def _time(cell: str, unit: float) -> float | None:
    """Seconds, from a number of units, a quantity such as `12 ms`, or an ISO date and time."""
    if not cell or (seconds := number(cell, unit)) is not None:
        return seconds if cell else None
    if quantity := _QUANTITY.fullmatch(cell):
        units = [UNITS[name] for name, spelt in _SPELT.items() if re.fullmatch(spelt, quantity[2])]
        return number(quantity[1], units[0]) if units else None
    try:
        moment = datetime.fromisoformat(cell.removesuffix(" UTC"))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
