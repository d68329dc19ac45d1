"""The spans of HTML. The parser adds and moves elements, so its nodes are paired with the tags."""

import io
import re
from collections import defaultdict, deque
from dataclasses import dataclass

from treemine import load
from treemine.reading import Content, Role, Span

_TOKEN = re.compile(
    rb"<!--.*?(?:-->|\Z)|<[!?][^>]*+>?"
    rb"|<(?P<closes>/)?(?P<name>[a-zA-Z][^\s/>]*+)(?:=\s*\"[^\"]*\"|=\s*'[^']*'|[^>])*+>?",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb"""([^\s/>=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?""")
_RAW = (b"script", b"style", b"textarea", b"title", b"xmp")  # whose text holds no tags
_TEXT = re.compile(rb"\S(?:.*\S)?", re.DOTALL)
_LARGEST = 4 << 20  # a longer page would be slow to pair, and is quoted by lines


@dataclass
class _Tag:
    start: int
    name: tuple[int, int]
    opened: int  #: the end of the start tag
    end: int  #: that of the end tag, if there is one


class _Page:
    """A page's start tags, by their line and name, and its runs of text."""

    def __init__(self, text: bytes) -> None:
        self.tags = defaultdict[tuple[int, bytes], deque[_Tag]](deque)
        self.runs = deque[tuple[int, int]]()
        unclosed = defaultdict[bytes, list[_Tag]](list)
        at, line, counted = 0, 1, 0
        while at < len(text):
            token = _TOKEN.search(text, at)
            self._add_run(text, at, token.start() if token else len(text))
            if not token:
                break
            at, name = token.end(), (token["name"] or b"").lower()
            if token["closes"] and unclosed[name]:
                unclosed[name].pop().end = at
            elif name and not token["closes"]:
                line, counted = line + text.count(b"\n", counted, token.start()), token.start()
                self.tags[line, name].append(tag := _Tag(counted, token.span("name"), at, at))
                unclosed[name].append(tag)
                if name in _RAW and (end := re.compile(b"(?i)</" + name).search(text, at)):
                    self._add_run(text, at, at := end.start())

    def _add_run(self, text: bytes, start: int, end: int) -> None:
        if run := _TEXT.search(text, start, end):
            self.runs.append(run.span())


def spans(text: Content) -> list[Span]:
    """An element that has no tag of its own, as a table's `tbody`, is the text of its children."""
    if len(text) > _LARGEST:
        return []
    file = io.BytesIO(text)
    file.name = text.name
    forest = load(file, format="html", values=True, encoding="utf-8")
    lines, parents = forest.origins.line.tolist() if forest.origins else [], forest.parent.tolist()
    page, found, at = _Page(text), list[Span](), 0
    attributes: dict[bytes, re.Match[bytes]] = {}  # of the latest element
    value: Span | None = None  # of the node before, if that is an attribute
    for node, (label, is_value) in enumerate(zip(forest.label, forest.is_value, strict=True)):
        name, span = forest.names[label].lower().encode(errors="replace"), Span(at, at)
        if is_value and value and parents[node] == node - 1:
            span = value
        elif is_value:
            while page.runs and page.runs[0][0] < at:
                page.runs.popleft()
            if page.runs and _starts_alike(text, page.runs[0][0], name):
                span = Span(*page.runs[0], *page.runs.popleft())
                at = span.end
        elif name.startswith(b"@"):
            value = span
            if written := attributes.get(name[1:]):
                span, part = (
                    Span(*written.span(), *written.span(1)),
                    written.span(written.lastindex or 0),
                )
                value = Span(*part, *part)
        else:
            attributes, value = {}, None
            if tags := page.tags[lines[node], name]:
                tag = tags.popleft()
                span, at = Span(tag.start, tag.end, *tag.name), tag.opened
                every = _ATTRIBUTE.finditer(text, tag.name[1], tag.opened)
                attributes = {one[1].lower(): one for one in reversed(list(every))}
        found.append(span._replace(role=Role.VALUE) if is_value else span)
    for node in reversed(range(len(found))):
        if (parent := parents[node]) >= 0 and found[node].start < found[node].end:
            above, below = found[parent], found[node]
            start = min(above.start, below.start) if above.start < above.end else below.start
            found[parent] = above._replace(start=start, end=max(above.end, below.end))
    return found


def _starts_alike(text: bytes, at: int, value: bytes) -> bool:
    """Whether the text may spell a value, which is in lower case and has its entities expanded."""
    first = text[at : at + 1].lower()
    return first in (value[:1], b"&") or not first.isascii()
