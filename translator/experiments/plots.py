"""The paper's three figures, with a panel for each log."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..files import replacing
from ..text import visible
from .measurement import Measurement, by_leaves, milliseconds

_TIME = "time a query (ms)"
_LEAVES = "median leaves evaluated"


def draw(logs: Mapping[str, Sequence[Measurement]], directory: Path) -> None:
    panels: dict[str, Callable[[Axes, Sequence[Measurement]], None]] = {
        "time_by_leaves": _time_by_leaves,
        "time_distribution": _time_distribution,
        "early_termination": _early_termination,
    }
    columns = min(2, len(logs))
    lines = math.ceil(len(logs) / columns)
    for name, panel in panels.items():
        figure = Figure((4.8 * columns, 3.2 * lines), layout="constrained")
        for place, (log, rows) in enumerate(logs.items(), 1):
            axes = figure.add_subplot(lines, columns, place)
            axes.set_title(visible(log), parse_math=False)
            axes.spines[["top", "right"]].set_visible(False)
            panel(axes, rows)
        with replacing(directory / f"{name}.png") as file:
            figure.savefig(file, format="png", dpi=100)


def _time_axis(rows: Sequence[Measurement]) -> tuple[str, tuple[float, float]]:
    """A label and limits. One stray pause should not flatten a thousand measurements."""
    times = np.array(milliseconds(rows, True))
    top = float(min(1.05 * times.max(), 2 * np.percentile(times, 99)))
    beyond = int((times > top).sum())
    return _TIME + f"; {beyond} beyond the axis" * bool(beyond), (0, top)


def _time_by_leaves(axes: Axes, rows: Sequence[Measurement]) -> None:
    groups = by_leaves(rows)
    axes.boxplot(list(groups.values()), positions=list(groups), flierprops={"markersize": 2})
    label, limits = _time_axis(rows)
    axes.set(xlabel=_LEAVES, ylabel=label, ylim=limits)


def _time_distribution(axes: Axes, rows: Sequence[Measurement]) -> None:
    groups = by_leaves(rows)
    label, limits = _time_axis(rows)
    colours = colormaps["viridis"](np.linspace(0, 0.95, len(groups)))
    axes.hist(
        list(groups.values()),
        40,
        range=limits,
        stacked=True,
        color=list(colours),
        label=list(map(str, groups)),
    )
    axes.legend(title=_LEAVES, ncols=2, fontsize="small", title_fontsize="small", frameon=False)
    axes.set(xlabel=label, ylabel="queries", xlim=limits)


def _early_termination(axes: Axes, rows: Sequence[Measurement]) -> None:
    sizes = sorted({row.leaves for row in rows})
    for early, label in ((False, "without early termination"), (True, "with early termination")):
        times = [milliseconds([row for row in rows if row.leaves == size], early) for size in sizes]
        low, middle, high = np.array([np.percentile(each, [25, 50, 75]) for each in times]).T
        axes.plot(sizes, middle, marker="o" if early else "s", markersize=4, label=label)
        axes.fill_between(sizes, low, high, alpha=0.2)
    axes.legend(
        title="median and quartiles", fontsize="small", title_fontsize="small", frameon=False
    )
    axes.set(xlabel="leaves in the query", ylabel=_TIME, ylim=(0, None))
