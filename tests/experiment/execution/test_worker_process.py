"""Solvers that misbehave, and commands that are killed."""

import json
import os
import random
import shlex
import signal
import sys
import time
from pathlib import Path

import psutil
import pytest

import harness
from harness.experiment.execution import local, worker
from harness.experiment.provenance import cores
from tests.experiment.lab import (
    is_running,
    lines,
    planted,
    solver,
    start,
    tables_without_times,
    wait_until,
    write_config,
)

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals"),
]

FATES = {
    "hang_with_children": ("timeout", "no answer after 2.5 s"),
    "give_up": ("timeout", "no order yet"),
    "crash": ("error", "ended by signal 9"),
    "fail": ("error", "raised ValueError: no luck with .../data.txt (mine.py, line"),
    "leave": ("error", "raised SystemExit"),
    "eat": ("memory", "more than its limit of 100 MB"),
    "eat_in_a_child": ("memory", "more than its limit of 100 MB"),
    "eat_in_forked_children": ("memory", "more than its limit of 100 MB"),
    "lie": ("error", "invalid order"),
    "cheat": ("error", "WRITEABLE"),
    "chatty": ("feasible", ""),
    "best": ("optimal", ""),
}


def test_each_bad_solver_gets_its_status_and_the_others_go_on():
    limits = {"hang_with_children": "time_limit = 0.5"}
    blocks = [solver(f"mine:{name}", limits.get(name, "")) for name in FATES]
    command = start("run", write_config("memory_limit = 100", planted(1), *blocks), "-j2", "--json")
    out, err = command.communicate()
    assert command.returncode == 1
    assert not json.loads(out)["passed"]
    assert "still thinking" in err
    runs = harness.load_results("results/lab").runs.set_index("solver")
    for name, (status, message) in FATES.items():
        assert runs.status[f"mine:{name}"] == status, name
        assert message in runs.message[f"mine:{name}"], name
    assert len(lines("pids.log")) == 3
    assert not any(map(is_running, lines("pids.log")))


def test_pages_that_forked_children_share_count_once():
    results = harness.run(
        write_config("memory_limit = 400", planted(1), solver("mine:fork_idlers"))
    )
    assert list(results.runs.status) == ["feasible"]


def test_the_baseline_of_memory_is_the_interpreters_and_not_its_launchers(monkeypatch):
    launcher = Path("launcher").absolute()
    launcher.write_text(f'#!/bin/sh\n{shlex.quote(sys.executable)} "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    slow = solver("mine:logged", "params = { pause = 0.6 }")
    results = harness.run(write_config("memory_limit = 20", planted(1), slow, solver("mine:eat")))
    assert list(results.runs.status) == ["feasible", "memory"]


@pytest.mark.parametrize(("how", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_no_child_outlives_the_command_and_finished_runs_stay(how, code):
    hangs = solver("mine:hang_with_children", "time_limit = 1e6")
    config = write_config(planted(1), solver("mine:identity"), hangs)
    command = start("run", config)
    wait_until(lambda: len(lines("pids.log")) == 3)
    family = [child.pid for child in psutil.Process(command.pid).children(recursive=True)]
    assert set(map(int, lines("pids.log"))) <= set(family)
    command.send_signal(getattr(signal, how))
    _, err = command.communicate()
    assert command.returncode == code
    assert "Traceback" not in err
    assert ("1 of 2 runs are kept" in err) == (code == 130)
    wait_until(lambda: not any(map(is_running, family)))
    assert list(harness.load_results("results/lab").runs.solver) == ["mine:identity"]


def test_kills_at_random_moments_lose_only_the_runs_in_progress():
    runs, jobs, kills = 40, 2, 3
    config = write_config(planted(runs), solver("mine:logged", "params = { pause = 0.03 }"))
    rng = random.Random(1)
    for _ in range(kills):
        goal = len(lines("calls.log")) + rng.randint(3, 8)
        command = start("run", config, "--out", "killed", "--jobs", jobs)
        wait_until(lambda goal=goal: len(lines("calls.log")) >= goal)
        time.sleep(rng.uniform(0, 0.03))
        command.kill()
        command.communicate()
        assert command.returncode == -9
    assert harness.run(config, "killed", jobs=jobs).passed
    assert runs <= len(lines("calls.log")) <= runs + 2 * jobs * kills
    harness.run(config, "whole", jobs=1)
    assert tables_without_times("killed") == tables_without_times("whole")


def test_workers_are_reused_and_never_outnumber_the_cores(caplog, monkeypatch):
    monkeypatch.setattr(local, "cores", lambda: 2)
    harness.run(write_config(planted(12), solver("mine:logged")), jobs=5)
    assert len(lines("calls.log")) == 12
    assert len(set(lines("calls.log")) - {str(os.getpid())}) == 2
    assert "running 2 at a time" in caplog.text
    assert [local.slots(4, threads) for threads in (1, 2, 3)] == [2, 1, 1]


def test_a_solver_and_its_libraries_get_the_threads_of_the_config():
    results = harness.run(write_config("threads = 2", planted(1), solver("mine:report")))
    threads = min(2, cores())
    assert f"threads {threads}, OpenMP {threads}" in results.runs.message[0]


def test_a_slow_heavy_import_is_announced_and_counts_against_no_limit(
    tmp_path, caplog, monkeypatch
):
    monkeypatch.setattr(worker, "ANNOUNCE_SECONDS", 0.5)
    (tmp_path / "slow.py").write_text(
        "import time\ntime.sleep(2.6)\nTABLE = b'x' * 150_000_000\n"
        "def solve(matrix):\n    time.sleep(0.15)\n    return range(len(matrix))\n"
    )
    config = write_config("time_limit = 0.5\nmemory_limit = 50", planted(1), solver("slow:solve"))
    run = harness.run(config).runs.iloc[0]
    assert run.status == "feasible"
    assert "still loading slow:solve" in caplog.text


def test_a_job_that_was_sent_ahead_outlives_the_crash_before_it():
    solvers = solver("matching"), solver("mine:crash"), solver("two-matchings")
    results = harness.run(write_config(planted(5, rows=9), *solvers), out="out")
    for run in results.runs.itertuples():
        if run.solver == "mine:crash":
            assert run.status == "error"
        else:
            alone = harness.solve(results.instance(run.instance), run.solver)
            assert results.solution(run.instance, run.solver).order == alone.order
    assert len(results.runs) == 15
