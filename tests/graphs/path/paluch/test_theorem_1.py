"""Theorem 1 and the whole path. BANDPASS_PALUCH_CASES sets the size of the sample."""

import random
import time
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

from harness.errors import SolverError
from harness.graphs.path.paluch import tour
from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_1.gadgets import (
    doubled_with_closing_vertex,
    exact_special_nodes,
    gadget_error,
    is_bad,
    special_nodes,
)
from harness.graphs.path.paluch.theorem_1.relaxation import Relaxation, relaxed_tour
from harness.graphs.path.paluch.tour import paluch_path
from tests.graphs.path.paluch.graphs import (
    MANY_LOPSIDED,
    from_edges,
    gadget_weight,
    heaviest_fragment,
    is_set_of_paths,
    planted_graph,
    ring,
    square,
)
from tests.graphs.path.paluch.sweeps import THEOREM_1_BRANCHES, check_path
from tests.graphs.references import hard_graph, heaviest_path_weight, symmetric, weigh
from tests.settings import scaled

CASES = scaled(300, "BANDPASS_PALUCH_CASES")
RARE_SEEDS = [1975, 2926]  # exact gadgets, and a triple edge
SQUARE = [0, 1, 2, 3]


@pytest.mark.slow
def test_planted_graphs_keep_every_share_and_reach_every_branch():
    progress = Progress()
    for seed in [*range(CASES), *RARE_SEEDS]:
        check_path(planted_graph(seed), progress)
    assert set(progress.branches) >= THEOREM_1_BRANCHES


def test_larger_graphs_keep_seven_ninths_of_their_bound():
    rng = np.random.default_rng(15)
    for _ in range(CASES // 20):
        weights = hard_graph(rng, int(rng.integers(14, 80)))
        path, bound, _ = paluch_path(weights, Progress())
        assert sorted(path) == list(range(len(weights)))
        assert 9 * weigh(weights, pairwise(path)) >= 7 * bound


def squares_of_a_maximum_cover():
    for l1, l2, l3, l4, l5, l6 in product((0, 2, 3), repeat=6):
        if l5 + l6 <= min(l1 + l3, l2 + l4):
            yield 2 * square(l1, l2, l3, l4, l5, l6)


def test_lemma_1_a_gadget_is_lighter_than_its_best_fragment_by_at_most_its_error():
    for doubled in squares_of_a_maximum_cover():
        nodes, error = special_nodes(doubled, SQUARE), gadget_error(doubled, SQUARE)
        for exits in combinations(SQUARE, 2):
            assert 0 <= heaviest_fragment(doubled, exits) - gadget_weight(nodes, exits) <= error
        assert not is_bad(doubled, SQUARE) or 18 * error < weigh(doubled, ring(SQUARE))


def test_the_two_exact_gadgets_share_out_the_exits_and_have_no_error():
    for doubled in squares_of_a_maximum_cover():
        for exits in combinations(SQUARE, 2):
            right, wrong = (exact_special_nodes(doubled, SQUARE, (0 in exits) == x) for x in (1, 0))
            assert gadget_weight(right, exits) == heaviest_fragment(doubled, exits)
            assert gadget_weight(wrong, exits) is None


def test_lemma_2_any_gadgets_bound_the_paths():
    """The audit takes the gadgets from a certificate, so they need not come from a cycle cover."""
    rng = random.Random(2)
    for _ in range(CASES // 5):
        weights = symmetric(np.array([rng.choices([0, 1, 2, 9], k=7) for _ in range(7)]))
        order = rng.sample(range(8), 8)
        first, second = order[:4], order[4 : rng.choice([7, 8])]
        limited = rng.sample(list(product(first, second)), rng.choice([0, 3, 12]))
        cycles, exact = rng.choice([([first, second], []), ([second], [first])])
        found = relaxed_tour(
            doubled_with_closing_vertex(weights), Relaxation(cycles, exact, limited)
        )
        assert found.bound >= heaviest_path_weight(weights)


def test_with_many_lopsided_squares_the_small_components_stay_and_keep_seven_ninths():
    path, _, certificate = paluch_path(MANY_LOPSIDED, Progress())
    heaviest, closed = (
        16 * heaviest_path_weight(MANY_LOPSIDED[:6, :6]),
        np.pad(MANY_LOPSIDED, (0, 1)),
    )
    assert certificate.totals.small_components >= 16
    assert all(map(is_set_of_paths, certificate.colours))
    assert 18 * weigh(closed, certificate.multigraph) >= 35 * heaviest
    assert 9 * weigh(MANY_LOPSIDED, pairwise(path)) >= 7 * heaviest


@pytest.mark.parametrize("n", [1, 2, 3])
def test_up_to_three_vertices_the_path_is_the_heaviest(n):
    for values in permutations([1, 2, 5]):
        weights = from_edges(3, dict(zip(ring([0, 1, 2]), values, strict=True)))[:n, :n]
        path, bound, certificate = paluch_path(weights, Progress())
        assert weigh(weights, pairwise(path)) == bound == heaviest_path_weight(weights)
        assert certificate is None


@pytest.mark.parametrize("top", [0, 255, 65_535])
def test_doubling_the_weights_overflows_nothing(top):
    weights = symmetric(np.full((6, 6), top))
    assert paluch_path(weights, Progress()).bound == 5 * top


def test_a_broken_promise_is_an_error(monkeypatch):
    monkeypatch.setattr(tour, "two_path_colouring", lambda *_: [[], []])
    with pytest.raises(SolverError, match="colours_share"):
        paluch_path(planted_graph(0), Progress())


def test_the_deadline_holds():
    with pytest.raises(TimeoutError):
        paluch_path(planted_graph(0), Progress(time.monotonic()))
