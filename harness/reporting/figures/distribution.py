"""How the ratios of each solver are spread."""

from matplotlib.figure import Figure

from harness.reporting.figures.chart import Chart, short
from harness.reporting.numbers import lowest
from harness.reporting.study import SOLVER, Basis, Study
from harness.reporting.style import WIDTH, add_legend, pen
from harness.solvers.guarantees import constants

_LINE = {"color": "k", "linewidth": 0.8}


def distribution(study: Study, basis: Basis) -> Chart | None:
    solvers = study.split(basis.graded(study.heuristic), SOLVER)
    if not solvers:
        return None
    figure = Figure((WIDTH, 1.0 + 0.38 * len(solvers)))
    axes = figure.subplots()
    entries, names = {}, []
    for at, (label, runs) in enumerate(solvers.items()):
        exact = basis.ratios(runs)
        ratios = sorted(map(float, exact))
        quartiles = [ratios[round(share * (len(ratios) - 1))] for share in (0.25, 0.5, 0.75)]
        fill = (pen(study.rank[SOLVER][label])["color"], 0.45)
        axes.plot([ratios[0], ratios[-1]], [at, at], marker="|", zorder=1, **_LINE)
        for colour in ("w", fill):
            axes.barh(
                at, quartiles[2] - quartiles[0], 0.46, left=quartiles[0], fc=colour, ec="k", lw=0.7
            )
        axes.vlines(quartiles[1], at - 0.23, at + 0.23, color="k", linewidth=1.6)
        mean = sum(ratios) / len(ratios)
        (entries["mean"],) = axes.plot(mean, at, "D", mfc="w", mec="k", mew=0.8, label="mean")
        place = {"xytext": (-2, 3.5), "textcoords": "offset points", "ha": "right", "fontsize": 7}
        axes.annotate(str(lowest(exact)), (ratios[0], at), **place)
        if (share := runs[0].setup.share) is not None:
            name = "its guarantee"
            (entries[name],) = axes.plot(float(share), at + 0.14, "^", color="#555555", label=name)
        names.append(f"{short(label)}\nn = {len(ratios):,}")
    if study.bandpass_number == 2:
        share = constants("approx").guarantee
        entries["line"] = axes.axvline(float(share), linestyle="--", label=str(share), **_LINE)
    low = axes.dataLim.x0
    axes.set_xlim(low - 0.1 * max(1 - low, 0.05), 1 + 0.02 * max(1 - low, 0.05))
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.5, -0.6), xlabel=f"value / {basis.words}")
    axes.grid(False, axis="y")
    add_legend(figure, list(entries.values()))
    scope = "proven" if basis.proven else "not proven, so the true ratios are at least these"
    caption = (
        f"On the instances whose optimum is {scope}. A box spans the quartiles around the median; "
        "its whiskers reach the lowest ratio, which is printed, and the highest."
    )
    return Chart(f"Ratios against the {basis.words}", caption, figure)
