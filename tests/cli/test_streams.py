"""The command's verdict and files do not depend on who reads its output, or in what encoding."""

import os
from pathlib import Path

import pytest

import harness
from tests.experiment import lab
from tests.experiment.lab import in_empty_folder  # noqa: F401

pytestmark = pytest.mark.slow


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield {"stdout": writer, "stderr": writer}
    os.close(writer)


def test_a_closed_pipe_does_not_lose_the_output_file(closed_pipe):
    Path("m.txt").write_text("101\n011\n")
    assert lab.start("solve", "m.txt", "--out", "out.txt", **closed_pipe).wait() == 0
    assert harness.read("out.txt").ones == 4


@pytest.mark.parametrize(("guarantee", "code"), [("1/100", 0), ("1", 1)])
def test_a_closed_pipe_does_not_change_the_verdict(closed_pipe, guarantee, code):
    mine = lab.solver("mine:identity", f'guarantee = "{guarantee}"')
    config = lab.write_config(lab.planted(rows=12), mine)
    assert lab.start("run", config, "--out", "out", **closed_pipe).wait() == code
    assert len(lab.lines("out/runs.csv")) == 3


@pytest.mark.parametrize("command", ["solve", "audit"])
def test_text_that_the_terminal_cannot_show_is_escaped(command, monkeypatch):
    monkeypatch.setitem(lab.ENVIRONMENT, "PYTHONIOENCODING", "ascii")
    Path("λ.csv").write_text("α,1,0\nβ,1,1\n", encoding="utf-8")
    process = lab.start(command, "λ.csv")
    out, err = process.communicate()
    assert process.returncode == 0, err
    assert out.startswith("\\u03bb: 2 x 2, 3 ones")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_one_message():
    with Path("/dev/full").open("w") as full:
        process = lab.start("generate", "uniform", "--rows", 2, "--cols", 2, stdout=full)
    assert process.communicate()[1] == "error: [Errno 28] No space left on device\n"
    assert process.returncode == 2
