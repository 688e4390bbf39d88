"""A real scheduler and two workers, each a process of its own, on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import harness
from harness.experiment.execution import cluster as cluster_module
from tests.experiment.lab import (
    ENVIRONMENT,
    is_running,
    lines,
    planted,
    solver,
    start,
    tables_without_times,
    wait_until,
    write_config,
)

pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """It runs where the user's solver is not. One test kills a worker, the next the scheduler."""
    home = tmp_path_factory.mktemp("elsewhere")
    processes = []

    def dask(*args):
        command = [sys.executable, "-m", "dask", *args, *LOOPBACK]
        environment = {**ENVIRONMENT, "DASK_TEMPORARY_DIRECTORY": str(home)}
        with (home / "dask.log").open("a") as log:
            processes.append(subprocess.Popen(command, cwd=home, env=environment, stderr=log))

    def address():
        with suppress(OSError, ValueError):
            return json.loads((home / "scheduler.json").read_text())["address"]

    try:
        dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        wait_until(address)
        for _ in range(2):
            dask("worker", address(), "--nthreads", "1", "--no-nanny")
        wait_until(lambda: (home / "dask.log").read_text().count("Registered to") == 2)
        scheduler, *workers = processes
        yield SimpleNamespace(address=address(), home=home, scheduler=scheduler, workers=workers)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_tables_of_one_and_two_jobs(cluster):
    config = write_config(
        planted(8),
        solver("mine:logged", "params = { pause = 0.1 }"),
        solver("mine:by_ones", 'guarantee = "1/4"'),
        solver("mine:lie"),
        folder="laptop",
    )
    victim, doomed = cluster.workers[0], []

    def lose_a_worker_and_the_solver_file(state):
        if not state.done:
            Path("laptop/mine.py").rename("laptop/hidden")
        if state.done == 8:
            doomed.extend(child.pid for child in psutil.Process(victim.pid).children(True))
            victim.kill()

    harness.run(
        config, "dask", scheduler=cluster.address, progress=lose_a_worker_and_the_solver_file
    )
    assert doomed
    assert not any(map(is_running, doomed))
    assert len(lines(cluster.home / "calls.log")) >= 8
    Path("laptop/hidden").rename("laptop/mine.py")
    for jobs in (1, 2):
        harness.run(config, f"jobs{jobs}", jobs=jobs)
        assert tables_without_times(f"jobs{jobs}") == tables_without_times("dask")


def test_a_closure_runs_on_a_cluster_and_its_output_comes_back(cluster):
    step = -1

    def backwards(matrix):
        print("from afar")
        return range(len(matrix))[::step]

    config = {"instances": {"generator": "planted", "rows": 3, "cols": 3}, "solvers": backwards}
    results = harness.run(config, "closure", scheduler=cluster.address)
    solution = results.solution(results.runs.instance[0], "backwards")
    assert (solution.order, solution.output) == ((2, 1, 0), "from afar\n")


def test_limits_hold_on_a_cluster_and_its_runs_end_with_the_command(cluster):
    config = write_config(
        planted(1),
        solver("mine:hang", "time_limit = 0.1"),
        solver("mine:eat", "memory_limit = 100"),
        solver("mine:crash"),
    )
    results = harness.run(config, "limits", scheduler=cluster.address)
    assert list(results.runs.status) == ["timeout", "memory", "error"]

    config = write_config(planted(1), solver("mine:hang_with_children"))
    pids = cluster.home / "pids.log"
    for number, victim in enumerate(["command", "scheduler"], 1):
        command = start("run", config, "--scheduler", cluster.address)
        wait_until(lambda number=number: len(lines(pids)) == 3 * number)
        (command if victim == "command" else cluster.scheduler).kill()
        _, err = command.communicate()
        wait_until(lambda: not any(map(is_running, lines(pids))))
    assert command.returncode == 2
    assert "is gone" in err


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_named(bandpass, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    config = write_config(planted(1), solver("mine:identity"))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        result = bandpass("run", config, "--scheduler", address)
    assert result.code == 2
    assert f"no Dask scheduler answers at {address}" in result.err
