"""``harness.plot`` and ``solve --plot``: a matrix before and after, with its bandpasses."""

import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from harness.common.files import write_atomically
from harness.errors import InputError
from harness.problem.instance import Instance
from harness.problem.scoring import score
from harness.problem.solution import Solution
from harness.reporting.graphics import drawing
from harness.reporting.graphics.fonts import drawable
from harness.reporting.graphics.style import FORMATS, add_legend, saved, styled
from harness.sources import as_instance

_CELL = 0.24  # inches, at most
_BESIDE, _ABOVE = (4.2, 7.0), (9.0, 3.8)  # the room for one of the two drawings


def plot_format(path: str | PathLike[str]) -> str:
    """The format that the extension names. Call it before a long solve, to fail early."""
    path = Path(path)
    if (kind := path.suffix[1:].lower()) not in FORMATS:
        known = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"cannot plot to {path}: its extension must be one of {known}")
    if not path.parent.is_dir():
        raise InputError(f"cannot plot to {path}: there is no folder {path.parent}")
    return kind


def plot_solution(instance: Instance, solution: Solution, path: str | PathLike[str]) -> None:
    kind = plot_format(path)
    with styled(_labels(instance, solution)):
        content = saved(before_and_after(instance, solution), kind)
    try:
        write_atomically(Path(path), content)
    except OSError as error:
        raise InputError(f"cannot plot to {path}: {error.strerror}") from None


def plot(matrix: Any, solution: Solution) -> Figure:
    """Draw a matrix as given and in the order of a solution, with its bandpasses marked.

    Parameters
    ----------
    matrix
        An array, DataFrame, nested list, sparse matrix, graph or Instance.
    solution
        What ``solve`` returned for this matrix.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it to a file.

    Examples
    --------
    >>> matrix = ["110", "001", "111", "010"]
    >>> figure = harness.plot(matrix, harness.solve(matrix, "exact"))
    >>> [axes.get_title() for axes in figure.axes]
    ['As given: 2', 'exact: 3 (optimal)']
    """
    instance = as_instance(matrix)
    if not isinstance(solution, Solution):
        raise InputError(f"plot takes what harness.solve returns, not {solution!r:.60}")
    order, b = solution.order, solution.bandpass_number
    if order and (
        len(order) != instance.rows or score(instance.matrix, order, b) != solution.value
    ):
        raise InputError("this solution belongs to another matrix")
    with styled(_labels(instance, solution)):
        return before_and_after(instance, solution)


def _labels(instance: Instance, solution: Solution) -> list[str]:
    margins = *(instance.row_labels or ()), *(instance.col_labels or ())
    return [instance.name, solution.solver, *margins]


class _ShownFigure(Figure):
    """A notebook shows a plain ``Figure`` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=110)
        return file.getvalue()


def before_and_after(instance: Instance, solution: Solution) -> Figure:
    if solution.order is None:
        raise InputError(f"there is no order to plot: {solution.solver} ended in {solution.status}")
    b, given = solution.bandpass_number, range(instance.rows)
    before = drawing.classify(instance.matrix, given, b)
    after = drawing.classify(instance.matrix, solution.order, b, solution.certificate)
    verdict = "optimal" if solution.status == "optimal" else f"bound {solution.upper_bound:,}"
    titles = (
        f"As given: {drawing.count(before, b):,}",
        f"{drawable(solution.solver, 30)}: {drawing.count(after, b):,} ({verdict})\n"
        f"{drawing.breakdown(after)}".strip(),
    )
    beside = instance.cols <= 2 * instance.rows
    room = _BESIDE if beside else _ABOVE
    width, height = drawing.fitted(instance.rows, instance.cols, room, _CELL)
    names = instance.row_labels or [str(row) for row in given]
    left, below = _margin(names), _margin(instance.col_labels or ["0"])
    across, down = (2, 1) if beside else (1, 2)
    size = across * (max(width, 2.4) + left), down * (height + below + 0.35) + 0.6
    figure = _ShownFigure((max(size[0], 5.4), size[1]))
    panels = figure.subplots(down, across)
    orders = (given, solution.order)
    for axes, kinds, order, title in zip(panels, (before, after), orders, titles, strict=True):
        labels = [names[row] for row in order]
        drawing.draw(axes, kinds, b, (width, height), labels, instance.col_labels)
        axes.set(title=title, box_aspect=height / width)
    shape = f"{instance.rows:,} × {instance.cols:,}"
    figure.suptitle(f"Bandpasses of {drawable(instance.name, 36)} ({shape}, B = {b})", fontsize=9)
    add_legend(figure, drawing.legend([before, after]), "lower")
    return figure


def _margin(labels: Sequence[str]) -> float:
    return 0.25 + 0.06 * min(20, max(map(len, labels)))
