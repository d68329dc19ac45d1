"""A command without -m: one job."""

from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from treemine._core.errors import ConfigError
from treemine._run import exits
from treemine._run.app import CONFIG, App
from treemine._run.execute import execute
from treemine._run.terminal import Ticker, say, show_run
from treemine._run.tracker import Tracker


def run_single(app: App) -> int:
    """Returns the exit code."""
    job = app.job()
    job.check()  # a refused command touches nothing
    if app.config.resume:
        raise ConfigError("resume=true skips the finished jobs of a sweep: add -m")

    def task(config: DictConfig) -> int:
        folder = Path(HydraConfig.get().runtime.output_dir)
        tracker = Tracker.of(config.tracking)
        context = {"name": config.tracking.name} if config.tracking.name else {}
        with Ticker(f"{job.request['algorithm']} {job.data_name}") as ticker:
            run = execute(job, folder, ticker, context, prepare=tracker.open)
        show_run(run, folder)
        if tracker.log_job(run, folder):
            say(f"In MLflow as {run.name!r}: see it with `treemine ui`")
        return exits.BY_STATUS[run.summary.get("extras_status", run.status)]

    return int(app.hydra.run(CONFIG, task, app.overrides).return_value)
