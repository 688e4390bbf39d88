"""The last resort of ``path = "optimal"``. Neither method here is polynomial.

OR-Tools is imported only when CP-SAT is needed, so that import counts in the ``seconds`` of a run.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from itertools import pairwise

import numpy as np

from harness.common.clock import check_deadline
from harness.compiled import kernel
from harness.errors import InputError, SolverError
from harness.graphs.edges import Ints, Weights, stack_paths, weight_of

SUBSET_DP_VERTICES = 16
MAX_MODEL_EDGES = 100_000


@kernel("void(int64[:, ::1], int64[::1])")
def _subset_dp(weights: Ints, path: Ints) -> None:
    n = len(weights)
    best = np.zeros((1 << n, n), np.int64)  # by the vertices visited and the last of them
    for visited in range(1 << n):
        for v in range(n):
            if not visited >> v & 1:
                for u in range(n):
                    if visited >> u & 1:
                        offer = best[visited, u] + weights[u, v]
                        best[visited | 1 << v, v] = max(best[visited | 1 << v, v], offer)
    visited = (1 << n) - 1
    for i in range(n):
        most = -1
        for u in range(n):
            offer = best[visited, u] + (weights[u, path[i - 1]] if i else 0)
            if visited >> u & 1 and offer > most:
                most, path[i] = offer, u
        visited ^= 1 << path[i]


def subset_dp(weights: Weights) -> list[int]:
    """A heaviest Hamiltonian path, in O(2ⁿ·n²)."""
    path = np.zeros(len(weights), np.int64)
    _subset_dp(weights.astype(np.int64), path)
    return path.tolist()


def cp_sat(
    weights: Weights,
    path: list[int],
    bound: int,
    share: Fraction,
    deadline: float,
    effort: float = math.inf,
) -> tuple[list[int], int]:
    """Improve a path and a bound until the path has ``share`` of the bound.

    The model covers the vertices with paths of edges of positive weight: routes from a depot.
    One worker and a fixed seed make it repeatable. So is a stop at ``effort``, which is in CP-SAT's
    deterministic seconds and raises ``TimeoutError`` as the deadline does.
    """
    n, size = len(weights), int(np.count_nonzero(weights)) // 2
    if size > MAX_MODEL_EDGES:
        raise InputError(
            f"the path step needs CP-SAT on {size:,} edges, past its limit of {MAX_MODEL_EDGES:,}; "
            "no other path step needs it"
        )
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    hint = {arc for arc in pairwise(path) if weights[arc]}
    tails, heads = {u for u, _ in hint}, {v for _, v in hint}
    hint |= {(n, v) for v in path if v not in heads} | {(u, n) for u in path if u not in tails}
    used = {}
    for u in range(n):
        check_deadline(deadline, "the path's CP-SAT model")
        for arc in [(u, n), (n, u), *((u, v) for v in weights[u].nonzero()[0].tolist())]:
            used[arc] = model.new_bool_var("")
            model.add_hint(used[arc], arc in hint)
    model.add_multiple_circuit(
        [((u + 1) % (n + 1), (v + 1) % (n + 1), used[u, v]) for u, v in used]
    )
    arcs = [arc for arc in used if n not in arc]
    total = cp_model.LinearExpr.weighted_sum([used[a] for a in arcs], [*map(weights.item, arcs)])
    model.add(total <= bound)
    model.maximize(total)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.max_deterministic_time = effort
    solver.parameters.relative_gap_limit = float(1 / share - 1) * (1 - 1e-9)
    with ThreadPoolExecutor(1) as pool:  # this thread stays free to take Ctrl-C
        running = pool.submit(solver.solve, model)
        try:
            status = running.result()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], timeout=0.05)
    if status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise TimeoutError("the time limit passed while CP-SAT was certifying the path")
    if status != cp_model.OPTIMAL:
        raise SolverError(f"Lemma 1 failed: CP-SAT ended with {solver.status_name(status)}")
    found = stack_paths([arc for arc in arcs if solver.boolean_value(used[arc])], n)
    heavier = max(path, found, key=lambda order: weight_of(weights, pairwise(order)))
    return heavier, min(bound, int(solver.best_objective_bound + 1e-6))
