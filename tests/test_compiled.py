"""Compiled code is cached, and never outlives its source."""

import subprocess
import sys

import pytest

from tests.experiment.lab import ENVIRONMENT

FILES = {
    "__init__.py": "",
    "constants.py": "STEP = 1\n",
    "helpers.py": """
from harness.compiled import helper
from lab.constants import STEP

@helper
def advance(x):
    return x + STEP
""",
    "kernels.py": """
from harness.compiled import kernel
from lab.helpers import advance

@kernel("i8(i8)")
def run(x):
    return advance(x)
""",
}


@pytest.mark.slow
def test_a_change_in_any_file_that_a_kernel_reaches_compiles_it_again(tmp_path):
    package = tmp_path / "lab"
    package.mkdir()
    for name, text in FILES.items():
        (package / name).write_text(text)
    environment = {key: value for key, value in ENVIRONMENT.items() if key != "NUMBA_CACHE_DIR"}

    def result_and_cache_hits():
        code = "from lab.kernels import run; print(run(10), len(run.stats.cache_hits))"
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert result_and_cache_hits() == ["11", "0"]
    assert result_and_cache_hits() == ["11", "1"]
    (package / "helpers.py").write_text(FILES["helpers.py"].replace("x + STEP", "x - STEP"))
    assert result_and_cache_hits() == ["9", "0"]
    (package / "constants.py").write_text("STEP = 3\n")
    assert result_and_cache_hits() == ["7", "0"]
    assert len(list(package.rglob("*.nbi"))) == 1
