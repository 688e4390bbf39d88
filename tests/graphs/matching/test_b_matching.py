import time

import numpy as np
import pytest

from harness.errors import SolverError
from harness.graphs.matching import b_matching as engine
from harness.graphs.matching.b_matching import b_matching, certified_b_matching
from harness.graphs.matching.duality import Certificate, verify
from harness.graphs.weights import shared_ones
from tests.graphs.references import (
    cliques,
    hard_graph,
    max_degree,
    milp_matching_weight,
    networkx_matching_weight,
    symmetric,
    weigh,
)
from tests.settings import scaled

GRAPHS = scaled(150, "BANDPASS_MATCHING_CASES")


def reference_weight(weights, b):
    return networkx_matching_weight(weights) if b == 1 else milp_matching_weight(weights, b)


@pytest.mark.slow
@pytest.mark.parametrize("b", [1, 2, 3, 4])
def test_the_weight_is_that_of_networkx_or_a_milp(b):
    rng = np.random.default_rng(b)
    for _ in range(GRAPHS):
        weights = hard_graph(rng, rng.integers(1, 13 if b == 3 else 45))  # odd b stalls a MILP
        edges = b_matching(weights, b)
        assert edges == sorted(set(edges))
        assert all(u < v and weights[u, v] for u, v in edges)
        assert max_degree(edges) <= b
        assert weigh(weights, edges) == reference_weight(weights, b)


@pytest.mark.slow
@pytest.mark.parametrize("b", [1, 2, 4])
def test_pricing_finds_what_all_the_edges_give(b, monkeypatch):
    rng = np.random.default_rng(10 + b)
    for _ in range(GRAPHS // 3):
        weights = hard_graph(rng, rng.integers(25, 200))
        with monkeypatch.context() as patch:
            patch.setattr(engine, "_SPARE_PARTNERS", 1 - b)
            priced = b_matching(weights, b)
        with monkeypatch.context() as patch:
            patch.setattr(engine, "_ALL_EDGES_UP_TO", 200)
            assert weigh(weights, priced) == weigh(weights, b_matching(weights, b))


def test_pausing_after_every_search_changes_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    graphs = [hard_graph(rng, 60) for _ in range(20)]
    expected = [b_matching(weights, 2) for weights in graphs]
    monkeypatch.setattr(engine, "_EDGES_PER_CALL", 0)
    assert [b_matching(weights, 2) for weights in graphs] == expected


def test_an_odd_clique_is_proven_by_its_odd_set_and_not_by_all_its_edges():
    certificate = certified_b_matching(cliques([301]), 1)
    assert certificate.matched.sum() == 150
    assert len(certificate.dual) > 301
    assert len(certificate.keys) < 10 * 301


def test_rows_of_very_different_density_need_few_candidates():
    rng = np.random.default_rng(0)
    weights = shared_ones((rng.random((300, 10_000)) < rng.random((300, 1))).astype(np.uint8))
    assert len(certified_b_matching(weights, 4).keys) < 10 * 300


def test_a_passed_deadline_is_a_timeout():
    with pytest.raises(TimeoutError, match="4-matching"):
        b_matching(cliques([5]), 4, time.monotonic() - 1)


def test_every_call_is_verified(monkeypatch):
    monkeypatch.setattr(engine, "improve", lambda *args: (args[-2], True))
    path = symmetric(np.diag([2, 3, 2], 1))
    with pytest.raises(SolverError, match="certificate of a maximum 1-matching"):
        b_matching(path, 1)


def triangle_certificate(**changes):
    """The edge (0, 1) of a triangle with weights 2 and a lone vertex 3, proven by one odd set."""
    fields = {
        "keys": [1, 2, 6],
        "matched": [True, False, False],
        "dual": [0, 0, 0, 0, 4],
        "parent": [4, 4, 4, -1, -1],
        "flipped": [-1] * 5,
    }
    return Certificate(**{key: np.array(value) for key, value in (fields | changes).items()})


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"matched": [False] * 3}, "2 above its weight"),
        ({"matched": [True, True, False]}, "more than b edges"),
        ({"keys": [1, 1, 6]}, "not distinct"),
        ({"keys": [0, 2, 6]}, "not distinct"),
        ({"keys": [1, 2, 99]}, "not distinct"),
        ({"keys": [-3, 2, 6]}, "not distinct"),
        ({"dual": [0, 0, 0, 0, 2]}, "above its weight"),
        ({"dual": [0, 0, 0, 2, 4]}, "above its weight"),
        ({"dual": [2, 2, 2, -2, 0]}, "negative"),
        ({"parent": [4, 4, -1, -1, -1]}, "above its weight"),
        ({"parent": [4, 4, 4, 4, -1]}, "above its weight"),
        ({"parent": [4, 4, 4, -1, 4]}, "not nested"),
        ({"parent": [1, 4, 4, -1, -1]}, "not nested"),
        ({"parent": [4, 4, 5, -1, -1]}, "not nested"),
        ({"dual": [0, 0, 0, 0]}, "differ in length"),
    ],
)
def test_a_corrupt_certificate_is_refused(changes, reason):
    weights = 2 * cliques([3, 1])
    verify(weights, 1, triangle_certificate())
    with pytest.raises(SolverError, match=reason):
        verify(weights, 1, triangle_certificate(**changes))


def test_the_verifier_sees_an_edge_that_was_never_a_candidate():
    weights = 2 * cliques([3, 1])
    weights[2, 3] = weights[3, 2] = 1
    with pytest.raises(SolverError, match="1 above its weight"):
        verify(weights, 1, triangle_certificate())


@pytest.mark.parametrize("b", [1, 2, 4])
def test_no_tampering_with_the_duals_proves_a_lighter_matching(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(300)):
        weights = hard_graph(rng, 14)
        keys, matched, dual, parent, flipped = certified_b_matching(weights, b)
        if not matched.any():
            continue
        matched[rng.choice(np.flatnonzero(matched))] = False
        for _ in range(10):
            with pytest.raises(SolverError):
                verify(weights, b, Certificate(keys, matched, dual, parent, flipped))
            x = rng.integers(len(dual))
            dual[x] = max(0, dual[x] + rng.integers(-2, 2))
            flipped[x] = rng.integers(len(keys))
            parent[rng.integers(14)] = rng.choice([-1, *range(14, len(dual))])


@pytest.mark.parametrize(
    ("cols", "ones", "dtype"),
    [(1, 1, "uint8"), (300, 255, "uint8"), (300, 256, "uint16"), (70_000, 65_536, "uint32")],
)
def test_weights_are_the_matrix_product_in_the_smallest_type(cols, ones, dtype):
    matrix = (np.random.default_rng(0).random((9, cols)) < 0.3).astype(np.uint8)
    matrix[:2] = np.arange(cols) < ones
    weights = shared_ones(matrix)
    assert weights.dtype == dtype
    assert np.array_equal(weights, symmetric(matrix.astype(int) @ matrix.T))
