"""What Theorems 1 and 2 promise of a result, as claims in integers that need no optimum.

Every run asserts them, and the harness evaluates them again on the recorded certificate.

``multigraph_regular``
    Every vertex of H has four edges and no loop. The sides count those that do, and all vertices.
``multigraph_parallel``
    H has at most two edges between two vertices.
``multigraph_components``
    Each component of H has five vertices or more. It is not claimed if small components were kept.
``multigraph_share``
    H weighs at least 35/18 of ``path_bound``.
``colours_paths``
    Both colours are sets of paths, and together they are a part of H.
``colours_share``
    The colours keep 4/5 of the weight of H, or 7/9 if small components were kept.
``heavier_colour``
    The path weighs at least half as much as both colours together.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from harness.graphs.edges import Edges, trails

SMALLEST_COMPONENT = 5
MULTIGRAPH_SHARE = Fraction(35, 18)
COLOURED_SHARE = Fraction(4, 5)
TOUR_SHARE = Fraction(7, 9)


class Promise(NamedTuple):
    """The claim ``left`` ≥ ``share`` · ``right``."""

    name: str
    left: int
    right: int
    share: Fraction | int = 1


class Totals(NamedTuple):
    """The numbers of a result, under the names of its stages.

    ``multigraph`` is the weight of H, and ``colours`` that of both colours together.
    ``small_components`` counts the components of under five vertices that H had to keep.
    """

    multigraph: int
    colours: int
    small_components: int
    path: int
    path_bound: int


def promises(
    vertices: int, multigraph: Edges, colours: list[Edges], totals: Totals
) -> Iterator[Promise]:
    """``vertices`` includes the closing vertex. An edge (u, v) has u ≤ v."""
    degree = Counter(chain.from_iterable(edge for edge in multigraph if edge[0] != edge[1]))
    looped = {u for u, v in multigraph if u == v}
    regular = sum(degree[v] == 4 and v not in looped for v in range(vertices))
    yield Promise("multigraph_regular", regular, vertices)
    copies = Counter(multigraph)
    yield Promise("multigraph_parallel", 2, max(copies.values(), default=0))
    if not totals.small_components:
        smallest = min(component_sizes(vertices, multigraph))
        yield Promise("multigraph_components", smallest, SMALLEST_COMPONENT)
    are_in_multigraph = Counter(chain(*colours)) <= copies
    sound = sum(are_in_multigraph and _is_set_of_paths(colour) for colour in colours)
    yield Promise("colours_paths", sound, 2)
    yield from weight_promises(totals)


def weight_promises(totals: Totals) -> Iterator[Promise]:
    """The promises that need only the numbers, and not the edges."""
    yield Promise("multigraph_share", totals.multigraph, totals.path_bound, MULTIGRAPH_SHARE)
    share = TOUR_SHARE if totals.small_components else COLOURED_SHARE
    yield Promise("colours_share", totals.colours, totals.multigraph, share)
    yield Promise("heavier_colour", totals.path, totals.colours, Fraction(1, 2))


def component_sizes(vertices: int, edges: Edges) -> list[int]:
    neighbours: list[list[int]] = [[] for _ in range(vertices)]
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    unseen, sizes = set(range(vertices)), []
    while unseen:
        found = [unseen.pop()]
        for u in found:
            reached = unseen.intersection(neighbours[u])
            unseen -= reached
            found += reached
        sizes.append(len(found))
    return sizes


def _is_set_of_paths(edges: Edges) -> bool:
    if max(Counter(chain(*edges)).values(), default=0) > 2:
        return False
    return all(trail[0] != trail[-1] for trail in trails(edges))
