"""The verifier gives a true bound for any multipliers, and refuses what it cannot take."""

import numpy as np
import pytest

from harness.errors import SolverError
from harness.solvers.exact.neighbour_lp import rounds
from harness.solvers.exact.neighbour_lp.relaxation import Relaxation
from harness.solvers.exact.neighbour_lp.rules import no_rules
from harness.solvers.exact.neighbour_lp.verifier import (
    FORBIDDEN,
    LIMIT,
    MAX_ONES,
    REQUIRED,
    UNIT,
    Verifier,
)
from tests.oracles import brute_force, plain_count
from tests.solvers.exact.neighbour_lp.cases import (
    plain_total,
    random_multipliers,
    small_matrices,
    uniform,
    verified,
)


def partly_listed(rng, matrix):
    relaxation = Relaxation(matrix)
    for _ in range(2):
        relaxation.add(rng.random((len(matrix) + 1,) * 2) < rng.random() / 2)
    return relaxation


def tuned(matrix, count):
    relaxation, size = Relaxation(matrix), len(matrix) + 1
    relaxation.add(np.ones((size, size), bool))
    rounds.run(*relaxation.prepare(no_rules(size)), np.geomspace(0.1, 0.005, count))
    return relaxation


@pytest.mark.slow
def test_random_tuned_and_corrupt_multipliers_give_no_false_bound():
    rng, tight, cases = np.random.default_rng(1), 0, 0
    for matrix in small_matrices(rng, 1000, max_rows=6):
        optimum, relaxation = brute_force(matrix), partly_listed(rng, matrix)
        assert (
            verified(relaxation.verifier, random_multipliers(rng, relaxation))[0] >= optimum * UNIT
        )
        relaxation = tuned(matrix, rng.integers(1, 200))
        bound = verified(relaxation.verifier, relaxation.rounded())[0] // UNIT
        assert bound >= optimum
        tight, cases = tight + (bound == optimum), cases + 1
        for array in (relaxation.half, relaxation.pair_shift, relaxation.column_shift):
            array[rng.random(len(array)) < 0.1] = rng.choice([np.nan, np.inf, -1e9, -0.4, 0.7])
        assert verified(relaxation.verifier, relaxation.rounded())[0] >= optimum * UNIT
    assert tight > cases / 2  # so a bound that was too low by one would be seen


def test_the_total_is_that_of_the_plain_formula():
    rng = np.random.default_rng(2)
    for matrix in [*small_matrices(rng, 150), uniform(45, 9, 0.5)]:
        relaxation = partly_listed(rng, matrix)
        multipliers = random_multipliers(rng, relaxation)
        total, paid = verified(relaxation.verifier, multipliers)
        assert total == plain_total(relaxation.cells, relaxation.pairs, multipliers)
        floor = int(rng.choice(paid.ravel()))
        floored = verified(relaxation.verifier, multipliers, floor=floor)[1]
        assert (floored == np.maximum(paid, floor)).all()


def test_the_largest_multipliers_do_not_overflow():
    rng = np.random.default_rng(3)
    relaxation = Relaxation(np.ones((3, MAX_ONES), np.uint8))
    relaxation.add(np.eye(4, k=1, dtype=bool))
    for _ in range(3):
        relaxation.row_shift[:] = rng.choice([-1e9, 1e9], 4)
        relaxation.pair_shift[:], relaxation.column_shift[:] = rng.choice([-1e9, 1e9], 2)
        multipliers = relaxation.rounded()
        expected = plain_total(relaxation.cells, relaxation.pairs, multipliers)
        assert verified(relaxation.verifier, multipliers)[0] == expected


def test_an_order_that_keeps_the_rules_is_paid_no_more_than_the_table_says():
    rng = np.random.default_rng(4)
    for matrix in small_matrices(rng, 400, max_rows=9):
        size, relaxation = len(matrix) + 1, tuned(matrix, 30)
        cycle = np.append(rng.permutation(size - 1), size - 1)
        after = np.roll(cycle, -1)
        rules = np.where(rng.random((size, size)) < rng.random(), FORBIDDEN, no_rules(size))
        rules = np.minimum(rules, rules.T).astype(np.int8)
        rules[cycle, after] = rules[after, cycle] = REQUIRED * (rng.random(size) < rng.random())
        total, paid = verified(relaxation.verifier, relaxation.rounded(), rules)
        short = paid.max(axis=1)[cycle] - np.minimum(
            paid[cycle, after], paid[cycle, np.roll(cycle, 1)]
        )
        assert total - short.sum() >= plain_count(matrix, cycle[:-1]) * UNIT


@pytest.mark.parametrize(
    ("field", "damage"),
    [
        ("half", lambda array: array + 1),
        ("half", lambda array: -array),
        ("row_shift", lambda array: array + LIMIT + 1),
        ("pair_shift", lambda array: array[1:]),
        ("column_shift", lambda array: array[1:]),
    ],
)
def test_malformed_multipliers_are_refused(field, damage):
    relaxation = tuned(uniform(5, 9, 0.5), 1)
    multipliers = relaxation.rounded()
    with pytest.raises(SolverError, match="malformed"):
        relaxation.verifier.check(
            multipliers._replace(**{field: damage(getattr(multipliers, field))})
        )


@pytest.mark.parametrize(
    ("cells", "pair"),
    [
        ([[1], [0]], [0, 1]),  # one row has no two neighbours
        ([[1], [1], [1]], [0, 1]),  # no row of 0s
        ([[1] * (MAX_ONES + 1)] * 2 + [[0] * (MAX_ONES + 1)], [0, 1]),
        ([[1], [1], [0]], [1, 0]),
        ([[1], [1], [0]], [-1, 1]),
        ([[1], [1], [0]], [1, 3]),
    ],
)
def test_a_matrix_or_a_pair_outside_the_proof_is_refused(cells, pair):
    with pytest.raises(SolverError, match="neighbour LP"):
        Verifier(np.array(cells, np.uint8), np.array([pair]))
