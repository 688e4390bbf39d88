"""The cases of Lemma C for every n, as one finite problem. docs/proofs.md defines the terms.

Suppose that some gadget is critical, and that the right side of inequality (3) is at most 6. Each
critical square and each free crossing edge adds 2 or more to it, and touches two pairs. No square
has more used walks than credit, so at most six walks cross, and at most three pairs are active. A
window of nine pairs therefore holds every critical square, crossing edge and active pair. Edges of
P* that leave the window do not cross, and are left out.

The rows 2k and 2k + 1 are the pair k, so ``row ^ 1`` is a row's mate.
"""

from collections import defaultdict
from itertools import combinations, pairwise, permutations, product

import networkx as nx
from ortools.sat.python import cp_model

PAIRS = range(9)
ROWS = range(18)
EDGES = list(combinations(ROWS, 2))


def rows_of(pair):
    return 2 * pair, 2 * pair + 1


class Window:
    """Every choice of P*, T, critical squares and used walks for which (3) is at most ``limit``."""

    def __init__(self, limit):
        self.model = model = cp_model.CpModel()
        self.in_t = [self.flag() for _ in ROWS]
        self.on_path, self.crosses = {}, {}
        self.state_the_path()
        crossing_walks = [self.crossing_walks(pair) for pair in PAIRS]

        # What the critical squares count in their φ, and so is not free.
        self.counted_edges, self.used_walks = defaultdict(list), defaultdict(list)
        critical = {square: self.flag() for square in permutations(PAIRS, 2)}
        credits = [self.credit(*square, flag) for square, flag in critical.items()]
        free_edges = [self.left_over(self.crosses[e], self.counted_edges[e], 1) for e in EDGES]
        free_walks = [self.left_over(crossing_walks[k], self.used_walks[k], 4) for k in PAIRS]

        model.add(critical[0, 1] == 1)
        model.add(sum(credits) + 2 * sum(free_edges) + sum(free_walks) <= limit)  # (3)
        model.add(sum(crossing_walks) <= limit)  # these two follow, and help the search
        model.add(sum(critical.values()) <= limit // 2)
        self.number_the_pairs_breadth_first()

    def find(self, shortest_cycle=8):
        """The edges of P* in a window that meets it all, or ``None`` if there is none.

        P* is one cycle of at least eight rows. Shorter ones are ruled out as they turn up.
        """
        for first, second in combinations(PAIRS, 2):
            for rest in permutations([2 * first + 1, *rows_of(second)]):
                self.forbid([2 * first, *rest])
        while True:
            solver = cp_model.CpSolver()
            solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
            solver.parameters.catch_sigint_signal = False  # or it would take Python's handler away
            status = solver.solve(self.model)
            if status == cp_model.INFEASIBLE:
                return None
            assert status == cp_model.OPTIMAL
            path = nx.Graph(edge for edge in EDGES if solver.value(self.on_path[edge]))
            short = [cycle for cycle in nx.cycle_basis(path) if len(cycle) < shortest_cycle]
            if not short:
                return path
            for cycle in short:
                self.forbid(cycle)

    def state_the_path(self):
        """At most two edges at a row, of which an even number cross in all."""
        for u, v in EDGES:
            edge, parted = self.flag(), self.flag()
            self.model.add_bool_xor([self.in_t[u], self.in_t[v], ~parted])
            self.on_path[u, v] = self.on_path[v, u] = edge
            self.crosses[u, v] = self.crosses[v, u] = self.both(edge, parted)
        for u in ROWS:
            self.model.add(sum(self.on_path[u, v] for v in ROWS if v != u) <= 2)
        self.model.add(sum(self.crosses[edge] for edge in EDGES) == 2 * self.number(len(ROWS)))

    def crossing_walks(self, pair):
        """How many of the four walks through the pair cross. Their ends are its neighbours."""
        neighbours_in_t = [self.number(2), self.number(2)]
        for u, count in zip(rows_of(pair), neighbours_in_t, strict=True):
            crossing = sum(self.crosses[u, v] for v in ROWS if v != u)
            self.model.add(count == 2 - crossing).only_enforce_if(self.in_t[u])
            self.model.add(count == crossing).only_enforce_if(~self.in_t[u])
        walks = self.number(4)
        table = [(a, b, a * (2 - b) + b * (2 - a)) for a, b in product(range(3), repeat=2)]
        self.model.add_allowed_assignments([*neighbours_in_t, walks], table)
        return walks

    def credit(self, inside, outside, is_critical):
        """The credit of the square from the pair ``inside`` T to the pair ``outside``, or 0."""
        us, vs, phi = rows_of(inside), rows_of(outside), 0
        sides = [self.in_t[u] for u in us] + [~self.in_t[v] for v in vs]
        self.model.add_bool_and(sides).only_enforce_if(is_critical)
        for u, v in product(us, vs):
            counted = self.both(is_critical, self.on_path[u, v])
            self.counted_edges[min(u, v), max(u, v)].append(counted)
            phi += 2 * counted + self.has_used_walk(u, v, is_critical)
        walks_back = sum(
            self.both(self.on_path[start, vs[0]], self.on_path[vs[1], end])
            for start, end in product(us, us)
        )
        credit = self.number(16)
        self.model.add(phi >= 5).only_enforce_if(is_critical)
        self.model.add(credit == 8 - phi + 2 * walks_back).only_enforce_if(is_critical)
        self.model.add(credit == 0).only_enforce_if(~is_critical)
        self.model.add(credit >= 2 * is_critical)  # as the table of credits shows
        return credit

    def has_used_walk(self, u, v, is_critical):
        """1 if uv, in a critical square and off P*, has x = 1 by a walk u, j, k, v."""
        walks, path = [], self.on_path
        for j, k in ((j, j ^ 1) for j in ROWS if j != u and j ^ 1 != v):
            walks.append(used := self.flag())
            needs = [is_critical, ~path[u, v], path[u, j], path[k, v], ~path[j, k]]
            self.model.add_bool_and(needs).only_enforce_if(used)
            self.used_walks[j // 2].append(used)
        self.model.add_at_most_one(walks)
        return sum(walks)

    def number_the_pairs_breadth_first(self):
        """Break the symmetry: the next pair has the row that P* joins to the lowest row so far."""
        firsts = []
        for pair in PAIRS[2:]:
            lowest, none = [self.number(len(ROWS)), self.number(len(ROWS))], 2 * pair
            for u, neighbour in zip(rows_of(pair), lowest, strict=True):
                options = [none - (none - v) * self.on_path[u, v] for v in range(none)]
                self.model.add_min_equality(neighbour, options)
            self.model.add(lowest[0] <= lowest[1])
            firsts.append(lowest[0])
        for earlier, later in pairwise(firsts):
            self.model.add(earlier <= later)

    def forbid(self, cycle):
        self.model.add_bool_or([~self.on_path[edge] for edge in pairwise([*cycle, cycle[0]])])

    def left_over(self, whole, parts, most):
        rest = self.number(most)
        self.model.add(whole == rest + sum(parts))
        return rest

    def both(self, a, b):
        flag = self.flag()
        self.model.add_bool_and([a, b]).only_enforce_if(flag)
        self.model.add_bool_or([~a, ~b, flag])
        return flag

    def flag(self):
        return self.model.new_bool_var("")

    def number(self, most):
        return self.model.new_int_var(0, most, "")
