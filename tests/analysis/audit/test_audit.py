from dataclasses import replace

import numpy as np
import pytest

import harness
from harness.analysis.audit.auditing import audit_checks
from harness.analysis.audit.certificate_checks import Trace
from harness.analysis.audit.inequalities import CLAIMS, inequalities
from harness.analysis.audit.strip_groups import classify
from harness.solvers.registry import APPROXIMATIONS
from tests.oracles import awkward_matrix, brute_force, plain_count, reference_cases
from tests.settings import scaled

MATRIX = harness.generate("uniform", rows=11, cols=20, density=0.4).matrix


def verdicts(checks, verdict):
    return {check.name for check in checks if check.verdict == verdict}


@pytest.mark.slow
@pytest.mark.parametrize("solver", APPROXIMATIONS)
def test_every_step_holds_on_the_reference_matrices(solver):
    for name, matrix, optimum in reference_cases():
        result = harness.audit(matrix, solver)
        assert result.optimum == optimum == plain_count(matrix, result.order), name
        assert {check.verdict for check in result.checks} == {"holds"}, name


@pytest.mark.slow
@pytest.mark.parametrize("path", ["certified", "paluch", "serdyukov", "optimal"])
def test_every_step_holds_on_awkward_matrices(path):
    rng = np.random.default_rng(1)
    for _ in range(scaled(150)):
        matrix = awkward_matrix(rng)
        result = harness.audit(matrix, path=path)
        assert result.optimum == brute_force(matrix)
        assert {check.verdict for check in result.checks} == {"holds"}, matrix


def test_the_sides_are_those_of_the_paper():
    result = harness.audit(harness.generate("chains", rows=30, copies=2))
    b1, b2, b3, b4 = (getattr(result.groups, f"b{group}") for group in (1, 2, 3, 4))
    m1, m2, value = *map(result.solution.stages.get, ("m1", "m2")), result.solution.value
    sides = {check.name: (check.left, check.right) for check in result.checks}
    s2 = 15 * 29  # each bandpass is a strip of length 2
    assert (b1, b2 + b3 + b4) == (0, s2)
    assert min(b2, b3, b4) > 0
    assert sides["equation_4"] == (6 * m1, 3 * b2 + 4 * b3)
    assert sides["lemma_2"] == sides["lemma_3_degree"] == (4, 4)
    assert sides["lemma_5"] == (15 * m2, b2)
    assert sides["lemma_7"] == (27 * m2, 7 * b4)
    assert sides["equation_5"] == (2 * m1, s2)
    assert sides["equation_6"] == (426 * m1, 171 * s2 + 42 * b2 + 56 * b3)
    assert sides["equation_7"] == (213 * value, 213 * m1 + 7 * b2 + 28 * b4)
    assert sides["equation_8"] == (426 * value, 171 * s2 + 56 * s2)
    assert sides["equation_9"] == (426 * value, 227 * s2)


@pytest.mark.parametrize(
    ("solver", "params", "a", "c", "guarantee"),
    [
        ("approx", {"path": "serdyukov"}, (1, 15), (1, 4), (33, 62)),
        ("chen-wang", {}, (1, 16), (7, 27), (117, 220)),
        ("two-matchings", {}, (1, 20), (1, 4), (19, 36)),
    ],
)
def test_each_algorithm_is_held_to_its_own_constants(solver, params, a, c, guarantee):
    result = harness.audit(harness.generate("chains", rows=24, copies=2), solver, params=params)
    sides = {check.name: (check.left, check.right) for check in result.checks}
    m2, groups = result.solution.stages["m2"], result.groups
    assert sides["lemma_5"] == (a[1] * m2, a[0] * groups.b2)
    assert sides["lemma_7"] == (c[1] * m2, c[0] * groups.b4)
    assert sides["equation_9"] == (guarantee[1] * result.solution.value, guarantee[0] * 15 * 23)


def test_without_an_optimum_only_the_premises_are_decided():
    checks = audit_checks(MATRIX, harness.solve(MATRIX), {}, None)
    assert verdicts(checks, "undecided") == set(CLAIMS)
    assert {"m1_maximum", "four_matching_maximum", "stage_weights"} <= verdicts(checks, "holds")


def moved_edge(parts):
    return [parts[0] + parts[1][:1], parts[1][1:], *parts[2:]]


@pytest.mark.parametrize(
    ("key", "damage"),
    [
        ("m1", lambda edges: edges[1:]),
        ("m1", lambda edges: None),
        ("m2", lambda edges: [*edges, [0, 99]]),
        ("m2", lambda edges: edges + edges[:1]),
        ("c1", lambda edges: edges[1:]),
        ("path", lambda path: path[:-1]),
        ("path", lambda path: [*path[:-1], path[0]]),
        ("path_parts", lambda parts: [[], *parts[1:]]),
        ("path_parts", moved_edge),
        ("four_matching_parts", moved_edge),
        ("four_matching_parts", lambda parts: "text"),
    ],
)
def test_a_damaged_certificate_is_a_violation_and_no_crash(key, damage):
    solution, optimal = harness.solve(MATRIX), harness.solve(MATRIX, "dp").order
    certificate = solution.certificate | {key: damage(solution.certificate[key])}
    checks = audit_checks(MATRIX, replace(solution, certificate=certificate), {}, optimal)
    assert "edge_sets" in verdicts(checks, "violated")


def test_an_m2_that_closes_a_cycle_is_a_violation():
    solution = harness.solve(MATRIX)
    (a, b), (c, d), *_ = solution.certificate["m1"]
    broken = replace(solution, certificate=solution.certificate | {"m2": [[a, c], [b, d]]})
    assert "edge_sets" in verdicts(audit_checks(MATRIX, broken, {}, None), "violated")


@pytest.mark.parametrize("stage", ["m1", "four_matching", "m2_from_path", "path", "m2"])
def test_a_weight_that_the_edges_do_not_have_is_a_violation(stage):
    solution = harness.solve(MATRIX)
    lying = replace(solution, stages=solution.stages | {stage: solution.stages[stage] + 1})
    assert verdicts(audit_checks(MATRIX, lying, {}, None), "violated") == {"stage_weights"}


def test_the_steps_about_the_groups_fail_on_wrong_groups():
    instance = harness.generate("chains", rows=24, copies=2)
    solution, order = harness.solve(instance), instance.planted_order
    trace = Trace(instance.matrix, solution)
    right = classify(instance.matrix, order, trace.mate)
    crowded = right.pairs.copy()
    crowded[:, :2] = order[:2]
    wrong = replace(
        right, b3=9 * right.b3, b4=right.b4 + 1, pairs=crowded, lengths=right.lengths + 2
    )
    failed = verdicts(inequalities(trace, solution.value, {}, order, wrong), "violated")
    assert failed == set(CLAIMS) - {"lemma_1", "lemma_5", "lemma_7", "equation_7", "joint_bound"}


def test_another_solver_is_refused_by_name():
    with pytest.raises(harness.InputError, match="unknown approximation 'anneal'"):
        harness.audit(MATRIX, "anneal")
