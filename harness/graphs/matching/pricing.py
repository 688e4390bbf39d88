"""Which of the n² edges are worth a look, given the duals so far."""

import numpy as np

from harness.common.clock import check_deadline
from harness.compiled import inlined, kernel
from harness.graphs.edges import Ints, Weights, for_weights
from harness.graphs.matching.duality import shared_with
from harness.graphs.matching.gadget_graph import GadgetGraph

_PAIRS_PER_CALL = 1 << 25
_CHUNK = 64
_TIE_BITS = 16
ANY_GAIN = -(1 << 44)
_TOP_GAIN = 1 << 44  # higher gains count as equal, which leaves room for the tie bits


@inlined
def _reaches(
    weights: Weights, dual: Ints, u: int, start: int, stop: int, floor: int, lightest: int
) -> bool:
    """Whether any 2·w(u, v) − y(v) reaches ``floor``. Unsigned indices let the loop vectorise."""
    found = False
    for v in range(np.uint64(start), np.uint64(stop)):
        found |= (2 * np.int64(weights[u, v]) - dual[v] >= floor) & (weights[u, v] >= lightest)
    return found


@inlined
def tie_break(u: int, v: int) -> int:
    """A fixed hash. Without it, equal rows would all ask for the same few partners."""
    mixed = (u * 0x9E3779B1 + v * 0x85EBCA6B) & 0xFFFFFFFF
    return ((mixed ^ mixed >> 15) * 0x2C1B3C6D & 0xFFFFFFFF) >> (32 - _TIE_BITS)


@kernel(
    *for_weights("void(W, int64[::1], int64[::1], int64[::1], int64, int64[:, ::1], int64, int64)")
)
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
    shared, score = np.zeros(len(dual) + 1, np.int64), np.zeros(k, np.int64)
    known_to = np.zeros(n, np.int64)  # one more than the last u that has the edge
    lightest = 0 if dual[:n].min() < 0 else 1  # an edge of weight 0 gains only by a negative dual
    e = 0
    for u in range(first, last):
        shared_with(u, n, dual, parent, shared)
        while e < len(known) and known[e] < (u + 1) * n:
            if known[e] >= u * n:
                known_to[known[e] - u * n] = u + 1
            e += 1
        for i in range(k):
            score[i], best[u, i] = (least << _TIE_BITS) - 1, -1
        floor = least
        for start in range(0, n, _CHUNK):
            stop = min(n, start + _CHUNK)
            if not _reaches(weights, dual, u, start, stop, floor + dual[u], lightest):
                continue
            for v in range(start, stop):
                gain = 2 * np.int64(weights[u, v]) - dual[v] - shared[parent[v]]
                if gain < floor or weights[u, v] < lightest or known_to[v] > u or v == u:
                    continue
                new, i = min(gain, _TOP_GAIN) << _TIE_BITS | tie_break(u, v), k - 1
                if new > score[i]:
                    while i and new > score[i - 1]:
                        score[i], best[u, i] = score[i - 1], best[u, i - 1]
                        i -= 1
                    score[i], best[u, i] = new, v
                    floor = max(least, score[k - 1] >> _TIE_BITS)


@kernel(*for_weights("int64(W, int64[:, ::1], int64[::1])"))
def list_all_edges(weights: Weights, edges: Ints, heaviest: Ints) -> int:
    """Count the edges that weigh more than 0, and write their keys and weights into ``edges``.

    ``heaviest`` gets the largest weight at each vertex.
    """
    n, count = len(weights), 0
    for u in range(n):
        heaviest[u] = weights[u].max()
        for v in range(u + 1, n):
            if weights[u, v]:
                edges[0, count], edges[1, count] = u * n + v, weights[u, v]
                count += 1
    return count


def best_partners(
    weights: Weights, k: int, dual: Ints, parent: Ints, known: Ints, least: int, deadline: float
) -> Ints:
    """For each vertex, the k partners of the highest gain 2w − duals, best first, then −1s.

    Gains below ``least`` and the ascending keys ``known`` are left out. So are the edges of
    weight 0, unless a dual is negative.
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
    no_sets, no_edges = np.full(len(dual), -1), np.empty(0, np.int64)
    return best_partners(weights, k, dual, no_sets, no_edges, ANY_GAIN, deadline)


def best_new_edges(
    graph: GadgetGraph,
    spare: int,
    dual: Ints,
    parent: Ints,
    keys: Ints,
    least: int,
    deadline: float,
) -> Ints:
    """The keys of each vertex's b + ``spare`` best partners outside ``keys`` and the gadgets."""
    known = _both_ways(np.concatenate([keys, graph.left_out_keys]), graph.size, len(graph.weights))
    known.sort()
    k = graph.largest_b + spare
    partners = best_partners(graph.weights, k, dual, parent, known, least, deadline)
    return _edge_keys(partners, graph.size)


def _both_ways(keys: Ints, size: int, n: int) -> Ints:
    """u·n + v and v·n + u for each edge with the key u·size + v among the first n nodes."""
    u, v = np.divmod(keys, size)
    if size > n:
        u, v = u[v < n], v[v < n]
    return np.concatenate([u * n + v, v * n + u])


def _edge_keys(partners: Ints, size: int) -> Ints:
    u, column = np.nonzero(partners >= 0)
    v = partners[u, column]
    keys = np.minimum(u, v) * size + np.maximum(u, v)
    keys.sort()
    is_first = np.ones(len(keys), bool)  # several times faster than np.unique
    is_first[1:] = keys[1:] != keys[:-1]
    return keys[is_first]
