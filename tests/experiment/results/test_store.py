"""The results folder against accidents, and against time."""

import errno
import gzip
import json
import os
import shutil
import socket
import sys
from pathlib import Path

import pytest

import harness
from harness.experiment.results.store import writing
from tests.experiment.lab import lines, planted, solver, start, tables_without_times, write_config
from tests.oracles import ROOT, plain_count


@pytest.mark.slow
def test_a_torn_record_costs_that_run_alone():
    config = write_config(planted(3), solver("mine:logged"))
    harness.run(config, "out")
    before = tables_without_times("out")
    log = Path("out/records.jsonl")
    log.write_bytes(log.read_bytes()[:-40])
    assert len(harness.load_results("out").missing) == 1
    assert harness.run(config, "out").passed
    assert len(lines("calls.log")) == 4
    assert tables_without_times("out") == before


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_full_disk_is_named_and_loses_nothing_earlier():
    import resource

    blocks = [solver("mine:logged", f'label = "s{n}"', f"seed = {n}") for n in range(6)]
    config = write_config(planted(10), *blocks)
    command = start(
        "run", config, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))
    )
    _, err = command.communicate()
    assert command.returncode == 2
    assert "cannot write results/lab/records.jsonl" in err
    assert "Traceback" not in err
    assert 20 < len(harness.load_results("results/lab").runs) < 60
    assert harness.run(config).passed
    assert len(lines("calls.log")) <= 60 + 2


@pytest.mark.slow
def test_a_second_writer_is_refused():
    config = write_config(planted(), solver("mine:logged"))
    with writing(Path("out")):
        command = start("run", config, "--out", "out")
        _, err = command.communicate()
    assert command.returncode == 2
    assert "another run is writing to out" in err
    assert not lines("calls.log")


@pytest.fixture
def without_flock(monkeypatch):
    pytest.importorskip("fcntl")

    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", unsupported)


@pytest.mark.filterwarnings("ignore:.*flock")
def test_a_file_system_without_flock_still_takes_one_writer(without_flock):
    refusal = pytest.raises(harness.InputError, match="another run")
    with writing(Path("out")), refusal, writing(Path("out")):
        pass


@pytest.mark.filterwarnings("ignore:.*flock")
def test_a_lock_that_another_host_left_is_cleared_as_its_message_says(without_flock):
    with writing(Path("out")):
        left = Path("out/.lock").read_text().replace(socket.gethostname(), "elsewhere")
    Path("out/.lock").write_text(left)
    with pytest.raises(harness.InputError, match="delete") as refusal, writing(Path("out")):
        pass
    Path(str(refusal.value).rpartition("delete ")[2]).unlink()
    with writing(Path("out")) as store:
        assert not store.records()


def test_a_folder_with_other_files_is_refused_and_left_alone(bandpass):
    config = write_config(planted(), solver("mine:identity"))
    Path("out").mkdir()
    Path("out/runs.csv").write_text("precious")
    result = bandpass("run", config, "--out", "out")
    assert result.code == 2
    assert "not a results folder" in result.err
    assert [(f.name, f.read_text()) for f in Path("out").iterdir()] == [("runs.csv", "precious")]


def test_the_folder_has_its_provenance_and_no_absolute_path(tmp_path):
    (tmp_path / "m.txt").write_text("110\n011\n101\n")
    config = write_config(
        f"[[instances]]\nfiles = '{tmp_path / 'm.txt'}'",
        solver("mine:fail"),
        solver("mine:logged", f"params = {{ log = '{tmp_path / 'calls.log'}' }}"),
    )
    (environment,) = harness.run(config.resolve(), tmp_path / "out").environments
    assert len(lines("calls.log")) == 1
    assert environment.libraries["numpy"] == sys.modules["numpy"].__version__
    assert environment.cpu
    assert list(Path("out/logs").iterdir())
    for file in filter(Path.is_file, Path("out").rglob("*")):
        assert tmp_path.parent.name not in file.read_text(), file
        assert str(ROOT) not in file.read_text(), file


@pytest.mark.slow
def test_gzipped_records_are_read_and_resumed():
    harness.run(write_config(planted(2), solver("mine:logged")), "out")
    log, packed = Path("out/records.jsonl"), Path("out/records.jsonl.gz")
    packed.write_bytes(gzip.compress(log.read_bytes()))
    log.unlink()
    assert harness.load_results("out").passed
    assert harness.run(write_config(planted(3), solver("mine:logged")), "out").passed
    assert (len(lines("calls.log")), len(lines(log)), packed.exists()) == (3, 3, False)


@pytest.fixture
def old():
    """A folder that the first release wrote. It is never to be written again."""
    return Path(shutil.copytree(ROOT / "tests/data/results-format-1", "old"))


def test_a_format_1_folder_opens_whole(old, bandpass):
    results = harness.load_results(old)
    stored = [json.loads(line) for line in lines(old / "records.jsonl")]
    assert len(results.runs) == len(stored) == len(lines(old / "runs.csv")) - 1
    assert set(results.runs.status) == {"optimal", "feasible", "timeout"}
    assert len(results.checks) >= len(lines(old / "checks.csv")) - 1
    assert len(results.stages) == len(lines(old / "stages.csv")) - 1 > 0
    assert results.name == "format-1"
    assert results.environments[0].libraries["numpy"]
    for run in results.runs.dropna(subset="value").itertuples():
        order = results.solution(run.instance, run.solver).order
        matrix = results.instance(run.instance).matrix
        assert plain_count(matrix, order, run.bandpass_number) == run.value
    answer = bandpass("check", old)  # which compares each cell of the stored tables
    assert answer.code == 0
    assert answer.out.endswith("PASSED (1 solver without an order): old\n")


def test_windows_line_ends_from_a_checkout_change_nothing(old, bandpass):
    for file in old.iterdir():
        file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert bandpass("check", old).code == 0


def test_a_newer_format_is_refused_by_name(old, bandpass):
    (old / "format.json").write_text('{"kind": "bandpass-harness results", "format": 2}')
    config = write_config(planted(), solver("mine:identity"))
    for result in (bandpass("check", old), bandpass("run", config, "--out", old)):
        assert result.code == 2
        assert "has results format 2" in result.err


@pytest.mark.parametrize("name", ["plan.json", "records.jsonl.gz"])
def test_a_damaged_file_is_named(old, bandpass, name):
    (old / name).write_text('{"name": "cut sho')
    result = bandpass("check", old)
    assert result.code == 2
    assert f"{name} is damaged" in result.err
