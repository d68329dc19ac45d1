"""The six presets, as sweeps of `conf/experiment/`, and what quick and synthetic runs change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Data:
    """One of the paper's datasets."""

    title: str
    real: str  #: the dataset that the presets name
    synthetic: str


DATA = {
    "xmark": Data("XMark", "xmark", "synthetic_auctions"),
    "dblp": Data("DBLP stand-in", "dblp_slice", "synthetic_bibliography"),
    "cslogs": Data("CSlogs", "cslogs", "synthetic_visits"),
}

_XMARK, _DBLP, _CSLOGS = "dataset.factor=0.01", "dataset.scale=0.05", "dataset.scale=0.1"

#: Each preset's files, with the overrides of a quick run. A file's name ends in its key of `DATA`.
PRESETS = {
    "statistics": {
        "statistics_xmark": _XMARK,
        "statistics_dblp": _DBLP,
        "statistics_cslogs": _CSLOGS,
    },
    "patterns": {
        "patterns_xmark": f"{_XMARK} minsup=300,200",
        "patterns_dblp": f"{_DBLP} minsup=200",
        "patterns_cslogs": f"{_CSLOGS} minsup=100,50",
    },
    "performance": {
        "performance_xmark": f"{_XMARK} minsup=300,200",
        "performance_sleuth_xmark": f"{_XMARK} minsup=300",
        "performance_dblp": f"{_DBLP} minsup=200",
        "performance_unpruned_dblp": f"{_DBLP} minsup=200",
        "performance_cslogs": f"{_CSLOGS} minsup=50",
        "performance_sleuth_cslogs": f"{_CSLOGS} minsup=50",
    },
    "counters": {
        "counters_xmark": f"{_XMARK} minsup=200",
        "counters_dblp": f"{_DBLP} minsup=200",
        "counters_cslogs": f"{_CSLOGS} minsup=50",
    },
    "scalability": {
        "scalability_xmark": "dataset.factor=0.01,0.02 minsup=500 algorithm=eager,prune",
        "scalability_cslogs": "dataset.scale=0.05,0.1 minsup=100 algorithm=eager,prune",
    },
    "ablation": {
        "ablation_pruning_xmark": f"{_XMARK} minsup=220",
        "ablation_pruning_cslogs": f"{_CSLOGS} minsup=50 pruning=none,surrogates",
        "ablation_checker_xmark": f"{_XMARK} minsup=220",
        "ablation_backend_cslogs": f"{_CSLOGS} minsup=200",
    },
}
_QUICK_LIMITS = ("limits.seconds=2", "limits.memory_mb=1000")


def data_key(file: str) -> str:
    return file.rpartition("_")[2]


@dataclass(frozen=True)
class Mode:
    """How the presets are run. Each mode has its own MLflow experiment, so they never mix."""

    quick: bool = False
    synthetic: bool = False

    @property
    def experiment(self) -> str:
        return "evaluation" + "-quick" * self.quick + "-synthetic" * self.synthetic

    def dataset(self, key: str) -> str:
        return DATA[key].synthetic if self.synthetic else DATA[key].real

    def title(self, key: str) -> str:
        """What tables and plots call a dataset: never the original's name for other data."""
        return (self.dataset(key) if self.synthetic else DATA[key].title) + ", small" * self.quick

    def arguments(self, preset: str, file: str) -> list[str]:
        """The arguments of `treemine` for one of a preset's sweeps."""
        arguments = ["-m", f"experiment={file}"]
        if self.synthetic:
            arguments.append(f"dataset={self.dataset(data_key(file))}")
        if self.quick:
            arguments += [*PRESETS[preset][file].split(), *_QUICK_LIMITS]
        if self != Mode():
            arguments.append(f"tracking.experiment={self.experiment}")
        return arguments
