"""Where the bandpasses of the matching-based solvers come from, and which branch supplies M2."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from harness.experiment.results.assessment import Run
from harness.reporting.numbers import fixed, mean, percent
from harness.reporting.study import FAMILY, SOLVER, Study, parts_of, shares_of, weight
from harness.reporting.table import Column, Table
from harness.solvers.registry import APPROXIMATIONS, approximation


def _with_totals(study: Study, runs: list[Run]) -> Iterator[tuple[list[Any], list[Run]]]:
    """Each solver's families, and then all of them together. These solvers have B = 2."""
    for label, own in study.split(runs, SOLVER).items():
        families = study.split(own, FAMILY)
        yield from (([label, family], group) for family, group in families.items())
        if len(families) > 1:
            yield [label, "(all)"], own


def weights(study: Study) -> Table:
    rows = []
    for key, runs in _with_totals(study, study.staged):
        shares = [shares_of(run) for run in runs]
        means = [fixed(mean(part)) for part in (*zip(*shares, strict=True), [*map(sum, shares)])]
        gains = [Fraction(m2, m1) for m1, m2, _ in filter(None, map(parts_of, runs)) if m1]
        rows.append([*key, len(runs), *means, fixed(mean(gains))])
    whole = study.basis.name
    columns = [SOLVER.column, FAMILY.column, Column("runs")]
    parts = {"m1": "M1", "m2": "M2", "incidental": "incidental", "value": "value"}
    columns += [Column(f"{name}_over_{whole}", header) for name, header in parts.items()]
    columns.append(Column("m2_over_m1", "M2 / M1"))
    caption = (
        "The bandpasses that M1 and M2 supply and the incidental ones that stacking adds, "
        f"each as a mean share of the {study.basis.words}. "
        "The last column is the mean of w′(M2) / w(M1)." + study.caveat(study.staged)
    )
    return Table("Stage weights", caption, columns, rows, grouped=1)


def _candidates(run: Run) -> list[int]:
    """The weights of the two candidates for M2: from the b-matching, and from the path."""
    rivals = approximation(run.setup.name).branches if run.setup.name in APPROXIMATIONS else ()
    found = [weight(run, f"m2_from_{branch.stage}") for branch in rivals]
    return [candidate for candidate in found if candidate is not None]


def branches(study: Study) -> Table:
    rows = []
    for key, runs in _with_totals(study, [r for r in study.runs if len(_candidates(r)) == 2]):
        pairs = [_candidates(run) for run in runs]
        wins, ties = sum(a > b for a, b in pairs), sum(a == b for a, b in pairs)
        tally = wins, ties, len(pairs) - wins - ties
        shares = [[Fraction(pair[i], max(pair)) for pair in pairs if max(pair)] for i in (0, 1)]
        means = [fixed(mean(own)) for own in shares]
        rows.append([*key, len(runs), *tally, percent(wins, len(runs)), *means])
    columns = [SOLVER.column, FAMILY.column, Column("runs")]
    columns += [Column("matching_wins"), Column("ties"), Column("path_wins")]
    columns.append(Column("matching_wins_percent", "matching wins %"))
    columns += [Column(f"{name}_over_m2", f"{name} / M2") for name in ("matching", "path")]
    caption = (
        "How often each of the two candidates for M2 is the heavier: that from the 4-matching (the "
        "2-matching in chen-wang), or that from the path. The last two columns give each one's "
        "mean share of the heavier one's weight."
    )
    return Table("Which branch wins", caption, columns, rows, grouped=1)
