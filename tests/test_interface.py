"""Every export is documented, has an example that runs, and shows its real type to an editor."""

import dataclasses
import doctest
import inspect
import re
import subprocess
import sys
from functools import cached_property

import pytest

import harness
from harness.analysis.audit.auditing import Audit
from harness.analysis.check import Check
from harness.analysis.hunt.hunting import Find
from harness.experiment.results.finding import Finding
from harness.experiment.results.loading import Results
from harness.experiment.results.verdict import FolderVerdict
from tests.oracles import ROOT

FUNCTIONS = [name for name in harness.__all__ if inspect.isfunction(getattr(harness, name))]


def entries(thing, section):
    """The names that a section of a docstring explains."""
    text = inspect.getdoc(thing).partition(f"{section}\n{'-' * len(section)}\n")[2]
    body = re.split(r"\n\w+\n-+\n", text)[0]
    return {
        name
        for line in re.findall(r"^(\S.*)\n    \S", body, re.M)
        for name in re.findall(r"\w+", line)
    }


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_each_parameter_and_its_result(name):
    function = getattr(harness, name)
    assert entries(function, "Parameters") == set(inspect.signature(function).parameters)
    assert entries(function, "Returns")


@pytest.fixture(scope="module")
def examples_folder(tmp_path_factory):
    """One folder for all the examples, so that an experiment that several of them run resumes."""
    return tmp_path_factory.mktemp("examples")


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_of_a_function_runs(name, examples_folder, monkeypatch):
    monkeypatch.chdir(examples_folder)
    text = inspect.getdoc(getattr(harness, name))
    example = doctest.DocTestParser().get_doctest(text, {"harness": harness}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner().run(example, out=report.append)
    assert outcome.attempted
    assert not outcome.failed, "".join(report)


@pytest.mark.parametrize(
    "kind", [harness.Instance, harness.Solution, Audit, Check, Find, Finding, FolderVerdict]
)
def test_a_result_class_documents_its_fields(kind):
    assert entries(kind, "Attributes") >= {field.name for field in dataclasses.fields(kind)}


def test_results_documents_its_attributes():
    computed = {n for n, x in vars(Results).items() if isinstance(x, property | cached_property)}
    assert entries(Results, "Attributes") >= {name for name in computed if name[0] != "_"}


def test_the_stub_gives_the_same_objects_as_the_package():
    stub, scope = (ROOT / "harness/__init__.pyi").read_text(), {}
    exec(stub, scope)
    assert sorted(scope["__all__"]) == sorted(harness.__all__)
    assert all(scope[name] is getattr(harness, name) for name in harness.__all__)
    assert (ROOT / "harness/py.typed").exists()


def test_importing_the_package_loads_no_library():
    code = "import sys, harness; sys.exit(any(m in sys.modules for m in ('numpy', 'pydantic')))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
