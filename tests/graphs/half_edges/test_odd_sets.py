"""The point in the proof of Lemma C lies in the matching polytope, whatever the gadgets.

The path P* is 0, 1, 2, …, and M1 is every perfect matching of up to BANDPASS_ODD_SET_ROWS rows.
"""

import os
from itertools import combinations, product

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
