"""The value of each matching-based solver, stacked from M1, M2 and the incidental rest."""

import numpy as np
from matplotlib.figure import Figure

from harness.reporting.figures.chart import TALLEST, Chart, short
from harness.reporting.graphics import drawing
from harness.reporting.graphics.style import WIDTH, add_legend
from harness.reporting.study import FAMILY, SOLVER, Study, shares_of

_PARTS = (drawing.M1, drawing.M2, drawing.INCIDENTAL)


def stacked(study: Study) -> Chart | None:
    solvers = study.split(study.staged, SOLVER)
    if not solvers:
        return None
    first = study.lead(study.staged)
    families = study.split(solvers[first], FAMILY)
    views = {f"{short(first)}, by family": families} if len(families) > 1 else {}
    if len(solvers) > 1 or not views:
        views["By solver"] = solvers
    bars_down = max(map(len, views.values()))
    figure = Figure((WIDTH, min(0.95 + 0.17 * bars_down, TALLEST)))
    grid = figure.subplots(1, len(views), squeeze=False)[0]
    narrowest = 0.05 if len(views) == 1 else 0.115  # for a number to fit
    for axes, (title, groups) in zip(grid, views.items(), strict=True):
        shares = np.array([np.array([*map(shares_of, g)], float).mean(0) for g in groups.values()])
        places, starts = range(len(groups)), shares.cumsum(axis=1) - shares
        for kind, widths, left in zip(_PARTS, shares.T, starts.T, strict=True):
            look = {"color": drawing.COLOURS[kind], "label": drawing.NAMES[kind]}
            bars = axes.barh(places, widths, 0.8, left=left, ec="k", lw=0.5, **look)
            texts = [f"{width:.2f}" if width >= narrowest else "" for width in widths]
            ink = "w" if kind == drawing.M1 else "k"
            axes.bar_label(bars, texts, label_type="center", color=ink, fontsize=7)
        axes.set_yticks(places, map(short, groups))
        axes.set(xlim=(0, 1), ylim=(len(groups) - 0.4, -0.6))
        axes.set_title(title, loc="left")
        axes.grid(False, axis="y")
        axes.set_xlabel(f"mean share of the {study.basis.words}")
    add_legend(figure, grid[0].containers)
    caption = "The bandpasses that M1 and M2 supply, and the incidental ones that stacking adds."
    caption += study.caveat(study.staged)
    return Chart("Stage weights", caption, figure)
