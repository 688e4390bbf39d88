"""A bound on the heaviest Hamiltonian path that sees subtours, after Held and Karp.

A path is a forest with degrees up to 2. So for any penalties p ≥ 0 it weighs at most 2·Σp plus
the heaviest forest under w(u, v) − p(u) − p(v). Subgradient steps choose p; the sums are integers.
"""

import numpy as np

from harness.common.clock import check_deadline
from harness.compiled import kernel
from harness.graphs.edges import Ints, Weights, for_weights

PENALTY_UNIT = 1024  # penalties are integers, in units of 1/1024 of a weight
_STEPS = 300
_PATIENCE = 10


@kernel(*for_weights("int64(W, int64[::1], int64[::1])"))
def _heaviest_forest(weights: Weights, penalty: Ints, degree: Ints) -> int:
    """Prim's algorithm, which starts a new tree where no edge gains. Counts into ``degree``."""
    n = len(weights)
    gain, source = np.zeros(n, np.int64), np.zeros(n, np.int64)
    total = u = 0
    for _ in range(n):
        if gain[u] > 0:
            total += gain[u]
            degree[u] += 1
            degree[source[u]] += 1
        gain[u] = most = following = -1
        for v in range(n):
            if gain[v] >= 0:
                offer = PENALTY_UNIT * np.int64(weights[u, v]) - penalty[u] - penalty[v]
                if offer > gain[v]:
                    gain[v], source[v] = offer, u
                if gain[v] > most:
                    most, following = gain[v], v
        u = following
    return total


def tune_penalties(
    weights: Weights, reached: int, enough: int, deadline: float
) -> tuple[int, list[int]]:
    """The best bound found, and the penalties that give it.

    The search stops once the bound is down to ``enough``. ``reached`` is the weight of some path.
    """
    best_penalty = penalty = np.zeros(len(weights), np.int64)
    best, pace, stalled = 1 << 62, 1.0, 0
    for _ in range(_STEPS):
        check_deadline(deadline, "the path's bound")
        excess = np.full(len(weights), -2)
        bound = _heaviest_forest(weights, penalty, excess) + 2 * int(penalty.sum())
        if bound < best:
            best, best_penalty, stalled = bound, penalty, 0
        else:
            stalled += 1
        excess[(penalty == 0) & (excess < 0)] = 0
        if best // PENALTY_UNIT <= enough or not excess.any():
            break
        if stalled == _PATIENCE:
            pace, stalled = pace / 2, 0
        step = pace * (bound - PENALTY_UNIT * reached) / int(excess @ excess)
        penalty = np.maximum(0, penalty + np.rint(step * excess).astype(np.int64))
    return best // PENALTY_UNIT, best_penalty.tolist()
