import json
import subprocess
import sys

import pandas as pd
import pytest

from tests.experiment.lab import start
from tests.oracles import ROOT, brute_force, matrix_of, plain_count

ROWS = ["1101", "0110", "1011", "0111", "1100"]


@pytest.fixture
def file(tmp_path):
    (tmp_path / "five.txt").write_text("\n".join(ROWS))
    return tmp_path / "five.txt"


def test_json_is_one_object_with_the_documented_fields(bandpass, file):
    result = bandpass("solve", file, "--json", "--certificate")
    answer = json.loads(result.out)
    assert [answer[key] for key in ("instance", "rows", "cols", "ones")] == ["five", 5, 4, 13]
    assert (answer["solver"], answer["bandpass_number"], result.code) == ("approx", 2, 0)
    assert answer["upper_bound"] >= answer["value"] == plain_count(matrix_of(ROWS), answer["order"])
    assert {"m1", "four_matching", "path", "path_bound", "m2"} <= set(answer["stages"])
    assert sorted(row for edge in answer["certificate"]["m1"] for row in edge) == list(range(6))


def test_text_says_how_the_file_was_read(bandpass, file):
    out = bandpass("solve", file, "--transpose", "--invert").out
    assert "4 x 5, 7 ones" in out
    assert "transposed" in out


def test_flags_reach_the_solver(bandpass, file):
    flags = ["--solver", "cpsat", "-p", "model=position", "-p", "warm_start=false", "-B", 3]
    answer = json.loads(bandpass("solve", file, *flags, "--threads", 2, "--json").out)
    assert (answer["status"], answer["value"]) == ("optimal", brute_force(matrix_of(ROWS), 3))
    assert answer["stages"]["model"] == "position"


def test_out_keeps_the_labels_with_their_rows(bandpass, tmp_path):
    frame = pd.DataFrame(matrix_of(ROWS), index=list("abcde"), columns=list("wxyz"))
    frame.to_csv(tmp_path / "in.csv")
    result = bandpass("solve", tmp_path / "in.csv", "--json", "--out", tmp_path / "out.csv")
    written = pd.read_csv(tmp_path / "out.csv", index_col=0)
    assert list(written.index) == json.loads(result.out)["order_labels"] != list("abcde")
    assert written.sort_index().to_numpy().tolist() == frame.to_numpy().tolist()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--solver", "aprox"], "did you mean 'approx'"),
        (["-B", 3], "approx is made for B = 2"),
        (["-B", 1], "bandpass number"),
        (["-B", 10**30], "bandpass number"),
        (["-B", 501, "--solver", "set-packing"], "up to 500"),
        (["--solver", "mine.solve"], "module:function"),
        (["--time-limit", 0], "time limit"),
        (["--time-limit", "nan"], "time limit"),
        (["--threads", 0], "thread count"),
        (["--seed", -1], "seed"),
        (["-p", "pth=optimal"], "did you mean 'path'"),
        (["-p", "path"], "KEY=VALUE"),
        (["--solver", "dp", "-p", "memory_limit=-1"], "memory_limit"),
        (["--format", "cvs"], "csv"),
    ],
)
def test_bad_usage_exits_2_with_its_cause(bandpass, file, flags, cause):
    result = bandpass("solve", file, *flags)
    assert result.code == 2
    assert cause in result.err


def test_a_solver_that_lies_ends_in_error(bandpass, file, monkeypatch):
    monkeypatch.chdir(file.parent)
    (file.parent / "liar.py").write_text(
        "def solve(matrix):\n    print('hi')\n    return [0] * 5\n"
    )
    result = bandpass("solve", file, "--solver", "liar:solve", "--json")
    assert (result.code, json.loads(result.out)["status"]) == (1, "error")
    assert "no permutation" in result.err


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "harness", "--help"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "numba", "ortools", "matplotlib", "pydantic"}


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("o.xls", "use .txt"),
        ("o.png", "--plot draws"),
        (".", "is a folder"),
        ("five.txt/o.txt", "five.txt is a file"),
    ],
)
def test_a_wrong_out_is_refused_before_solving(bandpass, file, out, cause):
    result = bandpass("solve", file, "--out", file.parent / out)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_no_order_says_that_out_was_not_written(bandpass, file):
    result = bandpass("solve", file, "--time-limit", 1e-9, "--out", file.with_name("o.txt"))
    assert "o.txt was not written" in result.err
    assert not file.with_name("o.txt").exists()


@pytest.mark.slow
def test_a_doubled_ctrl_c_does_not_cut_the_cleaning_up_short(file):
    file.with_name("twice.py").write_text(
        "from signal import SIGINT, raise_signal\n"
        "def solve(matrix):\n"
        "    try:\n"
        "        raise_signal(SIGINT)\n"
        "    finally:\n"
        "        raise_signal(SIGINT)\n"
        "        print('cleaned up')\n"
    )
    process = start("solve", file, "--solver", "twice:solve", cwd=file.parent)
    assert "cleaned up" in process.communicate()[1]
    assert process.returncode == 130


@pytest.mark.parametrize("command", ["solve", "audit"])
def test_a_guess_is_shown_as_text_and_in_json(bandpass, command, tmp_path):
    (tmp_path / "guess.csv").write_text("0,1\n1,0\n1,1\n")
    arguments = [command, tmp_path / "guess.csv", "--transpose", "--invert"]
    (warning,) = json.loads(bandpass(*arguments, "--json").out)["warnings"]
    assert warning.startswith("Line 1 was read as values.")
    assert f"warning: {warning}\n" in bandpass(*arguments).out


def test_a_clean_labelled_file_has_no_warning(bandpass):
    result = bandpass("solve", ROOT / "instances/formats/labelled.csv", "--json")
    assert json.loads(result.out)["warnings"] == []


@pytest.mark.parametrize("command", ["solve", "audit"])
@pytest.mark.parametrize("flags", [["--columns", "bee,4"], ["--range", "C1:D3"]])
def test_columns_and_range_reach_the_reader(bandpass, command, flags, tmp_path):
    (tmp_path / "wide.csv").write_text("site,height,bee,fly\nash,12,1,0\nelm,30,1,1\n")
    assert bandpass(command, tmp_path / "wide.csv").code == 2
    assert "2 x 2, 3 ones" in bandpass(command, tmp_path / "wide.csv", *flags).out
