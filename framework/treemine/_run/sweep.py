"""A command with -m: Hydra's launcher runs the jobs, under one parent run in MLflow."""

import math
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from treemine._answers.folder import SUMMARY, read_summary
from treemine._core.errors import InputError
from treemine._run import exits
from treemine._run.app import CONFIG, App
from treemine._run.execute import execute
from treemine._run.overrides import quoted
from treemine._run.overview import SWEEP_FILES, show_sweep, write_plots, write_table
from treemine._run.records import Run, disagreements, shown
from treemine._run.resume import Earlier, set_aside
from treemine._run.schema import make_job
from treemine._run.terminal import Ticker, outcome, place, say
from treemine._run.tracker import Tracker


@dataclass(frozen=True)
class _Task:
    """What the launcher calls for each job, in this process or in another."""

    sweep: str
    swept: list[str]
    jobs: int
    tracker: Tracker
    earlier: Earlier | None
    launcher: str
    cwd: str
    command: int = field(default_factory=os.getpid)

    def __call__(self, config: DictConfig) -> Run:
        hydra = HydraConfig.get()
        folder, number = Path(hydra.runtime.output_dir), hydra.job.num
        job = make_job(config, self.cwd, in_sweep=True)
        count = f"[{number + 1}/{self.jobs}]"
        context = {"sweep": self.sweep, "job": number, "swept": self.swept}
        title = f"{count} {job.request['algorithm']} {job.data_name}"

        def watch(phase: str, summary: dict[str, Any]) -> bool:
            # joblib's processes go on after the command has been killed.
            if self.launcher == "joblib" and self.command not in (os.getpid(), os.getppid()):
                raise KeyboardInterrupt
            return ticker(phase, summary)

        with Ticker(title, live=self.launcher == "basic") as ticker:
            run = execute(job, folder, watch, context, self.earlier)
        skipped = " (skipped: finished earlier)" if "resumed_from" in run.summary else ""
        say(f"{count} {run.name}: {outcome(run)}{skipped}", stderr=True)
        self.tracker.log_job(run, folder)
        if run.summary.get("extras_status", run.status) == "interrupted":
            raise KeyboardInterrupt
        return run


def run_sweep(app: App) -> int:
    """Returns the exit code."""
    config = app.config
    folder = Path(config.hydra.sweep.dir).absolute()
    overrides = [text for text in app.overrides if not text.startswith("hydra.sweep.dir=")]
    overrides.append("hydra.sweep.dir=" + quoted(str(folder).replace("${", r"\${")))
    launcher = config.hydra.runtime.choices["hydra/launcher"]
    tracker = Tracker.of(config.tracking)
    tracker.open()
    set_aside(folder)
    for name in SWEEP_FILES:
        (folder / name).unlink(missing_ok=True)
    task = _Task(
        sweep=uuid.uuid4().hex,
        swept=app.swept,
        jobs=math.prod(len(taken) for taken in app.choices.values()),
        tracker=tracker,
        earlier=Earlier(folder) if config.resume else None,
        launcher=launcher,
        cwd=config.hydra.runtime.cwd,
    )
    params = {key: ",".join(map(shown, taken)) for key, taken in app.choices.items()}
    status = "failed"
    runs: list[Run] | None = None
    try:
        with _launcher_ready(launcher, config.hydra.launcher):
            tracker.begin_sweep(config.tracking.name or _name(params), params)
            batches = app.hydra.multirun(CONFIG, task, overrides)
        runs = [job.return_value for batch in batches for job in batch]
        status = "failed" if any(run.status == "failed" for run in runs) else "complete"
    except KeyboardInterrupt:
        status = "interrupted"
    finally:
        code = _conclude(runs or _left_in(folder, task.sweep), status, task, folder)
    return code


def _conclude(runs: list[Run], status: str, task: _Task, folder: Path) -> int:
    disputes = len(disagreements(runs))
    if runs:
        show_sweep(runs)
        write_table(runs, folder)
        if status != "interrupted":
            write_plots(runs, folder)
    figures = {"jobs": task.jobs, "disagreements": disputes}
    figures["complete_jobs"] = sum(run.complete for run in runs)
    files = [folder / name for name in SWEEP_FILES]
    task.tracker.end_sweep("failed" if disputes else status, figures, files)
    if runs:
        logged = "; in MLflow: see it with `treemine ui`" if task.tracker.parent else ""
        say(f"{figures['complete_jobs']} of {task.jobs} jobs complete. In {place(folder)}{logged}")
    if status == "interrupted":
        say("Interrupted. The same command with resume=true skips the finished jobs.", stderr=True)
    return exits.DISAGREEMENT if disputes else exits.BY_STATUS[status]


def _name(params: dict[str, str]) -> str:
    """The preset's name, or the overrides that say what is mined and how."""
    if "experiment" in params:
        return params["experiment"]
    aside = ("hydra", "tracking", "resume", "limits", "output", "plugins")
    words = [
        value if key in ("algorithm", "dataset", "minsup") else f"{key}={value}"
        for key, value in params.items()
        if not key.startswith(aside)
    ]
    return " ".join(["sweep", *words])


def _left_in(folder: Path, sweep: str) -> list[Run]:
    """The jobs of a sweep that was cut short, for which the launcher returns nothing."""
    runs = []
    for file in folder.rglob(SUMMARY):
        with suppress(InputError):
            if (summary := read_summary(file.parent)).get("sweep") == sweep:
                runs.append(Run.of(summary))
    return sorted(runs, key=lambda run: run.summary["job"])


@contextmanager
def _launcher_ready(name: str, launcher: DictConfig) -> Iterator[None]:
    """Hydra's Ray launcher takes a session that is open already, so it gets a private one."""
    if name == "ray":
        from treemine.cluster import connect

        options: Any = OmegaConf.to_container(launcher.ray.init, resolve=True)
        with connect(**options):
            yield
    else:
        yield
