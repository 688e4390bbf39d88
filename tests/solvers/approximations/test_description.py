"""A new approximation is one module and one registry line, and gets its checks and its audit."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import harness
from harness.errors import InputError
from harness.solvers import registry
from tests.oracles import ROOT

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs/architecture.md").read_text("utf-8")
TOY = re.search(r"```python\n# toy.py\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def with_toy(tmp_path):
    """A copy of the package with the manual's module, and a way to run its command."""
    package = shutil.copytree(ROOT / "harness", tmp_path / "harness")
    listing = package / "solvers/registry.py"
    line = '\n    "toy": "approximations.toy",'
    listing.write_text(
        listing.read_text().replace("APPROXIMATIONS = {", "APPROXIMATIONS = {" + line)
    )
    harness.write(harness.generate("uniform", rows=10, cols=30), tmp_path / "m.txt")

    def run(module, *args):
        (package / "solvers/approximations/toy.py").write_text(module)
        command = [sys.executable, "-B", "-m", "harness", *args]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_toy_gets_its_guarantee_its_checks_its_audit_and_its_tables(with_toy, tmp_path):
    audit = json.loads(with_toy(TOY, "audit", "m.txt", "-s", "toy", "--json").stdout)
    verdicts = {check["name"]: check["verdict"] for check in audit["checks"]}
    assert set(verdicts.values()) == {"holds"}
    assert {"guarantee", "toy_share", "toy_maximum", "edge_sets", "equation_9"} <= set(verdicts)
    assert "toy" in with_toy(TOY, "audit", "--help").stdout

    config = 'audit = true\ninstances = {files = "m.txt"}\n'
    config += 'solvers = [{name = "toy"}, {name = "exact"}]'
    (tmp_path / "lab.toml").write_text(config)
    assert with_toy(TOY, "run", "lab.toml", "--strict").returncode == 0
    assert "toy_share" in (tmp_path / "results/lab/checks.csv").read_text()


def test_a_toy_that_claims_too_much_is_caught(with_toy):
    boast = (
        TOY
        + """
from dataclasses import replace

APPROXIMATION = replace(APPROXIMATION, branches=(replace(TOY, share=Fraction(99, 100)),))
"""
    )
    result = with_toy(boast, "audit", "m.txt", "-s", "toy")
    assert result.returncode == 1
    assert re.search(r"toy_share .* violated", result.stdout)


def test_a_record_that_is_listed_as_a_plain_solver_is_refused(monkeypatch):
    monkeypatch.setitem(registry.MODULES, "unchecked", "approximations.half_edges")
    with pytest.raises(InputError, match="list unchecked in APPROXIMATIONS"):
        registry.builtin("unchecked")


def test_the_records_are_read_and_a_users_function_runs_without_numba():
    code = """
import sys, harness
from harness.solvers.registry import APPROXIMATIONS, constants
print(*(constants(name).guarantee for name in APPROXIMATIONS))
harness.solve([[1]], lambda matrix: [0])
print("numba" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["227/426", "13/24", "117/220", "19/36", "1/2", "False"]
