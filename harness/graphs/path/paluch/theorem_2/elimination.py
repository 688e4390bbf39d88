"""Section 4 and Lemma 6: eliminate triangles and caps, and put them back into a solution.

An elimination replaces a few edges by fewer, and leaves a smaller graph that is again as
Theorem 2 asks. The paper puts the edges back by a case analysis. Here a search of at most nine
edges does so, and it may drop no more weight than the paper's cases do.

Some of those cases are missing in the paper, and the figure of its Lemma 5 swaps u and v; we follow
the text. No elimination is made that would leave a component of under five vertices, as Lemmas 5
and 6 can. Section 5 disables the triangles and caps that remain for that reason.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from harness.errors import SolverError
from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.promises import SMALLEST_COMPONENT
from harness.graphs.path.paluch.theorem_2.caps import cap_from
from harness.graphs.path.paluch.theorem_2.colouring import BLANK, Colouring, colour_into_paths
from harness.graphs.path.paluch.theorem_2.multigraph import Multigraph


class Rewrite(NamedTuple):
    """Edges to remove and (u, v, weight) to add. Undoing it may drop ``extra`` more weight.

    ``route`` is a path of removed edges that can take the colour of the first added edge.
    """

    removed: list[int]
    added: list[tuple[int, int, int]]
    extra: int = 0
    route: Sequence[int] = ()


class Elimination(NamedTuple):
    """A rewrite that was made, with the numbers of the edges that it added."""

    lemma: str
    rewrite: Rewrite
    added: list[int]


def _triangle_with_one_double_edge(graph: Multigraph, a: int) -> Iterator[Rewrite]:
    """Lemma 4: shrink the double edge ac. Each edge to b takes the weight of one of its copies."""
    c = graph.only_double_neighbour(a)
    if c is None:
        return
    weight = graph.weight
    for b in graph.neighbours[a]:
        if graph.multiplicity(c, b) == 1:
            first, second = graph.between(a, c)
            (ab,), (cb,) = graph.between(a, b), graph.between(c, b)
            (outer,) = set(graph.at[c]) - {first, second, cb}
            added = [
                (a, b, weight[first] + weight[ab]),
                (a, b, weight[second] + weight[cb]),
                (a, graph.far_end(outer, c), weight[outer]),
            ]
            yield Rewrite([outer, first, second, ab, cb], added)


def _triangle_of_single_edges(graph: Multigraph, c: int) -> Iterator[Rewrite]:
    """Lemma 5: remove the corner c of a triangle abc. Its other neighbours are d and e."""
    if graph.has_double_edge(c):
        return
    weight = graph.weight
    for pair in combinations(graph.neighbours[c], 2):
        if graph.multiplicity(*pair) != 1:
            continue
        (ab,) = graph.between(*pair)
        by_weight = sorted(graph.at[c], key=weight.__getitem__)
        cb, ca = (edge for edge in by_weight if graph.far_end(edge, c) in pair)
        cd, ce = (edge for edge in by_weight if graph.far_end(edge, c) not in pair)
        a, b, d, e = (graph.far_end(edge, c) for edge in (ca, cb, cd, ce))
        # If ab is the lightest side, the lemma removes a or b unless both have double edges.
        is_right_corner = weight[ab] >= weight[cb] or all(map(graph.has_double_edge, pair))
        if is_right_corner and graph.multiplicity(d, e) < 2:
            added = [
                (a, b, weight[ab] + weight[ca]),
                (a, b, weight[cb] + weight[ce]),
                (d, e, weight[cd]),
            ]
            yield Rewrite([ce, cd, ab, ca, cb], added)


def _cap(graph: Multigraph, corner: int) -> Iterator[Rewrite]:
    """Lemma 6, which the paper does not prove: one edge replaces a cap and its two ribbons.

    If that edge is coloured, its colour runs along the ribbons and the double edges. The other
    colour takes the rest of the cap but for its lightest edge, which is one of five or seven.
    """
    cap = cap_from(graph, corner)
    if cap is None:
        return
    p, q = cap.anchors
    if p != q and graph.multiplicity(p, q) < 2:
        inner = [edge for edge in graph.edges_at(cap.vertices) if edge not in cap.ribbons]
        inner.sort(key=graph.weight.__getitem__, reverse=True)
        added = [(p, q, graph.weight_of(cap.ribbons))]
        copies = (graph.between(*pair) for pair in pairwise(cap.vertices))
        route = cap.ribbons + [max(double, key=graph.weight.__getitem__) for double in copies]
        yield Rewrite(cap.ribbons + inner, added, graph.weight[inner[-1]], route)


_LEMMAS = {
    "Lemma 4": _triangle_with_one_double_edge,
    "Lemma 5": _triangle_of_single_edges,
    "Lemma 6": _cap,
}


def eliminate(graph: Multigraph, progress: Progress) -> list[Elimination]:
    """Apply the lemmas for as long as one applies, an earlier lemma before a later one."""
    done = []
    corners = _with_single_edges(graph, range(len(graph.at)))
    waiting = {lemma: set(corners) for lemma in _LEMMAS}
    while lemma := next((lemma for lemma in _LEMMAS if waiting[lemma]), None):
        while waiting[lemma]:
            rewrites = _LEMMAS[lemma](graph, waiting[lemma].pop())
            rewrite = next((r for r in rewrites if _is_allowed(graph, r, progress)), None)
            if rewrite is not None:
                progress.take(lemma)
                for edge in rewrite.removed:
                    graph.remove(edge)
                added = [graph.add(*edge) for edge in rewrite.added]
                done.append(Elimination(lemma, rewrite, added))
                nearby = _with_single_edges(graph, _within_two_steps(graph, added))
                for vertices in waiting.values():
                    vertices.update(nearby)
                break
    return done


def _with_single_edges(graph: Multigraph, vertices: Iterable[int]) -> list[int]:
    """Each lemma starts from such a vertex."""
    return [v for v in vertices if len(set(graph.neighbours[v])) > 2]


def _within_two_steps(graph: Multigraph, edges: list[int]) -> set[int]:
    vertices = {v for edge in edges for v in graph.ends[edge]}
    for _ in range(2):
        vertices |= {v for u in vertices for v in graph.neighbours[u]}
    return vertices


def _is_allowed(graph: Multigraph, rewrite: Rewrite, progress: Progress) -> bool:
    """Whether all components would keep five vertices. Lemma 5 can also cut a component in two."""
    for start, _, _ in rewrite.added:
        found = [start]
        for u in found:
            onward = {graph.far_end(edge, u) for edge in graph.at[u] if edge not in rewrite.removed}
            onward |= {a + b - u for a, b, _ in rewrite.added if u in (a, b)}
            found += onward.difference(found)
            if len(found) >= SMALLEST_COMPONENT:
                break
        else:
            progress.take("elimination refused")
            return False
    return True


def restore(colouring: Colouring, eliminations: list[Elimination], progress: Progress) -> None:
    """Turn a colouring of the reduced graph into paths into one of the graph as it was."""
    for lemma, rewrite, added in reversed(eliminations):
        progress.check()
        dropped = [edge for edge in added if colouring.colour[edge] == BLANK]
        for edge in rewrite.route:
            colouring.paint(edge, colouring.colour[added[0]])
        for edge in added:
            colouring.paint(edge, BLANK)
        rest = [edge for edge in rewrite.removed if colouring.colour[edge] == BLANK]
        allowance = colouring.graph.weight_of(dropped) + rewrite.extra
        if not colour_into_paths(colouring, rest, allowance):
            raise SolverError(f"{lemma} of Paluch, Mucha and Madry failed to put its edges back")
