import numpy as np
import pytest

import harness
from harness.common.clock import NEVER
from harness.solvers.annealing.chain import CountingChain
from harness.solvers.annealing.cooling import _nearest
from harness.solvers.annealing.proposals import VALUE
from harness.solvers.annealing.race import anneal
from harness.solvers.base import Task
from harness.solvers.search.incumbent import Incumbent
from tests.oracles import plain_count, reference_cases


@pytest.mark.parametrize("b", [2, 3, 5])
@pytest.mark.parametrize(("rows", "cols", "density"), [(3, 5, 0.7), (25, 20, 0.9), (40, 150, 0.6)])
def test_incremental_values_match_a_recount(b, rows, cols, density):
    matrix = (np.random.default_rng(b).random((rows, cols)) < density).view(np.uint8)
    chain = CountingChain(Incumbent(matrix, b), _nearest(matrix, Task(matrix)), 1)
    chain.hot, chain.enough = 5.0, matrix.size
    for _ in chain.cool(Task(matrix), 20_000):
        assert plain_count(matrix, chain.order, b) == chain.chain[VALUE]
        assert plain_count(matrix, chain.best_order, b) == chain.value


@pytest.mark.slow
def test_small_reference_optima_are_reached():
    for _, matrix, optimum in reference_cases():
        assert (
            harness.solve(matrix, "anneal", iterations=300_000, time_limit=NEVER).value == optimum
        )


@pytest.mark.parametrize("threads", [1, 2])
def test_an_iteration_budget_gives_the_same_order_for_the_same_seed(threads):
    matrix = np.random.default_rng(1).random((40, 30)) < 0.4
    first, again, other = (
        harness.solve(
            matrix, "anneal", iterations=50_000, seed=seed, threads=threads, time_limit=NEVER
        ).order
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("iterations", [0, 1, 300])
def test_it_never_falls_below_approx(iterations):
    matrix = np.random.default_rng(2).random((60, 30)) < 0.4
    start = harness.solve(matrix, "approx").value
    solution = harness.solve(matrix, "anneal", iterations=iterations)
    assert solution.value >= solution.stages["start"] == start


def test_it_stops_at_an_upper_bound():
    matrix = np.random.default_rng(3).random((80, 5)) < 0.5
    assert harness.solve(matrix, "anneal", time_limit=float("inf")).status == "optimal"


def test_b_2_keeps_the_order_of_the_release_for_a_seed_and_iterations():
    matrix = harness.generate("uniform", rows=24, cols=70).matrix
    best = Incumbent(matrix, 2)
    anneal(best, Task(matrix, seed=1), 20_000)
    assert (
        " ".join(map(str, best.order))
        == "17 12 0 3 8 14 6 19 13 23 16 7 4 1 18 22 21 11 15 10 5 9 20 2"
    )
