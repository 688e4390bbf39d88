"""The rounds of half-edges on graphs that need gadgets.

BANDPASS_HALF_EDGE_CASES sets the size of the sample, and ``pytest -s`` shows what it held.
"""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from harness.errors import SolverError
from harness.graphs.edges import mates
from harness.graphs.half_edges.gadgets import Relaxation, gadget
from harness.graphs.half_edges.rounding import heaviest_safe_matching
from harness.graphs.matching import b_matching as engine
from harness.solvers.approximations.half_edges import m2_from_half_edges
from harness.solvers.approximations.steps import StageRecord
from harness.solvers.approximations.two_matchings import m2_from_second_matching
from harness.solvers.base import Task
from tests.graphs.half_edges.definitions import (
    best_safe_weight,
    link_twice,
    networkx_relaxed_twice,
    paired_graph,
    pairs_of,
)
from tests.graphs.half_edges.faults import FAULTS
from tests.graphs.references import cycle_lengths, max_degree, symmetric, weigh
from tests.settings import scaled

CASES = scaled(400, "BANDPASS_HALF_EDGE_CASES")


def new_record():
    return StageRecord(Task(np.zeros((0, 0), np.uint8)))


def verified_round(weights, m1, gadgets, links, relaxed, safe):
    """Check a last round against the definitions, and name what it has that is hard."""
    mate = mates(m1, len(weights))
    twice = {link: link_twice(weights, mate, gadgets, link) for link in links}
    assert relaxed == sum(twice.values()) == networkx_relaxed_twice(weights, mate, gadgets)
    assert max_degree(links) <= 1
    assert len({pairs_of(link, mate) for link in links}) == len(links)
    assert not cycle_lengths(m1, safe)
    assert 3 * weigh(weights, safe) >= relaxed

    virtual = [link for link in links if twice[link] > 2 * int(weights[link])]
    of_pairs = nx.Graph(pairs_of(link, mate) for link in links)
    on_cycles = {pair for cycle in nx.cycle_basis(of_pairs) for pair in cycle}
    found = {
        "a gadget": gadgets,
        "a virtual link": virtual,
        "a virtual link on a cycle": [u for u, _ in virtual if min(u, mate[u]) in on_cycles],
        "a cycle of virtual links": cycle_lengths(m1, virtual),
        "Lemma B tight": 3 * weigh(weights, safe) == relaxed > 0,
    }
    return [name for name, present in found.items() if present]


def verified_run(weights, m1):
    record = new_record()
    m2, stages = m2_from_half_edges(weights, m1, record), record.stages
    without_gadgets = m2_from_second_matching(weights, m1, new_record())
    assert stages["m2"] == weigh(weights, m2) >= weigh(weights, without_gadgets)
    links, gadgets = (list(map(tuple, record.certificate[key])) for key in ("links", "gadgets"))
    found = verified_round(weights, m1, gadgets, links, stages["relaxed_twice"], m2)
    return [*found, f"rounds: {stages['rounds']}"]


def sample(cases):
    rng = np.random.default_rng(0)
    return (paired_graph(rng, rng.choice([2, 3, 3, 3, 4, 4, 5, 5, 6, 7])) for _ in range(cases))


@pytest.mark.slow
def test_r_is_that_of_networkx_and_m2_is_safe_with_two_thirds_of_it():
    seen = Counter(name for weights, m1 in sample(CASES) for name in verified_run(weights, m1))
    print(f"Of {CASES} graphs: {sorted(seen.items())}")
    assert seen["a gadget"] > CASES // 2
    assert seen["a virtual link"] > seen["a virtual link on a cycle"] > CASES // 10
    assert seen["Lemma B tight"] > 0


def test_the_same_holds_where_edges_are_priced(monkeypatch):
    monkeypatch.setattr(engine, "_ALL_EDGES_UP_TO", 2)
    monkeypatch.setattr(engine, "_SPARE_PARTNERS", 0)
    rng = np.random.default_rng(1)
    graphs = (paired_graph(rng, rng.integers(3, 16)) for _ in range(CASES // 20))
    assert "a virtual link" in [name for graph in graphs for name in verified_run(*graph)]


def test_the_same_holds_with_a_gadget_in_every_square():
    """The rounds seldom give a gadget to all the squares of a cycle."""
    seen = Counter()
    for weights, m1 in sample(CASES // 4):
        mate, squares = mates(m1, len(weights)), list(combinations([u for u, _ in m1], 2))
        relaxation = Relaxation(weights, mate)
        relaxation.add_gadgets(squares)
        links, relaxed = relaxation.solve()
        safe = heaviest_safe_matching(links, mate, weights)
        seen.update(verified_round(weights, m1, squares, links, relaxed, safe))
    print(f"Of {CASES // 4} graphs with every gadget: {sorted(seen.items())}")
    assert seen["a cycle of virtual links"] > 0


def test_a_link_is_real_or_heavier_and_then_at_most_half_of_the_heavy_edges():
    for square in product(range(5), repeat=4):
        weights = np.zeros((4, 4), int)
        weights[:2, 2:] = np.reshape(square, (2, 2))
        at_g, at_h = gadget((0, 2), [1, 0, 3, 2], symmetric(weights))
        s = max(square[0] + square[3], square[1] + square[2])
        for u, v in product((0, 1), (2, 3)):
            twice, true = at_g[u] + at_h[v], 2 * weights[u, v]
            is_heavy = weights[u, v] + weights[u ^ 1, v ^ 1] == s
            assert twice == true or (not is_heavy and true < twice <= s)


def test_the_safe_matching_is_that_of_brute_force_for_any_links():
    rng = np.random.default_rng(2)
    for _ in range(scaled(300)):
        n = 2 * int(rng.integers(2, 6))
        weights = symmetric(rng.integers(0, rng.choice([2, 4, 100]), (n, n)))
        m1, links = (rng.permutation(n).reshape(-1, 2).tolist() for _ in range(2))
        mate = mates(m1, n)
        links = [(u, v) for u, v in links if mate[u] != v and rng.random() < 0.9]
        found = heaviest_safe_matching(links, mate, weights)
        assert not cycle_lengths(m1, found)
        assert all(weights[edge] for edge in found)
        assert weigh(weights, found) == best_safe_weight(weights, m1, mate, links)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_variant_does_not_pass_the_sample(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    with pytest.raises((AssertionError, SolverError)):
        list(map(verified_run, *zip(*sample(400), strict=True)))
