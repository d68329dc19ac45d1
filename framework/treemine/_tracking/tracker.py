"""Logs jobs and sweeps to MLflow. Whatever goes wrong there is a warning, and never a long wait."""

from __future__ import annotations

import gc
import re
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from treemine._config.schema import Tracking
from treemine._core.options import shown
from treemine._core.passwords import redacted, without_passwords
from treemine._jobs.provenance import code_version
from treemine._render.console import busy, warn
from treemine._results.folder import SUMMARY, result_files
from treemine._results.summary import Summary
from treemine._tracking import store
from treemine._tracking.database import ARTIFACTS, sqlite_file

if TYPE_CHECKING:
    from mlflow import MlflowClient

_T = TypeVar("_T")
_STATES = {"complete": "FINISHED", "interrupted": "KILLED"}  # any other is FAILED
_EXPERIMENT = "treemine"  # if MLFLOW_EXPERIMENT_NAME is set to nothing
_TAGS = ("status", "digest", "shared_machine", "error", "resumed_from")
_NOT_METRICS = ("format_version", "job", "asked_minsup")
# Seconds to wait for a server's first answer, and for anything else, such as an upload.
_FIRST_ANSWER, _PATIENCE = 8.0, 120.0
_silent: set[str] = set()  # the stores that ran out of patience, which this process now skips


@dataclass
class Tracker:
    """One experiment of one store. Plain data, so a launcher can send it to other machines."""

    uri: str
    experiment: str
    enabled: bool
    experiment_id: str | None = None  #: None: nothing is logged
    parent: str | None = None  #: the sweep's run
    _opened: bool = False

    @classmethod
    def of(cls, config: Tracking) -> Tracker:
        return cls(store.tracking_uri(), config.experiment or _EXPERIMENT, config.enabled)

    def start(self) -> None:
        """Begins in another thread what takes `open` long: MLflow's import, and a fresh store."""

        def connect() -> None:
            # The import makes a million objects and frees none. Looking for garbage among them
            # takes a fifth of its time, and as long again when the process ends.
            gc.disable()
            with suppress(Exception):  # `open` tries again, and reports it
                store.connect(self.uri)
            gc.freeze()
            gc.enable()

        if self.enabled:
            threading.Thread(target=connect, daemon=True).start()

    def open(self) -> None:
        """Makes the store ready for logging, or warns. Only the first call does anything."""
        if not self.enabled or self._opened:
            return
        self._opened = True
        seconds = _FIRST_ANSWER if self.uri.startswith("http") else _PATIENCE
        with busy("opening MLflow's store"):
            if self._attempt(lambda client: True):  # the import is not the server's slowness
                self.experiment_id = self._attempt(self._find_experiment, seconds)

    def log_job(self, summary: Summary, folder: Path) -> str | None:
        """Returns the MLflow run's id, if it was logged."""
        self.open()
        return (
            self._attempt(lambda c: self._log_job(c, summary, folder))
            if self.experiment_id
            else None
        )

    def begin_sweep(self, name: str, params: Mapping[str, Any]) -> None:
        def begin(client: MlflowClient) -> str:
            run_id = self._create(client, name, "sweep", {})
            _log(client, run_id, params, {})
            return run_id

        if self.experiment_id:
            self.parent = self._attempt(begin)

    def end_sweep(self, status: str, metrics: Mapping[str, int], files: Iterable[Path]) -> None:
        def end(client: MlflowClient) -> None:
            _log(client, str(self.parent), {}, metrics)
            _finish(client, str(self.parent), status, files)

        if self.parent:
            self._attempt(end)

    def _find_experiment(self, client: MlflowClient) -> str:
        from mlflow.exceptions import MlflowException

        if (found := client.get_experiment_by_name(self.experiment)) is None:
            # Beside a SQLite file, so that they are found from any working folder.
            file = sqlite_file(self.uri)
            artifacts = (file.parent / ARTIFACTS).as_uri() if file else None
            tags = {"mlflow.experimentKind": "custom_model_development"}  # the UI lists its runs
            try:
                return str(client.create_experiment(self.experiment, artifacts, tags))
            except MlflowException:
                if (found := client.get_experiment_by_name(self.experiment)) is None:
                    raise  # otherwise, another command has just made it
        if found.lifecycle_stage != "active":
            raise MlflowException("the experiment was deleted: set another tracking.experiment")
        return str(found.experiment_id)

    def _log_job(self, client: MlflowClient, summary: Summary, folder: Path) -> str:
        from mlflow.entities import Dataset, DatasetInput

        stored, dataset = summary.to_json(), summary.dataset
        tags = {key: stored.get(key) for key in _TAGS}
        tags |= {"dataset_digest": dataset.digest or None, store.PARENT_TAG: self.parent}
        run_id = self._create(client, summary.name, "job", tags, summary)
        figures = {key: value for key, value in stored.items() if key not in _NOT_METRICS}
        figures |= {f"dataset.{key}": value for key, value in stored["dataset"].items()}
        figures |= {key: value for key, value in stored.get("repeats", {}).items() if "_" in key}
        for name, analysis in stored.get("analyses", {}).items():
            figures[f"{name}.rows"] = analysis["rows"]
        _log(client, run_id, summary.settings, figures)
        if dataset.digest:
            data = Dataset(dataset.name, dataset.digest[:12], "code", "{}")
            client.log_inputs(run_id, [DatasetInput(data)])
        files = [folder / name for name in (SUMMARY, *result_files(summary))]
        _finish(client, run_id, summary.status, files)
        return run_id

    def _create(
        self,
        client: MlflowClient,
        name: str,
        role: str,
        tags: Mapping[str, Any],
        summary: Summary | None = None,
    ) -> str:
        code = summary.code if summary else code_version()
        tags = {
            **tags,
            store.ROLE_TAG: role,
            store.VERSION_TAG: store.FORMAT_VERSION,
            "treemine.version": code["version"],
            "mlflow.source.name": "treemine",
            "mlflow.source.git.commit": code["commit"],
        }
        texts = {key: _text(value) for key, value in tags.items() if value is not None}
        start = int(summary.started * 1000) if summary else None
        run = client.create_run(str(self.experiment_id), start, texts, _text(name)[:250])
        return str(run.info.run_id)

    def _attempt(
        self, action: Callable[[MlflowClient], _T], seconds: float = _PATIENCE
    ) -> _T | None:
        if self.uri in _silent:
            return None
        outcome: Future[_T] = Future()

        def act() -> None:
            try:
                outcome.set_result(action(store.connect(self.uri)))
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=act, daemon=True).start()
        try:
            return outcome.result(seconds)
        except Exception as error:
            cause = store.cause(error, self.uri)
            if not outcome.done():
                _silent.add(self.uri)
                cause = f"no answer in {seconds:g} s"
            where = redacted(self.uri)
            warn(f"not logged to MLflow at {where}: {cause}. The output folder is not affected.")
            return None


def _log(
    client: MlflowClient, run_id: str, params: Mapping[str, Any], figures: Mapping[str, Any]
) -> None:
    """Logs the parameters that are set, and the figures that are numbers."""
    from mlflow.entities import Metric, Param

    client.log_batch(
        run_id,
        metrics=[
            Metric(key, value, int(time.time() * 1000), 0)
            for key, value in figures.items()
            if isinstance(value, int | float) and not isinstance(value, bool)
        ],
        params=[
            Param(re.sub(r"[^\w.\- ]", "_", key), _text(value))
            for key, value in params.items()
            if value not in (None, [])
        ],
    )


def _finish(client: MlflowClient, run_id: str, status: str, files: Iterable[Path]) -> None:
    for file in files:
        if file.exists():
            client.log_artifact(run_id, str(file))
    client.set_terminated(run_id, _STATES.get(status, "FAILED"))


def _text(value: object) -> str:
    """With no password, within MLflow's limit of length, and encodable whatever a file's name."""
    return without_passwords(shown(value)).encode(errors="replace").decode()[:5000]
