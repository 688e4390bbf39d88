"""``bandpass report``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from harness.common.display import printable


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="A results folder.")],
    focus: Annotated[
        str | None,
        Option(
            metavar="LABEL",
            help="The solver that the others are compared with; by default, approx.",
        ),
    ] = None,
) -> None:
    """Write report.html, report.tex, tables/ and figures/. No solver runs."""
    from harness.experiment.results.loading import load_results
    from harness.reporting.build import report

    results = load_results(folder)
    page = report(results, focus=focus)
    lines = [f"Tables:  {folder / 'tables'}", f"Figures: {folder / 'figures'}", f"Report:  {page}"]
    print(*map(printable, [*lines, f"{results.verdict().headline}: {folder}"]), sep="\n")
    raise Exit(0 if results.passed else 1)
