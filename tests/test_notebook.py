"""The example notebook, in a real kernel."""

import sys
from pathlib import Path

import pytest

from tests.experiment.lab import ENVIRONMENT, in_empty_folder, lines  # noqa: F401
from tests.oracles import ROOT

nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))


def execute(notebook):
    """What each cell displays, in a kernel that is started for this notebook alone."""
    search_path = str(Path(sys.executable).parent)
    client = nbclient.NotebookClient(notebook, timeout=300, kernel_name="python3")
    client.execute(env=ENVIRONMENT | {"PATH": search_path})
    return [
        output.data
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "data" in output
    ]


@pytest.mark.slow
def test_the_notebook_runs_and_only_an_edit_repeats_its_runs():
    notebook = nbformat.read(ROOT / "examples/own-algorithm.ipynb", 4)
    solution, picture, progress, results, _, find, _ = execute(notebook)
    assert "upper bound" in solution["text/html"]
    assert "image/png" in picture
    assert progress["text/plain"].startswith("40/40 runs")
    assert "greedy[start=1]" in results["text/html"]
    assert "PASSED" in results["text/html"]
    assert "refutes 8/15" in find["text/plain"]

    define, compare = (
        next(cell.source for cell in notebook.cells if words in cell.source)
        for words in ("def greedy", "harness.run")
    )
    cells = ["\n\n" + define, compare, define.replace("max(", "min("), compare]
    _, _, _, edited = shown = execute(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    )
    assert "40 already done, 0 to do" in shown[0]["text/plain"]
    assert len(lines("greedy-results/records.jsonl")) == 40 + 20
    assert "FAILED" in edited["text/html"]
