"""However a solver reaches code, an edit to it repeats the runs, and nothing else does."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import harness
from harness.experiment.execution.loaded_files import is_users
from harness.experiment.running import dry_run
from tests.experiment.lab import ENVIRONMENT, lines, planted, solver, write_config

pytestmark = pytest.mark.slow

FORWARDS, BACKWARDS = (0, 1, 2, 3, 4, 5), (5, 4, 3, 2, 1, 0)
HELPER = "STEP = +1\n"
BY_PATH = """
from importlib.util import module_from_spec, spec_from_file_location
def by_path(file):
    spec = spec_from_file_location("anything", file)
    spec.loader.exec_module(module := module_from_spec(spec))
    return module
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def edit(name):
    """Turn the step round. The file keeps its size, and its time unless it is installed."""
    before = Path(name).stat()
    write(name, Path(name).read_text().replace("+1", "-1"))
    os.utime(name, ns=(before.st_atime_ns, before.st_mtime_ns + 10**10 * ("site" in name)))


def write_solver(step, top="", before="pass", file="own.py"):
    body = f"    {before}\n    return range(len(matrix))[:: int({step})]\n"
    write(file, f"import importlib, runpy, sys\n{top}\ndef solve(matrix, **params):\n{body}")


def orders(results):
    return {run.solution.order for run in results.assessed}


@pytest.fixture(autouse=True)
def _project(in_empty_folder, monkeypatch):
    """Work in ``project``, with ``src`` on the import path, and with bytecode being written."""
    Path("project/src").mkdir(parents=True)
    monkeypatch.chdir("project")
    monkeypatch.setattr(sys, "path", ["src", "env/site-packages", "lib.zip", *sys.path])
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)


def assert_follows(config, file, caplog, change=edit):
    assert orders(harness.run(config, "out")) == {FORWARDS}
    os.chdir("..")
    os.chdir(shutil.move("project", "moved"))
    assert dry_run(config, "out").todo == 0
    assert Path(file).name in caplog.messages[-1].partition("reused, after comparing")[2]
    change(file)
    assert orders(harness.run(config, "out")) == {BACKWARDS}
    assert str(Path.cwd().parent) not in Path("out/sources.jsonl").read_text()


WAYS = {  # the helper's file, the solver's step, its module's top, and its first statement
    "on the import path": ("src/aid.py", "aid.STEP", "import aid"),
    "imported in the function": ("src/aid.py", "aid.STEP", "", "import aid"),
    "a submodule": ("src/pkg/sub.py", "pkg.sub.STEP", "import pkg.sub"),
    "an extended path": ("far/aid.py", "aid.STEP", "sys.path.append('far'); import aid"),
    "a path extended in the run": (
        *("far/aid.py", "aid.STEP", ""),
        "sys.path.append('far'); import aid",
    ),
    "a computed name": ("aid.py", "importlib.import_module('a' + 'id').STEP"),
    "loaded by its path": ("far/aid.py", "by_path('far/aid.py').STEP", BY_PATH),
    "runpy": ("far/aid.py", "runpy.run_path('far/aid.py')['STEP']"),
    "exec": ("far/aid.py", "STEP", "exec(open('far/aid.py').read())"),
    "an installed package": ("env/site-packages/aid.py", "aid.STEP", "import aid"),
    "in a thread": (
        *("src/aid.py", "Pool().submit(importlib.import_module, 'aid').result().STEP"),
        "from concurrent.futures import ThreadPoolExecutor as Pool",
    ),
    "in a forked child": (
        *("src/aid.py", "get_context('fork').Pool(1).apply(step)"),
        "from multiprocessing import get_context\ndef step(): return __import__('aid').STEP",
    ),
    "a script that it starts": (
        "far/aid.py",
        "check_output([sys.executable, '-i', 'far/aid.py'], input=b'STEP', stderr=DEVNULL)",
        "from subprocess import DEVNULL, check_output",
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_edited_helper_repeats_the_runs_and_a_move_does_not(way, caplog):
    file, *code = WAYS[way]
    write(file, HELPER)
    write_solver(*code)
    assert_follows(write_config(planted(), solver("own:solve")), file, caplog)


@pytest.mark.parametrize(
    ("file", "compared"),
    [
        ("/usr/lib/python3/dist-packages/mine/solver.py", True),
        ("/usr/lib/python3/dist-packages/numpy/lib.py", False),
        ("/usr/lib/libm.so.6", False),
        (harness.__file__, False),
        (shutil.__file__, False),
    ],
)
def test_a_users_package_counts_wherever_it_is_installed(file, compared):
    assert is_users(file) == compared


def test_a_helper_in_an_archive(caplog):
    def pack(file, step="-1"):
        write("packed/aid.py", f"STEP = {step}\n")
        shutil.make_archive("lib", "zip", "packed")

    pack("lib.zip", "+1")
    write_solver("aid.STEP", "import aid")
    assert_follows(write_config(planted(), solver("own:solve")), "lib.zip", caplog, pack)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_shared_library(caplog):
    def build(file, step="-1"):
        write("step.c", f"int step(void) {{ return {step}; }}")
        subprocess.run(["cc", "-shared", "-fPIC", "step.c", "-o", file], check=True)

    build("step.so", "+1")
    write_solver("ctypes.CDLL('./step.so').step()", "import ctypes")
    assert_follows(write_config(planted(), solver("own:solve")), "step.so", caplog, build)


def test_a_helper_in_the_current_folder_when_the_config_is_elsewhere(caplog):
    sys.path.insert(0, "")
    write("aid.py", HELPER)
    write_solver("aid.STEP", "import aid", file="configs/own.py")
    config = write_config(planted(), solver("own:solve"), folder="configs")
    assert_follows(config, "aid.py", caplog)


def test_another_helper_of_the_same_name_and_an_optional_one_that_appears():
    write("src/aid.py", HELPER)
    write_solver("__import__('aid').STEP", "try: import extra\nexcept ImportError: pass")
    config = write_config(planted(), solver("own:solve"))
    harness.run(config, "out")
    write("other/aid.py", "STEP = -1\n")
    sys.path.insert(0, "other")
    assert orders(harness.run(config, "out")) == {BACKWARDS}
    write("src/extra.py", "")
    assert dry_run(config, "out").todo == 2


NOTEBOOK = """
import sys, harness
sys.path[:0] = ["src", "env/site-packages"]
{code}
config = {{"instances": {{"generator": "planted", "rows": 6, "cols": 8}}, "solvers": solve}}
print(harness.run(config, "out").assessed[0].solution.order)
"""
STEPPING = "def solve(matrix):\n    {}\n    return range(len(matrix))[:: pkg.sub.STEP]\n"


@pytest.mark.parametrize(
    ("root", "code"),
    [
        (".", "import pkg.sub\n" + STEPPING.format("pass")),
        (".", STEPPING.format("import pkg; from pkg import sub")),
        ("env/site-packages", "from pkg import solve"),
    ],
    ids=["imported above", "imported inside", "installed"],
)
def test_a_function_in_memory_follows_a_submodule(root, code):
    write(f"{root}/pkg/__init__.py", STEPPING.format("import pkg.sub") * ("site" in root))
    write(f"{root}/pkg/sub.py", HELPER)
    write("notebook.py", NOTEBOOK.format(code=code))

    def session():
        command = [sys.executable, "-B", "notebook.py"]
        return subprocess.check_output(command, env=ENVIRONMENT, text=True).strip()

    assert [session(), session()] == [str(FORWARDS)] * 2
    assert len(lines("out/records.jsonl")) == 1
    edit(f"{root}/pkg/sub.py")
    assert session() == str(BACKWARDS)


def test_a_run_that_was_killed_is_repeated_once_its_helper_is_mended():
    write("src/aid.py", "while True: pass\n")
    write_solver("__import__('aid').STEP")
    config = write_config("time_limit = 0.1", planted(1), solver("own:solve"))
    assert list(harness.run(config, "out").runs.status) == ["timeout"]
    assert dry_run(config, "out").todo == 0
    write("src/aid.py", HELPER)
    assert dry_run(config, "out").todo == 1


def test_each_solver_depends_on_its_own_helpers_and_on_those_that_it_shares():
    for name in ("first", "second"):
        write(f"src/{name}_aid.py", HELPER)
        write_solver("aid.STEP", f"import aid, {name}_aid", file=f"{name}.py")
    write("src/aid.py", HELPER)
    config = write_config(planted(), solver("first:solve"), solver("second:solve"))
    harness.run(config, "out")
    edit("src/first_aid.py")
    assert dry_run(config, "out").todo == 2
    edit("src/aid.py")
    assert dry_run(config, "out").todo == 4


def test_outdated_runs_do_not_pass_a_check_after_an_interrupted_resume():
    write("src/aid.py", HELPER)
    write_solver("aid.STEP", "import aid")
    config = write_config(planted(), solver("own:solve"))
    harness.run(config, "out")
    edit("src/aid.py")

    def interrupt(state):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        harness.run(config, "out", progress=interrupt)
    assert harness.check("out").failures["not run"] == 2


def test_an_edit_between_two_runs_is_not_passed_in_silence():
    write("src/aid.py", HELPER)
    write_solver("aid.STEP", "import aid")
    config = write_config(planted(), solver("own:solve", "isolate = true"))
    results = harness.run(config, "out", progress=lambda state: state.done and edit("src/aid.py"))
    assert results.verdict().headline == "PASSED (1 solver edited between its runs)"
    assert results.verdict(strict=True).failures == {"mixed code": 1}
    assert orders(harness.run(config, "out")) == {BACKWARDS}


@pytest.mark.skipif(os.name != "posix", reason="runs a shell script")
@pytest.mark.parametrize(
    ("words", "key"),
    [
        (["--conf=k.txt"], ""),
        (["-ck.txt"], ""),
        ([], 'params = { conf = "k.txt" }'),
        ([], 'params = { confs = { all = ["k.txt"] } }'),
        ([], 'depends = ["k.*"]'),
    ],
)
def test_a_file_that_a_program_is_given(words, key, caplog):
    write("k.txt", "+1")
    write("order.sh", "if grep -q -- -1 k.txt; then seq 5 -1 0; else seq 0 5; fi")
    block = f"[[solvers]]\ncommand = {json.dumps(['sh', 'order.sh', *words])}\n{key}"
    assert_follows(write_config(planted(), block), "k.txt", caplog)


@pytest.mark.parametrize("key", ['params = { conf = "k.txt" }', 'depends = "k.txt"'])
def test_a_data_file_that_a_function_is_given(key, caplog):
    write("k.txt", "+1")
    write_solver("open('k.txt').read()")
    assert_follows(write_config(planted(), solver("own:solve", key)), "k.txt", caplog)


@pytest.mark.skipif(os.name != "posix", reason="runs a shell script")
def test_files_outside_the_project_stay_the_same_when_it_moves_deeper(tmp_path, monkeypatch):
    write(tmp_path / "bin/step", '#!/bin/sh\ncat "$1"')
    (tmp_path / "bin/step").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    write(data := tmp_path / "k.txt", "+1")
    write_solver("check_output(['step', params['conf']])", "from subprocess import check_output")
    config = write_config(planted(), solver("own:solve", f"params = {{ conf = '{data}' }}"))
    harness.run(config, "out")
    (tmp_path / "deeper").mkdir()
    os.chdir(shutil.move(tmp_path / "project", tmp_path / "deeper"))
    assert dry_run(config, "out").todo == 0
    edit(str(data))
    assert orders(harness.run(config, "out")) == {BACKWARDS}
    write(tmp_path / "bin/step", "#!/bin/sh\necho 1")
    assert orders(harness.run(config, "out")) == {FORWARDS}


def test_a_file_that_the_runs_write_repeats_nothing(caplog):
    config = write_config(planted(), solver("mine:logged", 'params = { log = "my.log" }'))
    assert harness.run(config, "out").verdict(strict=True).passed
    assert dry_run(config, "out").todo == 0
    assert "but not my.log, which the runs wrote" in caplog.text


def test_depends_must_match_a_file():
    config = write_config(planted(), solver("mine:identity", 'depends = ["weights/*.npy"]'))
    with pytest.raises(harness.InputError, match=r"depends = 'weights/\*.npy' matches no file"):
        harness.run(config)


def test_a_run_with_no_list_of_its_files_is_repeated_and_other_versions_are_named(caplog):
    from harness.experiment.results import records

    config = write_config(planted(1), solver("mine:identity"), solver("matching"))
    harness.run(config, "out")
    old = [records.decode(line.encode()) for line in lines("out/records.jsonl")]
    bare = (records.Record(record.key, record.environment, record.solution) for record in old)
    Path("out/records.jsonl").write_bytes(b"".join(map(records.encode, bare)))
    (environment,) = map(json.loads, lines("out/environments.jsonl"))
    assert not caplog.text
    environment["libraries"]["ortools"] = "1.0"
    write("out/environments.jsonl", json.dumps(environment))
    assert dry_run(config, "out").todo == 1
    assert "1 run(s) will be repeated, as an earlier release did not record" in caplog.text
    assert "reused runs were made with ortools 1.0 (now " in caplog.text
