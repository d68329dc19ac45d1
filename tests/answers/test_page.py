from dataclasses import replace

import pytest

import treemine
from treemine import Forest, Found
from treemine._render import page as pages


@pytest.fixture
def show(page, tmp_path):
    """Opens a result's page, which may neither fail nor ask for any other file."""
    path, faults = tmp_path / "report.html", []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def show(result, *outputs, title="orders"):
        parts = [pages.Part(output.listing(), output.html()) for output in outputs]
        pages.write_page(result, path, title, parts)
        page.goto(path.as_uri())

    yield show
    assert faults == []


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_sort_filter_and_example(page, show, result):
    show(result)
    assert texts(page, "#rows pre") == ["order(item)", "order(item,total)"]
    page.click("#rows tr:nth-child(2)")
    assert texts(page, "#place") == ["a.xml, line 1, record 1, /order"]
    assert texts(page, "#example .match") == ["order", "item", "total"]
    assert texts(page, "#example .skipped") == ["box"]
    tops = [box.bounding_box()["y"] for box in page.locator("#example .box").all()]
    assert tops[0] < tops[1] == tops[3] < tops[2]
    page.keyboard.press("ArrowUp")
    assert texts(page, "#text") == ["order(item)"]

    page.click("th[data-key=size]")
    assert texts(page, "#rows pre") == ["order(item,total)", "order(item)"]
    page.select_option("#kind", "other")
    assert texts(page, "#rows pre") == ["order(item)"]
    page.fill("#label", "TOT")
    assert texts(page, "#status") == ["no pattern fits"]
    page.select_option("#kind", "maximal")
    assert texts(page, "#rows pre") == ["order(item,total)"]


@pytest.mark.slow
def test_a_huge_result_is_drawn_a_page_at_a_time(page, show, result_of, monkeypatch):
    monkeypatch.setattr(pages, "MOST_ROWS", 10_000)
    show(result_of([Found(20_000 - n, 3, True, f"a(b{n},c)") for n in range(10_500)]))
    assert "first 10,000 of 10,500" in page.inner_text(".notice")
    assert page.locator("#rows tr").count() == 50
    page.click("#next")
    assert texts(page, "#rows pre")[0] == "a(b50,c)"
    page.click("th[data-key=support]")
    assert texts(page, "#rows pre")[0] == "a(b9999,c)"
    page.fill("#label", "b99")
    assert texts(page, "#rows pre") == ["a(b99,c)"]
    assert "no example" in page.inner_text("#place")


@pytest.mark.slow
def test_a_wide_tree_is_not_cut_off(page, show, result_of):
    show(result_of([Found(2, 16, True, f"a({','.join(['a_long_branch'] * 15)})")]))
    room = page.locator("#rows .picture").bounding_box()
    boxes = [box.bounding_box() for box in page.locator("#rows .box").all()]
    assert max(box["x"] + box["width"] for box in boxes) <= room["x"] + room["width"]


@pytest.mark.slow
def test_each_pattern_gets_an_example_that_holds_it(page, show, result):
    show(replace(result, rows=[result[0], Found(1, 2, True, "order(coupon)")]))
    page.click("#rows tr:nth-child(2)")
    assert texts(page, "#place") == ["b.xml, line 1, record 1, /order"]


@pytest.mark.slow
def test_the_page_says_what_it_lacks(page, show, result, monkeypatch):
    show(replace(result, rows=[], note="nothing is frequent; try minsup=3"))
    assert "try minsup=3" in page.inner_text(".notice")
    monkeypatch.setattr(pages, "EXAMPLE_SECONDS", -1)
    show(result)
    assert "2 of the patterns have no example" in page.inner_text(".notice")


@pytest.mark.slow
def test_the_contrast_and_the_digest_lead(page, show):
    fields = ",".join(f"field{number}" for number in range(20))
    here = Forest.parse([f"r({fields})"] * 10 + [f"r({fields},x(y))"] * 30)
    result = treemine.mine(here, 10)
    contrast = treemine.contrast(here, Forest.parse([f"r({fields})"] * 40), 10)
    show(result, contrast, result.digest())
    assert texts(page, "nav button") == ["What differs", "Digest", "All patterns"]
    assert texts(page, "#rows td")[1:3] == ["30 (75.0%)", "0 (0.0%)"]
    assert texts(page, "#place") == ["record 11, /r"]
    page.click("text=Digest")
    first, second = texts(page, "#rows pre")
    assert (first[:21], second) == ("r\n  field0, field1, f", "row 1, plus x(y)")
    page.click("#rows tr:nth-child(2)")
    assert page.inner_text("#text").endswith("field9, x(y)")
    page.click("#all")
    assert texts(page, "#status") == ["1\N{EN DASH}2 of 2"]


@pytest.mark.slow
def test_each_kind_is_drawn_and_worded_as_itself(page, show):
    forest = Forest.parse(["a(c,b)"] * 2)
    edge = "getComputedStyle(document.querySelector('#rows li li'), '::before').borderLeftStyle"
    show(treemine.mine(forest, 2))
    assert (page.evaluate(edge), texts(page, "#rows .box")) == ("dashed", ["a", "b", "c"])
    assert "somewhere below" in page.inner_text("header")
    show(treemine.mine(forest, 2, kind="induced", ordered=True))
    assert (page.evaluate(edge), texts(page, "#rows .box")) == ("solid", ["a", "c", "b"])
    assert "in this order" in page.inner_text("header")
    assert not any(word in page.inner_text("body") for word in ("somewhere below", "skip"))


@pytest.mark.slow
def test_a_long_gap_is_folded(page, show, result_of):
    forest = Forest.parse("a(" + "x(" * 6 + "b(y,z)" + ")" * 7)
    show(result_of([Found(1, 2, True, "a(b)")], forest=forest))
    assert texts(page, "#example .box") == ["a", "6 levels", "b"]
    assert page.get_attribute("#example [data-others]", "data-others") == "2"


def test_hostile_labels_stay_text(page, show, hostile):
    show(hostile, title="</title><script>window.attacked=1</script>")
    shown = [text.replace("\n  ", "(").removesuffix(")") for text in texts(page, "#rows pre")]
    assert shown == [row.text.removesuffix(")") for row in hostile]
    for line, label in zip(page.locator("#rows tr").all(), hostile.forest.names, strict=True):
        line.focus()
        if label.isprintable() and label:
            assert texts(page, "#example .box") == [label, label]
    assert page.inner_text("h1").startswith("</title>")
    assert page.evaluate("[window.attacked, document.scripts.length]") == [None, 2]
