from fractions import Fraction
from random import Random

import numpy as np
import pytest

import harness
from harness.analysis.hunt.mutations import Mutator, Sample
from harness.problem.bounds import known_optimum
from harness.solvers.registry import APPROXIMATIONS
from tests.oracles import brute_force, plain_count
from tests.settings import scaled

AMPLE = {"time_limit": 600}  # the steps end these hunts


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_short_hunt_brings_approx_down_to_three_quarters(seed):
    find = harness.hunt(rows=8, cols=12, seed=seed, steps=3000, **AMPLE)
    assert find.ratio <= Fraction(3, 4)
    assert find.value == harness.solve(find.instance).value
    assert find.optimum == brute_force(find.instance.matrix)
    assert find.optimum == plain_count(find.instance.matrix, find.instance.planted_order)


def test_a_seed_and_a_step_count_decide_the_find():
    finds = [harness.hunt(seed=seed, steps=200, **AMPLE).instance.digest for seed in (1, 1, 2)]
    assert finds[0] == finds[1] != finds[2]


def test_shrinking_leaves_only_what_the_ratio_needs():
    padded = np.zeros((7, 9), int)
    padded[:3, :2] = [[1, 1], [1, 0], [0, 1]]
    padded[5, 5] = 1
    find = harness.hunt("matching", start=padded, steps=0, **AMPLE)
    assert find.ratio == Fraction(1, 2)
    assert (find.instance.matrix.shape, find.instance.ones) == ((3, 2), 4)


def test_a_find_too_large_for_a_search_is_proven_by_its_order():
    start = harness.generate("uniform", rows=20, cols=6, density=0.4)
    assert harness.hunt(start=start, steps=0, **AMPLE).optimum > 0
    start = harness.generate("chains", rows=24, copies=1)
    find = harness.hunt("two-matchings", start=start, steps=50, **AMPLE)
    assert find.instance.rows > 12
    assert known_optimum(find.instance) == find.optimum
    assert find.value == harness.solve(find.instance, "two-matchings").value


def test_any_bandpass_number_is_hunted_with_its_own_optimum():
    find = harness.hunt("set-packing", bandpass_number=3, rows=7, cols=6, steps=500, **AMPLE)
    assert find.optimum == brute_force(find.instance.matrix, 3)
    assert find.guarantee == Fraction(1, 9) <= find.ratio < 1


@pytest.mark.slow
@pytest.mark.parametrize(("check", "most"), [("equation_5", 1), ("lemma_7", 2)])
def test_a_hunt_for_slack_gives_a_matrix_whose_audit_shows_it(check, most):
    find = harness.hunt(slack=check, rows=6, cols=8, steps=300, **AMPLE)
    audited = next(c for c in harness.audit(find.instance).checks if c.name == check)
    assert (audited.left, audited.right) == (find.left, find.right)
    assert 0 < find.right <= find.left <= most * find.right
    assert find.optimum == brute_force(find.instance.matrix)


@pytest.mark.parametrize("b", [2, 3])
def test_a_tightened_witness_keeps_its_value_and_is_optimal(b):
    mutator = Mutator(Random(0), b)
    sample = mutator.fresh(7, 4)
    for _ in range(scaled(150)):
        sample = mutator.mutate(sample, range(7))
        tight = sample.tightened(b)
        value = plain_count(sample.matrix, sample.witness, b)
        assert value == plain_count(tight.matrix, tight.witness, b) == brute_force(tight.matrix, b)


def test_moving_and_dropping_rows_keeps_the_sequence_of_the_witness():
    sample = Sample(np.arange(5)[:, None], np.array([3, 0, 4, 1, 2]))
    moved = sample.with_rows(np.array([4, 2, 3, 0]))
    assert moved.matrix[moved.witness].ravel().tolist() == [3, 0, 4, 2]


@pytest.mark.parametrize("solver", list(APPROXIMATIONS)[:3])
@pytest.mark.parametrize("copies", [2, 4])
def test_the_chains_have_the_weights_that_hold_the_ratio_near_9_16(solver, copies):
    instance = harness.generate("chains", rows=180, copies=copies)
    solution, optimum = harness.solve(instance, solver), known_optimum(instance)
    assert optimum == (8 * copies - 1) * 179 == plain_count(instance.matrix, instance.planted_order)
    assert solution.stages["m1"] == 4 * copies * 180
    assert solution.value / optimum < 4.5 * copies / (8 * copies - 1) + 0.01


@pytest.mark.parametrize("params", [{"rows": 18}, {"rows": 25}, {"rows": 24, "copies": 0}])
def test_the_chains_refuse_a_size_that_they_lack(params):
    with pytest.raises(harness.InputError, match="must be"):
        harness.generate("chains", **params)


def test_even_a_short_hunt_tries_the_full_shape(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sized.py").write_text(
        "import harness\n"
        "def solve(matrix):\n"
        "    return range(14) if len(matrix) == 14 else harness.solve(matrix, 'dp').order\n"
    )
    find = harness.hunt("sized:solve", rows=14, cols=6, steps=20, **AMPLE)
    assert (find.instance.rows, find.optimum) == (14, known_optimum(find.instance))
    assert find.ratio < 1
