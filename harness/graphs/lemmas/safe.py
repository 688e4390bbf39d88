"""Matchings that close no cycle with M1, and a search that moves edges between them."""

from collections.abc import Callable, Iterator, Sequence

from harness.graphs.edges import Edge, Edges

# The paper's longest move recolours six edges.
_MOST_MOVES = 8


class Matching:
    """A matching beside the perfect matching M1, which ``mate`` gives. It may close cycles."""

    def __init__(self, mate: list[int]) -> None:
        self.mate = mate
        self.partner = [-1] * len(mate)

    def fits(self, u: int, v: int) -> bool:
        return self.partner[u] < 0 and self.partner[v] < 0

    def add(self, u: int, v: int) -> None:
        self.partner[u], self.partner[v] = v, u

    def remove(self, u: int, v: int) -> None:
        self.partner[u] = self.partner[v] = -1

    def edges(self) -> Edges:
        return [(u, v) for u, v in enumerate(self.partner) if u < v]


class SquareFreeMatching(Matching):
    """A matching that takes no edge that would close a cycle of length 4 with M1."""

    def fits(self, u: int, v: int) -> bool:
        return super().fits(u, v) and self.partner[self.mate[u]] != self.mate[v]


class SafeMatching(Matching):
    """A matching X such that M1 ∪ X is a set of paths.

    Each end of a path knows the other end, so ``fits`` and ``add`` are O(1). This replaces
    the union-find structure of the paper.
    """

    def __init__(self, mate: list[int]) -> None:
        self.mate = mate
        self.partner = [-1] * len(mate)
        self.far_end = mate.copy()

    def fits(self, u: int, v: int) -> bool:
        return self.partner[u] < 0 and self.partner[v] < 0 and self.far_end[u] != v

    def add(self, u: int, v: int) -> None:
        self.partner[u], self.partner[v] = v, u
        far_end = self.far_end
        a, b = far_end[u], far_end[v]
        far_end[a], far_end[b] = b, a

    def remove(self, u: int, v: int) -> None:
        """Linear in the shorter of the two paths that it leaves."""
        mate, partner, far_end = self.mate, self.partner, self.far_end
        partner[u] = partner[v] = -1
        a, b = mate[u], mate[v]
        while partner[a] >= 0:
            u, a, v, b = v, b, u, mate[partner[a]]
        b = far_end[a]
        far_end[u], far_end[a], far_end[v], far_end[b] = a, u, b, v


Choices = Callable[[Edge], Sequence[Matching]]


def make_room(options: Sequence[tuple[Edge, Matching | None]], choices: Choices) -> bool:
    """Put one of the edges, each given with the part that holds it now, into one of its choices.

    The edges in its way move to other parts, and so on: the fewest moves that succeed are made.
    Only edges near the given ones move. Nothing has changed if the result is False.
    """
    near = [v for edge, _ in options for v in edge]
    for moves in range(1, _MOST_MOVES + 1):
        for edge, home in options:
            if home:
                home.remove(*edge)
            if _place([edge], [], moves, choices, near):
                return True
            if home:
                home.add(*edge)
    return False


def _place(waiting: Edges, placed: Edges, moves: int, choices: Choices, near: list[int]) -> bool:
    if not waiting:
        return True
    if len(waiting) > moves:
        return False
    edge, *others = waiting
    for part in choices(edge):
        for evicted in _evictions(part, edge, near):
            if len(waiting) + len(evicted) > moves or any(e in placed for e in evicted):
                continue
            for other in evicted:
                part.remove(*other)
            if part.fits(*edge):
                part.add(*edge)
                if _place(others + evicted, [*placed, edge], moves - 1, choices, near):
                    return True
                part.remove(*edge)
            for other in evicted:
                part.add(*other)
    return False


def _evictions(part: Matching, edge: Edge, near: list[int]) -> Iterator[Edges]:
    """The edges at both ends of ``edge``, alone and with each near edge that may open a cycle."""

    def edges_at(vertices: Sequence[int]) -> Edges:
        pairs = ((v, part.partner[v]) for v in vertices)
        return list(dict.fromkeys((min(p), max(p)) for p in pairs if p[1] >= 0))

    touching = edges_at(edge)
    yield touching
    for other in edges_at([part.mate[edge[0]], part.mate[edge[1]], *near]):
        if other not in touching:
            yield [*touching, other]
