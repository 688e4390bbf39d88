"""A user's function, called in this process through ``harness.solve``."""

import importlib
import sys
from pathlib import Path

import pytest

import harness
from harness.errors import SolverError
from harness.solvers import fingerprint

MATRIX = [[1, 1], [0, 0], [1, 1]]


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def test_a_function_gets_the_settings_that_it_names_and_prints_apart(capfd):
    write(
        "own.py",
        "def solve(matrix, seed, bandpass_number, time_limit, word):\n"
        "    print(seed, bandpass_number, 0 < time_limit <= 5, word, matrix.flags.writeable)\n"
        "    yield from (0, 2, 1)\n",
    )
    solution = harness.solve(MATRIX, "own:solve", seed=7, time_limit=5, word="hi")
    assert (solution.value, solution.status) == (2, "optimal")
    assert capfd.readouterr() == ("", "7 2 True hi False\n")


def test_an_edit_takes_effect_without_a_restart():
    write("pack/solvers/own.py", "from ..orders import ORDER\ndef solve(m): return ORDER\n")
    for order in ((0, 1, 2), (0, 2, 1)):
        write("pack/orders.py", f"ORDER = {order}\n")
        assert harness.solve(MATRIX, "pack.solvers.own:solve").order == order


def test_a_reload_after_a_call_gets_the_edited_file():
    write("reloaded.py", "def solve(m): return [0, 1, 2]")
    harness.solve(MATRIX, "reloaded:solve")
    write("reloaded.py", "def solve(m): return (2, 1, 0)")
    assert importlib.reload(sys.modules["reloaded"]).solve(MATRIX) == (2, 1, 0)


def test_an_installed_module_is_found_and_its_order_checked():
    with pytest.raises(SolverError, match="invalid order"):
        harness.solve(MATRIX, "copy:copy")


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("def solve(m):\n    return None", SolverError, "a list of row numbers, not None"),
        ("def solve(m):\n    return [1, 2, 3]", SolverError, "row 0 is missing"),
        ("def solve(m):\n    return {}[1]", SolverError, r"KeyError: 1 \(own.py, line 2\)"),
        ("def solve(m, needed): pass", harness.InputError, "missing a required argument"),
        ("def solve(m:\n", harness.InputError, "SyntaxError.*line 1"),
        ("import absent_library", harness.InputError, "No module named 'absent_library'"),
    ],
)
def test_a_mistake_is_named(text, error, message):
    write("own.py", text)
    with pytest.raises(error, match=message):
        harness.solve(MATRIX, "own:solve")


def test_a_module_does_not_replace_one_that_is_in_use():
    write("json.py", "def solve(m): return [0, 1, 2]")
    with pytest.raises(harness.InputError, match="already called 'json'"):
        harness.solve(MATRIX, "json:solve")


def test_the_code_version_of_a_built_in_solver_covers_its_parts_and_no_command():
    root = Path(harness.__file__).parents[1]
    reached = fingerprint.gather(["harness.solvers.approximations.approx"], root, "harness")
    assert any(name.startswith("harness.graphs.") for name in reached)
    assert not any(name.startswith(("harness.cli", "harness.experiment")) for name in reached)
    assert fingerprint.builtin_version("approx") != fingerprint.builtin_version("cpsat")
