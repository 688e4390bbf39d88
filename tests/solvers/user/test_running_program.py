"""A program's environment, its end at the time limit, and the orders that it has printed."""

import json
import os
import signal
import sys
from pathlib import Path
from tempfile import TemporaryFile

import pytest

import harness
from harness.errors import SolverError
from harness.solvers.user import printed_orders
from harness.solvers.user.printed_orders import PrintedOrders
from tests.experiment.lab import (
    in_empty_folder,  # noqa: F401
    is_running,
    lines,
    planted,
    start,
    wait_until,
    write_config,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="runs scripts as programs")

FORWARDS, BACKWARDS = (0, 1, 2, 3, 4, 5), (5, 4, 3, 2, 1, 0)


def script(name, code, *keys, first_line="#!/bin/sh\n"):
    Path(name).write_bytes(f"{first_line}{code}\n".encode())
    Path(name).chmod(0o755)
    return "\n".join(["[[solvers]]", f'command = ["./{name}"]', *keys, ""])


def solutions(*blocks):
    results = harness.run(write_config(planted(1), *blocks))
    return {run.setup.label: run.solution for run in results.assessed}


def last_order(text, cut_short):
    with TemporaryFile() as file:
        file.write(text.encode())
        file.flush()
        return PrintedOrders(file, 11).last(cut_short)


UP, DOWN = list(range(11)), list(range(11))[::-1]


@pytest.mark.parametrize("layout", ["{}\n", "[{}]\r\n", "{} "])
@pytest.mark.parametrize("separator", [" ", ", ", "\n"])
def test_wherever_the_output_is_cut_the_last_whole_order_counts(layout, separator):
    first, second = (layout.format(separator.join(map(str, order))) for order in (DOWN, UP))
    for cut in range(len(second) + 1):
        expected = UP if "10" in second[:cut] else DOWN
        assert last_order(3 * first + second[:cut], cut_short=True) == expected
    assert last_order(first[:9], cut_short=True) is None


def test_a_program_that_ends_by_itself_must_finish_its_last_order():
    text = " ".join(map(str, DOWN + UP))
    assert last_order(text, cut_short=False) == UP
    assert last_order(f"{text} 7", cut_short=False) == [*UP, 7]


def test_many_orders_are_no_flood_up_to_a_limit(monkeypatch):
    with TemporaryFile() as file:
        file.write(b"1 0\n" * 300_000)
        file.flush()
        PrintedOrders(file, 2).check_size()
        monkeypatch.setattr(printed_orders, "MAX_BYTES", 1 << 20)
        with pytest.raises(SolverError, match="printed over 1 MB"):
            PrintedOrders(file, 2).check_size()


@pytest.mark.slow
def test_at_its_limit_a_program_is_asked_to_end_and_then_killed():
    limit = "time_limit = 1"
    found = solutions(
        script("anytime", "seq 0 5; seq 5 -1 0; printf '0 1'; sleep 1000", limit),
        script("answers", "trap 'seq 5 -1 0; exit 1' TERM; sleep 1000 & wait", limit),
        script("deaf", "trap '' TERM; seq 5 -1 0; sleep 1000", limit),
        script("wrapper", "./answers; echo never", limit),
        script("silent", "sleep 1000", limit),
    )
    assert {label: solution.order for label, solution in found.items()} == dict.fromkeys(
        ["anytime", "answers", "deaf", "wrapper"], BACKWARDS
    ) | {"silent": None}
    assert found["silent"].status == "timeout"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="asks which signals a process handles")
def test_a_program_that_uses_all_its_time_can_still_print():
    code = 'sleep "$BANDPASS_TIME_LIMIT"; seq 0 5'
    assert solutions(script("punctual", code, "time_limit = 0.3"))["punctual"].order == FORWARDS


@pytest.mark.slow
def test_a_program_has_a_process_group_of_its_own_that_ends_with_it():
    found = solutions(
        script("tidy", "trap 'kill 0' EXIT; sleep 1000 & seq 0 5"),
        script("leaves", "(while :; do echo left >&2; sleep 0.01; done & echo $! > pid); seq 0 5"),
        script("next", "sleep 0.2; seq 0 5"),
    )
    assert {solution.order for solution in found.values()} == {FORWARDS}
    assert found["next"].output == ""
    assert not is_running(lines("pid")[0])


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_orphan_of_a_program_and_no_file_outlives_the_command(how, monkeypatch):
    Path("scratch").mkdir()
    monkeypatch.setitem(
        sys.modules[start.__module__].ENVIRONMENT, "TMPDIR", f"{Path.cwd()}/scratch"
    )
    block = script("hangs", "(sleep 1000 & echo $! > pid); sleep 1000", "time_limit = 1e6")
    command = start("run", write_config(planted(1), block))
    wait_until(lambda: lines("pid"))
    command.send_signal(how)
    command.communicate()
    wait_until(lambda: not is_running(lines("pid")[0]) and not any(Path("scratch").iterdir()))


@pytest.mark.slow
@pytest.mark.parametrize("own", [{}, {"PYTHONPATH": "mine", "PYTHONHASHSEED": "5"}])
def test_a_program_gets_the_users_own_environment(own, monkeypatch):
    for name in ("PYTHONPATH", "PYTHONHASHSEED"):
        monkeypatch.delenv(name, raising=False)
    for name, value in own.items():
        monkeypatch.setenv(name, value)
    code = "import json, os; json.dump(dict(os.environ), open('env', 'w')); print(*range(6))"
    solutions(script("shows", code, first_line=f"#!{sys.executable} -S\n"))
    changed = json.loads(Path("env").read_text()).items() - os.environ.items()
    settings = {f"BANDPASS_{name}" for name in ("NUMBER", "TIME_LIMIT", "SEED")}
    assert {name for name, _ in changed if not name.endswith("_THREADS")} <= {"LC_CTYPE", *settings}
    assert own.items() <= json.loads(Path("env").read_text()).items()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first_line", "cause"),
    [
        ("#!/bin/sh\r\n", "Windows line ends"),
        ("#!/usr/bin/env sh\r\n", "Windows line ends"),
        ("#!/bin/sh -e\r\n", "Windows line ends"),
        ("#!/no/such/shell\n", "needs the interpreter '/no/such/shell'"),
        ("#!/usr/bin/env no-such-shell\n", "needs the interpreter 'no-such-shell'"),
        ("\ufeff#!/bin/sh\n", "byte order mark"),
        ("", "without a #! line"),
    ],
)
def test_a_script_that_cannot_start_gets_its_cause(first_line, cause, bandpass):
    answer = bandpass(
        "run", write_config(planted(1), script("s", "seq 0 5", first_line=first_line))
    )
    assert answer.code
    assert cause in answer.out + answer.err
