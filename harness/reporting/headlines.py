"""The few sentences at the top of the page: what the lead solver did at the lowest B."""

from collections.abc import Iterator

from harness.reporting.numbers import DOWN, fixed, interval, lowest, percent
from harness.reporting.study import BOUND, SOLVER, Study, failed


def headlines(study: Study) -> Iterator[str]:
    if not study.runs:
        return
    part = study.per_bandpass_number()[0]
    label, basis = part.lead(part.heuristic), part.basis
    runs = part.split(part.runs, SOLVER)[label]
    if ratios := basis.ratios(runs):
        mean, half = interval(ratios)
        yield (
            f"At B = {part.bandpass_number}, {label} reaches {mean}"
            + ("" if half is None else f" ± {half}")
            + f" of the {basis.words} on average (n = {len(ratios):,}), and all of it in "
            f"{percent(ratios.count(1), len(ratios))}% of these runs."
        )
        worst = next(run for run in part.worst(1) if run.setup.label == label)
        share = worst.setup.share
        yield (
            f"Its lowest ratio is {lowest(ratios)}, on {worst.case.name}"
            + ("." if share is None else f"; it guarantees {share} ≈ {fixed(share, 4, DOWN)}.")
        )
    unproven = len(BOUND.graded(runs))
    if not basis.proven:
        yield "No optimum is proven here, so these ratios are lower bounds on the true ones."
    if failed(runs) or (unproven and basis.proven):
        rest = f" and {unproven:,} on instances without a proven optimum" if basis.proven else ""
        yield f"Of the {len(runs):,} runs of {label}, {failed(runs):,} failed ones{rest} are not in these figures."
