"""Which of the n² edges are worth a look, given the duals so far."""

import numpy as np

from harness.compiled import kernel
from harness.graphs.duality import Ints, cover_from
from harness.graphs.edges import Weights, check_deadline, for_weights

_PAIRS_PER_CALL = 1 << 25
_TIE_BITS = 16
ANY_GAIN = -(1 << 44)


@kernel(*for_weights("void(W, int64[:], int32[:], int64[::1], int64, int64[:, ::1], int64, int64)"))
def _rank(
    weights: Weights,
    dual: Ints,
    parent: Ints,
    known: Ints,
    least: int,
    best: Ints,
    first: int,
    last: int,
) -> None:
    n, k = best.shape
    shared, cover = np.zeros(len(dual) + 1, np.int64), np.zeros(n, np.int64)
    score = np.zeros(k, np.int64)
    e = 0
    for u in range(first, last):
        cover_from(u, dual, parent, shared, cover)
        while e < len(known) and known[e] < (u + 1) * n:
            if known[e] >= u * n:
                cover[known[e] - u * n] = -2 * ANY_GAIN
            e += 1
        for i in range(k):
            score[i], best[u, i] = (least << _TIE_BITS) - 1, -1
        floor = least
        for v in range(n):
            gain = 2 * np.int64(weights[u, v]) - cover[v]
            if gain < floor or weights[u, v] == 0:
                continue
            # A fixed hash breaks ties, or equal rows would all ask for the same few partners.
            tie = (u * 0x9E3779B1 + v * 0x85EBCA6B) & 0xFFFFFFFF
            tie = ((tie ^ tie >> 15) * 0x2C1B3C6D & 0xFFFFFFFF) >> (32 - _TIE_BITS)
            new, i = gain << _TIE_BITS | tie, k - 1
            if new > score[i]:
                while i and new > score[i - 1]:
                    score[i], best[u, i] = score[i - 1], best[u, i - 1]
                    i -= 1
                score[i], best[u, i] = new, v
                floor = max(least, score[k - 1] >> _TIE_BITS)


def best_partners(
    weights: Weights, k: int, dual: Ints, parent: Ints, known: Ints, least: int, deadline: float
) -> Ints:
    """For each vertex, the k partners of the highest gain 2w − duals, best first, then −1s.

    Edges of weight 0, gains below ``least`` and the ascending keys ``known`` are left out.
    """
    n = len(weights)
    best = np.empty((n, k), np.int64)
    step = max(1, _PAIRS_PER_CALL // n)
    for first in range(0, n, step):
        check_deadline(deadline, "the candidate edges")
        _rank(weights, dual, parent, known, least, best, first, min(n, first + step))
    return best


def neighbour_lists(weights: Weights, k: int, dual: Ints, deadline: float) -> Ints:
    """``best_partners`` for vertex duals alone, whatever the gain."""
    no_sets, no_edges = np.full(len(dual), -1, np.int32), np.empty(0, np.int64)
    return best_partners(weights, k, dual, no_sets, no_edges, ANY_GAIN, deadline)


def keys_of(partners: Ints) -> Ints:
    """The ascending keys u·n + v, with u < v, of the edges in ``best_partners``."""
    u, column = np.nonzero(partners >= 0)
    v = partners[u, column]
    return np.unique(np.minimum(u, v) * len(partners) + np.maximum(u, v))
