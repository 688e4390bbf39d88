from itertools import combinations

import numpy as np
import pytest

import harness
from tests.oracles import awkward_matrix, brute_force
from tests.settings import scaled


@pytest.mark.parametrize("b", [2, 3, 4])
def test_the_guarantee_holds_against_brute_force(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(200)):
        matrix = awkward_matrix(rng)
        solution = harness.solve(matrix, "set-packing", bandpass_number=b)
        assert (
            b * b * solution.value >= b * b * solution.stages["packing"] >= brute_force(matrix, b)
        )


@pytest.mark.parametrize("b", [2, 3, 4])
def test_each_set_is_the_heaviest_that_is_left(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(40)):
        matrix = awkward_matrix(rng, 13, 90)
        left = list(harness.solve(matrix, "set-packing", bandpass_number=b).order)
        while len(left) >= b:
            weights = [matrix[list(rows)].all(axis=0).sum() for rows in combinations(left, b)]
            assert weights[0] == max(weights)
            left = left[b:]


def test_past_its_limit_it_gives_no_order_rather_than_a_lighter_set():
    matrix = np.random.default_rng(1).random((40, 30)) < 0.5
    solution = harness.solve(matrix, "set-packing", bandpass_number=4, node_limit=50)
    assert (solution.status, solution.order) == ("timeout", None)
    assert "node_limit of 50" in solution.message
