"""Each check on both sides of its boundary, and what the runs on an instance prove together."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from harness.analysis.checks import Evidence, check_guarantee, check_solution, weigh
from harness.problem.instance import Instance
from harness.problem.solution import Solution
from tests.oracles import awkward_matrix, brute_force, matrix_of, plain_count
from tests.settings import scaled

ORDER = (0, 1)
TIGHT = {
    "approx": {
        "m1": 86,
        "four_matching": 105,
        "m2_from_four_matching": 14,
        "path": 42,
        "path_bound": 54,
        "m2_from_path": 14,
        "m2": 14,
    },
    "chen-wang": {
        "m1": 86,
        "two_matching": 56,
        "m2_from_two_matching": 14,
        "path": 42,
        "path_bound": 54,
        "m2_from_path": 14,
        "m2": 14,
    },
    "two-matchings": {"m1": 86, "second_matching": 28, "m2": 14},
    "matching": {"m1": 100},
    "half-edges": {"m1": 86, "relaxed_twice": 42, "m2": 14},
}


def violated(solver="approx", params=None, value=100, upper_bound=120, **stages):
    weights = {k: w for k, w in (TIGHT[solver] | stages).items() if w is not None}
    solution = Solution(solver, "feasible", value, upper_bound, ORDER, stages=weights)
    checks = check_solution(solution, Evidence({ORDER: 100}, 120, 120, None), None, params)
    return [check.name for check in checks if check.verdict != "holds"]


@pytest.mark.parametrize("solver", TIGHT)
def test_equality_holds_everywhere(solver):
    assert violated(solver) == []


@pytest.mark.parametrize(
    ("solver", "change", "check"),
    [
        ("approx", {"value": 101}, "rescored"),
        ("approx", {"value": 99}, "rescored"),
        ("approx", {"upper_bound": 119}, "upper_bound"),
        ("approx", {"m1": 87}, "m1_plus_m2"),
        ("approx", {"m1": None}, "m1_plus_m2"),
        ("approx", {"four_matching": 106}, "four_matching_share"),
        ("approx", {"m2_from_four_matching": None}, "four_matching_share"),
        ("approx", {"path": 43}, "path_share"),
        ("approx", {"path_bound": 55}, "path_certificate"),
        ("approx", {"m2_from_path": 15}, "heavier_m2"),
        ("chen-wang", {"two_matching": 57}, "two_matching_share"),
        ("two-matchings", {"second_matching": 29}, "second_matching_share"),
        ("half-edges", {"relaxed_twice": 43}, "relaxed_share"),
        ("half-edges", {"relaxed_twice": None}, "relaxed_share"),
        ("matching", {"m1": 101}, "m1_plus_m2"),
    ],
)
def test_one_unit_too_far_violates_that_check_alone(solver, change, check):
    assert violated(solver, **change) == [check]


@pytest.mark.parametrize(("step", "bound"), [("certified", 54), ("serdyukov", 56), ("optimal", 42)])
def test_the_path_is_held_to_the_share_of_its_step(step, bound):
    assert violated(params={"path": step}, path_bound=bound) == []
    assert violated(params={"path": step}, path_bound=bound + 1) == ["path_certificate"]


@pytest.mark.parametrize("scale", [1, 10**17])  # past what a float can tell apart
@pytest.mark.parametrize(
    ("short", "slack", "verdict"), [(0, 0, "holds"), (0, 1, "undecided"), (1, 0, "violated")]
)
def test_the_guarantee_has_three_verdicts_in_integers(scale, short, slack, verdict):
    evidence = Evidence({}, 426 * scale, 426 * scale + slack, None)
    assert check_guarantee(227 * scale - short, Fraction(227, 426), evidence).verdict == verdict


@pytest.mark.parametrize(
    ("solver", "published", "sharper"),
    [
        ("approx", Fraction(227, 426), Fraction(8, 15)),
        ("two-matchings", Fraction(19, 36), Fraction(17, 32)),
    ],
)
@pytest.mark.parametrize(
    ("short", "slack", "verdict"), [(0, 0, "holds"), (0, 1, "undecided"), (1, 0, "violated")]
)
def test_the_sharper_guarantee_can_fail_where_the_published_one_holds(
    solver, published, sharper, short, slack, verdict
):
    best, value = 1000 * sharper.denominator, 1000 * sharper.numerator - short
    solution = Solution(solver, "feasible", value, order=ORDER)
    checks = check_solution(solution, Evidence({ORDER: value}, best, best + slack, None), published)
    verdicts = {check.name: check.verdict for check in checks}
    assert (verdicts["guarantee"], verdicts["sharper_guarantee"]) == ("holds", verdict)


def test_a_bound_that_an_order_beats_proves_nothing():
    instance = Instance(matrix_of(["110", "001", "110", "001"]))
    liar = Solution("liar", "optimal", 0, 0, (0, 1, 2, 3))
    honest = Solution("honest", "feasible", 2, 3, (1, 0, 2, 3))
    evidence = weigh(instance, 2, [liar, honest])
    assert (evidence.best_value, evidence.upper_bound, evidence.optimum) == (2, 3, None)
    assert [c.verdict for c in check_solution(liar, evidence)] == ["holds", "violated"]


def test_a_claimed_value_and_a_planted_order_count_only_as_rescored():
    instance = Instance(matrix_of(["110", "001", "110", "001"]), planted_order=(0, 1, 2, 3))
    boast = Solution("boast", "optimal", 3, 3, (0, 1, 2, 3))
    evidence = weigh(instance, 2, [boast, replace(boast, order=(0, 0, 2, 2))])
    assert (evidence.best_value, evidence.optimum) == (0, None)


def test_the_evidence_brackets_the_true_optimum():
    rng, proven = np.random.default_rng(2), 0
    for _ in range(scaled(150)):
        matrix, b = awkward_matrix(rng, max_rows=6), int(rng.integers(2, 4))
        planted, *orders = (tuple(rng.permutation(len(matrix)).tolist()) for _ in range(4))
        solutions = [Solution("any", "feasible", order=order) for order in orders]
        evidence = weigh(Instance(matrix, planted_order=planted), b, solutions)
        optimum = brute_force(matrix, b)
        assert evidence.best_value <= optimum <= evidence.upper_bound
        if evidence.optimal_order:
            proven += 1
            assert plain_count(matrix, evidence.optimal_order, b) == evidence.optimum == optimum
    assert proven > 50
