"""The files in instances/, and the names in the pages on formats and generators."""

import re

import networkx as nx
import pytest

import harness
from harness.sources import FORMATS, GENERATORS
from tests.oracles import ROOT, matrix_of

MATRIX = matrix_of(["110100", "001011", "101100", "010011", "110110"])
BULL = nx.incidence_matrix(nx.bull_graph()).toarray()
GRAPHS = re.findall(
    r"`(\S+\.col)` \| (\d+) \| (\d+) \| (\d+)", (ROOT / "instances/README.md").read_text("utf-8")
)


@pytest.mark.parametrize("path", sorted(ROOT.glob("instances/formats/*")), ids=lambda p: p.name)
def test_a_sample_holds_the_same_matrix_with_or_without_its_extension(path, load):
    expected = (BULL if path.stem == "bull" else MATRIX).tolist()
    assert harness.read(path).matrix.tolist() == expected
    assert load(path.read_bytes(), "nameless").matrix.tolist() == expected


@pytest.mark.parametrize("path", sorted(ROOT.glob("instances/hamiltonian/*")), ids=lambda p: p.name)
def test_a_graph_has_the_optimum_that_the_readme_states(path):
    instance = harness.read(path)
    solution = harness.solve(instance, "exact")
    assert solution.status == "optimal"
    assert (path.name, *map(str, (instance.rows, instance.cols, solution.value))) in GRAPHS


@pytest.mark.parametrize(("page", "names"), [("formats", FORMATS), ("generators", GENERATORS)])
def test_a_page_names_all_that_there_is(page, names):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []
