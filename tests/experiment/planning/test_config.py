"""Configs as people write and save them, and what they expand to."""

import gzip
from contextlib import closing
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import harness
from harness.experiment.execution.worker import Worker
from harness.experiment.planning.config_file import load_config
from harness.experiment.planning.expansion import make_plan
from tests.experiment.lab import planted, solver, write_config

UNIFORM = '[[instances]]\ngenerator = "uniform"\nrows = 4\ncols = 3\n'
DENSE = UNIFORM + "density = 0.5\n"
MINE = solver("mine:identity")


@pytest.fixture(scope="module")
def worker():
    with closing(Worker()) as worker:
        yield worker


@pytest.fixture
def plan(worker):
    return lambda *parts: make_plan(load_config(write_config(*parts)), worker)[0]


def files(pattern, *keys):
    return "\n".join(["[[instances]]", f"files = {pattern}", *keys, ""])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (["time_limt = 3", DENSE, MINE], "unknown key 'time_limt': did you mean 'time_limit'?"),
        ([UNIFORM, "densty = 0.5", MINE], "block 1: unknown key 'densty': did you mean 'density'?"),
        ([DENSE, UNIFORM, "density = [0.5, 1.5]", MINE], "block 2: density must be between"),
        ([UNIFORM, "density = []", MINE], "density is an empty list"),
        ([DENSE, solver("aprox")], "did you mean 'approx'?"),
        ([DENSE.replace("uniform", "unifrom"), MINE], "did you mean 'uniform'?"),
        ([DENSE], "at least one [[solvers]] block"),
        ([MINE], "at least one [[instances]] block"),
        ([DENSE, MINE, MINE], "give one of them a label"),
        ([DENSE, 'solvers = "mine:identiti"', MINE], "did you mean 'mine:identity'?"),
        ([DENSE, 'files = "*.txt"', MINE], "either generator or files"),
        ([DENSE, "invert = true", MINE], "invert does not go with generator"),
        ([files('"data/*.txt"'), MINE], "files = 'data/*.txt' matches no file"),
        ([files('["mine.py", "*.cvs"]'), MINE], "files = '*.cvs' matches no file"),
        ([files('"mine.py"', 'format = "xslx"'), MINE], "did you mean 'xlsx'?"),
        ([files('"mine.py"', 'range = "B2"'), MINE], "block 1: a range is written like A1:F20"),
        ([files('"mine.py"', "columns = [1.5]"), MINE], "columns: expected labels or positions"),
        ([DENSE, 'range = "A1:B2"', MINE], "range does not go with generator"),
        (["time_limit = 0", DENSE, MINE], "time_limit = 0: should be greater than 0"),
        (["time_limit = inf", DENSE, MINE], "time_limit = inf"),
        (["bandpass_number = [2, 1]", DENSE, MINE], "bandpass_number = 1"),
        (["seed = true", DENSE, MINE], "seed = True"),
        ([DENSE, MINE, 'guarantee = "426/227"'], "a guarantee is a share of the optimum"),
        ([DENSE, MINE, "guarantee = 8/15"], "put text in quotes"),
        ([UNIFORM, "density = 0,5", MINE], "line 6"),
        ([UNIFORM, "density = .5", MINE], "write a 0 before the point"),
        ([DENSE, solver("cpsat", 'model = "path"')], "a solver's parameters go in params"),
        ([files('"."'), MINE], "is a folder: write './*'"),
        (["name = “quick”", DENSE, MINE], "use straight quotes"),
        ([DENSE, solver("mine.py:identity")], "module:function"),
        ([DENSE, solver("absent:solve")], "no module 'absent'"),
        ([DENSE, "count = 250_001", "bandpass_number = [2, 3, 4, 5]", MINE], "1,000,004 runs"),
        (
            ['[[instances]]\ngenerator = "uniform"\ndensity = 0.5\ncount = 1000']
            + [f"{key} = {list(range(1, 1001))}" for key in ("rows", "cols")]
            + [MINE],
            "expands to 1,000,000,000 runs; the limit is 1,000,000",
        ),
        (
            ['[[instances]]\ngenerator = "exhaustive"\nrows = 5\ncols = 6', MINE],
            "2,324,784 runs",
        ),
    ],
)
def test_a_bad_config_is_one_message_with_the_file_and_the_cause(bandpass, parts, message):
    result = bandpass("run", write_config(*parts))
    assert result.code == 2
    assert result.err.startswith("error: lab.toml: ")
    assert result.err.count("\n") == 1
    assert message in result.err
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([DENSE, MINE, solver("mine:identiti")], "block 2: .* did you mean 'identity'"),
        ([DENSE, solver("mine:by_ones", "params = { descendng = 1 }")], "mean 'descending'"),
        ([DENSE, 'solvers = "mine:identity"', MINE, solver("mine:unused")], "'unused'"),
        ([DENSE, solver("broken:solve")], r"ZeroDivisionError.*\(broken.py, line 2\)"),
        ([DENSE, files('"ragged.txt"'), MINE], "block 2: ragged.txt: line 3"),
    ],
)
def test_solvers_and_files_are_tried_before_any_run(plan, parts, message):
    Path("broken.py").write_text("\n1 / 0\n")
    Path("ragged.txt").write_text("1 0 1\n0 1 1\n1 0\n0 0 1\n")
    with pytest.raises(harness.InputError, match=message):
        plan(*parts)


def test_a_missing_config_names_the_bundled_ones(bandpass):
    assert "did you mean 'quick'" in bandpass("run", "quik").err
    assert "quik.toml: no such file" in bandpass("run", "quik.toml").err


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("pattern", [r'"data\new\*.txt"', r'"data\\new\\*.txt"', r"'.\data\**\t*'"])
def test_a_config_from_windows_reads_like_a_clean_one(worker, encoding, pattern):
    Path("data/new").mkdir(parents=True)
    for name in ("t10", "t2"):
        Path(f"data/new/{name}.txt").write_text("110\n011\n")
    config = write_config('name = "Größe"', files(pattern), MINE)
    config.write_bytes(config.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    plan = make_plan(load_config(config), worker)[0]
    assert (plan.name, [case.name for case in plan.cases]) == ("Größe", ["t2", "t10"])


def test_the_keys_for_files_reach_the_reader(plan):
    cells = np.array([[1, 1, 0], [0, 0, 1]])
    np.savetxt("m[1].dat", cells, fmt="%d")
    book = openpyxl.Workbook()
    book.active.append([1, 1, 1])
    sheet = book.create_sheet("second")
    for row in cells.tolist():
        sheet.append(row)
    book.save("book.xlsx")
    blocks = [files('"m[1].dat"', key) for key in ('format = "text"', "transpose = true")]
    blocks += [files('"m[1].dat"', "invert = true"), files('"*.xlsx"', 'sheet = "second"')]
    cases = plan(*blocks, MINE).cases
    assert [case.name for case in cases] == ["m[1]", "m[1]~2", "m[1]~3", "book"]
    for case, expected in zip(cases, [cells, cells.T, 1 - cells, cells], strict=True):
        assert case.cells.unpack().tolist() == expected.tolist()


def test_a_file_with_two_readings_is_pointed_out(plan, caplog):
    Path("clear.csv").write_text("1,1,0\n0,1,1\n")
    Path("doubtful.csv").write_text("0,1\n1,1\n1,0\n")
    plan(files('"*.csv"'), MINE)
    assert "--format column-labels" in caplog.text
    assert "clear.csv" not in caplog.text


def test_a_matrix_depends_on_its_seed_and_parameters_and_not_on_its_place(plan):
    grid = UNIFORM.replace("rows = 4", "rows = [7, 4]") + "density = [0.2, 0.5]\ncount = 2"
    cases = {case.name: case for case in plan("seed = 3", planted(), grid, MINE).cases}
    assert len(cases) == 2 + 8
    alone = harness.generate("uniform", rows=4, cols=3, density=0.5, seed=3, index=1)
    assert cases[alone.name].cells.unpack().tolist() == alone.matrix.tolist()


def test_a_block_has_its_own_solvers_limit_audit_and_bandpass_numbers(plan):
    cases = plan(
        "time_limit = 7\naudit = true",
        DENSE,
        planted(1) + 'solvers = "b"\ntime_limit = 3\naudit = false\nbandpass_number = [2, 3]',
        MINE,
        solver("mine:by_ones", 'label = "b"', "time_limit = 5"),
    ).cases
    found = [
        (case.audit, case.name.endswith("-B3"), [(s.label, s.time_limit) for s in case.setups])
        for case in cases
    ]
    assert found == [
        (True, False, [("mine:identity", 7), ("b", 5)]),
        (False, False, [("b", 3)]),
        (False, True, [("b", 3)]),
    ]


def test_a_matrix_that_two_blocks_give_is_one_instance_with_the_solvers_of_both(plan):
    blocks = [DENSE + f'solvers = "mine:{name}"' for name in ("identity", "by_ones", "identity")]
    (case,) = plan(*blocks, MINE, solver("mine:by_ones")).cases
    assert [setup.label for setup in case.setups] == ["mine:identity", "mine:by_ones"]


@pytest.mark.slow
def test_a_solver_for_pairs_refuses_another_bandpass_number_by_name(plan):
    with pytest.raises(harness.InputError, match="matching is made for B = 2, not B = 3"):
        plan("bandpass_number = [2, 3]", planted(), solver("matching"))


@pytest.mark.slow
def test_the_memory_limit_of_dp_stays_under_the_hard_one(plan):
    keys = ["memory_limit = 400", "params = { memory_limit = 6000 }", ""]
    blocks = [solver("dp", f'label = "s{n}"', key) for n, key in enumerate(keys)]
    (case,) = plan(planted(1), *blocks).cases
    limits = [(setup.params["memory_limit"], setup.memory_limit) for setup in case.setups]
    assert limits == [(300, 400), (6000, 8000), (2048, 4096)]


def test_a_config_without_its_extension_is_pointed_out():
    write_config(DENSE, MINE)
    with pytest.raises(harness.InputError, match=r"did you mean 'lab\.toml'"):
        load_config("lab")


@pytest.mark.parametrize("key", ['columns = ["bee", 4]', 'columns = "3-4"', 'range = "C1:D3"'])
def test_columns_and_range_reach_the_reader(plan, key):
    Path("wide.csv.gz").write_bytes(gzip.compress(b"site,n,bee,fly\nash,12,1,0\nelm,30,1,1\n"))
    (case,) = plan(files('"wide.csv.gz"', key), MINE).cases
    assert (case.name, case.instance().matrix.tolist()) == ("wide", [[1, 0], [1, 1]])


def test_a_guess_of_the_reader_is_logged_with_its_file(plan, caplog):
    Path("guess.csv").write_text("0,1\n1,0\n1,1\n")
    plan(files('"guess.csv"'), MINE)
    assert "guess.csv: Line 1 was read as values." in caplog.text
