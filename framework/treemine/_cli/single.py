"""A command without -m: one job."""

import contextlib
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra.core.hydra_config import HydraConfig

from treemine._cli.exits import ExitCode
from treemine._cli.terminal import Ticker, show_run
from treemine._config.app import App
from treemine._config.commands import commands
from treemine._core.errors import ConfigError
from treemine._jobs.execute import execute
from treemine._jobs.spec import JobSpec
from treemine._render.console import say
from treemine._results.summary import Summary

if TYPE_CHECKING:
    from treemine._tracking.tracker import Tracker

_MOST_PATHS = 3  # that a line of advice repeats


def run_single(app: App, paths: Sequence[str], *, fork: bool) -> int:
    """Returns the exit code. `paths` are the arguments that name the data, if any do."""
    job = app.job()
    job.check()  # a refused command touches nothing
    if job.resume:
        raise ConfigError("resume=true skips the finished jobs of a sweep: add -m")

    def launched(config: Any) -> int:
        folder, tracker = Path(HydraConfig.get().runtime.output_dir), None
        # Whatever hydra.job.chdir says, paths and MLflow's store are those of the command's folder.
        with contextlib.chdir(job.cwd):
            if config.tracking.enabled:
                from treemine._tracking.tracker import Tracker

                tracker = Tracker.of(config.tracking)
            return _run(job, folder, config.tracking.name or "", tracker, fork=fork)

    code = int(app.hydra.run(app.name, launched, app.overrides).return_value)
    if paths and not job.command and code == ExitCode.COMPLETE:
        _advise(paths)
    return code


def _advise(paths: Sequence[str]) -> None:
    """Points to the commands that offer themselves for the same data."""
    for name, command in commands().items():
        if command.advice:
            data = shlex.join(paths) if len(paths) <= _MOST_PATHS else command.paths
            say(f"{command.advice}: treemine {name} {data}")


def _run(
    job: JobSpec, folder: Path, name: str = "", tracker: "Tracker | None" = None, *, fork: bool
) -> int:
    def prepare() -> None:
        """MLflow starts beside a single pass, but before passes that are to be compared."""
        if tracker:
            (tracker.start if job.repeats == 1 else tracker.open)()

    with Ticker(job) as ticker:
        summary = execute(job, folder, ticker, Summary(name=name), prepare=prepare, fork=fork)
    show_run(summary, folder)
    if tracker and tracker.log_job(summary, folder):
        say(f"The run is in MLflow as {summary.name!r}. To see it, run `treemine ui`.")
    return ExitCode.of(summary.extras_status or summary.status) or summary.exit_code
