"""The points of Lemma C and of Lemma 5's last resort lie in the matching polytope, for any gadgets.

For Lemma C, the path P* is 0, 1, 2, …, and M1 is every perfect matching of up to
BANDPASS_ODD_SET_ROWS rows.
"""

import os
from itertools import combinations, permutations, product

import numpy as np
import pytest

from harness.graphs.edges import mates
from harness.graphs.half_edges.gadgets import Relaxation
from tests.graphs.half_edges.definitions import paired_graph
from tests.graphs.lemmas.test_lemmas import perfect_matchings
from tests.settings import scaled

ROWS = int(os.environ.get("BANDPASS_ODD_SET_ROWS", 10))


def point(m1, n):
    """x, in eighths, as a symmetric matrix."""
    x = np.zeros((n, n), int)
    for j, k in m1:
        for i, far in product((j - 1, j + 1), (k - 1, k + 1)):
            if abs(j - k) > 1 and 0 <= i < n and 0 <= far < n and i != far:
                x[i, far] = x[far, i] = 1
    for i in range(n - 1):
        x[i, i + 1] = x[i + 1, i] = 2
    for j, k in m1:
        x[j, k] = x[k, j] = 0
    return x


def least_surplus(x, m1, unit):
    """The least unit·|S| − 2·x(inside S), over all sets of gadgets and all odd sets S of nodes.

    For every set of rows at once, each square takes its worst case that adds an even number of
    nodes to S, or its worst that adds one.
    """
    inside = np.arange(1 << len(x)) >> np.arange(len(x))[:, None] & 1
    rows = inside.sum(axis=0)
    even, odd = (np.where(rows % 2 == parity, unit * rows, 1000) for parity in (0, 1))
    for first, second in combinations(m1, 2):
        square = x[np.ix_(first, second)]
        in_first, in_second = inside[list(first)], inside[list(second)]
        at_g, at_h = square.sum(axis=1) @ in_first, square.sum(axis=0) @ in_second
        no_gadget = -2 * (in_first * (square @ in_second)).sum(axis=0)
        both_nodes = 2 * unit - 2 * (unit - square.sum() + at_g + at_h)
        stay = np.minimum(np.minimum(no_gadget, both_nodes), 0)
        flip = unit - 2 * np.maximum(at_g, at_h)
        even, odd = np.minimum(even + stay, odd + flip), np.minimum(odd + stay, even + flip)
    return odd.min()


@pytest.mark.slow
@pytest.mark.parametrize("n", range(2, ROWS + 1, 2))
def test_every_inequality_of_edmonds_holds(n):
    for m1 in perfect_matchings(list(range(n))):
        x = point(m1, n)
        assert x.sum(axis=1).max() <= 8
        assert all(x[np.ix_(*square)].sum() <= 7 for square in combinations(m1, 2))
        assert least_surplus(x, m1, 8) >= 8, m1


def test_sevenths_would_be_too_much():
    assert any(least_surplus(point(m1, 8), m1, 7) < 7 for m1 in perfect_matchings(list(range(8))))


def maximal_four_matchings(m1):
    """Each 4-matching outside M1 that takes no further edge, once for all its symmetric copies."""
    n = 2 * len(m1)
    edges = [edge for edge in combinations(range(n), 2) if edge not in m1]
    at = [sum(1 << e for e, edge in enumerate(edges) if row in edge) for row in range(n)]
    sets = np.arange(1 << len(edges), dtype=np.uint32)
    for row in range(n):
        sets = sets[np.bitwise_count(sets & at[row]) <= 4]
    for e, (u, v) in enumerate(edges):
        is_full = (np.bitwise_count(sets & at[u]) == 4) | (np.bitwise_count(sets & at[v]) == 4)
        sets = sets[is_full | (sets >> e & 1 == 1)]
    least = sets
    for pairs, turns in product(permutations(m1), product((1, -1), repeat=len(m1))):
        new = [row for pair, turn in zip(pairs, turns, strict=True) for row in pair[::turn]]
        places = [edges.index(tuple(sorted((new[u], new[v])))) for u, v in edges]
        least = np.minimum(least, sum((sets >> e & 1) << place for e, place in enumerate(places)))
    for chosen in np.unique(least).tolist():
        x = np.zeros((n, n), int)
        for e, (u, v) in enumerate(edges):
            x[u, v] = x[v, u] = chosen >> e & 1
        yield x


@pytest.mark.parametrize("n", [4, 6, pytest.param(8, marks=pytest.mark.slow)])
def test_a_fifth_of_a_4_matching_lies_in_the_polytope_and_a_quarter_need_not(n):
    """Any other 4-matching is a maximal one with some weights of 0."""
    m1 = [(row, row + 1) for row in range(0, n, 2)]
    points = list(maximal_four_matchings(m1))
    assert all(least_surplus(x, m1, 5) >= 5 for x in points)
    assert any(least_surplus(x, m1, 4) < 4 for x in points) == (n == 8)


def test_r_is_at_least_the_weight_of_the_point():
    rng = np.random.default_rng(0)
    for _ in range(scaled(200)):
        weights, m1 = paired_graph(rng, rng.integers(2, 9))
        x = point(m1, len(weights))
        weights *= x > 0
        relaxation = Relaxation(weights, mates(m1, len(weights)))
        squares = combinations([u for u, _ in m1], 2)
        relaxation.add_gadgets(square for square in squares if rng.random() < 0.7)
        assert 8 * relaxation.solve().twice >= (weights * x).sum()
