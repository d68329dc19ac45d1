"""Finds the spans in OTLP JSON, Jaeger JSON and Zipkin v2 JSON."""

from collections.abc import Iterator
from math import isfinite

from treemine_plugins.transforms._records import Fields, Records
from treemine_plugins.transforms._spans import Span, canonical

_OTLP_SCOPES = (
    *("scopeSpans", "scope_spans"),
    *("instrumentationLibrarySpans", "instrumentation_library_spans"),  # before OTLP 0.15
)
_OTLP_KINDS = {"2": "server", "3": "client", "4": "producer", "5": "consumer"}
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def exported_spans(records: Records) -> Iterator[Span]:
    """The spans of all three formats, which one forest may mix."""
    for read in (_otlp, _jaeger, _zipkin):
        yield from read(records)


def _otlp(records: Records) -> Iterator[Span]:
    """Protobuf's own JSON is taken too, with its snake case, named enums and base64 ids."""
    for scope in records.keyed(*_OTLP_SCOPES):
        resources = map(records.fields, records.children(records.above(scope), "resource"))
        service = next(resources, {}).get("attributes.service.name", "")
        for node in records.children(scope, "spans"):
            if not (span := records.fields(node)):  # the key of an empty array
                continue
            start = number(_any(span, "startTimeUnixNano", "start_time_unix_nano"), 1e-9)
            end = number(_any(span, "endTimeUnixNano", "end_time_unix_nano"), 1e-9)
            kind = span.get("kind", "")
            yield Span(
                node,
                canonical(_any(span, "traceId", "trace_id")),
                canonical(_any(span, "spanId", "span_id")),
                _parents(_any(span, "parentSpanId", "parent_span_id")),
                service,
                _with_route(span.get("name", ""), span.get("attributes.http.route")),
                start or None,
                end - start if start is not None and end else None,
                error=span.get("status.code") in ("2", "STATUS_CODE_ERROR"),
                kind=_OTLP_KINDS.get(kind, kind.removeprefix("SPAN_KIND_").lower()),
            )


def _jaeger(records: Records) -> Iterator[Span]:
    """The parent is the first CHILD_OF reference within the trace, or else a FOLLOWS_FROM."""
    processes = {
        (records.above(table), records.key(process)): records.fields(process).get("serviceName", "")
        for table in records.keyed("processes")
        for process in records.children(table)
    }
    for node in dict.fromkeys(map(records.above, records.keyed("processID", "process"))):
        span = records.fields(node)
        if "spanID" not in span or "operationName" not in span:
            continue
        trace = canonical(span.get("traceID", ""))
        references = [
            reference
            for reference in map(records.fields, records.children(node, "references"))
            if reference and canonical(reference.get("traceID", trace)) == trace
        ]
        references.sort(key=lambda reference: reference.get("refType") == "FOLLOWS_FROM")
        process = records.above(node), span.get("processID", "")
        yield Span(
            node,
            trace,
            canonical(span["spanID"]),
            _parents(*(one.get("spanID", "") for one in references), span.get("parentSpanID", "")),
            span.get("process.serviceName") or processes.get(process, ""),
            _with_route(span["operationName"], span.get("tags.http.route")),
            number(span.get("startTime", ""), 1e-6),
            number(span.get("duration", ""), 1e-6),
            error=_is_tagged_as_error(span),
            kind=span.get("tags.span.kind", ""),
            follows=bool(references) and references[0].get("refType") == "FOLLOWS_FROM",
        )


def _zipkin(records: Records) -> Iterator[Span]:
    """Only `traceId` and `id` are required, but some span must show that this is Zipkin's."""
    if not records.keyed("localEndpoint", "remoteEndpoint"):
        return
    for node in map(records.above, records.keyed("traceId")):
        if any(records.children(node, "id")):
            span = records.fields(node)
            yield Span(
                node,
                canonical(span.get("traceId", "")),
                canonical(span.get("id", "")),
                _parents(span.get("parentId", "")),
                span.get("localEndpoint.serviceName", ""),
                _with_route(span.get("name", ""), span.get("tags.http.route")),
                number(span.get("timestamp", ""), 1e-6) or None,
                number(span.get("duration", ""), 1e-6),
                error=_is_tagged_as_error(span),
                kind=span.get("kind", "").lower(),
                shared=span.get("shared") == "true",
                host=_any(span, "localEndpoint.ipv4", "localEndpoint.ipv6"),
            )


def number(text: str, unit: float = 1) -> float | None:
    """So many units, if the text is a number."""
    try:
        return value * unit if isfinite(value := float(text)) else None
    except ValueError:
        return None


def _any(span: Fields, *names: str) -> str:
    return next(filter(None, map(span.get, names)), "")


def _parents(*ids: str) -> list[str]:
    return [canonical(id) for id in ids if id]


def _is_tagged_as_error(span: Fields) -> bool:
    """In Zipkin the tag's value is a message, which may be empty."""
    tagged = span.get("tags.error", "false").lower() != "false"
    return tagged or span.get("tags.otel.status_code") == "ERROR"


def _with_route(name: str, route: str | None) -> str:
    """A span that is named by its HTTP method alone says little without its route."""
    return f"{name} {route}" if route and name.upper().removeprefix("HTTP ") in _METHODS else name
