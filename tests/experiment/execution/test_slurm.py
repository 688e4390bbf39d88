"""The manual's Slurm recipe, with an ``sbatch`` that starts each job on this machine."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

import harness
from tests.experiment.lab import (
    ENVIRONMENT,
    is_running,
    lines,
    planted,
    solver,
    wait_until,
    write_config,
)
from tests.oracles import ROOT

# It is not imported here, since it would take over Ctrl-C for all the other tests.
pytestmark = pytest.mark.skipif(
    os.name != "posix" or not find_spec("dask_jobqueue"), reason="needs signals and dask-jobqueue"
)

# A job's number is the id of its process group.
MOCKS = {
    "sbatch": """
script = open(sys.argv[1]).read()
quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
job = subprocess.Popen(["bash", "-c", script], start_new_session=True, **quiet)
print(job.pid, file=open("submitted.log", "a"))
print("Submitted batch job", job.pid)
""",
    "scancel": """
print(sys.argv[1], file=open("cancelled.log", "a"), flush=True)
os.killpg(int(sys.argv[1]), signal.SIGKILL)
""",
}
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
SETTINGS = {
    "DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "200ms",
    "DASK_JOBQUEUE__SLURM__SCHEDULER_OPTIONS": str(LOOPBACK),
}


def end_jobs():
    for job in lines("submitted.log"):
        with suppress(ProcessLookupError):
            os.killpg(int(job), signal.SIGKILL)


@pytest.fixture
def recipe():
    """The running recipe, with one job of one core."""
    Path("bin").mkdir()
    for name, code in MOCKS.items():
        Path("bin", name).write_text(
            f"#!{sys.executable}\nimport os, signal, subprocess, sys{code}"
        )
        Path("bin", name).chmod(0o755)
    write_config(planted(30), solver("mine:logged", "params = { pause = 0.2 }")).rename("my.toml")
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/clusters.md").read_text("utf-8"), re.S)[
        1
    ]
    Path("recipe.py").write_text(code.replace("jobs=10", "jobs=1").replace("cores=8", "cores=1"))
    path = f"{Path('bin').absolute()}{os.pathsep}{os.environ['PATH']}"
    environment = (
        ENVIRONMENT | SETTINGS | {"PATH": path, "DASK_TEMPORARY_DIRECTORY": str(Path.cwd())}
    )
    process = subprocess.Popen([sys.executable, "recipe.py"], env=environment)
    yield process
    process.kill()
    process.wait()
    end_jobs()


@pytest.mark.slow
def test_a_job_is_renewed_after_its_walltime_and_cancelled_on_ctrl_c(recipe):
    def finished():
        return len(lines("results/my/records.jsonl"))

    wait_until(lambda: finished() >= 2)
    end_jobs()  # as Slurm does at the walltime
    wait_until(lambda: len(lines("submitted.log")) == 2)
    before = finished()
    wait_until(lambda: finished() >= before + 2)

    recipe.send_signal(signal.SIGINT)
    assert recipe.wait() != 0
    assert set(lines("cancelled.log")) == set(lines("submitted.log"))
    wait_until(lambda: not any(map(is_running, lines("submitted.log"))))
    assert set(harness.load_results("results/my").runs.status) <= {"feasible", "optimal"}
