"""The flags of the verdict, which ``run`` and ``check`` share."""

from pathlib import Path
from typing import Annotated

from typer import Option

from harness.errors import InputError

Baseline = Annotated[
    Path | None, Option(metavar="DIR", help="Also fail on what got worse since this folder.")
]
Subset = Annotated[bool, Option("--subset", help="Only a sample of the baseline was repeated.")]
Strict = Annotated[
    bool, Option("--strict", help="Also fail on what was asked for and not established.")
]
Tolerance = Annotated[
    float | None,
    Option(metavar="SHARE", help="How far a value may fall at the time limit; by default 0.05."),
]


def tolerance_for(baseline: Path | None, tolerance: float | None) -> float:
    from harness.experiment.results.gate import DEFAULT_TOLERANCE

    if tolerance is not None and baseline is None:
        raise InputError("--tolerance needs --baseline")
    return DEFAULT_TOLERANCE if tolerance is None else tolerance
