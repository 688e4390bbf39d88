"""What the graph algorithms are compared with. Nothing here imports the harness."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array


def weigh(weights, edges):
    return sum(int(weights[u][v]) for u, v in edges)


def undirected(edges):
    return sorted(tuple(sorted(edge)) for edge in edges)


def max_degree(edges):
    return max(Counter(v for edge in edges for v in edge).values(), default=0)


def cycle_lengths(m1, matching):
    """The lengths of the cycles of M1 ∪ matching. An edge in both is a cycle of length 2."""
    assert max_degree(matching) <= 1
    graph = nx.MultiGraph([*map(tuple, m1), *map(tuple, matching)])
    return [
        len(vertices)
        for vertices in nx.connected_components(graph)
        if all(graph.degree[v] == 2 for v in vertices)
    ]


def assert_safe_partition(parts, edges, m1):
    assert undirected(edge for part in parts for edge in part) == undirected(edges)
    for part in parts:
        assert not cycle_lengths(m1, part)


def networkx_matching_weight(weights):
    graph = nx.from_numpy_array(np.triu(np.asarray(weights, dtype=np.int64), 1))
    return weigh(weights, nx.max_weight_matching(graph))


def milp_matching_weight(weights, b):
    u, v = np.nonzero(np.triu(weights, 1))
    if not len(u):
        return 0
    edge = np.arange(len(u))
    incidence = csr_array((np.ones(2 * len(u)), (np.r_[u, v], np.r_[edge, edge])))
    result = milp(
        -np.asarray(weights, dtype=float)[u, v],
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(incidence, ub=b),
        options={"mip_rel_gap": 0},
    )
    assert result.success
    return weigh(weights, zip(u[result.x > 0.5], v[result.x > 0.5], strict=True))


def heaviest_path_weight(weights):
    """By brute force: up to 8 vertices."""
    orders = np.array(list(permutations(range(len(weights)))))
    return int(np.asarray(weights, dtype=np.int64)[orders[:, :-1], orders[:, 1:]].sum(axis=1).max())


def symmetric(upper):
    upper = np.triu(upper, 1)
    return (upper + upper.T).astype(np.min_scalar_type(int(upper.max())))


def cliques(sizes):
    group = np.repeat(range(len(sizes)), sizes)
    return symmetric((group[:, None] == group).astype(int))


def hard_graph(rng, n):
    """Weights rich in ties, odd cycles, nested odd sets, hubs and equal vertices."""
    kind, top = rng.integers(6), int(rng.choice([1, 2, 3, 10, 1000, 100_000]))
    weights = rng.integers(0, top + 1, (n, n))
    if kind == 1:  # sparse
        weights *= rng.random((n, n)) < rng.uniform(1, 8) / n
    elif kind == 2:  # odd cliques inside odd cliques, with a little noise
        weights = weights * (rng.random((n, n)) < 2 / n)
        label = rng.permutation(n)
        for size in np.cumprod(rng.choice([3, 3, 5, 7], 3)):
            weights += (label[:, None] // size == label // size) * rng.integers(1, top + 1)
    elif kind == 3:  # overlapping odd cycles
        weights = np.zeros((n, n), int)
        for _ in range(n // 2):
            cycle = rng.permutation(n)[: rng.choice([3, 5, 7])]
            for u, v in zip(cycle, np.roll(cycle, 1), strict=True):
                weights[min(u, v), max(u, v)] = top + len(cycle) % 3
    elif kind == 4:  # hubs
        size = rng.integers(0, 12, n)
        weights = np.outer(size, size) + weights % 3
    elif kind == 5:  # a few kinds of equal vertices
        label = rng.integers(0, max(2, n // 5), n) % n
        weights = symmetric(weights)[np.ix_(label, label)].astype(int)
        for u, v in combinations(range(n), 2):
            weights[u, v] += top * (label[u] == label[v])
    return symmetric(weights)
