"""Any program as a solver, good or bad."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import harness
from harness.experiment.execution.output import KEPT_BYTES
from harness.experiment.running import dry_run
from tests.experiment.lab import in_empty_folder, is_running, lines, planted, solver, write_config  # noqa: F401
from tests.oracles import ROOT
from tests.test_docs import blocks

pytestmark = pytest.mark.skipif(os.name != "posix", reason="runs scripts as programs")

READ = "import os, sys, time\nrows, cols = map(int, input().split())\n"
SLEEPER = """
import subprocess
print(subprocess.Popen(["sleep", "60"]).pid, file=open("pid", "w"), flush=True)"""


def program(name, code, *keys, folder="."):
    path = Path(folder, name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!{sys.executable} -S\n{READ}{code}\n")
    path.chmod(0o755)
    return "\n".join(["[[solvers]]", f'command = ["./{name}"]', *keys, ""])


FATES = {
    "good": ("print(*range(rows))", "feasible", ""),
    "from-one": ("print(*range(1, rows + 1))", "error", "counts the rows from 1"),
    "crashes": ("print('about to', file=sys.stderr); os.abort()", "error", "signal 6"),
    "fails": ("print(*range(rows)); sys.exit(3)", "error", "exited with status 3"),
    "silent": ("pass", "error", "printed no order"),
    "talks": ("print('best:', *range(rows))", "error", "printed 'best:'"),
    "floods": ("while True: print('0 ' * 1000)", "error", "printed more than"),
    "hangs": (
        f"{SLEEPER}\nwhile True: print('x' * 999, file=sys.stderr)",
        "timeout",
        "still running",
    ),
    "eats": ("kept = b'x' * 300_000_000; time.sleep(60)", "memory", "limit of 100 MB"),
}


@pytest.mark.slow
def test_each_bad_program_gets_its_cause_and_the_others_go_on(bandpass):
    limits = {"hangs": "time_limit = 0.5"}
    blocks = [program(name, code, limits.get(name, "")) for name, (code, _, _) in FATES.items()]
    answer = bandpass("run", write_config("memory_limit = 100", planted(1, 12), *blocks))
    results = harness.load_results("results/lab")
    runs = results.runs.set_index("solver")
    for name, (_, status, message) in FATES.items():
        assert (runs.status[name], message in runs.message[name]) == (status, True), name
    assert not is_running(lines("pid")[0])
    assert Path("results/lab", runs.log["crashes"]).read_text() == "about to\n"
    assert runs.log["crashes"] in answer.out
    endless = results.solution(runs.instance["hangs"], "hangs").output
    assert "bytes are left out" in endless
    assert len(endless) < 2 * KEPT_BYTES + 100
    assert len(answer.err) < 2 * KEPT_BYTES


def test_a_program_gets_the_matrix_its_settings_and_its_words_as_they_are():
    code = """
settings = os.environ["BANDPASS_NUMBER"], os.environ["BANDPASS_SEED"]
print([sys.stdin.read(), sys.argv[1:], *settings], file=sys.stderr)"""
    words = ["$HOME", "a b; touch gotcha", "*", ""]
    block = program(
        "echo", f"{code}\nprint(1, 0)", "seed = 7", "grid = { a = [0.5] }", folder="lab"
    )
    Path("lab/m.txt").write_text("1 1 0\n0 1 1\n")
    files = '[[instances]]\nfiles = "m.txt"\nbandpass_number = 3'
    block = block.replace('["./echo"]', json.dumps(["./echo", *words]))
    results = harness.run(write_config(files, block, folder="lab"), "out")
    expected = ["1 1 0\n0 1 1\n", [*words, "--a=0.5"], "3", "7"]
    assert results.solution("m", "echo[a=0.5]").output == f"{expected!r}\n"


@pytest.mark.slow
def test_the_key_follows_the_executable_and_its_script_and_not_their_folder():
    script = f'[[solvers]]\ncommand = [{json.dumps(sys.executable)}, "-S", "other"]'
    program("other", "print(*range(rows))", folder="a")
    harness.run(
        write_config(
            planted(1), program("own", "print(*range(rows))", folder="a"), script, folder="a"
        ),
        "out",
    )
    Path("a").rename("b")
    assert dry_run("b/lab.toml", "out").todo == 0
    for changed, name in enumerate(("own", "other"), 1):
        program(name, "print(*reversed(range(rows)))", folder="b")
        assert dry_run("b/lab.toml", "out").todo == changed


def test_a_program_that_is_rebuilt_during_the_experiment_gives_no_results_under_the_old_key():
    config = write_config(planted(1), program("own", "print(*range(rows))"))
    results = harness.run(
        config, progress=lambda state: program("own", "print(*range(rows))  # new")
    )
    assert list(results.runs.status) == ["error"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ('["./absent"]', "there is no program './absent'"),
        ('["absent-program"]', "on the PATH"),
        ('["mine.py"]', "write './mine.py'"),
        ('["./mine.py"]', "is not executable"),
        ('"./mine.py --fast"', "each word as an item"),
        ("[]", "command"),
    ],
)
def test_a_program_that_cannot_start_is_refused_before_any_run(bandpass, command, cause):
    answer = bandpass("run", write_config(planted(1), f"[[solvers]]\ncommand = {command}"))
    assert (answer.code, cause in answer.err) == (2, True), answer.err


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("g++"), reason="needs a C++ compiler")
def test_the_manuals_program_gives_the_orders_of_its_python_twin():
    python, toml = (blocks("docs/own-solver.md", kind) for kind in ("python", "toml"))
    source = Path(shutil.copy(ROOT / "examples/greedy.cpp", "."))
    Path("twin.py").write_text(python[0])
    subprocess.run(re.search("g[+][+] .*", source.read_text())[0].split(), check=True)
    results = harness.run(write_config(planted(3, 12), toml[-1], solver("twin:greedy")))
    for name in results.runs.instance:
        assert results.solution(name, "my-cpp").order == results.solution(name, "twin:greedy").order
