"""The audit of Paluch, Mucha and Madry's path: its weights, and its shares of the heaviest path.

``multigraph_stages`` counts how many of the stages ``multigraph``, ``colours`` and
``small_components`` agree with the recorded edges, against all three. ``multigraph_optimum`` and
``path_optimum`` hold H to 35/18 and P to 7/9 of the heaviest Hamiltonian path of G′. Those two are
made only if no component of G′ has more than 16 vertices.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from harness.analysis.check import Check, at_least, missing
from harness.analysis.paluch_checks import read_multigraph
from harness.graphs.edges import Edges, Weights, components, weight_of
from harness.graphs.path.exact import SUBSET_DP_VERTICES, subset_dp
from harness.graphs.path.paluch.promises import (
    MULTIGRAPH_SHARE,
    SMALLEST_COMPONENT,
    TOUR_SHARE,
    component_sizes,
)
from harness.problem.solution import Solution


def audit_paluch(weights: Weights, solution: Solution, path_weight: int) -> Iterator[Check]:
    """``weights`` is G′. The shares are checked only where the heaviest path can be found."""
    found = read_multigraph(solution)
    if found is None:
        yield missing("multigraph_stages")
        return
    multigraph, (red, blue) = found
    closing = len(weights)

    def weight(edges: Edges) -> int:
        return weight_of(weights, (edge for edge in edges if closing not in edge))

    sizes = component_sizes(closing + 1, multigraph)
    true = {
        "multigraph": weight(multigraph),
        "colours": weight(red + blue),
        "small_components": sum(size < SMALLEST_COMPONENT for size in sizes),
    }
    right = sum(solution.stages.get(key) == value for key, value in true.items())
    yield at_least("multigraph_stages", right, len(true))
    if (heaviest := _heaviest_path_weight(weights)) is not None:
        yield at_least("multigraph_optimum", true["multigraph"], heaviest, MULTIGRAPH_SHARE)
        yield at_least("path_optimum", path_weight, heaviest, TOUR_SHARE)


def _heaviest_path_weight(weights: Weights) -> int | None:
    """By the subset DP on each component, or ``None`` if one is too large for it."""
    groups = components(weights)
    if max(map(len, groups)) > SUBSET_DP_VERTICES:
        return None
    graphs = (weights[np.ix_(group, group)] for group in groups)
    return sum(weight_of(graph, pairwise(subset_dp(graph))) for graph in graphs)
