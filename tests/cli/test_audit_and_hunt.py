import json
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import harness
from harness.analysis.audit.inequalities import CLAIMS
from harness.solvers import registry
from harness.solvers.approximations import approx
from harness.solvers.exact.portfolio import Portfolio
from tests.experiment.lab import in_empty_folder  # noqa: F401
from tests.oracles import ROOT, brute_force, plain_count

PAGE = ROOT / "docs/audit.md"
MINE = """
calls = 0

def as_given(matrix):
    print("noise")
    return range(len(matrix))

def crashes(matrix):
    return range(len(matrix) + int(matrix[0, 0]))

def interrupted(matrix):
    global calls
    calls += 1
    if calls == 50:
        raise KeyboardInterrupt
    return range(len(matrix))
"""


@pytest.fixture
def mine():
    Path("hunted.py").write_text(MINE)


def test_audit_prints_one_json_object_of_integer_claims(bandpass):
    instance = harness.generate("uniform", rows=9, cols=7)
    harness.write(instance.matrix.T, "m.csv")
    result = bandpass("audit", "m.csv", "--transpose", "--json")
    answer = json.loads(result.out)
    assert result.code == 0
    assert answer["optimum"] == plain_count(instance.matrix, answer["order"])
    assert answer["s2"] == sum(answer[f"b{group}"] for group in (1, 2, 3, 4))
    assert set(CLAIMS) <= {check["name"] for check in answer["checks"]}
    for check in answer["checks"]:
        assert (type(check["left"]), type(check["right"]), check["verdict"]) == (int, int, "holds")
        assert check["left"] >= check["right"]


def test_audit_says_when_it_has_no_proven_optimum(bandpass, monkeypatch):
    monkeypatch.setattr(Portfolio, "run", lambda portfolio: None)
    harness.write(harness.generate("uniform", rows=70, cols=60), "m.txt")
    result = bandpass("audit", "m.txt", "--json")
    answer = json.loads(result.out)
    assert (result.code, answer["optimum"], answer["order"], answer["b2"]) == (0, None, None, None)
    assert "the optimum is unknown" in result.err
    assert {c["name"] for c in answer["checks"] if c["verdict"] == "undecided"} >= set(CLAIMS)


def test_audit_fails_on_a_broken_step(bandpass, monkeypatch):
    monkeypatch.setattr(approx, "choose", lambda m2, record: record.stages.update(m2=0) or [])
    result = bandpass("audit", ROOT / "instances/paper/lemma-6-tight.txt")
    assert result.code == 1
    assert re.search(r"heavier_m2 .* violated", result.out)


@pytest.mark.parametrize("name", ["find.txt", "new/find.csv", "find.json"])
def test_hunt_writes_an_ordinary_file_with_its_true_numbers(bandpass, name):
    result = bandpass("hunt", "--rows", 6, "--cols", 8, "--steps", 200, "--out", name, "--json")
    answer, instance = json.loads(result.out), harness.read(name)
    assert result.code == 0
    assert answer["value"] == harness.solve(instance).value
    assert answer["optimum"] == brute_force(instance.matrix)
    assert answer["optimum"] == plain_count(instance.matrix, answer["order"])


@pytest.mark.slow
def test_hunt_takes_a_solver_of_the_users(bandpass, mine):
    result = bandpass("hunt", "-s", "hunted:as_given", "--steps", 1500, "--out", "f.txt", "--json")
    answer = json.loads(result.out)
    assert answer["value"] == harness.count_bandpasses(harness.read("f.txt")) == 0
    assert answer["optimum"] > 0


def test_hunt_keeps_the_matrix_that_a_solver_fails_on(bandpass, mine):
    result = bandpass("hunt", "-s", "hunted:crashes", "--out", "f.txt")
    assert (result.code, harness.read("f.txt").matrix[0, 0]) == (1, 1)
    assert "invalid order" in result.err


def test_an_interrupted_hunt_keeps_its_best_find(bandpass, mine):
    result = bandpass("hunt", "-s", "hunted:interrupted", "--out", "f.txt", "--json")
    assert result.code == 130
    assert json.loads(result.out)["optimum"] == brute_force(harness.read("f.txt").matrix)


def test_hunt_fails_on_a_find_below_the_guarantee(bandpass, monkeypatch):
    boastful = replace(approx.SOLVER, guarantee=lambda b, params: Fraction(99, 100))
    monkeypatch.setattr(
        "harness.solvers.lookup.builtin", {"approx": boastful, "dp": registry.builtin("dp")}.get
    )
    result = bandpass("hunt", "--steps", 200, "--out", "f.txt")
    assert (result.code, Path("f.txt").exists()) == (1, True)
    assert "below the guarantee 99/100" in result.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--rows 1", "a bandpass takes 2 rows"),
        ("--cols 0", "at least one row and one column"),
        ("--time-limit 0", "positive number of seconds"),
        ("--time-limit nan", "positive number of seconds"),
        ("--seed -1", "seed must be at least 0"),
        ("--solver aprox", "did you mean 'approx'"),
        ("-B 3", "made for B = 2"),
        ("--slack lemma7", "did you mean 'lemma_7'"),
        ("--slack lemma_7 --solver anneal", "unknown approximation"),
        ("--slack lemma_5 --rows 3 --steps 20", "right side of lemma_5"),
        ("--start missing.txt", "missing.txt"),
        ("--out .", "cannot be written"),
        ("--out f.xls", "cannot be written"),
    ],
)
def test_hunt_refuses_bad_usage_and_writes_nothing(bandpass, flags, cause):
    result = bandpass("hunt", "--out", "f.txt", *flags.split())
    assert (result.code, list(Path().iterdir())) == (2, [])
    assert cause in result.err


def test_the_page_names_every_check():
    text = PAGE.read_text("utf-8")
    names = {
        check.name
        for solver in ("approx", "chen-wang", "two-matchings")
        for check in harness.audit([[1]], solver).checks
    }
    both = text + (ROOT / "docs/results.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in both] == []
