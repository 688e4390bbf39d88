"""The examples and links of the pages that no other test reads."""

import re
import shlex
import shutil

import harness
from harness.solvers.runner import run_solver
from tests.oracles import ROOT

PAGES = [ROOT / "README.md", ROOT / "instances/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


def run_python(page):
    scope = {}
    for code in blocks(page, "python"):
        exec(code, scope)
    return scope


def test_the_examples_of_the_readme_run(bandpass, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    for command in blocks("README.md", "sh")[0].splitlines():
        assert bandpass(*shlex.split(command, comments=True)[1:]).code == 0, command
    assert run_python("README.md")["exact"].status == "optimal"


def test_the_example_of_solving_runs():
    assert run_python("docs/solvers.md")["solution"].status == "optimal"


def test_the_example_of_a_built_in_solver_runs():
    solver = run_python("docs/architecture.md")["SOLVER"]
    matrix = harness.Instance([[1], [0], [1]]).matrix
    assert run_solver("sorted", solver, matrix, {"reverse": True}).value == 1


def test_the_findings_quote_the_committed_tables():
    tables = "".join(file.read_text("utf-8") for file in ROOT.glob("results/paper/tables/*.md"))
    rows = re.findall(r"^\| `.*", (ROOT / "docs/findings.md").read_text("utf-8"), re.MULTILINE)
    figures = re.findall(r"\d\.\d{4}", "".join(rows))
    assert figures
    assert [figure for figure in figures if figure not in tables] == []


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                assert anchor in slugs, (page.name, path, anchor)
