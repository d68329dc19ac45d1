"""A figure of runs against a setting. matplotlib is imported only to draw."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from treemine._core.conf import CONF
from treemine._core.kind import Kind
from treemine._core.options import shown
from treemine._results.runs import KIND_KEYS, Run, setting, varied

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart, then some more.
_OWN = ("#E69F00", "#D55E00", "#56B4E9", "#009E73", "#CC79A7", "#0072B2")
_OTHERS = ("#000000", "#332288", "#882255", "#999933", "#8C564B", "#AA4499", "#777777")
_MARKERS = "osD^vP*h<>"
_LINES = ("-", "--", "-.", ":")
_TITLES = {"mine_seconds": "mining time (s)", "peak_memory_mb": "peak memory (MB)"}


def colour(algorithm: str) -> str:
    """Gives an algorithm's colour, which is the same in every plot.

    Args:
        algorithm: Its name.

    Returns:
        A colour for matplotlib.

    Example:
        >>> colour("prune") != colour("eager")
        True
    """
    own = sorted(path.stem for path in (CONF / "algorithm").glob("*.yaml"))
    if algorithm in own:
        return _OWN[own.index(algorithm) % len(_OWN)]
    return _OTHERS[zlib.crc32(algorithm.encode()) % len(_OTHERS)]


def plot_metric(
    axes: Axes,
    runs: Sequence[Run],
    x: str = "minsup",
    metric: str = "mine_seconds",
    label: Callable[[Run], str] = lambda run: str(run.settings["algorithm"]),
) -> None:
    """Plots one figure of some runs against one of their settings.

    An unfinished run is a cross at the figure it had reached, or on the top edge if it has none.
    An axis is logarithmic where its values span more than a factor of 20.

    Args:
        axes: The matplotlib axes to draw on.
        runs: The runs.
        x: The setting on the horizontal axis.
        metric: The key of the summary on the vertical axis.
        label: Names the line of a run. Each name has a line for each kind of pattern.

    Example:
        >>> from matplotlib.figure import Figure
        >>> axes = Figure().subplots()
        >>> run = Run("", "complete", {"algorithm": "prune", "minsup": 20}, {"mine_seconds": 0.4})
        >>> plot_metric(axes, [run])
        >>> axes.lines[0].get_label()
        'prune'
    """
    placed = sorted((run for run in runs if _number(run.settings.get(x))), key=_setting(x))
    mixed = len({_kind(run) for run in placed}) > 1
    lines = _grouped(placed, lambda run: f"{label(run)}, {_kind(run)}" if mixed else label(run))
    taken: dict[str, Iterator[str]] = defaultdict(lambda: cycle(_LINES))
    crosses: Counter[float] = Counter()
    for marker, name in zip(cycle(_MARKERS), sorted(lines)):
        ink = colour(lines[name][0].settings["algorithm"])
        done = [run for run in lines[name] if run.complete and _number(run.summary.get(metric))]
        xs, ys = [run.settings[x] for run in done], [run.summary[metric] for run in done]
        axes.plot(xs, ys, next(taken[ink]), color=ink, marker=marker, ms=5, label=_plain(name))
        for run in lines[name]:
            at = run.settings[x]
            _mark(axes, run, at, metric, ink, crosses[at])
            crosses[at] += not run.complete
    if stopped := sorted({run.status.replace("_", " ") for run in placed if not run.complete}):
        axes.plot([], [], "x", color="0.3", ms=8, mew=2, label=", ".join(stopped))
    _scale(axes, "x", [run.settings[x] for run in placed])
    _scale(axes, "y", [run.summary.get(metric) for run in placed])
    axes.set_xlabel(_plain(x))
    axes.set_ylabel(_TITLES.get(metric, metric.replace("_", " ")))
    axes.grid(alpha=0.25)
    if lines:
        axes.legend(fontsize="small")


def sweep_figures(runs: Sequence[Run]) -> dict[str, Figure]:
    """Plots a sweep's time and memory.

    Args:
        runs: The sweep's jobs.

    Returns:
        A matplotlib figure for each of the two metrics. It has lines against the numeric setting
        that was swept, or else a bar for each run.

    Example:
        >>> run = Run("prune demo 20", "complete", {"algorithm": "prune"}, {"mine_seconds": 0.4})
        >>> list(sweep_figures([run]))
        ['mine_seconds', 'peak_memory_mb']
    """
    from matplotlib.figure import Figure

    keys = varied(runs)
    started = [run for run in runs if run.outcome.dataset.sha256]
    numeric = [key for key in keys if all(_number(run.settings.get(key)) for run in started)]
    x = "minsup" if "minsup" in numeric else next(iter(numeric), None)
    data = ["dataset", *(key for key in keys if key.startswith("dataset.") and key != x)]
    data += [key for key in keys if key in KIND_KEYS]
    method = ["algorithm", *(key for key in keys if key not in (x, "algorithm", *data))]
    panels = _grouped(started, lambda run: _describe(run, data))
    figures = {}
    for metric in _TITLES:
        if x is None or not panels:
            figure = Figure(figsize=(8, 1.2 + 0.3 * len(runs)), layout="constrained")
            _bars(figure.subplots(), runs, metric)
        else:
            columns = min(3, len(panels))
            rows = -(-len(panels) // columns)
            figure = Figure(figsize=(1 + 5 * columns, 4 * rows), layout="constrained")
            for place, (title, members) in enumerate(panels.items(), 1):
                axes = figure.add_subplot(rows, columns, place, title=_plain(title))
                plot_metric(axes, members, x, metric, lambda run: _describe(run, method))
        figures[metric] = figure
    return figures


def _mark(axes: Axes, run: Run, at: float, metric: str, ink: str, others: int) -> None:
    """The spread of a run's repeats, or an unfinished run's cross, beside the `others` at `at`."""
    from matplotlib.markers import MarkerStyle
    from matplotlib.transforms import Affine2D

    aside = 0.6 * ((others + 1) // 2) * (1 if others % 2 else -1)  # 0, right, left, right...
    marker = MarkerStyle("x", transform=Affine2D().translate(aside, 0))
    cross: dict[str, Any] = {"color": ink, "marker": marker, "ms": 8, "mew": 2, "ls": ""}
    repeats = run.summary.get("repeats", {})
    if run.complete:
        if repeats.get("count", 1) > 1 and f"{metric}_min" in repeats:
            axes.plot([at, at], [repeats[f"{metric}_min"], repeats[f"{metric}_max"]], color=ink)
    elif run.summary.get(metric):
        axes.plot([at], [run.summary[metric]], **cross)
    else:
        axes.plot([at], [1], transform=axes.get_xaxis_transform(), clip_on=False, **cross)


def _bars(axes: Axes, runs: Sequence[Run], metric: str) -> None:
    values = [run.summary.get(metric) or 0 for run in runs]
    bars = axes.barh(
        range(len(runs)),
        values,
        color=[colour(run.settings["algorithm"]) for run in runs],
        hatch=["" if run.complete else "//" for run in runs],
        tick_label=[_plain(run.name) for run in runs],
    )
    notes = [
        f"{value:.4g}" if run.complete else run.status.replace("_", " ")
        for run, value in zip(runs, values, strict=True)
    ]
    axes.bar_label(bars, notes, padding=3, fontsize="small")
    axes.margins(x=0.2)
    axes.invert_yaxis()
    _scale(axes, "x", values)
    axes.set_xlabel(_TITLES[metric])


def _scale(axes: Axes, axis: str, values: Sequence[Any]) -> None:
    positive = [value for value in values if _number(value) and value > 0]
    if positive and max(positive) > 20 * min(positive):
        axes.set(**{f"{axis}scale": "log"})
        getattr(axes, f"{axis}axis").set_major_formatter("{x:,.12g}")
    elif axis == "y" and positive:
        axes.set_ylim(0, 1.1 * max(*positive, axes.get_ylim()[1] / 1.1))


def _grouped(runs: Sequence[Run], by: Callable[[Run], str]) -> dict[str, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[by(run)].append(run)
    return groups


def _kind(run: Run) -> Kind:
    return Kind.of(*(setting(run, key) for key in KIND_KEYS))


def _setting(key: str) -> Callable[[Run], Any]:
    return lambda run: run.settings[key]


def _describe(run: Run, keys: Sequence[str]) -> str:
    """The first key's value, then the others as on the command line."""
    rest = [f"{key}={shown(setting(run, key))}" for key in keys[1:]]
    return " ".join([run.settings[keys[0]], *rest])


def _number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _plain(text: str) -> str:
    """`text`, kept from being read as matplotlib's mathematics."""
    return text.replace("$", r"\$")
