"""``dp``, ``exact``, ``cpsat`` and ``ilp`` as a user calls them."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import harness
from harness.common.clock import NEVER
from harness.errors import InputError, SolverError
from harness.solvers.base import Task
from harness.solvers.exact.consecutive import consecutive_order
from harness.solvers.exact.models.path import PathModel
from harness.solvers.exact.models.position import PositionModel
from harness.solvers.exact.models.program import distinct_columns
from harness.solvers.exact.reductions import blocks
from harness.solvers.search.incumbent import Incumbent
from tests.interrupts import ended_by_ctrl_c
from tests.oracles import awkward_matrix, brute_force, plain_count, reference_cases
from tests.settings import scaled

COLD = {"warm_start": False}
MODELS = [(name, model) for name in ("cpsat", "ilp") for model in ("path", "position")]


def uniform(rows, cols, density, seed=0):
    return (np.random.default_rng(seed).random((rows, cols)) < density).view(np.uint8)


def assert_proves(matrix, optimum, solver, b=2, **params):
    solution = harness.solve(matrix, solver, bandpass_number=b, time_limit=NEVER, **params)
    assert (solution.status, solution.value) == ("optimal", optimum)
    assert plain_count(matrix, solution.order, b) == optimum
    return solution


@pytest.mark.parametrize(("solver", "params"), [("exact", {}), ("dp", {}), ("dp", COLD)])
def test_reference_optima_are_proven(solver, params):
    for _, matrix, optimum in reference_cases():
        assert_proves(matrix, optimum, solver, **params)


@pytest.mark.slow
def test_the_known_optima_of_the_ladder_are_proven():
    for _, matrix, optimum in reference_cases(64, "ladder"):
        if optimum is not None:
            assert_proves(matrix, optimum, "exact")


@pytest.mark.slow
@pytest.mark.parametrize(("b", "cases"), [(2, 2000), (3, 300), (4, 300)])
def test_awkward_matrices_agree_with_brute_force(b, cases):
    rng = np.random.default_rng(b)
    for _ in range(scaled(cases)):
        matrix = awkward_matrix(rng, 7, rng.choice([5, 12, 140]))
        optimum = brute_force(matrix, b)
        assert_proves(matrix, optimum, "exact", b)
        assert_proves(matrix, optimum, "dp", b, **COLD)


@pytest.mark.parametrize(("solver", "model"), MODELS)
def test_models_prove_the_optimum_from_a_poor_start(solver, model):
    rng = np.random.default_rng(5)
    for _ in range(scaled(40)):
        matrix = awkward_matrix(rng, 6, 9)
        assert_proves(matrix, brute_force(matrix), solver, model=model, **COLD)


@pytest.mark.parametrize("solver", ["cpsat", "ilp"])
@pytest.mark.parametrize("b", [3, 4])
def test_position_models_take_any_bandpass_number(solver, b):
    for seed in range(scaled(8)):
        matrix = uniform(6, 8, 0.65, seed)
        assert_proves(matrix, brute_force(matrix, b), solver, b, **COLD)
    with pytest.raises(InputError, match=f"{solver}.*B = 2"):
        harness.solve(matrix, solver, bandpass_number=b, model="path")


@pytest.mark.parametrize("solver", ["cpsat", "ilp"])
def test_models_prove_the_small_reference_cases(solver):
    for _, matrix, optimum in reference_cases(max_rows=8)[::3]:
        assert_proves(matrix, optimum, solver)


@pytest.mark.parametrize(("solver", "model"), MODELS)
def test_a_stopped_model_gives_an_order_and_a_true_bound(solver, model):
    cases = [case for case in reference_cases() if len(case[1]) >= 12][::3]
    for _, matrix, optimum in cases:
        solution = harness.solve(matrix, solver, model=model, time_limit=0.15, **COLD)
        assert solution.value <= optimum <= solution.upper_bound


@pytest.mark.parametrize("model", [PathModel, PositionModel])
def test_the_hint_is_feasible_and_worth_its_order(model):
    rng = np.random.default_rng(6)
    for _ in range(scaled(100)):
        matrix = awkward_matrix(rng, 9)
        for _, block in blocks(matrix, 2):
            order = rng.permutation(len(block))
            program = model(Task(block), order)
            for terms, limit, equal in program.constraints:
                total = sum(k * program.hint[x] for x, k in terms.items())
                assert total == limit if equal else total <= limit
            assert np.dot(program.hint, program.weights) == plain_count(block, order)


def test_independent_blocks_are_proven_far_past_the_row_limit_of_the_dp():
    parts = [uniform(6, 7, 0.5, seed) for seed in range(30)]
    matrix = np.random.default_rng(7).permutation(block_diag(*parts, np.zeros((3, 2), int)))
    assert_proves(matrix, sum(map(brute_force, parts)), "dp", **COLD)


@pytest.mark.parametrize("b", [2, 3, 4])
def test_shuffled_contiguous_columns_are_proven(b):
    rng = np.random.default_rng(b)
    ends, position = np.sort(rng.integers(0, 301, (2, 80)), axis=0), np.arange(300)[:, None]
    matrix = rng.permutation((ends[0] <= position) & (position < ends[1]))
    assert_proves(matrix, int(((ends[1] - ends[0]) // b).sum()), "exact", b)


@pytest.mark.slow
@pytest.mark.parametrize("memory_limit", [40, float("inf")])
def test_many_threads_do_not_shrink_the_memory_of_the_dp(memory_limit):
    matrix = uniform(16, 24, 0.5)
    optimum = harness.solve(matrix, "exact").value
    assert_proves(matrix, optimum, "dp", memory_limit=memory_limit, threads=256)


def test_dp_keeps_its_incumbent_and_a_true_bound_when_memory_ends():
    matrix = uniform(18, 30, 0.5)
    optimum = harness.solve(matrix, "exact").value
    solution = harness.solve(matrix, "dp", memory_limit=0.2)
    assert solution.status == "feasible"
    assert solution.value <= optimum <= solution.upper_bound < (matrix.sum(axis=0) // 2).sum()
    assert "0.2 MB" in solution.stages["stopped"]


@pytest.mark.parametrize("solver", ["dp", "exact", "cpsat", "ilp"])
@pytest.mark.parametrize("limit", [1e-6, 0.3])
def test_an_instance_out_of_reach_is_feasible_not_optimal(solver, limit):
    solution = harness.solve(uniform(55, 60, 0.5), solver, time_limit=limit, threads=2)
    assert solution.status == "feasible"


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["anneal", "dp", "exact", "cpsat", "ilp"])
def test_ctrl_c_interrupts_the_search_and_leaves_no_thread(solver):
    harness.solve([[1], [1]], solver)
    params = COLD if solver in ("dp", "cpsat", "ilp") else {}
    matrix = uniform(22 if solver == "ilp" else 50, 30, 0.5)
    if solver == "dp":
        params = params | {"memory_limit": float("inf")}  # or it might stop by itself
    with ended_by_ctrl_c(0.7, library=True):
        harness.solve(matrix, solver, time_limit=NEVER, threads=2, **params)


def test_a_bound_below_an_order_is_an_error_not_a_proof():
    best = Incumbent(np.ones((4, 2), np.uint8), 2)
    with pytest.raises(SolverError, match="broken"):
        best.cap(3, "broken")


@pytest.mark.parametrize(
    "step",
    [
        lambda task: consecutive_order(task.matrix, task),
        lambda task: distinct_columns(task.matrix, task.deadline),
    ],
)
def test_a_pass_over_the_columns_looks_at_the_clock(step):
    with pytest.raises(TimeoutError):
        step(Task(np.zeros((3, 5), np.uint8), deadline=0))
