"""What `treemine ui` opens on. tests/run/test_ui.py looks at it."""

import json

from treemine._tracking import store
from treemine._tracking.view import landing_page


def opened():
    """The ids of the jobs that the saved view lists, in its order, and its parameters."""
    client = store.connect(store.tracking_uri())
    assert "viewStateShareKey=treemine" in landing_page(client)
    experiment = client.get_experiment_by_name("treemine")
    view = json.loads(json.loads(experiment.tags["mlflow.sharedViewState.treemine"])["state"])
    order = f"{view['orderByKey']} {'ASC' if view['orderByAsc'] else 'DESC'}"
    runs = client.search_runs([experiment.experiment_id], view["searchFilter"], order_by=[order])
    keys = [column.split("`")[1] for column in view["selectedColumns"] if "params" in column]
    return [run.info.run_id for run in runs], keys


def test_the_latest_sweep_shows_what_it_varied(project, log):
    log({}, {}, {}, sweep={})
    last = log({"pruning": "none"}, {"pruning": "child"}, sweep={"pruning": "none,child"})
    jobs, keys = opened()
    assert jobs[1:] == [last]
    assert keys == ["algorithm", "minsup", "pruning"]


def test_a_single_run_heads_all_jobs_and_kinds_are_told_apart(project, log):
    log({}, {"kind": "embedded", "ordered": False}, sweep={})
    single = log({"kind": "induced", "ordered": False})
    jobs, keys = opened()
    assert (len(jobs), jobs[0]) == (3, single)
    assert keys == ["algorithm", "minsup", "kind"]
