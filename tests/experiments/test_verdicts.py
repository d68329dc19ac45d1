"""The comparison with the paper, on made-up runs whose verdicts are known."""

import pytest

from treemine import InputError
from treemine.runs import Run, Sweep
from treemine_experiments.evidence import Evidence
from treemine_experiments.exhibits import Section, Table
from treemine_experiments.measures import Ratios
from treemine_experiments.presets import Mode, data_key
from treemine_experiments.report import Report, cautions
from treemine_experiments.sections import of_evaluation


def run(algorithm, minsup, seconds=1.0, status="complete", report="closed", **summary):
    settings = {"algorithm": algorithm, "dataset": "xmark", "minsup": minsup, "report": report}
    summary = {
        "dataset": {"digest": "data", "trees": 1},
        "asked_minsup": minsup,
        "digest": "patterns",
        "maximal": 1,
        "mine_seconds": seconds,
        "peak_memory_mb": 50.0,
        **summary,
    }
    return Run(f"{algorithm} {minsup}", status, settings, summary)


def sections(**sweeps):
    for name, runs in sweeps.items():
        for one in runs:
            one.settings["dataset"] = Mode().dataset(data_key(name))
    logged = [Sweep(name, name, runs) for name, runs in sweeps.items()]
    return of_evaluation(Evidence(logged, Mode()))


def table(name, **sweeps):
    exhibits = [exhibit for section in sections(**sweeps) for exhibit in section.exhibits]
    return next(one.rows for one in exhibits if isinstance(one, Table) and one.name == name)


def verdict(data, claim, **sweeps):
    [row] = [
        row
        for row in table("claims", **sweeps)
        if row["data"].startswith(data) and claim in row["the paper says"]
    ]
    return row["measured"], row["verdict"]


@pytest.mark.parametrize(
    ("seconds", "status", "expected"),
    [
        (250.0, "complete", ("250 at minsup 600", "agrees")),
        (200.0, "complete", ("200 at minsup 600", "differs")),
        (250.0, "timeout", ("over 250 at minsup 600", "agrees")),
        (200.0, "timeout", ("over 200 at minsup 600", "undecided")),
        (250.0, "failed", ("", "not measured")),
    ],
)
def test_a_speed_up(seconds, status, expected):
    runs = [run("eager", 600, seconds, status), run("prune", 600), run("prune", 650, 0.001)]
    assert verdict("XMark", "up to 212 times", performance_xmark=runs) == expected


def test_each_measure_can_agree_differ_and_abstain():
    def ratios(*firsts):
        runs = [
            run("a", -at, abs(s), "timeout" if s < 0 else "complete") for at, s in enumerate(firsts)
        ]
        return Ratios.of([*runs, *(run("b", -at) for at in range(3))], "a", "b", "mine_seconds")

    cases = [ratios(2, 3), ratios(2, 1), ratios(2, -1)]  # a negative time is a stopped run
    assert [case.exceed(1.5).holds for case in cases] == [True, False, None]
    assert [case.stay_below(2.5).holds for case in cases] == [False, True, None]
    assert [case.grow_as_minsup_falls().holds for case in cases] == [True, False, None]
    assert [case.typically().holds for case in [*cases, ratios(-1)]] == [False, True, False, None]


def test_the_shape_of_a_distribution():
    def listing(sizes):
        rows = sum(sizes.values())
        counts = {"sizes": {"frequent": sizes}, "rows": rows, "closed": 5, "maximal": 1}
        return [run("direct", 250, report="frequent", **counts)]

    even, skewed = listing({"2": 1, "3": 8, "4": 1}), listing({"2": 80, "3": 15, "9": 5})
    assert verdict("CSlogs", "right-skewed", patterns_cslogs=skewed)[1] == "agrees"
    assert verdict("CSlogs", "right-skewed", patterns_cslogs=even)[1] == "differs"
    assert verdict("XMark", "symmetric", patterns_xmark=even) == ("0.00 at minsup 250", "agrees")
    assert verdict("XMark", "far fewer", patterns_xmark=even)[1] == "differs"
    assert verdict("XMark", "far fewer", patterns_xmark=skewed)[1] == "agrees"


def test_counters_stand_beside_the_papers():
    counts = {"computed": 1, "frequent": 6790, "frequent_labels": 398, "closed": 1732}
    counts |= {"locally_closed": 1, "locally_maximal": 1, "maximal": 501}
    runs = [run("eager", 250, **counts), run("prune", 250, status="timeout")]
    rows = [list(row.values())[2:] for row in table("counters", counters_cslogs=runs)]
    assert rows[1] == ["frequent", 7188, 7188, "agrees", 4448, "timeout", "not measured"]
    assert rows[5][:4] == ["maximal", 502, 501, "differs"]


def test_statistics_agree_to_the_printed_digit():
    data = {"nodes": 772_188, "labels": 13_354, "mean_depth": 4.43}
    rows = table("statistics", statistics_cslogs=[run("prune", 1, dataset=data)])
    verdicts = {row["figure"]: row["verdict"] for row in rows}
    assert [verdicts[key] for key in ("nodes", "labels", "mean depth", "trees")] == [
        "agrees",
        "differs",
        "agrees",
        "not measured",
    ]


def test_unfinished_runs_are_kept():
    runs = [run("prune", 600, 0.5), run("sleuth", 600, 12.0, "out_of_memory")]
    assert table("performance", performance_xmark=runs) == [
        {"data": "XMark", "minsup": 600, "prune": 0.5, "sleuth": "out of memory at 12"}
    ]
    assert cautions(runs) == ["1 of 2 runs did not finish. They are marked, not dropped."]


def test_a_disagreement_is_announced():
    [note] = cautions([run("prune", 600), run("eager", 600, digest="others")])
    assert note.startswith("DISAGREEMENT")
    assert "prune 600; eager 600" in note


def test_only_the_newest_sweep_of_a_file_on_its_own_data_counts():
    new, old = ([run("prune", minsup)] for minsup in (1, 2))
    other = run("prune", 3)
    other.settings["dataset"] = "synthetic_auctions"
    logged = [Sweep("", "counters_xmark", runs) for runs in ([], [other], new, old)]
    assert Evidence([Sweep("", "other", old), *logged], Mode()).runs == new


def test_text_stays_text_in_the_page(tmp_path):
    hostile = Section("<script>", [Table("t", "<script>", [{"<script>": "<script>"}])])
    page = Report("<script>", ["<script>"], [hostile]).write(tmp_path).read_text(encoding="utf-8")
    assert (page.count("<script>"), page.count("&lt;script&gt;")) == (0, 8)


def test_a_docs_page_is_refreshed_between_its_marks(tmp_path):
    page = tmp_path / "page.md"
    report = Report("", ["A note."], sections(performance_xmark=[run("prune", 600, 0.5)]))
    page.write_text("Mine.\n")
    with pytest.raises(InputError, match="lacks the lines"):
        report.write_into(page)
    page.write_text("Mine.\n<!-- begin results -->\nStale.\n<!-- end results -->\nAlso.\n")
    report.write_into(page)
    once = page.read_text()
    report.write_into(page)
    assert page.read_text() == once
    assert once.startswith("Mine.\n")
    assert once.endswith("-->\nAlso.\n")
    assert "Stale" not in once
    assert "| XMark | 600 | 0.5 |" in once
    assert (tmp_path / "images" / "performance_xmark.png").read_bytes().startswith(b"\x89PNG")
