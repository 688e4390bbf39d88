"""A ``path_bound`` holds only if the audit can prove it again."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import harness
from harness.analysis.audit import path_witness
from harness.analysis.audit.auditing import audit_checks
from harness.analysis.audit.path_witness import check_path_witness
from harness.graphs.path.certified import certified_path
from harness.problem.solution import Solution
from tests.graphs.references import cliques, hard_graph, heaviest_path_weight, symmetric, weigh
from tests.settings import scaled

TRIANGLES = cliques([3] * 20 + [2] * 20)  # only the forest bound is close on these
LINKED = symmetric(np.maximum(1, 10 * cliques([3, 2] * 4)))  # one component, heaviest path 127


def verdict(weights, bound, proof, penalties, path_weight=0):
    certificate = {} if penalties is None else {"path_penalties": penalties}
    stages = {"path_bound": bound, "path_proof": proof}
    solution = Solution("approx", "feasible", stages=stages, certificate=certificate)
    return check_path_witness(weights, solution, path_weight).verdict


@pytest.mark.slow
def test_a_true_bound_holds_and_one_below_the_heaviest_path_never_does():
    rng, proofs = np.random.default_rng(1), set()
    for _ in range(scaled(60)):
        weights = hard_graph(rng, rng.choice([4, 6, 7, 8]))
        too_low = heaviest_path_weight(weights) - 1
        for share in (Fraction(3, 4), Fraction(1)):
            found = certified_path(weights, share)
            weight = weigh(weights, pairwise(found.vertices))
            proofs.add(found.proof)
            for witness in (found.penalties, None):
                assert verdict(weights, found.bound, found.proof, witness, weight) == "holds"
            for witness in (found.penalties, None, rng.integers(0, 9000, len(weights)).tolist()):
                assert verdict(weights, too_low, found.proof, witness, weight) == "violated"
    assert proofs >= {"two_matching", "matching", "forest"}


def test_the_bound_of_a_graph_in_many_components_has_a_witness():
    rng = np.random.default_rng(2)
    for _ in range(scaled(20)):
        weights = np.zeros((24, 24), np.uint32)
        for start in range(0, 24, 8):
            weights[start : start + 8, start : start + 8] = hard_graph(rng, 8)
        found = certified_path(weights, Fraction(1))
        assert verdict(weights, found.bound, found.proof, found.penalties) == "holds"
        assert verdict(weights, found.bound - 1, found.proof, found.penalties) == "violated"


@pytest.mark.parametrize("witness", [[-1] * 100, [0] * 99, [0.0] * 100, [2**63] * 100, "text"])
def test_a_malformed_witness_is_a_violation(witness):
    assert verdict(TRIANGLES, 60, "forest", [0] * 100) == "holds"
    assert verdict(TRIANGLES, 60, "forest", witness) == "violated"


def test_a_bound_from_cp_sat_is_searched_again_or_left_undecided(monkeypatch):
    useless = [10**6] * len(LINKED)
    assert verdict(LINKED, 127, "cp_sat", useless) == "holds"
    assert verdict(LINKED, 126, "cp_sat", useless) == "violated"
    monkeypatch.setattr(path_witness, "_CP_SAT_EFFORT", 0.0)
    assert verdict(LINKED, 127, "cp_sat", useless) == "undecided"


def test_a_bound_that_only_repeats_the_weight_of_its_path_is_caught():
    def weight(matrix, step):
        return harness.solve(matrix, path=step).stages["path"]

    matrices = (harness.generate("uniform", rows=12, cols=30, seed=s).matrix for s in range(99))
    matrix = next(m for m in matrices if weight(m, "serdyukov") < weight(m, "optimal"))
    solution = harness.solve(matrix, path="serdyukov")
    lying = replace(solution, stages=solution.stages | {"path_bound": solution.stages["path"]})
    checks = audit_checks(matrix, lying, {"path": "serdyukov"}, None)
    assert [check.name for check in checks if check.verdict == "violated"] == ["path_bound_witness"]
