"""Theorem 1: a 4-regular multigraph H with 35/18 of the heaviest tour.

H is a maximum cycle cover C, plus a maximum perfect b-matching B of the graph with gadgets, in
which each copy stands for its vertex and each gadget for its fragment.

The paper's formula for H is garbled, and this is our reading of it.

A triangle or square of C that is not bad can end up doubled, as a component of H with under five
vertices. We then take these steps until the heaviest H found has 35/18 of the lowest bound found:

1. Cut the lightest edge of each small component and of the rest, and link them all in a ring.
2. Give every triangle and square of C a gadget. This succeeds unless a square is *lopsided*: its
   pairs of opposite sides differ by more than 1/9 of its weight.
3. Give up to six lopsided squares exact gadgets, which takes up to 64 b-matchings.

If none succeeds, the small components stay. The path still has 7/9 (docs/paper-notes.md).
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from harness.graphs.edges import Edge, Edges, Weights, trails, weight_of
from harness.graphs.matching.b_matching import Solved, gadget_b_matching
from harness.graphs.matching.gadget_graph import GadgetGraph
from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_1.gadgets import (
    Cycle,
    fragment,
    gadget_error,
    is_bad,
    sides,
)
from harness.graphs.path.paluch.theorem_1.relaxation import (
    MOST_EXACT_SQUARES,
    Relaxation,
    relaxed_tour,
)


class Bound(NamedTuple):
    """No tour is heavier than ``weight``, which is not doubled. The relaxation shows it."""

    weight: int
    relaxation: Relaxation


class FourRegular(NamedTuple):
    """H, in two parts. The ``small`` cycles are doubled, and each is a component by itself."""

    edges: Edges
    small: list[Cycle]


def four_regular(doubled: Weights, progress: Progress) -> tuple[FourRegular, Bound]:
    """H for a graph of five vertices or more, and a bound on the tours of which H has 35/18.

    The paper's H has a component of three or four vertices wherever B keeps a short cycle that is
    not bad. We join these components to the rest, or else give more cycles a gadget. If nothing
    provably keeps 35/18, the paper's H is returned. Its small components still keep 7/9.
    """
    n = len(doubled)
    cover = gadget_b_matching(GadgetGraph(doubled, [2] * n, saturated=range(n)), progress.deadline)
    short = [trail[:-1] for trail in trails(cover.edges) if len(trail) <= 5]
    edges = cover.edges * 2
    bound = Bound(weight_of(doubled, cover.edges) // 2, Relaxation([], [], []))
    if bad := [cycle for cycle in short if is_bad(doubled, cycle)]:
        edges, found = _cover_plus_matching(doubled, cover, Relaxation(bad, [], []), progress)
        bound = _lower(bound, found)
    published = _split_off_small(edges, short)
    if not published.small:
        return published, bound

    progress.take("small components joined")
    edges = _joined(doubled, published)
    attempts = _more_gadgets(doubled, short, progress)
    while 18 * (weight_of(doubled, edges) // 2) < 35 * bound.weight:
        relaxation = next(attempts, None)
        if relaxation is None:
            progress.take("small components kept")
            return published, bound
        other, found = _cover_plus_matching(doubled, cover, relaxation, progress)
        edges = max(edges, other, key=lambda edges: weight_of(doubled, edges))
        bound = _lower(bound, found)
    return FourRegular(edges, []), bound


def _lower(first: Bound, second: Bound) -> Bound:
    return second if second.weight < first.weight else first


def _more_gadgets(doubled: Weights, short: list[Cycle], progress: Progress) -> Iterator[Relaxation]:
    """Gadgets for all short cycles, which leave no small component.

    They keep 35/18 unless a square is *lopsided*: its gadget errs by more than 1/18 of it. The
    second attempt gives exact gadgets to a bounded number of those.
    """
    progress.take("gadgets for all short cycles")
    yield Relaxation(short, [], [])
    progress.take("exact gadgets")
    lopsided = [c for c in short if 18 * gadget_error(doubled, c) > weight_of(doubled, sides(c))]
    lopsided.sort(key=lambda square: gadget_error(doubled, square), reverse=True)
    exact = lopsided[:MOST_EXACT_SQUARES]
    yield Relaxation([cycle for cycle in short if cycle not in exact], exact, [])


def _cover_plus_matching(
    doubled: Weights, cover: Solved, relaxation: Relaxation, progress: Progress
) -> tuple[Edges, Bound]:
    """H with these gadgets.

    B may join u and v three times: as uv, u′v and uv′. Such pairs are limited to one edge and B
    is found again, until there is none.
    """
    while True:
        matching = relaxed_tour(doubled, relaxation, progress.deadline, cover)
        count = Counter(cover.edges + _sorted_ends(matching.edges))
        for cycle in relaxation.cycles + relaxation.exact_squares:
            removed, added = fragment(doubled, cycle, matching.exits.intersection(cycle))
            progress.take("triangle gadget" if len(cycle) == 3 else "square gadget")
            progress.take("fragment with a diagonal" if added else "fragment of one side")
            count.subtract(_sorted_ends(removed))
            count.update(_sorted_ends(added))
        triple = [pair for pair, times in count.items() if times > 2]
        if not triple:
            return list(count.elements()), Bound(matching.bound, relaxation)
        progress.take("triple edge")
        relaxation = relaxation._replace(limited=relaxation.limited + triple)


def _sorted_ends(edges: Iterable[Edge]) -> Edges:
    return [(u, v) if u < v else (v, u) for u, v in edges]


def _split_off_small(edges: Edges, short: list[Cycle]) -> FourRegular:
    """Find the short cycles of C that no edge of H leaves, and let each stand for its component.

    B may have another square on the same vertices, but no heavier one. All other components
    hold a longer cycle of C or two cycles, so they have five vertices or more.
    """
    cycle_of = {v: index for index, cycle in enumerate(short) for v in cycle}
    linked = set()
    for u, v in edges:
        if cycle_of.get(u) != cycle_of.get(v):
            linked |= {cycle_of.get(u), cycle_of.get(v)}
    small = [cycle for index, cycle in enumerate(short) if index not in linked]
    apart = {v for cycle in small for v in cycle}
    return FourRegular([edge for edge in edges if edge[0] not in apart], small)


def _joined(doubled: Weights, graph: FourRegular) -> Edges:
    """Cut the lightest edge of each small component and of the rest, and link them in a ring."""
    parts = [sides(cycle) * 2 for cycle in graph.small]
    if graph.edges:
        parts.append(list(graph.edges))
    cuts = [min(part, key=doubled.item) for part in parts]
    joined = []
    for index, part in enumerate(parts):
        part.remove(cuts[index])
        joined += [*part, (cuts[index - 1][1], cuts[index][0])]
    return _sorted_ends(joined)
