"""What a figure's function gives back, and the grid of panels that several of them use."""

from collections.abc import Iterable
from itertools import pairwise
from math import ceil, log10
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullLocator

from harness.reporting.study import SOLVER, Study
from harness.reporting.style import WIDTH, add_legend, pen
from harness.reporting.table import text_of

SHORTEST_TIME = 1e-4  # seconds: a log axis has no 0
_ACROSS, _PANEL_HEIGHT = 3, 1.7


class Chart(NamedTuple):
    title: str
    caption: str
    figure: Figure


def short(label: str) -> str:
    return text_of(label, 24)


def panels(count: int) -> tuple[Figure, list[Axes]]:
    across = 2 if count == 4 else min(count, _ACROSS)
    down = ceil(count / across)
    figure = Figure((WIDTH, max(2.9, down * _PANEL_HEIGHT + 0.7)))
    grid = list(figure.subplots(down, across, squeeze=False, sharey=True).flat)
    for unused in grid[count:]:
        unused.remove()
    return figure, grid[:count]


def solver_legend(figure: Figure, study: Study, labels: Iterable[str]) -> None:
    places = sorted((study.rank[SOLVER][label], label) for label in set(labels))
    add_legend(figure, [Line2D([], [], label=short(label), **pen(at)) for at, label in places])


def log_ticks(axis: Axis, points: Iterable[int] = ()) -> None:
    """Plain numbers on a log axis: at the ``points``, if those lie far enough apart."""
    low, high = axis.get_view_interval()
    decades, ticks = log10(high / low), sorted(set(points))
    apart = ticks and all(log10(b / a) > decades * len(str(b)) / 18 for a, b in pairwise(ticks))
    steps = (1,) if decades > 2.2 else (1, 2, 5) if decades > 0.75 else (1, 1.5, 2, 3, 4, 6, 8)
    axis.set_major_locator(FixedLocator(ticks) if apart else LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda number, _: f"{number:,g}"))
    axis.set_minor_locator(NullLocator())
