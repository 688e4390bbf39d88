"""``harness.solve`` and ``harness.count_bandpasses``: the two calls that take any matrix."""

from collections.abc import Iterable, Mapping
from typing import Any

from harness.errors import InputError
from harness.problem.scoring import check_bandpass_number, score
from harness.problem.solution import Solution
from harness.solvers.lookup import resolve
from harness.solvers.runner import run_solver
from harness.sources import as_instance


def solve(
    matrix: Any,
    solver: str = "approx",
    *,
    bandpass_number: int = 2,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    params: Mapping[str, Any] | None = None,
    **more_params: Any,
) -> Solution:
    """Order the rows of an array, DataFrame, nested list, sparse matrix, graph or Instance.

    ``solver`` is a built-in name or ``module:function``. Its own parameters are given as keywords
    or in ``params``. The time limit defaults to 60 s, and to 10 s for ``anneal``.
    """
    if not isinstance(solver, str):
        raise InputError(
            f"a solver is given by name, not as {solver!r:.60}: 'approx', say, or "
            "'__main__:greedy' for a function greedy in this script or notebook"
        )
    found, checked = resolve(solver, {**(params or {}), **more_params}, bandpass_number)
    return run_solver(
        solver,
        found,
        as_instance(matrix).matrix,
        checked,
        bandpass_number=bandpass_number,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
    )


def count_bandpasses(
    matrix: Any, order: Iterable[int] | None = None, bandpass_number: int = 2
) -> int:
    """The number of disjoint runs of B 1s with the rows in ``order`` (default: as they stand)."""
    check_bandpass_number(bandpass_number)
    cells = as_instance(matrix).matrix
    return score(cells, range(len(cells)) if order is None else order, bandpass_number)
