"""What a user does in MLflow's UI. With TREEMINE_SCREENSHOT=FILE, this takes the docs' picture."""

import os
import re
import signal

import pytest

COLUMNS = {
    "params": ("algorithm", "minsup"),
    "metrics": ("mine_seconds", "peak_memory_mb", "closed", "maximal"),
}


@pytest.mark.slow
def test_it_opens_on_the_sweeps_jobs_and_charts_them(swept, page):
    from playwright.sync_api import expect

    server = swept.start("ui", "--no-browser")
    url = re.search(r"http://127\.0\.0\.1:\d+/\S*", server.stdout.readline())[0]
    family = server.children(recursive=True)
    page.set_default_timeout(60_000)
    page.goto(url)
    page.get_by_role("button", name="Close", exact=True).click()  # the first visit's assistant

    summaries = [swept.summary(f"out/{job}") for job in range(6)]
    for summary in summaries:
        link = page.get_by_role("link", name=summary["name"], exact=True)
        row = page.get_by_role("row").filter(has=link)
        cells = page.locator(f"[role=row][row-id='{row.get_attribute('row-id')}']")
        for group, keys in COLUMNS.items():
            for key in keys:
                cell = cells.locator(f"[col-id='{group}.`{key}`']")
                expect(cell).to_be_in_viewport(ratio=0.95, timeout=60_000)
                assert type(summary[key])(cell.inner_text()) == pytest.approx(summary[key])
    if file := os.environ.get("TREEMINE_SCREENSHOT"):
        page.screenshot(path=file, clip={"x": 0, "y": 0, "width": 1400, "height": 560})

    for summary in summaries:
        link = page.get_by_role("link", name=summary["name"], exact=True)
        row = page.get_by_role("row").filter(has=link)
        row.get_by_role("checkbox").first.check()
    page.get_by_role("button", name="Compare", exact=True).click()
    page.get_by_text("Comparing 6 Runs").wait_for()
    page.get_by_role("tab", name="Scatter Plot").click()
    for axis, key in (("X-axis:", "minsup"), ("Y-axis:", "mine_seconds")):
        page.get_by_role("combobox", name=axis).click()
        page.get_by_role("option", name=key, exact=True).last.click()
    page.locator(".ytitle", has_text="mine_seconds").wait_for()

    plot = page.get_by_role("tabpanel", name="Scatter Plot").locator(".js-plotly-plot")
    points = plot.evaluate("plot => plot.data[0].x.map((x, i) => [+x, plot.data[0].y[i]])")
    expected = sorted([summary["minsup"], summary["mine_seconds"]] for summary in summaries)
    assert sorted(points) == [pytest.approx(point) for point in expected]

    server.send_signal(signal.SIGINT)
    assert server.wait(30) == 0
    assert all(map(swept.gone, family))


@pytest.mark.slow
def test_two_servers_that_start_together_get_a_port_each(swept):
    servers = [swept.start("ui", "--no-browser") for _ in range(2)]
    ports = {re.search(r"127\.0\.0\.1:(\d+)", one.stdout.readline())[1] for one in servers}
    assert len(ports) == 2
    for server in servers:
        server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0


def test_no_runs_yet(treemine):
    assert "there are no runs yet" in treemine("ui", code=1).stderr
    assert not (treemine.folder / "mlflow.db").exists()
