"""A PuLP back end proves only what it says itself, and is held to its time limit."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import psutil
import pulp
import pytest

import harness
from harness.errors import InputError, SolverError
from harness.solvers.base import Task
from harness.solvers.exact.models import backends
from tests.experiment.lab import ENVIRONMENT, wait_until
from tests.oracles import brute_force

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
posix_only = pytest.mark.skipif(os.name != "posix", reason="runs a script as a program")

SMALL = harness.generate("uniform", rows=7, cols=9, density=0.4).matrix
# With so many columns of 1s, a default gap of 10⁻⁴ is worth 3 bandpasses.
HEAVY = np.hstack([SMALL, np.ones((7, 10_000), np.uint8)])


@pytest.fixture
def install(monkeypatch, tmp_path):
    """Make a class the only installed back end. Temporary files go to ``tmp_path / "scratch"``."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.setattr(tempfile, "tempdir", None)

    def install(kind, **fixed):
        monkeypatch.setattr(pulp, "listSolvers", lambda **_: ["MINE"])
        monkeypatch.setattr(pulp, "getSolver", lambda name, **settings: kind(**settings | fixed))

    return install


def solve(matrix, backend="MINE", **settings):
    return harness.solve(matrix, "ilp", backend=backend, warm_start=False, **settings)


@pytest.mark.parametrize("backend", pulp.listSolvers(onlyAvailable=True))
def test_each_installed_back_end_gives_a_true_bound_where_a_default_gap_would_hide_a_loss(backend):
    solution, optimum = solve(HEAVY, backend), brute_force(SMALL) + 30_000
    assert solution.value == optimum <= solution.upper_bound
    assert solution.status == "optimal" or backend not in ("HiGHS", "PULP_CBC_CMD", "GUROBI")


def test_a_back_end_that_keeps_a_gap_of_its_own_proves_only_its_bound(install):
    install(pulp.HiGHS, gapRel=0.5)
    solution, optimum = solve(HEAVY, model="position"), brute_force(SMALL) + 30_000
    assert solution.value < optimum <= solution.upper_bound


def test_the_gap_that_is_asked_for_is_not_dropped_as_a_zero(install):
    class Careless(pulp.HiGHS):
        def __init__(self, gapRel=None, **settings):
            super().__init__(gapRel=gapRel or 0.5, **settings)

    install(Careless)
    assert solve(HEAVY, model="position").value == brute_force(SMALL) + 30_000


def test_an_unknown_back_end_gives_its_order_and_no_proof(install):
    class Unknown(pulp.LpSolver):
        def actualSolve(self, lp, **_):
            return pulp.HiGHS(msg=False).actualSolve(lp)

    install(Unknown)
    star = ["111", "100", "010", "001"]
    solution = solve(star)
    assert (solution.value, solution.upper_bound) == (2, 3)
    with pytest.raises(InputError, match="MINE"):
        solve(star, "MIN")


def program(folder, code):
    path = Path(folder, "program")
    path.write_text(f"#!{sys.executable}\nimport sys, time\n{code}")
    path.chmod(0o755)
    return str(path)


@posix_only
def test_scip_that_stopped_at_another_limit_has_proven_nothing(install, tmp_path):
    """PuLP calls any solution of SCIP optimal."""
    answer = r"solution status: memory limit reached\nobjective value: 0\n"
    code = f"""open(sys.argv[-3].split('"')[1], "w").write("{answer}")"""
    install(pulp.SCIP_CMD, path=program(tmp_path, code))
    solution = solve(SMALL)
    assert solution.status == "feasible"
    assert solution.upper_bound >= brute_force(SMALL)


@pytest.mark.slow
@posix_only
def test_a_program_that_overruns_is_ended_and_leaves_the_order_and_no_file(install, tmp_path):
    install(pulp.COIN_CMD, path=program(tmp_path, "time.sleep(10**6)"))
    before = psutil.Process().children()
    solution = solve(SMALL, time_limit=0.3)
    assert (solution.status, solution.value) == ("feasible", harness.count_bandpasses(SMALL))
    assert not list((tmp_path / "scratch").iterdir())
    psutil.wait_procs(set(psutil.Process().children()) - set(before))
    assert set(psutil.Process().children()) <= set(before)


@posix_only
def test_a_program_that_fails_at_its_limit_leaves_the_order(install, tmp_path):
    install(pulp.COIN_CMD, path=program(tmp_path, "time.sleep(0.3); sys.exit(3)"))
    solution = solve(SMALL, time_limit=0.3)
    assert (solution.status, solution.value) == ("feasible", harness.count_bandpasses(SMALL))


@posix_only
def test_a_program_that_fails_is_named_and_leaves_no_file(install, tmp_path):
    install(pulp.COIN_CMD, path=program(tmp_path, "sys.exit(3)"))
    with pytest.raises(SolverError, match="the back end MINE failed"):
        solve(SMALL)
    assert not list((tmp_path / "scratch").iterdir())


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (pulp.GUROBI, {"Threads": 3, "Seed": 7}),
        (pulp.COPT, {"Threads": 3, "RandSeed": 7}),
        (pulp.COIN_CMD, {"threads": 3, "options": ["randomCbcSeed 8"]}),
    ],
)
def test_a_back_end_gets_the_threads_and_the_seed(kind, expected, monkeypatch):
    def get_solver(name, **settings):
        return settings or object.__new__(type("Idle", (kind,), {"__del__": lambda self: None}))

    monkeypatch.setattr(pulp, "getSolver", get_solver)
    settings = backends._configured("MINE", Task(SMALL, seed=7, threads=3))
    assert {key: settings[key] for key in expected} == expected


@posix_only
def test_a_banner_stays_out_of_the_standard_output(install, capfd, monkeypatch):
    def greet():
        print("from Python")
        ctypes.CDLL(None).printf(b"from C")

    class Greeting(pulp.HiGHS):
        def __init__(self, **settings):
            greet()
            super().__init__(**settings)

    install(Greeting)
    monkeypatch.setattr(pulp, "listSolvers", lambda **_: greet() or ["MINE"])
    solve(SMALL)
    ctypes.CDLL(None).fflush(None)
    out, err = capfd.readouterr()
    assert (out, "from Python" in err, "from C" in err) == ("", True, True)


with_cbc = pytest.mark.skipif(
    "PULP_CBC_CMD" not in pulp.listSolvers(onlyAvailable=True), reason="needs PuLP's own CBC"
)


@with_cbc
def test_cbc_works_when_the_temporary_folder_has_a_space(tmp_path, monkeypatch):
    (tmp_path / "fast disk").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "fast disk"))
    assert solve(SMALL, "PULP_CBC_CMD").status == "optimal"


@pytest.mark.slow
@posix_only
@with_cbc
def test_cbc_leaves_no_file_after_ctrl_c_in_an_experiment(tmp_path):
    block = {"name": "ilp", "params": {"backend": "PULP_CBC_CMD", "warm_start": False}}
    matrices = {"generator": "uniform", "rows": 40, "cols": 25}
    config = {"time_limit": 1e6, "instances": matrices, "solvers": block}
    (scratch := tmp_path / "scratch").mkdir()
    command = subprocess.Popen(
        [sys.executable, "-c", f"import harness; harness.run({config!r})"],
        cwd=tmp_path,
        env=ENVIRONMENT | {"TMPDIR": str(scratch)},
    )
    wait_until(lambda: any(scratch.rglob("*.mst")) or command.poll())
    command.send_signal(signal.SIGINT)
    assert command.wait() == -signal.SIGINT
    assert not list(scratch.iterdir())
