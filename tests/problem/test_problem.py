import numpy as np
import pytest

import harness
from harness.errors import InputError, SolverError
from harness.problem.bounds import known_optimum, neighbour_bound, parity_bound
from harness.problem.instance import Instance
from harness.problem.solution import Solution
from tests.oracles import awkward_matrix, brute_force, matrix_of, plain_count
from tests.settings import scaled


@pytest.mark.parametrize("b", [2, 3, 4])
def test_score_equals_a_plain_count_and_bounds_cover_the_optimum(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(200)):
        matrix = awkward_matrix(rng, max_rows=6)
        order = rng.permutation(len(matrix))
        assert harness.count_bandpasses(matrix, order, b) == plain_count(matrix, order, b)
        assert min(parity_bound(matrix, b), neighbour_bound(matrix, b)) >= brute_force(matrix, b)


@pytest.mark.parametrize(
    ("order", "cause"),
    [([0], "1 entries"), ([0, 0], "row 1 is missing"), ([0.0, 1.0], "integers"), (7, "list")],
)
def test_an_order_must_be_a_permutation(order, cause):
    with pytest.raises(InputError, match=cause):
        harness.count_bandpasses([[1], [1]], order)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([[0, 2]], "column 1 holds 2"),
        ([[0, float("nan")]], "nan"),
        ([[0, 1], [1]], "differ in length"),
        ([0, 1], "2 dimensions"),
        ([[]], "at least one"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        Instance(values)


def test_an_instance_is_a_frozen_copy():
    cells = np.ones((2, 2), np.uint8)
    instance = Instance(cells)
    cells[0, 0] = 0
    assert instance.ones == 4
    assert not instance.matrix.flags.writeable


def test_the_digest_tells_shapes_apart():
    assert Instance(np.ones((2, 4))).digest != Instance(np.ones((4, 2))).digest


def test_a_planted_order_counts_only_if_a_bound_proves_it():
    triangle = matrix_of(["110", "101", "011"])
    assert known_optimum(Instance(triangle, planted_order=(0, 1, 2))) == 2
    assert known_optimum(Instance(matrix_of("101"), planted_order=(0, 1, 2))) is None


def test_optimal_needs_value_and_bound_to_meet():
    with pytest.raises(SolverError):
        Solution("x", "optimal", value=3, upper_bound=4)
