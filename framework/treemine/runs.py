"""Logged runs and sweeps: reading them back from MLflow, and their tables and plots."""

from treemine._run.plots import colour, plot_metric, sweep_figures
from treemine._run.records import Run, Sweep, disagreements, sweep_table
from treemine._run.store import read_sweeps

__all__ = [
    "Run",
    "Sweep",
    "colour",
    "disagreements",
    "plot_metric",
    "read_sweeps",
    "sweep_figures",
    "sweep_table",
]
