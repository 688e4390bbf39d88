"""The path model, for B = 2: disjoint paths on the rows, and per column a matching along them.

Only rows that share a 1 get an edge. Joining the paths in any way then gives an order.

The parity bound of each column strengthens the model, and so do odd-set cuts on the triples of a
column with up to seven 1s. CP-SAT forbids cycles with its routes constraint. ``with_pulp`` adds a
constraint for each cycle that it meets, and solves again.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from harness.problem.scoring import Indices
from harness.solvers.base import Task
from harness.solvers.exact.models.program import BinaryProgram, Terms, distinct_columns

_TRIANGLES_UP_TO = 7  # the 1s of a column whose triples are all listed as odd sets


class PathModel(BinaryProgram):
    def __init__(self, task: Task, start: Indices) -> None:
        super().__init__(task)
        columns = distinct_columns(task.matrix, task.deadline)
        self.reserve(sum(5 * len(rows) * (len(rows) - 1) // 2 for rows, _ in columns))
        self.place = np.argsort(start).tolist()
        for rows, copies in columns:
            self._add_column(rows.tolist(), copies)
        self._limit_degrees(self.edges, 2)

    def _edge(self, u: int, v: int) -> int:
        if (u, v) not in self.edges:
            self.edges[u, v] = self.variable(abs(self.place[u] - self.place[v]) == 1)
        return self.edges[u, v]

    def _add_column(self, rows: list[int], copies: int) -> None:
        if len(rows) == 2:
            self.weights[self._edge(*rows)] += copies
            return
        partner: dict[int, int] = {}
        for u, v in pairwise(sorted(rows, key=self.place.__getitem__)):
            if u not in partner and self.place[v] - self.place[u] == 1:
                partner[u], partner[v] = v, u
        pairs = {}
        for u, v in combinations(rows, 2):
            pairs[u, v] = self.variable(partner.get(u) == v, copies)
            self.require({pairs[u, v]: 1, self._edge(u, v): -1}, 0)
        self._limit_degrees(pairs, 1)
        self.require(dict.fromkeys(pairs.values(), 1), len(rows) // 2)
        if 3 < len(rows) <= _TRIANGLES_UP_TO:
            for triple in combinations(rows, 3):
                self.require({pairs[pair]: 1 for pair in combinations(triple, 2)}, 1)

    def _limit_degrees(self, edges: dict[tuple[int, int], int], limit: int) -> None:
        incident: dict[int, Terms] = defaultdict(dict)
        for (u, v), variable in edges.items():
            incident[u][variable] = incident[v][variable] = 1
        for terms in incident.values():
            self.require(terms, limit)

    def _graph(self, values: Sequence[int]) -> nx.Graph:
        graph = nx.empty_graph(len(self.place))
        graph.add_edges_from(edge for edge, variable in self.edges.items() if values[variable])
        return graph

    def order(self, values: Sequence[int]) -> Indices:
        graph = self._graph(values)
        order: list[int] = []
        for rows in nx.connected_components(graph):
            order.extend(nx.dfs_preorder_nodes(graph, min(rows, key=graph.degree)))
        return np.array(order)

    def forbid_cycles(self, values: Sequence[int]) -> bool:
        cycles = nx.cycle_basis(self._graph(values))
        for cycle in map(set, cycles):
            inside = (x for (u, v), x in self.edges.items() if u in cycle and v in cycle)
            self.require(dict.fromkeys(inside, 1), len(cycle) - 1)
        return bool(cycles)
