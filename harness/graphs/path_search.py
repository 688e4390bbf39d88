"""Heavy Hamiltonian paths by Serdyukov's method and by local search."""

from itertools import pairwise

import numba
import numpy as np

from harness.compiled import helper, inlined, kernel
from harness.graphs.edges import (
    Edges,
    Ints,
    Weights,
    check_deadline,
    for_weights,
    made_perfect,
    mates,
    trails,
    weight_of,
)
from harness.graphs.pricing import neighbour_lists
from harness.graphs.safe import SafeMatching

_NEIGHBOURS = 8


def serdyukov(weights: Weights, two_matching: Edges, matching: Edges) -> Edges:
    """An acyclic 2-matching with half the weight of the two arguments together, or more.

    Each cycle of the 2-matching hands the matching its lightest edge that closes no cycle there.
    Of two neighbouring edges, one at most would. The heavier of the two results is returned.
    """
    n = len(weights)
    moved = SafeMatching(mates(made_perfect(matching, n), n))
    opened: Edges = []
    for trail in trails(two_matching):
        edges = list(pairwise(trail))
        if trail[0] == trail[-1]:
            edge = min((e for e in edges if moved.fits(*e)), key=weights.item)
            moved.add(*edge)
            edges.remove(edge)
        opened += edges
    return max(opened, matching + moved.edges(), key=lambda edges: weight_of(weights, edges))


def local_search(weights: Weights, path: list[int], deadline: float) -> list[int]:
    """Improve a path until no 2-opt or Or-opt move towards a heavy neighbour gains anything."""
    n = len(path)
    neighbours = neighbour_lists(weights, _NEIGHBOURS, np.zeros(n, np.int64), deadline)
    tour = np.array([*path, n])
    while _sweep(weights, neighbours, tour):
        check_deadline(deadline, "the path's local search")
    order = tour.tolist()
    cut = order.index(n)
    return order[cut + 1 :] + order[:cut]


@inlined
def _weight(weights: Weights, u: int, v: int) -> int:
    """The vertex n, of weight 0 to all others, closes the path into a tour."""
    return numba.int64(weights[u, v]) if max(u, v) < len(weights) else 0


@helper
def _exchange(tour: Ints, place: Ints, a: int, b: int, c: int) -> None:
    """Reverse the stretch from b to c that leads away from b's neighbour a, so that a meets c."""
    size = len(tour)
    i, j = (place[b], place[c]) if tour[place[b] - 1] == a else (place[c], place[b])
    length = (j - i) % size + 1
    if 2 * length > size:  # reversing the rest gives the same tour
        i, j, length = j + 1, i - 1, size - length
    for step in range(length // 2):
        p, q = (i + step) % size, (j - step) % size
        tour[p], tour[q] = tour[q], tour[p]
        place[tour[p]], place[tour[q]] = p, q


@kernel(*for_weights("boolean(W, int64[:, ::1], int64[::1])"))
def _sweep(weights: Weights, neighbours: Ints, tour: Ints) -> bool:
    """Try at each vertex a to trade its edge (a, b) for a heavier (a, c). True if that gained."""
    size = len(tour)
    place = np.empty(size, np.int64)
    for i in range(size):
        place[tour[i]] = i
    gained = False
    for turn in range(2 * len(weights)):
        a, way = turn // 2, turn % 2 * 2 - 1
        b = tour[(place[a] + way) % size]
        for c in neighbours[a]:
            gain = _weight(weights, a, c) - _weight(weights, a, b) if c >= 0 else 0
            if gain <= 0:
                break
            d = tour[(place[c] + way) % size]
            if gain + _weight(weights, b, d) > _weight(weights, c, d):  # a b … c d → a c … b d
                _exchange(tour, place, a, b, c)
                gained = True
                break
            # Or-opt: a b … d c … e f → a c … e b … d f, for a stretch c … e of up to three
            # vertices. If (d, c) weighs nothing it may be longer, which joins loose pieces.
            d, moved = tour[(place[c] - way) % size], False
            for length in range(3 if _weight(weights, d, c) else size):
                e = tour[(place[c] + length * way) % size]
                f = tour[(place[e] + way) % size]
                if e == a:
                    break
                new = gain + _weight(weights, e, b) + _weight(weights, d, f)
                if new > _weight(weights, d, c) + _weight(weights, e, f):
                    _exchange(tour, place, a, b, e)
                    _exchange(tour, place, a, e, c)
                    _exchange(tour, place, e, d, b)
                    gained = moved = True
                    break
            if moved:
                break
    return gained
