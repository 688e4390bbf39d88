"""Lemma A of docs/proofs.md, counted plainly. The optimal order is 0, 1, 2, … throughout."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

import harness
from tests.graphs.half_edges.test_odd_sets import point
from tests.graphs.lemmas.test_lemmas import perfect_matchings
from tests.oracles import awkward_matrix
from tests.settings import scaled


def sets_of_bandpasses(column, start=0):
    """Every set of disjoint bandpasses in a column, each named by its first row."""
    yield []
    for row in range(start, len(column) - 1):
        if column[row] and column[row + 1]:
            yield from ([row, *rest] for rest in sets_of_bandpasses(column, row + 2))


def counts(column, m1, bandpasses):
    """The free rows, the edges that D and I count, and L."""
    used = [(j, k) for j, k in m1 if column[j] and column[k]]
    free = {row for row, cell in enumerate(column) if cell}.difference(*used)
    partner = {row: row + 1 for row in bandpasses} | {row + 1: row for row in bandpasses}
    whole = [(row, row + 1) for row in bandpasses if {row, row + 1} <= free]
    fed = [(j, k) for j, k in used if {partner.get(j), partner.get(k)} <= free]
    induced = [tuple(sorted((partner[j], partner[k]))) for j, k in fed if abs(j - k) > 1]
    return free, whole, induced, len(fed) - len(induced)


@pytest.mark.parametrize("n", [2, 4, 6, pytest.param(8, marks=pytest.mark.slow)])
def test_its_inequalities_hold_on_every_column(n):
    needs_l = False
    for m1 in perfect_matchings(list(range(n))):
        x = point(m1, n)
        for column in product((0, 1), repeat=n):
            m = sum(column[j] & column[k] for j, k in m1)
            on_path = sum(column[row] & column[row + 1] for row in range(n - 1))
            for bandpasses in sets_of_bandpasses(column):
                free, whole, induced, along = counts(column, m1, bandpasses)
                b = len(bandpasses)
                assert 2 * len(whole) + len(induced) + along >= 2 * b - 3 * m  # (a)
                assert on_path >= b + along  # (b), where 2m is at least the weight of P*
                for edge, count in Counter(whole + induced).items():  # (1)
                    assert count <= (set(edge) <= free)
                assert all(x[edge] == 2 for edge in whole)
                assert all(x[edge] >= 1 for edge in induced)
                needs_l |= 2 * len(whole) + len(induced) < 2 * b - 3 * m
    assert needs_l == (n >= 6)


@pytest.mark.slow
def test_the_4_matching_and_the_links_reach_their_share_of_z():
    rng, positive = np.random.default_rng(0), 0
    for _ in range(scaled(150)):
        matrix = awkward_matrix(rng, 8, 30)
        matrix = np.pad(matrix, [(0, len(matrix) % 2), (0, 0)])
        matrix = matrix[list(harness.solve(matrix, "dp").order)]
        approx, half_edges = (harness.solve(matrix, name) for name in ("approx", "half-edges"))
        z = 0
        for column in matrix.T.tolist():
            most = max(sets_of_bandpasses(column), key=len)
            _, whole, induced, _ = counts(column, approx.certificate["m1"], most)
            z += 4 * len(whole) + 2 * len(induced)
        assert 4 * approx.stages["four_matching"] >= z
        assert 8 * half_edges.stages["relaxed_twice"] >= z
        positive += z > 0
    assert positive
