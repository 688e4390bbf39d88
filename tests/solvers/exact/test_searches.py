"""Each complete search alone, with no incumbent to hide a cut that goes too far."""

import time

import numpy as np
import pytest

from harness.solvers.base import Task
from harness.solvers.exact import subset_dp
from harness.solvers.exact.alternation import Alternation
from harness.solvers.exact.consecutive import consecutive_order
from harness.solvers.exact.rotation import Rotation
from harness.solvers.exact.subset_dp import SubsetDP
from tests.oracles import (
    all_orders,
    awkward_matrix,
    brute_force,
    plain_count,
    reference_cases,
    subset_optimum,
)
from tests.settings import scaled


def tuned(matrix):
    search = Rotation(matrix)
    for _ in range(3):  # one round each
        search.tune(int(matrix.sum() * 0.4), Task(matrix, deadline=0))
    return search


def mistuned(matrix):
    search = Rotation(matrix)
    search.tuning = np.random.default_rng(int(matrix.sum())).normal(0, 2, search.tuning.shape)
    return search


SEARCHES = [lambda matrix: SubsetDP(matrix, 2, 500), Alternation, tuned, mistuned]
each_search = pytest.mark.parametrize(
    "build", SEARCHES, ids=["dp", "alternation", "rotation", "mistuned-rotation"]
)


def assert_finds_exactly(search, matrix, optimum, b=2, threads=1):
    task = Task(matrix, b, threads=threads)
    assert plain_count(matrix, search.reach(optimum, task), b) == optimum
    assert search.reach(optimum + 1, task) is None


@pytest.mark.slow
@each_search
def test_search_agrees_with_brute_force(build):
    rng = np.random.default_rng(1)
    for _ in range(scaled(400)):
        matrix = awkward_matrix(rng, 7, rng.choice([4, 12, 150]))
        if len(matrix) > 1:
            assert_finds_exactly(build(matrix), matrix, brute_force(matrix))


@pytest.mark.slow
@each_search
def test_search_agrees_with_the_reference_optima(build):
    for _, matrix, optimum in reference_cases(11 if build is mistuned else 13):
        if len(matrix) > 1:
            assert_finds_exactly(build(matrix), matrix, optimum, threads=2)


@pytest.mark.parametrize("b", [3, 4, 5])
def test_dp_agrees_with_brute_force_for_longer_bandpasses(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(200)):
        matrix = awkward_matrix(rng, 7, rng.choice([4, 12, 150]))
        assert_finds_exactly(SubsetDP(matrix, b, 500), matrix, brute_force(matrix, b), b)


@pytest.mark.slow
@pytest.mark.parametrize("b", [2, 3])
def test_dp_agrees_with_an_unpruned_dp_where_lone_ones_are_bounded(b):
    rng = np.random.default_rng(b)
    for density in (0.3, 0.5, 0.7):
        matrix = (rng.random((13, 4)) < density).astype(np.uint8).repeat([1, 2, 3, 1], axis=1)
        assert_finds_exactly(SubsetDP(matrix, b, 500), matrix, subset_optimum(matrix, b), b)


@pytest.mark.slow
def test_searches_agree_past_the_reach_of_brute_force(monkeypatch):
    """Long strips, twins, and a DP whose layers are cut into many jobs."""
    monkeypatch.setattr(subset_dp, "_STATES_PER_JOB", 300)
    rng = np.random.default_rng(2)
    for case in range(scaled(12)):
        density = (0.25, 0.5, 0.65, 0.75)[case % 4]
        matrix = (rng.random((rng.integers(13, 16), rng.choice([14, 24]))) < density).view(np.uint8)
        matrix[0] = matrix[case % 3]
        dp, optimum = SubsetDP(matrix, 2, 500), int((matrix.sum(axis=0) // 2).sum())
        while dp.reach(optimum, Task(matrix)) is None:
            optimum -= 1
        for build in SEARCHES[:3]:
            assert_finds_exactly(build(matrix), matrix, optimum, threads=2)


def test_alternation_uses_all_64_bits():
    matrix = np.ones((64, 3), np.uint8)
    matrix[[0, 63], 0] = matrix[[5, 63], 1] = matrix[[0, 5], 2] = 0
    # Each of the three rows would have to be an odd distance from the other two.
    assert_finds_exactly(Alternation(matrix), matrix, 92)


@each_search
def test_a_search_that_is_stopped_proves_nothing(build):
    matrix = (np.random.default_rng(3).random((50, 40)) < 0.5).view(np.uint8)
    search = build(matrix)
    with pytest.raises(TimeoutError):
        search.reach(int(matrix.sum() * 0.42), Task(matrix, deadline=time.monotonic() + 0.05))


def test_consecutive_ones_are_found_exactly_when_they_exist():
    rng = np.random.default_rng(4)
    answers = set()
    for _ in range(scaled(600)):
        rows, cols = rng.integers(2, 8), rng.integers(1, 7)
        ends = np.sort(rng.integers(0, rows + 1, (2, cols)), axis=0)
        position = np.arange(rows)[:, None]
        matrix = ((ends[0] <= position) & (position < ends[1])) ^ (rng.random((rows, cols)) < 0.2)
        matrix = rng.permutation(matrix).view(np.uint8)
        order = consecutive_order(matrix, Task(matrix))
        orders = all_orders(rows) if order is None else np.array([order])
        starts = np.diff(matrix[orders].astype(int), axis=1, prepend=0) == 1
        assert (starts.sum(axis=1) <= 1).all(axis=1).any() == (order is not None)
        answers.add(order is None)
    assert answers == {True, False}
