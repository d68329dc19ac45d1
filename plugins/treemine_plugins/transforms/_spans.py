"""The spans of traces, and how they link up, whatever format they came in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from math import inf

_HEX = re.compile(r"(?:0x)?0*([0-9a-f]+)(?:\.0)?", re.IGNORECASE)
_NO_PARENT = re.compile(r"|[0-]+|A{11}=|\W*(-1|null|none|nil|nan|n/?a|root|undefined)\W*", re.I)
_NEAR = 16  # spans of one id among which a repeat is sought


@dataclass(slots=True)
class Span:
    """One operation of a trace. What a file does not tell is empty or None."""

    node: int  #: its object or row in the forest that was read
    trace: str
    id: str
    parents: Sequence[str]  #: the ids of the spans that it refers to, the likeliest parent first
    service: str = ""
    operation: str = ""
    start: float | None = None  #: in seconds
    duration: float | None = None  #: in seconds
    error: bool = False
    kind: str = ""  #: client, server, producer or consumer
    shared: bool = False  #: it is a server's, and has the id of its client's span
    host: str = ""
    follows: bool = False  #: its parent does not wait for it

    def agrees(self, other: "Span", *names: str) -> bool:
        """Whether each of these fields that both spans have is the same in both."""
        pairs = ((getattr(self, name), getattr(other, name)) for name in names)
        return all(not mine or not theirs or mine == theirs for mine, theirs in pairs)


def canonical(id: str) -> str:
    """Hexadecimal ids are the same in either case, and with or without leading zeros."""
    return found[1].lower() if (found := _HEX.fullmatch(id)) else id


def names_a_parent(span: Span) -> bool:
    return any(id != span.id and not _NO_PARENT.fullmatch(id) for id in span.parents)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The spans by their starts. One that was sent twice, or in parts, is there once."""
    ordered = sorted(spans, key=lambda span: inf if span.start is None else span.start)
    # A service that knows only 64-bit trace ids passes on the low half of a longer one.
    longer = {canonical(span.trace[-16:]): span.trace for span in ordered if len(span.trace) > 16}
    seen = defaultdict[tuple[str, str], list[Span]](list)
    result = []
    for span in ordered:
        span.trace = longer.get(span.trace, span.trace)
        alike = seen[span.trace, span.id]
        for other in alike[-_NEAR:]:
            same = other.agrees(span, "service", "host", "kind", "operation", "start", "parents")
            if same and other.shared == span.shared:
                for field in fields(Span)[1:]:
                    if not getattr(other, field.name) and getattr(span, field.name):
                        setattr(other, field.name, getattr(span, field.name))
                break
        else:
            alike.append(span)
            result.append(span)
    return result


def parents_of(spans: Sequence[Span]) -> list[int]:
    """The index of each span's parent, or -1 if it has none among these.

    In Zipkin a client and its server may share one id. The server's span is then the child of the
    client's, and a span that names the id as its parent goes below the half at its own endpoint.
    """
    by_id = defaultdict[tuple[str, str], list[int]](list)
    for at, span in enumerate(spans):
        by_id[span.trace, span.id].append(at)

    def serves(at: int) -> bool:
        return spans[at].shared or spans[at].kind == "server"

    def parent(at: int, span: Span) -> int:
        if serves(at):
            for other in by_id[span.trace, span.id][:_NEAR]:
                if not serves(other) or (span.shared and not spans[other].shared):
                    return other
        for id in span.parents:
            if id != span.id and (halves := by_id.get((span.trace, id))):
                if len(halves) == 1:
                    return halves[0]
                return max(halves[:_NEAR], key=lambda half: closeness(span, half))
        return -1

    def closeness(span: Span, half: int) -> tuple[bool, bool, bool]:
        other = spans[half]
        return span.agrees(other, "service"), span.agrees(other, "host"), serves(half)

    return [parent(at, span) for at, span in enumerate(spans)]


def adopted(spans: Sequence[Span], parents: Sequence[int]) -> list[int]:
    """The parents, with each span that has none put below the first true root of its trace.

    This is Zipkin's rule, which makes one tree of a trace though some of its spans are lost.
    """
    tops = [at for at, parent in enumerate(parents) if parent < 0]
    roots = {spans[at].trace: at for at in reversed(tops) if not names_a_parent(spans[at])}
    result = list(parents)
    for at in tops:
        if spans[at].trace and (root := roots.get(spans[at].trace, at)) != at:
            result[at] = root
    return result


def own_times(spans: Sequence[Span], parents: Sequence[int]) -> list[float]:
    """The seconds of each span in which none of its children ran. Spans go by their starts."""
    own = [span.duration or 0.0 for span in spans]
    covered = [-inf] * len(spans)  # until when, by the children so far
    for span, parent in zip(spans, parents, strict=True):
        if parent < 0 or not span.duration or span.follows or span.kind == "consumer":
            continue
        above = spans[parent]
        if span.start is None or above.start is None:
            own[parent] -= span.duration
            continue
        start, end = span.start - above.start, span.start - above.start + span.duration
        if span.service == above.service:  # another service's clock may be off
            end = min(end, above.duration or 0.0)
        own[parent] -= max(0.0, end - max(start, covered[parent]))
        covered[parent] = max(covered[parent], end)
    return own
