"""A span's label. It depends on the span alone, so that files read apart have the same labels."""

import re

_SAFE = "[bcdfghjklmnpqrstvwxz2456789]"  # what Kubernetes draws its random suffixes from
_DEPLOYED = re.compile(rf"(?<=.)-({_SAFE}{{6,10}}|(?=[a-z]*\d)[a-z\d]{{8,10}})-[a-z\d]{{5}}$")
_REPLICA = re.compile(rf"(?<=.)-({_SAFE}{{5}}|(?=[a-z]{{0,3}}\d)[a-z\d]{{5}}|\d+)$")

_ID = "{id}"
_RANDOM = re.compile(  # a UUID, or a long hexadecimal number
    r"[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|(?<![a-z\d])(?=[a-f]*\d)[\da-f]{12,}(?![a-z\d])", re.I
)
_QUERY = re.compile(r"[?#;].*")
_NAME = re.compile(  # has digits, and yet is no id: a version, a hash's name, a package of gRPC
    r"v\d+(\.\d+)*([a-z]+\d*)?|(sha|base|x|utf|int|ipv)-?\d+|[a-z]\w*(\.[a-zA-Z]\w*)*\.[A-Z]\w+"
)
_SEGMENT_ID = re.compile(
    r"[\d.,:-]*\d|[A-Za-z]+[-_:=]\d+|[A-Za-z]\d\d+|(?=.*\d)[A-Z\d]{6,}|(?=.*\d)[\da-f]{6,}"
    r"|(\D*\d){3}.*|(?=(\D*\d){2})\w{12,}|.+(@|%40).+\..+"
)


def span_label(service: str, operation: str) -> str:
    """`cart: GET /items/{id}`; or just one part, if the other is missing or the same."""
    if service != operation:
        operation = " ".join(map(_without_ids, operation.split()))
        parts = dict.fromkeys(filter(None, (_DEPLOYED.sub("", service), operation)))
        return ": ".join(parts)
    return _DEPLOYED.sub("", service) or "span"


def without_replica(pod: str) -> str:
    """`cart` for `cart-579f59597d-wc2lz`, `cart-wc2lz` and `cart-0`."""
    name, changed = _DEPLOYED.subn("", pod)
    return name if changed else _REPLICA.sub("", pod)


def _without_ids(word: str) -> str:
    word = _RANDOM.sub(_ID, word)
    if "/" not in word or word.upper().startswith("HTTP/"):
        return word
    start, path = re.fullmatch(r"(\w+://[^/]*|[^/]*)(.*)", word).groups()  # type: ignore[union-attr]
    return start + "/".join(map(_segment, _QUERY.sub("", path).split("/")))


def _segment(segment: str) -> str:
    is_id = "{" not in segment and _SEGMENT_ID.fullmatch(segment) and not _NAME.fullmatch(segment)
    return _ID if is_id else segment
