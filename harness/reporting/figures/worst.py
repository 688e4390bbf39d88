"""The worst instance of each solver, in the solver's order and in the best one known."""

from matplotlib.figure import Figure

from harness.experiment.results.assessment import Run
from harness.experiment.results.summary import ratio_at_most
from harness.problem.ratios import UP
from harness.reporting.figures.chart import Chart, short
from harness.reporting.graphics import drawing
from harness.reporting.graphics.fonts import drawable
from harness.reporting.graphics.style import WIDTH, add_legend
from harness.reporting.numbers import fixed, lowest
from harness.reporting.study import Study, ratio_of

Room = tuple[float, float]

_MOST_SOLVERS = 4
_MARGINS, _CELL = 0.7, 0.16  # inches
_ROOM = 2.9, 1.2  # for one drawing, in a figure of several
_LEAD_ROOM = 2.9, 3.0


def of_lead(study: Study) -> Chart | None:
    lead = study.lead(study.heuristic)
    runs = [run for run in _worst(study, _LEAD_ROOM) if run.setup.label == lead]
    return _drawn(study, runs, _LEAD_ROOM, f"The worst small instance of {lead}")


def of_others(study: Study) -> Chart | None:
    lead = study.lead(study.heuristic)
    runs = [run for run in _worst(study, _ROOM) if run.setup.label != lead]
    runs = sorted(runs, key=ratio_of)[:_MOST_SOLVERS]
    return _drawn(study, runs, _ROOM, "The worst small instances of other solvers")


def _worst(study: Study, room: Room) -> list[Run]:
    """A matrix whose cells cannot be told apart in print shows nothing."""

    def is_small(run: Run) -> bool:
        return drawing.shows_cells(run.case.cells.rows, run.case.cells.cols, room)

    return [run for run in study.worst(1, is_small) if ratio_of(run) < 1]


def _drawn(study: Study, runs: list[Run], room: Room, title: str) -> Chart | None:
    if not runs:
        return None
    heights = [_size(run, room)[1] + _MARGINS for run in runs]
    figure = Figure((WIDTH, sum(heights) + 0.3))
    strips = figure.subfigures(len(runs), squeeze=False, height_ratios=heights, hspace=0)[:, 0]
    drawn = []
    for strip, run in zip(strips, runs, strict=True):
        matrix, b, evidence = run.case.cells.unpack(), run.case.bandpass_number, run.evidence
        best = evidence.optimal_order or max(evidence.values, key=evidence.values.__getitem__)
        orders = (
            (short(run.setup.label), run.solution.order or (), run.solution.certificate),
            ("optimal" if study.basis.proven else "best found", best, None),
        )
        width, height = _size(run, room)
        for axes, (name, order, certificate) in zip(strip.subplots(1, 2), orders, strict=True):
            drawn.append(kinds := drawing.classify(matrix, order, b, certificate))
            drawing.draw(axes, kinds, b, (width, height), [str(row) for row in order])
            parts = [f"{name}: {drawing.count(kinds, b):,}", drawing.breakdown(kinds)]
            axes.set_title(" = ".join(filter(None, parts)), fontsize=7.5, pad=3)
            axes.set(xticks=[], box_aspect=height / width)
        ratio = f"{run.value:,} / {evidence.upper_bound:,}, ratio {lowest([ratio_of(run)])}"
        if not study.basis.proven:
            ratio += f" to {fixed(ratio_at_most(run), 4, UP)}"
        strip.suptitle(f"Instance {drawable(run.case.name, 56)}: {ratio}", fontsize=8)
    add_legend(figure, drawing.legend(drawn), "lower")
    caption = (
        f"The lowest value / {study.basis.words} among the matrices that are small enough to draw, "
        "in the solver's order and in the best one. If the run was audited, its bandpasses are "
        "coloured by stage."
    )
    return Chart(title, caption, figure)


def _size(run: Run, room: Room) -> tuple[float, float]:
    rows, cols = run.case.cells.rows, run.case.cells.cols
    return drawing.fitted(rows, cols, room, _CELL)
