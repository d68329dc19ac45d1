"""The MLflow store: where it is, how to open it, and reading sweeps back from it."""

from __future__ import annotations

import hashlib
import json
import logging
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote, urlsplit

from filelock import FileLock

from treemine._core.errors import InputError, TreemineError
from treemine._core.files import atomic
from treemine._core.passwords import redacted, without_passwords
from treemine._results.runs import Run, Sweep
from treemine._tracking.database import (
    ARTIFACTS,
    SQLITE,
    UnusableStoreError,
    refuse_other_schema,
    repoint,
    sqlite_file,
    sqlite_uri,
)

if TYPE_CHECKING:
    from mlflow import MlflowClient

FORMAT_VERSION = 1  #: of a logged run's tags, parameters and artifacts
VERSION_TAG = "treemine.format_version"
ROLE_TAG = "treemine.kind"  #: `sweep` or `job`
PARENT_TAG = "mlflow.parentRunId"

_connecting = threading.Lock()
_DEFAULTS = {
    "MLFLOW_DISABLE_AGENT_HINT": "true",
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",  # MLflow's own default waits minutes for a dead server
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


def tracking_uri() -> str:
    """`MLFLOW_TRACKING_URI`, or `mlflow.db` here; a SQLite path is made absolute."""
    uri = os.environ.get("MLFLOW_TRACKING_URI") or f"{SQLITE}mlflow.db"
    file = sqlite_file(uri)
    if file is None or Path(uri.removeprefix(SQLITE)).is_absolute():
        return uri
    return sqlite_uri(file) + "".join(uri.partition("?")[1:])


def import_mlflow() -> type[MlflowClient]:
    """Its client class. Telemetry and chatter are off, in subprocesses too, unless asked for."""
    for variable, value in _DEFAULTS.items():
        os.environ.setdefault(variable, value)
    from mlflow import MlflowClient

    if "MLFLOW_LOGGING_LEVEL" not in os.environ:
        for name in ("mlflow", "alembic", "urllib3"):
            logging.getLogger(name).setLevel(logging.ERROR)
    return MlflowClient


def connect(uri: str) -> MlflowClient:
    """This process's client of a store. A SQLite store that does not exist is made."""
    with _connecting:
        return _client(uri)


@cache
def _client(uri: str) -> MlflowClient:
    file = sqlite_file(uri)
    if file and not file.exists():
        _create(file)
    client = import_mlflow()
    refuse_other_schema(uri)
    opened = client(uri)
    if file:
        _follow_move(opened, file)
    return opened


def _follow_move(client: MlflowClient, file: Path) -> None:
    """Points treemine's runs at their files again, after the folder was moved or copied.

    MLflow stores absolute paths. An experiment that treemine made keeps its files in `mlruns`
    beside the database, so where they are now is known. Other people's runs are not touched.
    """
    from mlflow.entities import ViewType

    here = file.parent / ARTIFACTS
    for experiment in experiments(client):
        location = experiment.artifact_location or ""
        if location == here.as_uri() or not fnmatchcase(location, f"file:///*/{ARTIFACTS}"):
            continue
        ids = [experiment.experiment_id]
        runs = list(_pages(partial(client.search_runs, ids, run_view_type=ViewType.ALL)))
        ours = [run.info.run_id for run in runs if VERSION_TAG in run.data.tags]
        found = [run for run in ours if (here / run).is_dir()]
        gone = not Path(unquote(urlsplit(location).path)).exists()
        if found or (gone and 0 < len(ours) == len(runs)):
            repoint(file, experiment.experiment_id, found)


def _create(file: Path) -> None:
    """Builds the store elsewhere: one left half made by Ctrl-C would never open again."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, FileLock(_lock(file)):
        if not file.exists():
            draft = Path(folder, file.name)
            import_mlflow()(sqlite_uri(draft)).search_experiments()
            with atomic(file) as copy:
                shutil.copyfile(draft, copy)


def _lock(file: Path) -> Path:
    name = hashlib.sha256(bytes(file.resolve())).hexdigest()[:16]
    return Path(tempfile.gettempdir(), f"treemine-store-{name}.lock")


@contextmanager
def reading(uri: str) -> Iterator[MlflowClient]:
    """A client, for a block in which a store that cannot be read is the user's to mend."""
    import_mlflow()
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield connect(uri)
    except (MlflowException, SQLAlchemyError, OSError, UnusableStoreError) as error:
        raise TreemineError(
            f"cannot read the runs in {redacted(uri)}: {cause(error, uri)}"
        ) from error


def cause(error: Exception, uri: str) -> str:
    """The gist of one of MLflow's errors."""
    return without_passwords(str(error).replace(uri, redacted(uri)).partition("\n")[0])[:400]


def read_sweeps(experiment: str | None = None) -> list[Sweep]:
    """Reads sweeps back from MLflow: from `MLFLOW_TRACKING_URI`, or else from `mlflow.db` here.

    Args:
        experiment: The name of one MLflow experiment. By default all are read.

    Returns:
        The sweeps, with the newest first.

    Raises:
        TreemineError: The store cannot be read.

    Example:
        >>> read_sweeps()  # in a folder where nothing has been logged
        []
    """
    uri = tracking_uri()
    if (file := sqlite_file(uri)) and not file.exists():
        return []
    with reading(uri) as client:
        ids = [e.experiment_id for e in experiments(client) if experiment in (None, e.name)]
        sweeps: dict[str, Sweep] = {
            run.info.run_id: Sweep(run.info.run_id, run.info.run_name, [])
            for run in _search(client, ids, "sweep")
        }
        with tempfile.TemporaryDirectory() as folder:
            for run in _search(client, ids, "job"):
                # A job is RUNNING until its summary has been stored.
                if run.info.status != "RUNNING" and run.data.tags.get(PARENT_TAG) in sweeps:
                    path = client.download_artifacts(run.info.run_id, "summary.json", folder)
                    summary = json.loads(Path(path).read_bytes())
                    sweeps[run.data.tags[PARENT_TAG]].runs.append(Run.of(summary))
    for sweep in sweeps.values():
        sweep.runs.sort(key=lambda run: run.outcome.job or 0)
    return list(sweeps.values())


def experiments(client: MlflowClient) -> Iterator[Any]:
    return _pages(client.search_experiments)


def _pages(search: Callable[..., Any]) -> Iterator[Any]:
    """Everything that one of the client's searches finds, which it gives a page at a time."""
    page = search()
    yield from page
    while page.token:
        page = search(page_token=page.token)
        yield from page


def _search(client: MlflowClient, ids: list[str], role: str) -> Iterator[Any]:
    """The runs with a role, newest first."""
    if not ids:
        return
    for run in _pages(partial(client.search_runs, ids, f"tags.`{ROLE_TAG}` = '{role}'")):
        if int(run.data.tags[VERSION_TAG]) > FORMAT_VERSION:
            raise InputError(
                f"the MLflow run {run.info.run_id} was logged by a newer treemine (format "
                f"{run.data.tags[VERSION_TAG]}; this one reads {FORMAT_VERSION}): upgrade it"
            )
        yield run
