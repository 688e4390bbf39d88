"""The promise of Lemma 1, kept by a proof on each instance and not by the cited algorithm."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from harness.errors import SolverError
from harness.graphs.b_matching import b_matching
from harness.graphs.edges import NEVER, Edges, Weights, stack_paths, weight_of
from harness.graphs.path_bound import forest_bound
from harness.graphs.path_exact import SUBSET_DP_VERTICES, cp_sat, subset_dp
from harness.graphs.path_search import local_search, serdyukov

SERDYUKOV_SHARE = Fraction(3, 4)


class HeavyPath(NamedTuple):
    """No Hamiltonian path is heavier than ``bound``. ``proof`` names the method that shows it."""

    vertices: list[int]
    bound: int
    proof: str


def heavy_path(
    weights: Weights, share: Fraction, deadline: float = NEVER, two_matching: Edges | None = None
) -> HeavyPath:
    """A Hamiltonian path with ``share`` of a proven bound, on an even number of vertices.

    Up to 3/4, this is Serdyukov's path as it stands. Above, local search follows, then ever
    dearer bounds until one is close enough. A maximum ``two_matching`` may be handed in.
    """
    n = len(weights)
    if two_matching is None:
        two_matching = b_matching(weights, 2, deadline)
    matching = b_matching(weights, 1, deadline)
    path = stack_paths(serdyukov(weights, two_matching, matching), n)
    bound, proof = weight_of(weights, two_matching), "two_matching"
    if (twice := 2 * weight_of(weights, matching)) < bound:
        bound, proof = twice, "matching"

    def most_certified() -> int:
        return weight_of(weights, pairwise(path)) * share.denominator // share.numerator

    if share > SERDYUKOV_SHARE:
        path = local_search(weights, path, deadline)
        if bound > (enough := most_certified()):
            reached = weight_of(weights, pairwise(path))
            bound, proof = min(bound, forest_bound(weights, reached, enough, deadline)), "forest"
        if bound > enough and n <= SUBSET_DP_VERTICES:
            path = subset_dp(weights)
            bound, proof = weight_of(weights, pairwise(path)), "subset_dp"
        elif bound > enough:
            (path, bound), proof = cp_sat(weights, path, bound, share, deadline), "cp_sat"
    if bound > most_certified():
        raise SolverError(f"Lemma 1 failed: the path has less than {share} of the bound {bound}")
    return HeavyPath(path, bound, proof)
