"""Each check of Paluch, Mucha and Madry's path holds on honest runs and fails on a forged one."""

from dataclasses import replace

import numpy as np
import pytest

import harness
from harness.analysis.audit.auditing import audit_checks
from harness.analysis.checks import check_solution, weigh
from harness.graphs.path import certified
from harness.sources import as_instance
from tests.graphs.path.paluch.graphs import MANY_LOPSIDED, planted_graph, ring, with_residual
from tests.graphs.references import cliques

PALUCH = {"path": "paluch"}
RUN_CHECKS = {
    "multigraph_regular",
    "multigraph_parallel",
    "multigraph_components",
    "multigraph_share",
    "colours_paths",
    "colours_share",
    "heavier_colour",
}
AUDIT_CHECKS = {"multigraph_stages", "multigraph_optimum", "path_optimum"}
TRIANGLES = with_residual(cliques([3, 3, 3, 2]))  # its heaviest path weighs 7


def verdicts(matrix, solution, params=PALUCH):
    checks = check_solution(solution, weigh(as_instance(matrix), 2, [solution]), None, params)
    checks += audit_checks(matrix, solution, params, None)
    return {check.name: check.verdict for check in checks if check.verdict != "undecided"}


def violated(solution, stages=None, **certificate):
    forged = replace(
        solution,
        stages=solution.stages | (stages or {}),
        certificate=solution.certificate | certificate,
    )
    return {name for name, verdict in verdicts(TRIANGLES, forged).items() if verdict == "violated"}


@pytest.fixture(scope="module")
def honest():
    return harness.solve(TRIANGLES, params=PALUCH)


@pytest.mark.parametrize("solver", ["approx", "chen-wang"])
def test_every_check_holds_on_planted_residual_graphs(solver):
    small = (seed for seed in range(60) if planted_graph(seed).max() < 30)
    for seed in [*small, 1975, 2926]:
        matrix = with_residual(planted_graph(seed))
        found = verdicts(matrix, harness.solve(matrix, solver, params=PALUCH))
        assert set(found) >= RUN_CHECKS | AUDIT_CHECKS | {"path_bound_witness"}
        assert set(found.values()) == {"holds"}


def test_the_default_is_checked_likewise_when_it_needs_its_last_resort(monkeypatch):
    matrix = with_residual(cliques([3, 2] * 6))
    assert not RUN_CHECKS & set(verdicts(matrix, harness.solve(matrix), {}))
    monkeypatch.setattr(certified, "tune_penalties", lambda *_: (10**6, []))
    solution = harness.solve(matrix)
    found = verdicts(matrix, solution, {})
    assert solution.stages["path_proof"] == "paluch"
    assert set(found) >= RUN_CHECKS | AUDIT_CHECKS
    assert set(found.values()) == {"holds"}


@pytest.mark.slow
def test_a_run_that_keeps_small_components_claims_seven_ninths_for_its_colours():
    matrix = with_residual(MANY_LOPSIDED)
    solution = harness.solve(matrix, params=PALUCH)
    found = verdicts(matrix, solution)
    assert solution.stages["small_components"] > 0
    assert RUN_CHECKS - set(found) == {"multigraph_components"}
    assert set(found.values()) == {"holds"}


def test_two_rows_have_no_multigraph_and_a_large_component_no_known_optimum():
    pair = np.ones((2, 3), np.uint8)
    assert not RUN_CHECKS & set(verdicts(pair, harness.solve(pair, params=PALUCH)))
    large = with_residual(cliques([17]))
    assert AUDIT_CHECKS & set(verdicts(large, harness.solve(large, params=PALUCH))) == {
        "multigraph_stages"
    }


@pytest.mark.slow
def test_an_experiment_without_the_audit_passes_and_still_checks_the_weights(honest, tmp_path):
    config = {
        "instances": [{"generator": "uniform", "rows": 12, "cols": 10}],
        "solvers": [{"name": name, "params": PALUCH} for name in ("approx", "chen-wang")],
    }
    results = harness.run(config, out=tmp_path / "out")
    assert results.passed
    weights = {"multigraph_share", "colours_share", "heavier_colour"}
    assert RUN_CHECKS & set(results.checks["check"]) == weights

    forged = replace(honest, certificate=None, stages=honest.stages | {"colours": 0})
    checks = check_solution(forged, weigh(as_instance(TRIANGLES), 2, [forged]), None, PALUCH)
    assert [check.name for check in checks if check.verdict == "violated"] == ["colours_share"]


def test_forged_multigraphs_are_caught(honest):
    multigraph, vertices = honest.certificate["multigraph"], range(len(TRIANGLES) + 1)
    assert not violated(honest)
    assert "multigraph_regular" in violated(honest, multigraph=multigraph[1:])
    assert "multigraph_regular" in violated(honest, multigraph=[*multigraph, [0, 0]])
    assert "multigraph_parallel" in violated(honest, multigraph=multigraph + [[0, 1]] * 3)
    apart = (ring(vertices[:4]) + ring(vertices[4:])) * 2
    assert "multigraph_components" in violated(honest, multigraph=apart)
    assert "multigraph_stages" in violated(honest, {"small_components": 1})
    weightless = ring([*vertices[::3], *vertices[1::3], *vertices[2::3]]) * 2
    assert {"multigraph_stages", "multigraph_optimum"} <= violated(honest, multigraph=weightless)


def test_forged_colours_and_paths_are_caught(honest):
    red, blue = honest.certificate["colours"]
    assert "colours_paths" in violated(honest, colours=[red + blue, []])
    assert "colours_paths" in violated(honest, colours=[red, red])
    cycle = ring(range(len(TRIANGLES) + 1))
    assert "colours_paths" in violated(honest, multigraph=cycle * 2, colours=[cycle, cycle[1:]])
    rows = range(len(TRIANGLES))
    assert "path_optimum" in violated(honest, path=[*rows[::3], *rows[1::3], *rows[2::3]])


@pytest.mark.parametrize(
    ("stages", "check"),
    [
        ({"multigraph": 13}, "multigraph_share"),
        ({"colours": 11}, "colours_share"),
        ({"colours": 15}, "heavier_colour"),
        ({"colours": "text"}, "multigraph_regular"),
        ({"path_bound": 6}, "path_bound_witness"),
    ],
)
def test_forged_stages_are_caught(honest, stages, check):
    assert check in violated(honest, stages)


@pytest.mark.parametrize("multigraph", [None, [[0]], [[0, 99]], [[0, 1.0]], [["a", 1]]])
def test_a_malformed_multigraph_is_a_violation(honest, multigraph):
    assert {"multigraph_regular", "multigraph_stages"} <= violated(honest, multigraph=multigraph)


def test_another_path_under_this_name_is_a_violation():
    assert violated(harness.solve(TRIANGLES)) == {"multigraph_regular"}


@pytest.mark.parametrize(
    "change",
    [
        {"cycles": [[0, 1, 2], [2, 3, 4]]},
        {"cycles": [[0, 1]]},
        {"cycles": [[0, 1, 99]]},
        {"cycles": 3},
        {"cycles": [], "exact_squares": [[0, 1, 2]]},
        {"limited": [[0, 1]]},
        {"limited": [[0, 20]]},
    ],
)
def test_gadgets_that_prove_no_bound_are_a_violation(honest, change):
    gadgets = honest.certificate["path_gadgets"] | change
    assert violated(honest, path_gadgets=gadgets) == {"path_bound_witness"}


def test_a_bound_that_needs_its_gadgets_fails_without_them():
    matrix = with_residual(planted_graph(5))
    solution = harness.solve(matrix, params=PALUCH)
    assert verdicts(matrix, solution)["path_bound_witness"] == "holds"
    gadgets = solution.certificate["path_gadgets"] | {"cycles": [], "limited": []}
    bare = replace(solution, certificate=solution.certificate | {"path_gadgets": gadgets})
    assert verdicts(matrix, bare)["path_bound_witness"] == "violated"
