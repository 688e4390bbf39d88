from collections import Counter
from itertools import groupby

import networkx as nx
import numpy as np
import pytest

from harness.analysis.audit.strip_groups import classify
from harness.graphs.edges import made_perfect, mates
from tests.settings import scaled


def groups_of(column, m1):
    """One column in its own order. A row that ``m1`` leaves out is paired with a zero row."""
    rows = len(column)
    single = [row for row in range(rows) if all(row not in edge for edge in m1)]
    m1 = [*m1, *((row, rows + index) for index, row in enumerate(single))]
    matrix = np.array([[int(cell)] for cell in column + "0" * len(single)], np.uint8)
    return classify(matrix, range(len(matrix)), mates(m1, len(matrix)))


@pytest.mark.parametrize(
    ("column", "m1", "sizes"),
    [
        pytest.param("11", [(0, 1)], (1, 0, 0, 0), id="the same two cells"),
        pytest.param("11011", [(1, 3)], (0, 2, 0, 0), id="S-M-S"),
        pytest.param("1101", [(1, 3)], (0, 0, 1, 0), id="S-M"),
        pytest.param("101101", [(0, 2), (3, 5)], (0, 0, 1, 0), id="M-S-M"),
        pytest.param("11011", [(1, 3), (0, 4)], (0, 0, 2, 0), id="a cycle"),
        pytest.param("1101101", [(1, 3), (4, 6)], (0, 0, 2, 0), id="S-M-S-M"),
        pytest.param("11011011", [(1, 3), (4, 6)], (0, 0, 3, 0), id="S-M-S-M-S"),
        pytest.param("110111", [(1, 3)], (0, 0, 1, 0), id="M reaches into a longer strip"),
        pytest.param("11", [], (0, 0, 0, 1), id="a lone S"),
        pytest.param("1100", [(1, 2)], (0, 0, 0, 1), id="an edge of M1 with no bandpass"),
        pytest.param("1111", [(0, 1)], (0, 0, 0, 0), id="no strip of length 2"),
    ],
)
def test_a_strip_falls_into_the_group_of_its_component(column, m1, sizes):
    groups = groups_of(column, m1)
    assert (groups.b1, groups.b2, groups.b3, groups.b4) == sizes
    assert groups.s2 == sum(sizes)


def test_a_pair_of_b2_induces_the_edge_between_its_free_ends():
    assert groups_of("11011", [(1, 3)]).induced_edges.tolist() == [[0, 4]]
    assert groups_of("11011", [(0, 3)]).induced_edges.tolist() == [[1, 4]]
    assert groups_of("11011011", [(1, 3), (4, 6)]).induced_edges.tolist() == []


def by_components(matrix, order, m1):
    sizes, induced = Counter(), set()
    for column in matrix.T:
        runs = [list(run) for cell, run in groupby(order, column.item) if cell]
        graph = nx.MultiGraph()
        graph.add_edges_from((run for run in runs if len(run) == 2), kind="S")
        graph.add_edges_from(((u, v) for u, v in m1 if column[u] and column[v]), kind="M")
        for part in map(graph.subgraph, nx.connected_components(graph)):
            kinds = "".join(sorted(kind for *_, kind in part.edges(data="kind")))
            group = {("MS", 2): 1, ("MSS", 4): 2, ("S", 2): 4}.get((kinds, len(part)), 3)
            sizes[group] += kinds.count("S")
            if group == 2:
                induced.add(tuple(sorted(v for v, degree in part.degree if degree == 1)))
    return [sizes[group] for group in (1, 2, 3, 4)], sorted(map(list, induced))


def test_the_groups_agree_with_the_components_that_networkx_finds():
    rng, seen = np.random.default_rng(0), np.zeros(4, int)
    for _ in range(scaled(200)):
        rows = 2 * int(rng.integers(1, 9))
        matrix = (rng.random((rows, 8)) < rng.uniform(0.3, 0.7)).astype(np.uint8)
        m1 = made_perfect(list(map(tuple, rng.permutation(rows).reshape(-1, 2).tolist())), rows)
        order = rng.permutation(rows).tolist()
        groups = classify(matrix, order, mates(m1, rows))
        sizes = [groups.b1, groups.b2, groups.b3, groups.b4]
        assert (sizes, groups.induced_edges.tolist()) == by_components(matrix, order, m1)
        seen += sizes
    assert seen.min() > 20
