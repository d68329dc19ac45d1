import itertools
import logging
import random
from contextlib import contextmanager

import pytest

import treemine
from treemine import ConfigError, Forest, Kind, Stopped
from treemine._mining import auto, hints
from treemine._mining.descent import Descent, Fit
from treemine.testing import brute_force
from treemine_plugins.executors.ray import Ray

DEMO = treemine.load_dataset("demo", cache=False)


def subsets(labels):
    """Every subset of the labels is a closed pattern, and each one more costs a tree."""
    return Forest.parse(
        f"r({','.join(f'x{label}' for label in range(labels) if label != gone)})"
        for gone in range(labels)
    )


def random_forest(seed):
    draw, parent = random.Random(seed), []
    for _ in range(draw.choice([1, 4, 6])):
        path = []
        for _ in range(draw.randint(4, 7)):
            del path[draw.randint(1, len(path) or 1) :]
            parent.append(path[-1] if path else -1)
            path.append(len(parent) - 1)
    return Forest(parent, [draw.randrange(2) for _ in parent], ["a", "b"])


@pytest.mark.parametrize("support", ["root", "trees"])
@pytest.mark.parametrize("kind", Kind)
def test_the_answer_is_exact_and_the_next_minsup_does_not_fit(kind, support):
    limited = 0
    for seed, report in itertools.product(range(4), ["closed", "maximal", "frequent"]):
        forest = random_forest(seed)
        keys = {"kind": kind.edges, "ordered": kind.ordered, "support": support, "report": report}
        result = treemine.mine(forest, "auto", budget_rows=6, **keys)
        assert list(result) == brute_force(forest, result.minsup, **keys | result.instead)
        assert len(result) > 0
        if result.limited_by == "rows" and not result.instead:
            limited += 1
            assert len(result) <= 6 < len(treemine.mine(forest, result.minsup - 1, **keys))
    assert limited


@pytest.mark.parametrize("algorithm", ["base", "eager", "prune", "sleuth", "direct"])
def test_every_algorithm_stops_at_the_same_minsup(algorithm):
    result = treemine.mine(DEMO, "auto", budget_rows=9, algorithm=algorithm)
    assert list(result) == list(treemine.mine(DEMO, result.minsup))
    assert len(result) <= 9 < len(treemine.mine(DEMO, result.minsup - 1))
    assert f"chose {result.minsup}: below it, there are more than 9 rows" in result.note


def test_a_trial_stops_at_too_many_rows():
    result = treemine.mine(subsets(40), "auto", budget_rows=1000, budget_seconds=600)
    assert (result.minsup, len(result), result.limited_by) == (38, 40 + 780, "rows")


def test_time_ends_the_descent():
    result = treemine.mine(subsets(40), "auto", budget_seconds=1, budget_rows=10**9)
    assert result.limited_by == "seconds"
    assert 30 < result.minsup < 40
    assert {row.support for row in result} == set(range(result.minsup, 40))


@pytest.mark.slow
def test_memory_ends_the_descent(monkeypatch):
    monkeypatch.setattr(auto, "_TRIAL_MB", 20)
    result = treemine.mine(subsets(40), "auto", budget_seconds=600, budget_rows=10**9)
    assert (result.limited_by, len(result) > 0) == ("memory", True)


def test_one_tree_is_not_its_own_answer_unless_nothing_repeats():
    result = treemine.mine(Forest.parse("a(b(c),b(c),d)"), "auto")
    assert (result.minsup, result.limited_by, result[0].text) == (2, "floor", "b(c)")
    assert [row.text for row in treemine.mine(Forest.parse("a(b,c)"), "auto")] == ["a(b,c)"]


def test_an_empty_induced_answer_names_the_best_edge():
    forest = Forest.parse(["a(x(b),b,b)", "a(y(b),a(b))", "a(z(b))"])
    assert "one is 2." in treemine.mine(forest, 3, kind="induced").note
    assert "one is 1." in treemine.mine(forest, 3, kind="induced", forbid="b").note


def test_data_with_no_pattern():
    result = treemine.mine(Forest.parse(["a", "b"]), "auto")
    assert (len(result), result.instead) == (0, {})
    assert "no minsup would give a pattern" in result.note


@pytest.mark.parametrize("algorithm", ["direct", "prune"])
def test_a_smaller_question_is_named_and_saved_as_such(algorithm, tmp_path):
    forest = Forest.parse(["a(b,c)", "d(e,f)", "g(h,i)"] * 2 + ["j(k,l,m,n,o,p,q,r,s)"] * 2)
    result = treemine.mine(forest, "auto", budget_rows=3, algorithm=algorithm)
    assert result.instead["max_size"] == 2
    assert list(result) == brute_force(forest, 2, report="frequent", max_size=2)
    assert "smaller question: every frequent pattern of up to 2 nodes" in result.note
    assert "frequent patterns of up to 2 nodes" in repr(result)
    result.save(tmp_path, html=False)
    again = treemine.load_result(tmp_path)
    assert (again.instead, again.limited_by, again.note) == (result.instead, "rows", result.note)


def test_the_smaller_question_is_as_large_as_fits():
    wide = Forest([-1] + [0] * 1200, [0] + [1] * 1200, ["r", "a"])
    result = treemine.mine(wide, "auto", budget_rows=5)
    assert (result.limited_by, [row.size for row in result][::-1]) == ("size", [6, 5, 4, 3, 2])


def test_no_time_at_all_still_gives_the_two_patterns():
    result = treemine.mine(DEMO, "auto", budget_seconds=1e-9)
    assert list(result) == list(treemine.mine(DEMO, 200, report="frequent", max_size=2))


def test_ctrl_c_gives_no_answer():
    def press(progress):
        raise KeyboardInterrupt

    with pytest.raises(Stopped, match="interrupted"):
        treemine.mine(subsets(40), "auto", budget_rows=10**9, budget_seconds=600, progress=press)


def test_one_executor_runs_all_trials_in_one_session(monkeypatch):
    events = []

    @contextmanager
    def session(executor):
        events.append((executor, "open"))
        yield
        events.append((executor, "close"))

    def run(executor, worker, tasks):
        events.append((executor, "run"))
        own = worker(executor.job)
        try:
            while tasks:
                rows, tasks = own.run(tasks)
                yield from rows
        finally:
            events.append((executor, "end"))

    monkeypatch.setattr(Ray, "session", session)
    monkeypatch.setattr(Ray, "run", run)
    result = treemine.mine(
        subsets(40), "auto", budget_rows=1000, budget_seconds=600, executor="ray"
    )
    assert (result.minsup, list(result)) == (38, list(treemine.mine(subsets(40), 38)))
    executors, names = zip(*events, strict=True)
    assert len(set(executors)) == 1
    assert names == ("open", *("run", "end") * max(2, names.count("run")), "close")


def test_top_k_is_refused():
    with pytest.raises(ConfigError, match="both choose the minsup"):
        treemine.mine(DEMO, "auto", top_k=3)


def test_a_slow_run_and_a_stopped_one_name_the_ways_out(monkeypatch, caplog):
    monkeypatch.setattr(hints, "SLOW_SECONDS", 0)
    with caplog.at_level(logging.WARNING), pytest.raises(Stopped) as stop:
        treemine.mine(subsets(40), 1, seconds=0.6)
    (record,) = caplog.records
    for text in (record.message, str(stop.value)):
        assert "minsup=auto" in text
        assert "kind=induced" in text


@pytest.mark.parametrize(
    ("cost", "at_most"),
    [
        (lambda minsup: (300 / minsup) ** 6, 250),  # 3 s
        (lambda minsup: 2 ** min(60, 3000 / minsup - 10), 275),  # 2 s
        (lambda minsup: 0.01 if minsup > 777 else 1e9, 800),
        (lambda minsup: 0.01 if minsup > 777 else 1.5 if minsup > 400 else 1e9, 777),
        (lambda minsup: 0.3, 1),
    ],
)
def test_the_descent_gets_near_what_the_time_allows(cost, at_most):
    descent, left = Descent(30_000, 1, 10, 20_000), 10
    while step := descent.next(left):
        assert step.seconds <= left
        if (seconds := cost(step.minsup) + 0.005) > step.seconds:
            descent.ran_late(step)
        else:
            descent.fitted(Fit(step.minsup, seconds, 1, int(1000 * seconds)))
        left -= min(seconds, step.seconds)
    assert descent.fits[-1].minsup <= at_most
