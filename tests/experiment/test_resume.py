"""What a second run into the same folder repeats, and what it must not."""

import os
import shutil
from pathlib import Path

import pytest

import harness
from harness.experiment.running import dry_run
from tests.experiment.lab import lines, planted, solver, write_config

OTHER = "from helper import ORDER\ndef solve(matrix, unused=0):\n    return ORDER(len(matrix))\n"


def records(folder="results/lab"):
    return len(lines(f"{folder}/records.jsonl"))


def write_other():
    Path("other.py").write_text(OTHER)
    Path("helper.py").write_text("ORDER = range\n")


@pytest.mark.slow
def test_adding_reordering_and_relabelling_solvers_repeats_nothing():
    harness.run(write_config(planted(), solver("mine:logged"), solver("mine:identity")))
    results = harness.run(
        write_config(planted(3), solver("mine:by_ones"), solver("mine:logged", 'label = "new"'))
    )
    assert len(lines("calls.log")) == 3
    assert records() == 2 * 2 + 3 + 1
    assert list(results.runs.solver) == ["mine:by_ones", "new"] * 3
    assert "mine:identity" not in Path("results/lab/runs.csv").read_text()


def test_each_setting_is_part_of_the_key():
    settings = ["seed = 5", "time_limit = 9", "memory_limit = 900", "threads = 2"]
    settings += ["params = { descending = true }", "", 'guarantee = "1/9"']
    blocks = [solver("mine:by_ones", f'label = "s{n}"', key) for n, key in enumerate(settings)]
    state = dry_run(write_config("bandpass_number = [2, 3]", planted(1), *blocks))
    assert (state.total, state.todo) == (14, 12)  # the guarantee alone changes no run


@pytest.mark.slow
def test_editing_a_module_that_a_solver_imports_repeats_that_solver_alone():
    write_other()
    config = write_config(planted(), solver("mine:logged"), solver("other:solve"))
    harness.run(config)
    times = Path("helper.py").stat()
    Path("helper.py").write_text("ORDER = lambda n: range(n)[::-1]\n")
    os.utime("helper.py", ns=(times.st_atime_ns, times.st_mtime_ns))
    results = harness.run(config)
    assert (len(lines("calls.log")), records()) == (2, 6)
    assert results.solution(results.runs.instance[0], "other:solve").order == (5, 4, 3, 2, 1, 0)


@pytest.mark.slow
def test_keys_follow_the_content_of_a_file_and_not_its_path(monkeypatch):
    config = write_config('[[instances]]\nfiles = "*.txt"', solver("mine:identity"), folder="a")
    Path("a/one.txt").write_text("110\n001\n111\n")
    Path("a/two.txt").write_text("10\n10\n01\n")
    harness.run(config, "a/out")
    shutil.move("a", "moved")
    Path("moved/one.txt").rename("moved/renamed.txt")
    Path("moved/two.txt").write_text("11\n11\n01\n")
    code = Path("moved/mine.py")
    code.write_bytes(code.read_bytes().replace(b"\n", b"\r\n"))
    results = harness.run("moved/lab.toml", "moved/out")
    assert records("moved/out") == 3
    assert results.runs[["instance", "value"]].values.tolist() == [["renamed", 1], ["two", 2]]


@pytest.mark.slow
@pytest.mark.parametrize(("mood", "status"), [("fail", "feasible"), ("give_up", "timeout")])
def test_errors_are_retried_and_timeouts_are_not(mood, status):
    config = write_config(planted(1), solver("mine:moody"))
    Path("mood").write_text(mood)
    assert not harness.run(config).passed
    Path("mood").write_text("identity")
    assert list(harness.run(config).runs.status) == [status]


@pytest.mark.slow
def test_an_edit_during_the_experiment_does_not_reach_its_runs():
    write_other()
    config = write_config(planted(), solver("mine:crash"), solver("other:solve"))
    edit = "ORDER = lambda n: range(n)[::-1]\n"
    results = harness.run(config, progress=lambda state: Path("helper.py").write_text(edit))
    orders = {results.solution(name, "other:solve").order for name in results.runs.instance}
    assert orders == {(0, 1, 2, 3, 4, 5)}
