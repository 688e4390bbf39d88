"""Theorem 2 alone. BANDPASS_PALUCH_CASES sets the size of the sample."""

import re
import time
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest

from harness.errors import SolverError
from harness.graphs.path import paluch
from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_2 import well_colouring
from harness.graphs.path.paluch.theorem_2.elimination import eliminate
from harness.graphs.path.paluch.theorem_2.multigraph import Multigraph
from harness.graphs.path.paluch.theorem_2.two_colours import two_path_colouring
from tests.graphs.path.paluch.graphs import (
    is_as_theorem_2_asks,
    is_set_of_paths,
    random_multigraph,
    random_well_colouring,
)
from tests.graphs.path.paluch.sweeps import (
    THEOREM_1_BRANCHES,
    THEOREM_2_BRANCHES,
    check_section_6,
    check_theorem_2,
    coloured,
)
from tests.settings import scaled

CASES = scaled(300, "BANDPASS_PALUCH_CASES")
RARE_MULTIGRAPHS = [447]  # a repaired colouring
RARE_COLOURINGS = [109, 112, 785]  # postponed twins, an exchange, and a chain of twins


@pytest.mark.slow
def test_random_multigraphs_keep_four_fifths_and_reach_every_branch():
    progress = Progress()
    for seed in [*range(CASES), *RARE_MULTIGRAPHS]:
        check_theorem_2(*random_multigraph(seed), progress)
    for seed in [*range(CASES // 5), *RARE_COLOURINGS]:
        check_section_6(coloured(*random_well_colouring(seed)), progress)
    assert set(progress.branches) == THEOREM_2_BRANCHES


def test_the_lists_of_branches_are_complete():
    source = "".join(path.read_text("utf-8") for path in Path(paluch.__file__).parent.rglob("*.py"))
    counted = set(re.findall(r'\.take\("([^"]+)"', source))
    failures = {"small components kept", "exchange failed"}
    assert counted - THEOREM_1_BRANCHES - THEOREM_2_BRANCHES == failures


def test_lemma_3_describes_the_triangles_that_are_left():
    """Beyond the lemma, a triangle may stay at a cut vertex, or in a component of five vertices."""
    for seed in range(CASES // 3):
        reduced = Multigraph(*random_multigraph(seed))
        eliminate(reduced, Progress())
        edges = [reduced.ends[edge] for edge in reduced.edges()]
        assert is_as_theorem_2_asks(edges)
        graph = nx.MultiGraph(edges)
        cut_vertices = set(nx.articulation_points(nx.Graph(graph)))
        for triangle in (c for c in nx.enumerate_all_cliques(nx.Graph(graph)) if len(c) == 3):
            if len(nx.node_connected_component(graph, triangle[0])) > 5:
                doubles = graph.subgraph(triangle).number_of_edges() - 3
                at_double_edges = all(len(graph[v]) < 4 for v in triangle)
                assert doubles != 1
                assert at_double_edges or cut_vertices.intersection(triangle)


def test_a_search_that_finds_nothing_is_an_error(monkeypatch):
    monkeypatch.setattr(well_colouring, "MOST_RECOLOURED", 0)
    with pytest.raises(SolverError, match="no well colouring"):
        two_path_colouring(*random_multigraph(RARE_MULTIGRAPHS[0]), Progress())


def multigraphs_on_five_vertices():
    pairs, found = list(combinations(range(5), 2)), []
    for counts in product(range(3), repeat=10):
        if sum(counts) == 10:
            edges = [pair for pair, count in zip(pairs, counts, strict=True) for _ in range(count)]
            if all(sum(v in edge for edge in edges) == 4 for v in range(5)):
                graph = nx.MultiGraph(edges)
                if not any(nx.is_isomorphic(graph, other) for other, _ in found):
                    found.append((graph, edges))
    return [edges for _, edges in found]


def can_be_coloured(edges):
    return any(
        is_set_of_paths([edges[0], *(edges[i] for i in red)])
        and is_set_of_paths([edges[i] for i in range(1, 8) if i not in red])
        for red in combinations(range(1, 8), 3)
    )


def test_every_component_of_five_vertices_has_five_disjoint_pairs_to_drop():
    """So under any weights one of the pairs weighs at most a fifth, and the search succeeds."""
    found = multigraphs_on_five_vertices()
    assert len(found) > 1
    for edges in found:
        droppable = nx.Graph(
            pair
            for pair in combinations(range(10), 2)
            if can_be_coloured([edge for i, edge in enumerate(edges) if i not in pair])
        )
        assert len(nx.max_weight_matching(droppable, maxcardinality=True)) == 5
        assert check_theorem_2(5, edges, [1] * 10, Progress()) * 5 == 4


def test_the_deadline_holds():
    with pytest.raises(TimeoutError):
        two_path_colouring(*random_multigraph(0), Progress(time.monotonic()))
