"""The page that the UI opens on: jobs side by side, as one of MLflow's saved views."""

from __future__ import annotations

import json
import time
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, urlencode

from treemine._tracking import store

if TYPE_CHECKING:
    from mlflow import MlflowClient

_VIEW = "treemine"
_VIEW_TAG = f"mlflow.sharedViewState.{_VIEW}"  # an experiment's tag, as the UI's Save writes it
_SETTINGS = ("algorithm", "minsup")
_KIND = {"kind": "embedded", "ordered": "false"}  # what a run that does not say has mined
_FIGURES = ("mine_seconds", "peak_memory_mb", "closed", "maximal")
_RECENT = 200  # the jobs that decide the columns


def landing_page(client: MlflowClient) -> str:
    """The link, after the server's address, to the jobs of the latest sweep.

    If a single run came after it, the page lists all jobs of that experiment, newest first.
    """
    from mlflow.exceptions import MlflowException

    experiments = [one.experiment_id for one in store.experiments(client)]
    jobs = f"tags.`{store.ROLE_TAG}` = 'job'"
    latest = client.search_runs(experiments, jobs, max_results=1) if experiments else []
    if not latest:
        return ""
    experiment, sweep = latest[0].info.experiment_id, latest[0].data.tags.get(store.PARENT_TAG)
    search = {
        "searchFilter": f"tags.`{store.PARENT_TAG}` = '{sweep}'" if sweep else jobs,
        # Ordered by its own start time, the UI would fold the jobs into their sweep's row.
        "orderByKey": "metrics.`started`",
        "orderByAsc": bool(sweep),
    }
    listed = client.search_runs([experiment], str(search["searchFilter"]), max_results=_RECENT)
    swept = list(client.get_run(sweep).data.params) if sweep else []
    state = search | _columns([run.data.params for run in listed], swept)
    view = {"name": "Latest jobs", "createdAt": int(time.time() * 1000), "state": json.dumps(state)}
    try:
        client.set_experiment_tag(experiment, _VIEW_TAG, json.dumps(view))
        query = {"viewStateShareKey": _VIEW}
    except MlflowException:  # a store that is only for reading: the link can still pick the jobs
        query = {key: str(value) for key, value in search.items()}
        query["orderByAsc"] = query["orderByAsc"].lower()
    query["workflowType"] = "machine_learning"
    return f"#/experiments/{experiment}/runs?{urlencode(query, quote_via=quote)}"


def _columns(params: list[dict[str, str]], swept: list[str]) -> dict[str, Any]:
    """What was mined and how, then the figures. The kind shows unless all have the default."""
    kind = [k for k, usual in _KIND.items() if any(job.get(k, usual) != usual for job in params)]
    varied = [key for key in swept if len({job.get(key) for job in params}) > 1]
    keys = {"params": dict.fromkeys([*_SETTINGS, *kind, *varied]), "metrics": _FIGURES}
    widths = {f"{of}.`{key}`": 7 * len(key) + 30 for of in keys for key in keys[of]}
    widths["tags.`status`"] = 110
    return {
        "selectedColumns": list(widths),
        "columnOrder": list(widths),
        "columnWidths": widths,
        "runsHiddenMode": "SHOW_ALL",
    }
