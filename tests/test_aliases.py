"""A program that was written against an earlier release keeps working."""

import inspect
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import reduce
from importlib import import_module

import numpy as np
import pytest

from harness.aliases import MODULES, NAMES
from harness.common.clock import NEVER
from harness.solvers.annealing.credit_chain import CreditChain
from harness.solvers.search.incumbent import Incumbent
from harness.sources import FORMATS, GENERATORS
from tests.oracles import ROOT

RELEASE = ROOT / "tests/data/release-0.1"
INTERFACE = [
    pytest.param(line.split(), id=f"{file.parent.name}-{line.split()[0]}")
    for file in sorted(ROOT.glob("tests/data/release-*/interface.txt"))
    for line in file.read_text().splitlines()[1:]
]
PAGES = re.split(r"^# (\S+\.md)$", (RELEASE / "examples.txt").read_text("utf-8"), flags=re.M)[1:]
EXAMPLES = dict(zip(PAGES[::2], PAGES[1::2], strict=True))


def accepts(function, released):
    """Whether each released parameter is still there, in its place, and no new one is required."""
    now = dict(inspect.signature(getattr(function, "py_func", function)).parameters)
    now.pop("self", None)
    if list(now) == ["arguments", "keywords"]:  # a shim that passes everything on
        return True
    positional, _, keywords = (re.findall(r"\w+", part) for part in released.partition("*"))
    added = [p for name, p in now.items() if name not in positional + keywords]
    return (
        list(now)[: len(positional)] == positional
        and all(now[name].kind is not inspect.Parameter.KEYWORD_ONLY for name in positional)
        and set(keywords) <= set(now)
        and all(
            p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in added
        )
    )


@pytest.mark.parametrize("line", INTERFACE)
def test_a_released_module_has_its_names_and_parameters(line):
    module = import_module(line[0])
    for entry in line[1:]:
        name, called, parameters = entry.partition("(")
        found = reduce(getattr, name.split("."), module)
        if called and (
            inspect.isroutine(found) or inspect.isclass(found) or hasattr(found, "py_func")
        ):
            assert accepts(found, parameters), entry


@pytest.mark.parametrize("released", ["a,c", "b,a", "a", "a,b,*,d", "a,b,c"])
def test_a_changed_signature_is_noticed(released):
    def function(a, b, *, c=0):
        return a, b, c

    assert accepts(function, "a,b,*,c")
    assert not accepts(function, released)


@pytest.mark.slow
@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_of_the_released_manual_run(page, tmp_path, monkeypatch, request):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    request.addfinalizer(lambda: (FORMATS.pop("dots", None), GENERATORS.pop("banded", None)))
    examples = re.findall(r"```python\n(.*?)```", EXAMPLES[page], re.DOTALL)
    assert examples
    scope = {"__name__": __name__}
    for code in examples:
        exec(code, scope)


def test_the_shims_give_what_the_released_functions_gave():
    from harness.analysis.checks import BRANCHES
    from harness.experiment.results.summary import rounded_down, rounded_up
    from harness.graphs.path import HeavyPath, heavy_path
    from harness.graphs.path.bound import forest_bound
    from harness.solvers.exact.single_search import rotation_search

    assert BRANCHES["approx"] == {"four_matching": Fraction(2, 15), "path": Fraction(1, 3)}
    assert (rounded_down(Fraction(2, 3)), rounded_up(Fraction(1, 3))) == ("0.6666", "0.3334")
    triangle = 1 - np.eye(3, dtype=np.uint8)
    found = heavy_path(triangle, Fraction(1))
    assert (type(found), found.bound, forest_bound(triangle, 2, 2, NEVER)) == (HeavyPath, 2, 2)
    with pytest.raises(MemoryError):
        rotation_search(np.ones((62, 1), np.uint8), 2)


def test_the_annealers_kernel_takes_b_under_its_released_name():
    from harness.solvers.annealing.credit_moves import metropolis_with_credit

    matrix = np.eye(4, dtype=np.uint8)
    chain = CreditChain(Incumbent(matrix, 3), np.zeros((4, 3), np.int64), 1)
    arrays = chain.cells, chain.near, chain.orders, chain.strips, chain.chain
    settings = {"cap": 1, "credit": 1.0, "temperature": 1.0, "steps": 0, "enough": 9}
    assert metropolis_with_credit(*arrays, size=3, **settings) == 0


def test_a_former_path_gives_the_present_module_itself():
    for former, present in MODULES.items():
        assert not (ROOT / "harness" / f"{former.replace('.', '/')}.py").exists()
        module = import_module(f"harness.{former}")
        assert module is import_module(f"harness.{present}")
        assert module.__spec__.name == f"harness.{present}"


def test_former_names_are_listed_and_unknown_ones_are_not_invented():
    for name, former in NAMES.items():
        module = import_module(f"harness.{name}")
        assert set(former) <= set(dir(module))
        assert all(hasattr(module, old) for old in former)
        assert not hasattr(module, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("harness.solvers.nothing")


def test_every_form_of_import_works_in_a_fresh_process():
    code = """
import harness.experiment.store
from harness.experiment import isolation, plan_file
from harness.experiment.results import *
from harness.solvers.search.crew import Crew
from harness.solvers.models.program import Program
assert harness.experiment.store.FORMAT and isolation.Isolated and load_results
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
