"""A folder with a user's solvers and a config, and ways to start and watch the command."""

import csv
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests.oracles import ROOT

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
STARTED = []


def planted(count=2, rows=6):
    return (
        f'[[instances]]\ngenerator = "planted"\nrows = {rows}\ncols = 8\ndensity = 0.5\n'
        f"count = {count}\n"
    )


def solver(name, *keys):
    return "\n".join(["[[solvers]]", f'name = "{name}"', *keys, ""])


def write_config(*parts, folder="."):
    """``lab.toml`` from these parts, with ``mine.py`` beside it."""
    Path(folder).mkdir(exist_ok=True)
    if not Path(folder, "mine.py").exists():
        shutil.copy(Path(__file__).with_name("mine.py"), folder)
    path = Path(folder, "lab.toml")
    path.write_text("\n".join(parts), encoding="utf-8")
    return path


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    while STARTED:  # a test that failed may have left its command running
        STARTED.pop().kill()


def start(*args, **options):
    command = [sys.executable, "-m", "harness", *map(str, args)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    STARTED.append(subprocess.Popen(command, env=ENVIRONMENT, text=True, **streams | options))
    return STARTED[-1]


def lines(path):
    return Path(path).read_text().splitlines() if Path(path).exists() else []


def wait_until(condition):
    """Wait for as long as it takes. If it never happens, the test's timeout fails the test."""
    while not condition():
        time.sleep(0.01)


def is_running(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def tables_without_times(folder):
    tables = {}
    for name in ("runs", "ratios", "stages", "checks"):
        rows = csv.DictReader(lines(Path(folder, f"{name}.csv")))
        tables[name] = [{k: v for k, v in row.items() if "seconds" not in k} for row in rows]
    assert tables["runs"]
    return tables
