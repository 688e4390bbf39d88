"""One seed gives one order in every command, and Numba's compilation is on no solver's clock."""

import json
import random
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import harness
from tests.experiment.lab import in_empty_folder, planted, solver, start, write_config  # noqa: F401

pytestmark = pytest.mark.slow

DRAWING = """
from random import random
from numpy.random import rand

def solve(matrix):
    import jitted  # and with it Numba, in the middle of the first run
    names = list({f"row {row}" for row in range(len(matrix))})
    keys = [random() + rand() + jitted.draw() + names.index(f"row {row}") / 4 for row in range(12)]
    return sorted(range(len(matrix)), key=keys.__getitem__)
"""
JITTED = """
import random, numba, numpy
draw = numba.njit(lambda: random.random() + numpy.random.random())
"""


def orders(results):
    return [run.solution.order for run in results.assessed]


def test_the_command_that_the_gate_prints_repeats_the_run():
    Path("drawing.py").write_text(DRAWING)
    Path("jitted.py").write_text(JITTED)
    results = harness.run(write_config(planted(2, 12), solver("drawing:solve", "seed = [7, 8]")))
    first, other, *again = orders(results)
    assert [first, other] == again
    assert first != other
    harness.write(results.instance(results.runs.instance[0]), "m.txt")
    out, _ = start("solve", "m.txt", "-s", "drawing:solve", "--seed", 7, "--json").communicate()
    assert tuple(json.loads(out)["order"]) == first


def test_a_function_in_memory_takes_the_global_generators_along_by_name():
    cell = """
from random import shuffle
from numpy.random import permutation
def solve(matrix):
    shuffle(order := permutation(len(matrix)).tolist())
    return order
"""
    exec(cell, scope := {"__name__": "__main__"})
    block = {"name": scope["solve"], "seed": [1, 2]}
    config = {"instances": {"generator": "planted", "rows": 12, "cols": 3}, "solvers": block}
    expected = [harness.solve([[1]] * 12, scope["solve"], seed=seed).order for seed in (1, 2)]
    assert orders(harness.run(config, "out")) == expected
    assert expected[0] != expected[1]
    scope["solve"]([0] * 12)  # the generators move on, and the function stays the same
    harness.run(config, "out")
    assert len(Path("out/records.jsonl").read_text().splitlines()) == 2


def test_solve_and_hunt_leave_the_callers_generators_as_they_were():
    seed_jit = numba.njit(lambda: np.random.seed(3))
    draw_jit = numba.njit(lambda: np.random.random())

    def draws(matrix):
        return np.argsort([random.random() + np.random.random() + draw_jit() for _ in matrix])

    def next_draws(meanwhile):
        random.seed(1), np.random.seed(2), seed_jit()
        meanwhile()
        return random.random(), np.random.random(), draw_jit()

    expected = next_draws(lambda: None)
    assert next_draws(lambda: harness.solve([[1]] * 9, draws)) == expected
    finds = []
    assert next_draws(lambda: finds.append(harness.hunt(draws, steps=50))) == expected
    assert harness.solve(finds[0].instance, draws).value == finds[0].value


def test_a_cached_numba_function_follows_its_helpers_constant(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    Path("cached.py").write_text(
        "import numba\nfrom aid import STEP\n"
        "@numba.njit(cache=True)\ndef step():\n    return STEP\n"
        "def solve(matrix):\n    return range(len(matrix))[:: step()]\n"
    )
    config = write_config(planted(1, 3), solver("cached:solve"))
    for step, order in ((1, (0, 1, 2)), (-1, (2, 1, 0))):
        Path("aid.py").write_text(f"STEP = {step}\n")
        assert orders(harness.run(config)) == [order]


def test_compilation_counts_against_neither_the_time_nor_the_memory():
    """The compilation takes 200 MB and 3 s, and by the worker's own clock a whole day."""
    Path("compiling.py").write_text(
        """
import time, numba
from numba.extending import overload
KEPT, clock = [], time.monotonic

def slow(): pass

@overload(slow)
def compile_slowly():
    KEPT.append(b"x" * 200_000_000)
    time.sleep(3)
    time.monotonic = lambda: clock() + 86_400
    return lambda: 1

step = numba.njit(lambda: slow())

def solve(matrix):
    return range(len(matrix))[:: step()]
"""
    )
    limits = "time_limit = 0.1\nmemory_limit = 100"
    (run,) = harness.run(write_config(limits, planted(1), solver("compiling:solve"))).assessed
    assert run.value is not None
    assert run.solution.seconds < 86_400


@pytest.mark.parametrize(("isolate", "different"), [("false", 3), ("true", 1)])
def test_module_state_outlives_a_run_unless_it_is_isolated(isolate, different):
    Path("dice.py").write_text(
        "import random\nDICE = random.Random(1)\n"
        "def solve(matrix):\n    return DICE.sample(range(len(matrix)), len(matrix))\n"
    )
    config = write_config(planted(3, 12), solver("dice:solve", f"isolate = {isolate}"))
    assert len(set(orders(harness.run(config)))) == different


def test_a_program_that_a_function_starts_does_not_get_the_workers_import_path(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(sys, "path", [*sys.path, "somewhere"])
    Path("asks.py").write_text(
        "import os\ndef solve(matrix):\n"
        "    return range(len(matrix)), {'leaks': 'PYTHONPATH' in os.environ}\n"
    )
    assert list(harness.run(write_config(planted(1), solver("asks:solve"))).stages.leaks) == [0]
