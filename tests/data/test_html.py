"""XHTML, stray bytes, and pages that would swamp the parser."""

import pytest

from treemine import InputError, load

XHTML = '<html xmlns="http://www.w3.org/1999/xhtml"><head><title/></head><body>{}</body></html>'
DOCTYPE = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.1//EN" "http://www.w3.org/xhtml11.dtd">'


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.xhtml", ""),
        ("a.xhtml", "<!DOCTYPE html>"),
        ("a.xhtml", DOCTYPE),
        ("a.html", '<?xml version="1.0"?>\n'),
    ],
)
def test_xhtml_closes_its_own_tags(read, name, start, caplog):
    page = start + XHTML.format('<h2><a id="a"/>&nbsp;</h2><script src="b"/><div/><p/>')
    assert read(name, page) == ["html(body(div,h2(a(@id)),p,script(@src)),head(title))"]
    assert not caplog.messages


@pytest.mark.parametrize(
    ("name", "body", "warning"),
    [("a.html", "<p/>", "format=xml"), ("a.xhtml", "<br>", "not valid XHTML")],
)
def test_xhtml_that_is_read_as_html_gets_a_warning(read, name, body, warning, caplog):
    assert read(name, XHTML.format(body)) == ["html(@xmlns,body,head(title))"]
    (message,) = caplog.messages
    assert warning in message


@pytest.mark.parametrize("encoding", [None, "utf-8"])
@pytest.mark.parametrize(
    ("page", "text"),
    [
        (b"<meta charset=utf-8><p>caf\xc3\xa9 \xa9", "café \ufffd"),
        (b"<meta charset=utf-8><p>cr\xc3\xa8me caf\xc3...", "crème caf\ufffd..."),
        (b"<p>\xe2\x82\xac 1 \xa9", "€ 1 \ufffd"),
        (b"<p>\xc3\xa9 caf\xc3", "é caf\ufffd"),
        (b"<p>a\0b", "ab"),
    ],
)
def test_a_stray_byte_is_read_as_a_browser_does(save, page, text, encoding, caplog):
    assert text in load(save("a.html", page), values=True, encoding=encoding).names
    assert "stray bytes" in caplog.text


def test_a_page_in_another_encoding_is_still_refused(read):
    with pytest.raises(InputError, match="name the file's encoding"):
        read("a.html", "<p>чайник".encode("cp1251"))


def test_each_element_has_the_line_of_its_tag(save):
    page = "<p>a\n<b>b</b>\n<!-- <i> --><script>'<i>\n'</script><i\nid=c>d</i><table>\n<td>"
    forest = load(save("a.html", page))
    lines = dict(zip(forest.names, forest.origins.line.tolist(), strict=True))
    assert [lines[name] for name in ("p", "b", "script", "i", "table", "td")] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("start", "piece", "label"),
    [
        ("<table>", "<tr><td><div>", "div"),
        ("<table>", "<tr><td><div></td></tr>", "div"),
        ("<ul>", "<li><div>", "div"),
        ("<select>", "<option>a", "option"),
        ("", "<a name=a><h2></h2>", "h2"),
        ("", "<p><font color=red>a", "p"),
    ],
)
def test_a_flat_page_of_unclosed_tags_is_read(save, start, piece, label):
    forest = load(save("a.html", start + piece * 10_001))
    assert len(forest.nodes(forest.ids[label])) == 10_001


@pytest.mark.parametrize(
    ("start", "piece", "message"),
    [
        ("", "<nav>", "10,000 levels"),
        ("", "<span><div></span>", "10,000 levels"),
        ("<span>" * 20_000, "</q>", "10,000 levels"),
        ("", "<p><font color={}>", "left unclosed"),
        ("<p", " a{}", "10,000 attributes"),
        ("", "<body a{}>", "10,000 attributes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_page_that_would_swamp_the_parser_is_refused(read, start, piece, message):
    with pytest.raises(InputError, match=f"^a.html, line 1: .*{message}"):
        read("a.html", start + "".join(map(piece.format, range(60_000))) + ">")
