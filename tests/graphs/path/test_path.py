import os
import signal
import threading
import time
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from harness.common.clock import NEVER
from harness.errors import InputError, SolverError
from harness.graphs.path import certified as path_step
from harness.graphs.path import exact
from harness.graphs.path.bound import tune_penalties
from harness.graphs.path.certified import certified_path
from harness.graphs.path.exact import cp_sat, subset_dp
from harness.graphs.path.search import local_search
from tests.graphs.references import cliques, hard_graph, heaviest_path_weight, symmetric, weigh
from tests.settings import scaled

CERTIFIED = Fraction(7, 9)


def path_weight(weights, path):
    assert sorted(path) == list(range(len(weights)))
    return weigh(weights, pairwise(path))


def heavy_path(weights, share):
    found = certified_path(weights, share)
    return found.vertices, found.bound, found.proof


@pytest.mark.slow
def test_each_share_is_reached_under_a_true_bound():
    rng = np.random.default_rng(1)
    for _ in range(scaled(120)):
        weights = hard_graph(rng, rng.choice([1, 2, 4, 5, 6, 6, 7, 8]))
        optimum = heaviest_path_weight(weights)
        assert path_weight(weights, subset_dp(weights)) == optimum
        for share in (Fraction(3, 4), CERTIFIED, Fraction(1)):
            path, bound, _ = heavy_path(weights, share)
            assert path_weight(weights, path) >= share * bound >= share * optimum


def test_serdyukovs_path_needs_no_search_for_three_quarters(monkeypatch):
    monkeypatch.delattr(path_step, "local_search")
    rng = np.random.default_rng(2)
    for weights in [cliques([3] * 10), *(hard_graph(rng, 30) for _ in range(scaled(200)))]:
        path, bound, proof = heavy_path(weights, Fraction(3, 4))
        assert 4 * path_weight(weights, path) >= 3 * bound
        assert proof in ("two_matching", "matching")


def test_local_search_loses_no_weight_and_joins_loose_pieces():
    rng = np.random.default_rng(3)
    for _ in range(scaled(300)):
        weights = hard_graph(rng, rng.integers(2, 40))
        start = rng.permutation(len(weights)).tolist()
        found = local_search(weights, start, rng.choice([0, 10**9]), NEVER)
        assert path_weight(weights, found) >= path_weight(weights, start)
    line = symmetric(np.eye(60, k=1, dtype=int))
    assert path_weight(line, local_search(line, rng.permutation(60).tolist(), 59, NEVER)) == 59


def test_the_forest_bound_is_never_below_the_optimum():
    rng = np.random.default_rng(4)
    for _ in range(scaled(100)):
        weights = hard_graph(rng, rng.integers(2, 13))
        optimum = path_weight(weights, subset_dp(weights))
        assert tune_penalties(weights, optimum * 3 // 4, 0, NEVER)[0] >= optimum


def test_the_forest_bound_sees_subtours_and_degrees_at_once():
    weights = cliques([3] * 4 + [1] * 12)
    weights[12, 13:] = weights[13:, 12] = 1  # a star, of which a path takes two edges
    assert tune_penalties(weights, 10, 10, NEVER)[0] == 10


def test_triangles_beside_a_matching_need_the_forest_bound():
    weights = cliques([3] * 20 + [2] * 20)
    path, bound, proof = heavy_path(weights, CERTIFIED)
    assert (path_weight(weights, path), bound, proof) == (60, 60, "forest")


@pytest.mark.parametrize("share", [Fraction(1, 2), CERTIFIED, Fraction(1)])
def test_cp_sat_stops_only_with_a_true_bound_and_its_share(share):
    rng = np.random.default_rng(5)
    for _ in range(scaled(15)):
        weights = hard_graph(rng, 12)
        optimum = path_weight(weights, subset_dp(weights))
        path, bound = cp_sat(weights, list(range(12)), int(weights.sum()), share, NEVER)
        assert path_weight(weights, path) >= share * bound >= share * optimum


def linked_triangles(count):
    """Triangles and single edges of weight 10, all joined by edges of weight 1."""
    return symmetric(np.maximum(1, 10 * cliques([3, 2] * count)))


@pytest.mark.parametrize(
    ("weights", "optimum", "proof"),
    [
        (linked_triangles(2), 63, "subset_dp"),
        (linked_triangles(4), 127, "cp_sat"),
        (np.kron(np.eye(30, dtype=np.uint8), linked_triangles(2)), 30 * 63, "subset_dp"),
    ],
)
def test_the_last_resort_takes_each_component_when_no_bound_is_close(
    weights, optimum, proof, monkeypatch
):
    monkeypatch.setattr(path_step, "tune_penalties", lambda *_: (10**6, []))
    path, *bound_and_proof = heavy_path(weights, Fraction(1))
    assert (path_weight(weights, path), *bound_and_proof) == (optimum, optimum, proof)


@pytest.mark.parametrize("count", [2, 4, 40])
def test_the_default_share_never_needs_an_exact_method(count, monkeypatch):
    monkeypatch.setattr(path_step, "tune_penalties", lambda *_: (10**6, []))
    monkeypatch.setattr(path_step, "local_search", lambda _, path, *rest: path[::2] + path[1::2])
    monkeypatch.delattr(path_step, "_with_exact_methods")
    weights = linked_triangles(count)
    path, bound, proof = heavy_path(weights, CERTIFIED)
    assert proof == "paluch"
    assert path_weight(weights, path) >= CERTIFIED * bound >= CERTIFIED * (32 * count - 1)


def test_a_path_below_its_share_names_the_lemma(monkeypatch):
    monkeypatch.setattr(path_step, "serdyukov", lambda *_: [(0, 3), (1, 3), (1, 2)])
    with pytest.raises(SolverError, match="Lemma 1"):
        heavy_path(cliques([2, 2]), Fraction(3, 4))


def test_cp_sat_refuses_a_model_past_its_limit(monkeypatch):
    monkeypatch.setattr(exact, "MAX_MODEL_EDGES", 9)
    with pytest.raises(InputError, match="10 edges, past its limit of 9"):
        cp_sat(cliques([5]), list(range(5)), 5, Fraction(1), NEVER)


def long_cp_sat_run(deadline):
    weights = symmetric(np.random.default_rng(6).integers(0, 1000, (120, 120)))
    cp_sat(weights, list(range(120)), 10**6, Fraction(1), deadline)


def test_cp_sat_out_of_time_is_a_timeout(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    solve = CpSolver.solve

    def out_of_time(solver, model):
        solver.parameters.max_time_in_seconds = 0
        return solve(solver, model)

    monkeypatch.setattr(CpSolver, "solve", out_of_time)
    with pytest.raises(TimeoutError):
        long_cp_sat_run(NEVER)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to its own thread")
def test_ctrl_c_stops_cp_sat_and_leaves_no_thread(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    solve, threads = CpSolver.solve, threading.active_count()

    def interrupted(solver, model):
        time.sleep(0.1)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return solve(solver, model)

    monkeypatch.setattr(CpSolver, "solve", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            long_cp_sat_run(NEVER)
    finally:
        signal.signal(signal.SIGINT, before)
    assert threading.active_count() <= threads
