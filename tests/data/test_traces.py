"""Spans, and other rows in JSON that name their parents."""

import json

import pytest

from treemine import ConfigError, InputError, Quoter, load

#: id, parent, service, operation, start and duration in milliseconds, failed
SPANS = [
    ("c3", "b2", "db", "query", 3, 20, True),
    ("a1", "", "web", "GET /users/42?tab=1", 0, 22.5, False),
    ("b2", "a1", "cart", "get", 2, 20.5, False),
]
SLOW = "'own time > 1 ms'"
TREE = f"'web: GET /users/{{id}}'('cart: get'('db: query'({SLOW},'own time > 10 ms',error)),{SLOW})"
EPOCH = 1_700_000_000_000_000  # in microseconds


def otlp(id, parent, service, name, start, duration, failed):
    span = {"traceId": "AB", "spanId": id.upper(), "parentSpanId": parent, "name": name}
    span["startTimeUnixNano"] = str(int(EPOCH + start * 1000) * 1000)
    span["endTimeUnixNano"] = str(int(EPOCH + (start + duration) * 1000) * 1000)
    span["status"] = {"code": 2 if failed else 1}
    resource = {"attributes": [{"key": "service.name", "value": {"stringValue": service}}]}
    return {"resourceSpans": [{"resource": resource, "scopeSpans": [{"spans": [span]}]}]}


def jaeger(id, parent, service, name, start, duration, failed):
    references = [
        ("CHILD_OF", "ff", "c3"),
        ("FOLLOWS_FROM", "ab", "a1"),
        ("CHILD_OF", "ab", parent),
    ]
    span = {"traceID": "ab", "spanID": f"00{id}", "operationName": name, "processID": "p1"}
    span["references"] = [
        dict(zip(("refType", "traceID", "spanID"), one, strict=True))
        for one in references
        if parent
    ]
    span |= {"startTime": EPOCH + start * 1000, "duration": duration * 1000}
    span["tags"] = [{"key": "error", "type": "bool", "value": failed}]
    return {"data": [{"spans": [span], "processes": {"p1": {"serviceName": service}}}]}


def zipkin(id, parent, service, name, start=0, duration=0, failed=False, **more):
    span = {"traceId": "ab", "id": id, "parentId": parent or None, "name": name, **more}
    span |= {"timestamp": EPOCH + start * 1000, "duration": duration * 1000}
    return [
        span | {"localEndpoint": {"serviceName": service}, "tags": {"error": ""} if failed else {}}
    ]


def row(id, parent, service, name, start, duration, failed):
    return (
        "Trace ID,Span ID,Parent ID,PodName,OperationName,start,duration_ms,status\n"
        f"t,{id},{parent or 'root'},{service}-579f59597d-wc2lz,{name},"
        f"2024-05-01T10:00:00.{start:03}Z,{duration},{'ERROR' if failed else 'OK'}\n"
    )


@pytest.mark.parametrize("write", [otlp, jaeger, zipkin, row])
def test_spans_in_any_order_across_files_and_sent_twice(save, texts, write):
    for number, span in enumerate([*SPANS, SPANS[0]]):
        text = write(*span) if write is row else json.dumps(write(*span))
        save(f"all/{number}.{'csv' if write is row else 'json'}", text)
    forest = load("all", shape="auto")
    assert texts(forest) == texts(type(forest).parse(TREE))
    assert (forest.chosen, forest.domain.name) == ({"traces": True}, "traces")
    assert load("all", **forest.read_with).sha256 == forest.sha256
    assert Quoter(forest).quote([0]).file.startswith("all/1.")


def test_a_server_that_shares_its_clients_id(texts):
    spans = [
        *zipkin("3", "2", "b", "work"),
        *zipkin("4", "2", "a", "wait"),
        *zipkin("2", "1", "b", "serve", kind="SERVER", shared=True),
        *zipkin("2", "1", "a", "call", kind="CLIENT"),
        *zipkin("1", "", "a", "top"),
    ]
    assert texts(load(spans, traces=True)) == [
        "'a: top'('a: call'('a: wait','b: serve'('b: work')))"
    ]


def test_children_that_overlap_count_once_against_their_parent():
    spans = [*zipkin("1", "", "a", "a", 0, 30), *zipkin("2", "1", "b", "b", 0, 15)]
    forest = load([*spans, *zipkin("3", "1", "c", "c", 1, 15)], traces={"bands": [13, 14.5]})
    below = [forest.names[label] for label in forest.label[forest.parent == 0]]
    assert below == ["own time > 13 ms", "b", "c"]


@pytest.mark.parametrize(
    ("pod", "operation", "label"),
    [
        ("kafka-0", "GET /v2/items/OLJCESPC7Z/reviews", "kafka: GET /v2/items/{id}/reviews"),
        ("agent-x7k2p", "/oauth2/u17", "agent: /oauth2/{id}"),
        ("auth-proxy", "/pub.v1beta1.Queue/Pull", "auth-proxy: /pub.v1beta1.Queue/Pull"),
        ("web", "job 7c1e0a52-0000-4000-8000-000000000001", "web: job {id}"),
    ],
)
def test_label(pod, operation, label):
    span = {"span_id": 1, "parent_id": None, "pod": pod, "name": operation}
    assert load([span], traces=True).names == (label,)


def test_what_is_wrong_with_spans(save, texts, caplog):
    assert texts(load(zipkin("2", "1", "a", "a"), traces=True)) == ["a"]
    assert "1 of 1 spans have no parent in the data" in caplog.text
    load(save("a.csv", row(*SPANS[1])))
    assert "dataset.traces=true" in caplog.text
    with pytest.raises(InputError, match="its own ancestor"):
        load([*zipkin("2", "1", "a", "a"), *zipkin("1", "2", "a", "a")], traces=True)
    with pytest.raises(InputError, match="no spans"):
        load([{"a": 1}], traces=True)
    with pytest.raises(ConfigError, match="no setting 'colour'"):
        load([{"a": 1}], traces={"colour": 1})


def test_links(read, save, texts):
    rows = [
        {"id": 1, "tag": "a"},
        *({"id": n, "parent": 1, "tag": "b", "value": n} for n in (2, 3)),
    ]
    assert texts(load(rows, shape="auto")) == texts(load({"data": rows}, links=True)) == ["a(b,b)"]
    assert texts(load(rows, links=True, values=True)) == ["a(b(2),b(3))"]
    files = [save(name, json.dumps(rows)) for name in ("1.json", "2.json")]
    assert texts(load(files, links=True)) == ["a(b,b)"] * 2
    text = "- {id: 1, tag: a, up: null}\n- {id: 2, tag: b, up: {id: 1}}\n"
    assert read("a.yaml", text, links="up.id") == ["a(b)"]
    with pytest.raises(InputError, match=r"a\.yaml, line 3: .*duplicate.*links=\{tree:COLUMN\}"):
        read("a.yaml", text + "- {id: 2, tag: c}\n", links="up.id")


def test_a_trace_with_a_lost_span_is_one_tree(texts, caplog):
    links = [("3", "2", "db"), ("1", "", "web"), ("4", "1", "cart")]
    spans = [
        {"traceId": "ab", "id": id, "parentId": parent, "localEndpoint": {"serviceName": service}}
        for id, parent, service in links
    ]
    assert texts(load(spans, traces=True)) == ["web(cart,db)"]
    assert "1 of 3 spans have no parent in the data, and each goes below the root" in caplog.text


@pytest.mark.parametrize("keys", [{"shape": "auto"}, {"traces": True}])
def test_span_tables_beside_other_tables(keys, save, texts, caplog):
    save("a.csv", "trace_id,span_id,parent_id,service\nA,1,,web\nA,2,1,cart\n")
    save("b.csv", "TraceID,SpanID,ParentSpanID,ServiceName\nB,1,,web\nB,2,1,db\n")
    save("c.csv", "trace_id,span_id,parent_id,service\nC,1,,web\n")
    save("teams.csv", "id,parent,name\n1,,shop\n" + "".join(f"{n},1,t\n" for n in range(2, 99)))
    assert sorted(texts(load("*.csv", **keys))) == ["web", "web(cart)", "web(db)"]
    assert "hold no spans, and are left out: first teams.csv" in caplog.text


def test_a_collectors_logs_do_not_hide_its_spans(texts):
    logs = [{"resourceLogs": [{"scopeLogs": [{"logRecords": [{"body": "x"}] * 9}]}]}] * 20
    assert texts(load([*logs, *(otlp(*span) for span in SPANS)], shape="auto")) == [TREE]


@pytest.mark.parametrize("keys", [{"parent": "parent"}, {"format": "table"}])
def test_the_options_of_a_table_point_to_links(tmp_path, keys):
    (file := tmp_path / "rows.json").write_text('[{"id": 1}, {"id": 2, "parent": 1}]')
    with pytest.raises((ConfigError, InputError), match=r"dataset\.links="):
        load(file, **keys)
