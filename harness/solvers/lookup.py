"""From a solver's name to the solver."""

from collections.abc import Mapping
from typing import Any

from harness.solvers.base import Solver
from harness.solvers.registry import builtin, checked_params


def resolve(
    name: str, params: Mapping[str, Any], bandpass_number: int = 2
) -> tuple[Solver, dict[str, Any]]:
    """The solver with this name and its validated parameters."""
    return builtin(name), checked_params(name, params, bandpass_number)
