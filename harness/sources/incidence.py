"""The reduction from Hamiltonian path: a row per vertex, a column per edge."""

from collections.abc import Iterable

import numpy as np

from harness.problem.instance import Matrix, check_shape

Edge = tuple[int, int]


def simple_edges(edges: Iterable[Edge]) -> list[Edge]:
    """The edges in order of first appearance, without direction, loops or repeats."""
    return list(dict.fromkeys((min(u, v), max(u, v)) for u, v in edges if u != v))


def incidence_matrix(vertices: int, edges: list[Edge]) -> Matrix:
    """Without edges, this is one column of 0s, which has the same optimum as no column."""
    cols = max(1, len(edges))
    check_shape(vertices, cols)
    matrix = np.zeros((vertices, cols), np.uint8)
    matrix[np.array(edges, np.int64).reshape(-1, 2).T, np.arange(len(edges))] = 1
    return matrix
