"""The engine on graphs with a b for each node, gadget nodes, absent pairs and saturated nodes."""

import time
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from harness.errors import SolverError
from harness.graphs.matching import b_matching as engine
from harness.graphs.matching.b_matching import b_matching, gadget_b_matching
from harness.graphs.matching.duality import verify_with_gadgets
from harness.graphs.matching.gadget_graph import GadgetGraph
from tests.graphs.references import cliques, hard_graph
from tests.settings import scaled

GRAPHS = scaled(50, "BANDPASS_MATCHING_CASES")


def random_arguments(rng):
    n = int(rng.integers(1, 12))
    size = n + int(rng.integers(0, 7))
    weights = hard_graph(rng, n)
    top = int(weights.max()) + 1
    return {
        "weights": weights,
        "b": rng.choice([0, 1, 1, 1, 2, 2, 2, 3], size),
        "edges": [
            (v, u, int(rng.integers(-top, top + 1)))
            for u, v in combinations(range(size), 2)
            if rng.random() < (0.5 if v >= n else 0.05)
        ],
        "left_out": [pair for pair in combinations(range(n), 2) if rng.random() < 0.15],
        "saturated": np.flatnonzero(rng.random(size) < rng.choice([0, 0.3, 0.7, 1])),
    }


def all_edges(weights, edges, left_out, **_):
    pairs = set(combinations(range(len(weights)), 2)) - set(left_out)
    dense = {pair: int(weights[pair]) for pair in sorted(pairs)}
    return dense | {(min(u, v), max(u, v)): weight for u, v, weight in edges}


def milp_weight(edges, b, saturated):
    """None if the nodes cannot be saturated."""
    least = np.zeros(len(b))
    least[saturated] = b[saturated]
    if not edges:
        return None if least.any() else 0
    ends = np.array(list(edges)).ravel()
    incidence = csr_array(
        (np.ones(len(ends)), (ends, np.arange(len(ends)) // 2)), shape=(len(b), len(edges))
    )
    result = milp(
        -np.array(list(edges.values()), float),
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(incidence, least, b),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    return round(-result.fun) if result.success else None


@pytest.mark.parametrize("way", ["all edges", "pricing", "warm start"])
def test_the_weight_is_that_of_a_milp(way, monkeypatch):
    if way != "all edges":
        monkeypatch.setattr(engine, "_ALL_EDGES_UP_TO", 2)
        monkeypatch.setattr(engine, "_SPARE_PARTNERS", 1)
    rng = np.random.default_rng(len(way))
    feasible = Counter()
    for _ in range(GRAPHS):
        given = random_arguments(rng)
        weights, b, saturated = given["weights"], given["b"], given["saturated"]
        start = None
        if way == "warm start":
            start = gadget_b_matching(GadgetGraph(weights, b[: len(weights)]))
        edges = all_edges(**given)
        expected = milp_weight(edges, b, saturated)
        feasible[expected is not None] += 1
        if expected is None:
            with pytest.raises(SolverError, match="no b-matching saturates"):
                gadget_b_matching(GadgetGraph(**given), start=start)
            continue
        found = gadget_b_matching(GadgetGraph(**given), start=start).edges
        degree = np.bincount(np.array(found, int).ravel(), minlength=len(b))
        assert found == sorted(set(found))
        assert np.all(degree <= b)
        assert np.array_equal(degree[saturated], b[saturated])
        assert sum(edges[edge] for edge in found) == expected
    assert feasible[True] > feasible[False] > 0


def test_pricing_finds_the_cycle_cover_that_all_the_edges_give(monkeypatch):
    rng = np.random.default_rng(0)
    for _ in range(GRAPHS // 3):
        weights = hard_graph(rng, n := int(rng.integers(25, 150)))
        graph = GadgetGraph(weights, [2] * n, saturated=range(n))
        priced = gadget_b_matching(graph).edges
        with monkeypatch.context() as patch:
            patch.setattr(engine, "_ALL_EDGES_UP_TO", 150)
            full = gadget_b_matching(graph).edges
        assert len(priced) == n
        assert sum(map(weights.item, priced)) == sum(map(weights.item, full))


@pytest.mark.parametrize("b", [1, 2, 4])
def test_a_graph_without_changes_gives_the_edges_of_b_matching(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(40)):
        weights = hard_graph(rng, rng.integers(1, 60))
        graph = GadgetGraph(weights, [b] * len(weights))
        assert gadget_b_matching(graph).edges == b_matching(weights, b)


def test_a_passed_deadline_is_a_timeout():
    with pytest.raises(TimeoutError):
        gadget_b_matching(GadgetGraph(cliques([5]), [1] * 5), time.monotonic() - 1)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"saturated": []}, "a dual is negative"),
        ({"saturated": [3, 4]}, "has fewer"),
        ({"b": [0, 1, 1, 1, 1]}, "more than b edges"),
        ({"b": [2, 2, 2, 1, 1]}, "above its weight"),
        ({"left_out": []}, "above its weight"),
        ({"left_out": [(0, 1), (1, 2)]}, "not those of the graph"),
        ({"edges": [(0, 3, -5), (3, 4, 9)]}, "not those of the graph"),
        ({"edges": []}, "not those of the graph"),
    ],
)
def test_a_certificate_for_another_graph_is_refused(changes, reason):
    weights = np.array([[0, 9, 2], [9, 0, 1], [2, 1, 0]], np.uint8)
    given = {"b": [1] * 5, "edges": [(0, 3, -5)], "left_out": [(0, 1)], "saturated": [3]}
    solved = gadget_b_matching(GadgetGraph(weights, **given))
    assert solved.edges == [(0, 3), (1, 2)]
    with pytest.raises(SolverError, match=reason):
        verify_with_gadgets(GadgetGraph(weights, **given | changes), solved.certificate)


@pytest.mark.parametrize(
    "changes",
    [
        {"b": [1, 1]},
        {"b": [1, 1, -1]},
        {"edges": [(0, 4, 1)]},
        {"edges": [(3, 3, 1)]},
        {"edges": [(0, 3, 1), (3, 0, 2)]},
        {"left_out": [(0, 3)]},
    ],
)
def test_an_impossible_graph_is_refused(changes):
    with pytest.raises(ValueError, match="node"):
        GadgetGraph(cliques([3]), **{"b": [1] * 4} | changes)


def test_a_start_from_a_larger_graph_is_refused():
    start = gadget_b_matching(GadgetGraph(cliques([3]), [2] * 3))
    with pytest.raises(ValueError, match="no smaller b"):
        gadget_b_matching(GadgetGraph(cliques([3]), [1] * 3), start=start)
