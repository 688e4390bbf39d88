"""No search that is only tested can cost a run its order or its share."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest

import harness
from harness.analysis.audit.auditing import audit_checks
from harness.analysis.checks import check_solution, weigh
from harness.graphs.edges import mates
from harness.graphs.lemmas import partition
from harness.graphs.path import certified
from harness.graphs.path.exact import subset_dp
from harness.graphs.path.paluch import tour
from harness.solvers.registry import constants
from tests.graphs.lemmas.test_lemmas import hurtful_two_matching, perfect_matchings, random_start
from tests.graphs.references import assert_safe_partition, cycle_lengths, max_degree, undirected
from tests.settings import scaled

SHARES = {"approx": ("four_matching", 2, 15), "chen-wang": ("two_matching", 1, 4)}


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(partition, "make_room", lambda *_: False)


def test_lemma_4_follows_from_lemma_6():
    rng = random.Random(1)
    for _ in range(scaled(500)):
        m1, mate, _ = random_start(rng)
        edges = hurtful_two_matching(rng, mate)
        parts = partition.partition_by_paths(edges, mate)
        assert len(parts) == 4
        assert_safe_partition(parts, edges, m1)


@pytest.mark.parametrize("lengths", [(4,), (3, 3), (4, 4), (3, 5)])
def test_lemma_4_needs_no_search_for_any_m1_beside_small_cycles(lengths):
    n, starts = sum(lengths), pairwise(np.cumsum([0, *lengths]).tolist())
    edges = undirected(e for a, b in starts for e in pairwise([*range(a, b), a]))
    for m1 in perfect_matchings(list(range(n))):
        if not set(m1) & set(edges):
            assert_safe_partition(partition.partition_by_paths(edges, mates(m1, n)), edges, m1)


def graph_of_squares(rng):
    """Pairs of weight 4, and between them mostly whole squares of nearly equal weights."""
    n = rng.randrange(4, 14, 2)
    rows, weights = rng.sample(range(n), n), np.zeros((n, n), np.uint8)
    pairs, whole = list(zip(rows[::2], rows[1::2], strict=True)), rng.uniform(0.2, 0.9)
    for first, second in combinations(pairs, 2):
        base, share = rng.randint(1, 2), 1 if rng.random() < whole else 0.15
        for u, v in product(first, second):
            if rng.random() < share:
                weights[u, v] = weights[v, u] = base + (rng.random() < 0.1)
    for u, v in pairs:
        weights[u, v] = weights[v, u] = 4
    return weights


def matrix_of_graph(weights):
    """A column of two 1s for each unit of weight, so that a heaviest path is an optimal order."""
    ends = [edge for edge in combinations(range(len(weights)), 2) for _ in range(weights[edge])]
    return np.array([[row in edge for edge in ends] for row in range(len(weights))], np.uint8)


def verdicts(weights, solution, params=None):
    """The checks of a run and of its audit that do not hold."""
    matrix, optimal, params = matrix_of_graph(weights), tuple(subset_dp(weights)), params or {}
    optimum = harness.count_bandpasses(matrix, optimal)
    proof = harness.Solution("dp", "optimal", optimum, optimum, optimal)
    evidence = weigh(harness.Instance(matrix), 2, [solution, proof])
    guarantee = constants(solution.solver, params).guarantee
    checks = check_solution(solution, evidence, guarantee, params)
    checks += audit_checks(matrix, solution, params, optimal)
    return {check.name: check.verdict for check in checks if check.verdict != "holds"}


@pytest.mark.slow
@pytest.mark.usefixtures("no_search")
def test_without_the_search_the_shares_and_the_audits_hold():
    """Prints how often each last resort ran, and the lowest share that it kept."""
    rng, needed, lowest = random.Random(2), Counter(), {}
    for _ in range(scaled(200, "BANDPASS_LEMMA_CASES")):
        weights = graph_of_squares(rng)
        for name, (source, kept, of) in SHARES.items():
            solution = harness.solve(matrix_of_graph(weights), name)
            stages, certificate = solution.stages, solution.certificate
            best = max(certificate[f"{source}_parts"], key=lambda p: sum(weights[*e] for e in p))
            weight = sum(int(weights[*edge]) for edge in best)
            assert of * weight >= kept * stages[source]
            assert max_degree(best) <= 1
            assert not cycle_lengths(certificate["m1"], best)
            assert verdicts(weights, solution) == {}
            if stages.get("last_resort") == source:
                needed[name] += 1
                lowest[name] = min(lowest.get(name, 1), weight / stages[source])
    print(needed, lowest)
    assert set(needed) == set(SHARES)


@pytest.mark.usefixtures("no_search")
def test_the_audit_takes_a_single_part_only_from_the_last_resort_and_inside_the_4_matching():
    rng, solution = random.Random(3), None
    while not solution or "last_resort" not in solution.stages or len(solution.order) < 8:
        solution = harness.solve(matrix_of_graph(weights := graph_of_squares(rng)))
    stages, certificate = dict(solution.stages), solution.certificate
    del stages["last_resort"]
    assert verdicts(weights, replace(solution, stages=stages)) == {"edge_sets": "violated"}
    taken = certificate["c1"] + certificate["c2"] + certificate["m1"]
    other = next([*edge] for edge in combinations(range(8), 2) if [*edge] not in taken)
    forged = replace(solution, certificate=certificate | {"four_matching_parts": [[other]]})
    assert verdicts(weights, forged)["edge_sets"] == "violated"


@pytest.fixture
def failing_path(monkeypatch):
    """A graph on which the quick path is not certified, and the cited one loses its colours."""
    monkeypatch.setattr(tour, "two_path_colouring", lambda *_: [[], []])
    monkeypatch.setattr(certified, "tune_penalties", lambda *_: (10**6, []))
    monkeypatch.setattr(certified, "local_search", lambda _, path, *rest: path)
    weights = np.zeros((12, 12), np.uint8)
    for u, v in [*pairwise([0, 2, 4, 0]), *pairwise([1, 6, 8, 1]), (3, 10), (5, 7)]:
        weights[u, v] = weights[v, u] = 1  # two triangles and two edges: 6 of the bound 8
    for u in range(0, 12, 2):
        weights[u, u + 1] = weights[u + 1, u] = 4
    return weights


@pytest.mark.parametrize("solver", SHARES)
@pytest.mark.parametrize("path", ["certified", "paluch"])
def test_a_failed_7_9_path_leaves_an_order_and_undecided_checks(failing_path, solver, path):
    solution = harness.solve(matrix_of_graph(failing_path), solver, path=path)
    lacking = solution.stages["not_established"]
    assert "7/9 for the path (Paluch, Mucha and Madry's algorithm failed at" in lacking
    assert ("117/220" in lacking) == (solver == "chen-wang")
    found = verdicts(failing_path, solution, {"path": path})
    assert found["path_certificate"] == "undecided"
    assert set(found.values()) == {"undecided"}
    assert not {"guarantee", "sharper_guarantee", "four_matching_share"} & set(found)

    silent = {stage: x for stage, x in solution.stages.items() if stage != "not_established"}
    found = verdicts(failing_path, replace(solution, stages=silent), {"path": path})
    assert found["path_certificate"] == "violated"


def test_anneal_keeps_its_start_when_the_7_9_path_fails(failing_path):
    matrix = matrix_of_graph(failing_path)
    assert harness.solve(matrix, "anneal", iterations=0).value == harness.solve(matrix).value
