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

from treemine._cli.exits import ExitCode
from treemine._cli.overview import SWEEP_FILES, show_sweep, write_plots, write_table
from treemine._cli.terminal import Ticker, verdict
from treemine._config.app import App
from treemine._config.overrides import quoted
from treemine._config.schema import make_job
from treemine._core.errors import InputError
from treemine._core.options import shown
from treemine._core.passwords import without_passwords
from treemine._jobs.execute import execute
from treemine._jobs.resume import FinishedJobs, set_aside
from treemine._render.console import place, say
from treemine._results.folder import SUMMARY, read_summary
from treemine._results.runs import Run, disagreements
from treemine._results.summary import Summary
from treemine._tracking.tracker import Tracker


@dataclass(frozen=True)
class _JobRunner:
    """What the launcher calls for each job, in this process or in another."""

    sweep: str
    swept: list[str]
    jobs: int
    tracker: Tracker
    earlier: FinishedJobs | None
    launcher: str
    cwd: str
    command: int = field(default_factory=os.getpid)

    def __call__(self, config: DictConfig) -> Run:
        hydra = HydraConfig.get()
        folder, number = Path(hydra.runtime.output_dir), hydra.job.num
        job = make_job(config, self.cwd, in_sweep=True)
        count = f"[{number + 1}/{self.jobs}]"
        context = Summary(sweep=self.sweep, job=number, swept=self.swept)

        def watch(phase: str, summary: Summary) -> bool:
            # joblib's processes go on after the command has been killed.
            if self.launcher == "joblib" and self.command not in (os.getpid(), os.getppid()):
                raise KeyboardInterrupt
            return ticker(phase, summary)

        with Ticker(job, f"{count} ", live=self.launcher == "basic") as ticker:
            summary = execute(job, folder, watch, context, self.earlier)
        skipped = " (skipped: finished earlier)" if summary.resumed_from else ""
        say(f"{count} {summary.name}: {verdict(summary)}{skipped}", stderr=True)
        self.tracker.log_job(summary, folder)
        if (summary.extras_status or summary.status) == "interrupted":
            raise KeyboardInterrupt
        return Run.of(summary.to_json())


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
    runner = _JobRunner(
        sweep=uuid.uuid4().hex,
        swept=app.swept,
        jobs=math.prod(len(taken) for taken in app.choices.values()),
        tracker=tracker,
        earlier=FinishedJobs(folder) if config.resume else None,
        launcher=launcher,
        cwd=config.hydra.runtime.cwd,
    )
    params = {key: ",".join(map(shown, taken)) for key, taken in app.choices.items()}
    status = "failed"
    runs: list[Run] | None = None
    try:
        with _launcher_ready(launcher, config.hydra.launcher):
            tracker.begin_sweep(config.tracking.name or _name(params), params)
            batches = app.hydra.multirun(app.name, runner, overrides)
        runs = [job.return_value for batch in batches for job in batch]
        status = "failed" if any(run.status == "failed" for run in runs) else "complete"
    except KeyboardInterrupt:
        status = "interrupted"
    finally:
        code = _conclude(runs or _left_in(folder, runner.sweep), status, runner, folder)
    return code


def _conclude(runs: list[Run], status: str, runner: _JobRunner, folder: Path) -> int:
    disputes = len(disagreements(runs))
    if runs:
        show_sweep(runs)
        write_table(runs, folder)
        if status != "interrupted":
            write_plots(runs, folder)
    figures = {"jobs": runner.jobs, "disagreements": disputes}
    figures["complete_jobs"] = sum(run.complete for run in runs)
    files = [folder / name for name in SWEEP_FILES]
    runner.tracker.end_sweep("failed" if disputes else status, figures, files)
    if runs:
        say(f"{figures['complete_jobs']} of {runner.jobs} jobs complete. In {place(folder)}")
        if runner.tracker.parent:
            say("To compare them in MLflow, run `treemine ui`.")
    if status == "interrupted":
        say("Interrupted. The same command with resume=true skips the finished jobs.", stderr=True)
    asked = max((run.outcome.exit_code for run in runs), default=0)
    return ExitCode.DISAGREEMENT if disputes else ExitCode.of(status) or asked


def _name(params: dict[str, str]) -> str:
    """The preset's name, or the overrides that say what is mined and how."""
    if "experiment" in params:
        return params["experiment"]
    aside = ("hydra", "tracking", "resume", "limits", "output", "plugins", "dataset.minsup")
    words = [
        value if key in ("algorithm", "dataset", "minsup") else f"{key}={value}"
        for key, value in params.items()
        if not key.startswith(aside)
    ]
    return without_passwords(" ".join(["sweep", *words]))


def _left_in(folder: Path, sweep: str) -> list[Run]:
    """The jobs of a sweep that was cut short, for which the launcher returns nothing."""
    runs = []
    for file in folder.rglob(SUMMARY):
        with suppress(InputError):
            if (summary := read_summary(file.parent)).sweep == sweep:
                runs.append(Run.of(summary.to_json()))
    return sorted(runs, key=lambda run: run.outcome.job or 0)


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
