"""``solve`` and ``run`` agree after a notebook has changed a module, or ``run`` says why not."""

import importlib
import sys
import threading
from pathlib import Path

import pytest

import harness
from tests.experiment.lab import lines

pytestmark = pytest.mark.slow

FORWARDS, BACKWARDS = (0, 1, 2, 3), (3, 2, 1, 0)
AID = """
import threading, time
REVERSE = False
OPTIONS = {}
STARTED, LOCK = time.time_ns(), threading.Lock()

class Config:
    reverse = False

def step():
    return -1 if REVERSE or OPTIONS.get("reverse") or Config.reverse else 1

def solve(matrix):
    return range(len(matrix))[:: step()]
"""
CELLS = {
    "above": "import aid\ndef solver(matrix): return aid.solve(matrix)",
    "inside": "def solver(matrix):\n    import aid\n    return aid.solve(matrix)",
    "by name": "solver = 'aid:solve'",
}


@pytest.fixture
def aid(monkeypatch):
    Path("aid.py").write_text(AID)
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield importlib.import_module("aid")
    del sys.modules["aid"]


def solver_of(cell):
    exec(CELLS[cell], scope := {"__name__": "__main__"})
    return scope["solver"]


def run(solver):
    config = {"instances": {"generator": "planted", "rows": 4, "cols": 3}, "solvers": solver}
    return harness.run(config, "out").assessed[0].solution.order


@pytest.mark.parametrize(
    ("cell", "change", "setting"),
    [
        *((cell, "aid.REVERSE = True", "aid.REVERSE") for cell in CELLS),
        ("above", "aid.OPTIONS['reverse'] = True", "aid.OPTIONS"),
        ("above", "aid.Config.reverse = True", "aid.Config.reverse"),
        ("above", "aid.step = lambda: -1", "aid.step"),
    ],
)
def test_a_setting_in_memory_reaches_the_runs(aid, cell, change, setting, caplog):
    solver = solver_of(cell)
    assert run(solver) == FORWARDS
    assert not caplog.text
    exec(change, {"__name__": "__main__", "aid": aid})
    assert run(solver) == harness.solve([[1]] * 4, solver).order == BACKWARDS
    assert f"runs with {setting} as in memory" in caplog.text


def test_a_value_that_differs_at_each_import_repeats_nothing(aid):
    run(solver_of("above"))
    importlib.reload(aid)
    run(solver_of("above"))
    assert len(lines("out/records.jsonl")) == 1


def test_an_edit_to_the_file_is_not_undone_by_the_older_module(aid, caplog):
    run(solver_of("above"))
    Path("aid.py").write_text(AID.replace("REVERSE = False", "REVERSE = True"))
    assert run(solver_of("above")) == BACKWARDS
    assert "aid was edited after its import" in caplog.text


def test_a_difference_that_may_be_an_edit_is_refused(aid):
    Path("aid.py").write_text(AID.replace("False", "True", 1).replace("-1 if", "-2 if"))
    with pytest.raises(harness.InputError, match=r"aid\.REVERSE in memory .* importlib\.reload"):
        run(solver_of("above"))


def test_a_setting_that_cannot_be_sent_is_refused(aid):
    aid.REVERSE = threading.Lock()
    with pytest.raises(harness.InputError, match=r"aid\.REVERSE in memory .* cannot be sent"):
        run(solver_of("above"))
