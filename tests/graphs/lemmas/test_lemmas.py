"""Lemmas 4 to 6 on graphs made to hurt them. BANDPASS_LEMMA_CASES sets the size of the sample."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from harness.errors import SolverError
from harness.graphs.edges import mates
from harness.graphs.lemmas import partition
from harness.graphs.lemmas.partition import (
    open_cycles,
    partition_four_matching,
    partition_two_matching,
    split_four_matching,
)
from harness.graphs.lemmas.path_partition import avoid_matching, partition_path
from harness.graphs.lemmas.safe import SafeMatching
from tests.graphs.references import (
    assert_safe_partition,
    cycle_lengths,
    max_degree,
    symmetric,
    undirected,
    weigh,
)
from tests.settings import scaled

CASES = scaled(1500, "BANDPASS_LEMMA_CASES")


def perfect_matchings(vertices):
    if not vertices:
        yield []
    for i in range(1, len(vertices)):
        for rest in perfect_matchings(vertices[1:i] + vertices[i + 1 :]):
            yield [(vertices[0], vertices[i]), *rest]


def random_start(rng):
    n = rng.randrange(4, 22, 2)
    order = rng.sample(range(n), n)
    weights = symmetric(np.frombuffer(rng.randbytes(n * n), np.uint8).reshape(n, n) % 3 + 1)
    m1 = list(zip(order[::2], order[1::2], strict=True))
    return m1, mates(m1, n), weights


def hurtful_two_matching(rng, mate, taken=()):
    """Mostly 4-cycles, some with both diagonals in M1, and pairs that close a 4-cycle with M1."""
    n, edges, degree = len(mate), set(), [0] * len(mate)
    taken = set(taken)

    def add(*new):
        new = undirected(new)
        ends = [v for edge in new for v in edge]
        allowed = all(u != v != mate[u] and (u, v) not in edges | taken for u, v in new)
        if (
            allowed
            and len(set(new)) == len(new)
            and all(degree[v] + ends.count(v) < 3 for v in ends)
        ):
            edges.update(new)
            for v in ends:
                degree[v] += 1

    odds = [rng.random() ** 2 for _ in range(4)]
    for kind in rng.choices(range(4), odds, k=rng.choice([1, 3, 6]) * n):
        free = [v for v in range(n) if degree[v] < 2]
        if len(free) < 2:
            break
        u, v, *others = rng.sample(free, min(len(free), rng.choice([3, 4, 4, 4, 4, 5, 6])))
        if kind == 0:
            add(*pairwise([u, v, mate[u], mate[v], u]))
        elif kind == 1:
            add(*pairwise([u, v, *others, u]))
        elif kind == 2:
            add((u, v), (mate[u], mate[v]))
        else:
            add((u, v))
    return rng.sample(sorted(edges), len(edges))


@pytest.fixture
def searches(monkeypatch):
    """The options of each call of the recolouring search: one edge in Lemma 4, two in Lemma 5."""
    calls, make_room = [], partition.make_room

    def counted(options, choices):
        calls.append(len(options))
        return make_room(options, choices)

    monkeypatch.setattr(partition, "make_room", counted)
    return calls


def test_a_four_matching_splits_into_two_two_matchings():
    rng = random.Random(3)
    for _ in range(CASES):
        n, edges = rng.randrange(3, 14), []
        for edge in rng.sample(list(combinations(range(n), 2)), rng.randrange(n * (n - 1) // 2)):
            edges += [edge] * (max_degree([*edges, edge]) <= 4)
        c1, c2 = split_four_matching(edges)
        assert sorted(c1 + c2) == sorted(edges)
        assert max(max_degree(c1), max_degree(c2)) <= 2


@pytest.mark.slow
def test_lemma_4_gives_four_safe_matchings(searches):
    rng = random.Random(4)
    for _ in range(CASES):
        m1, mate, weights = random_start(rng)
        edges = hurtful_two_matching(rng, mate)
        parts = partition_two_matching(edges, mate, weights)
        assert len(parts) == 4
        assert_safe_partition(parts, edges, m1)
        assert max_degree(parts[2] + parts[3]) <= 1
    assert len(searches) > CASES / 100


def test_lemma_4_takes_an_edge_back_where_no_choice_covers_the_second_cycle(searches):
    m1 = [(0, 1), (2, 3), (4, 5), (6, 7)]
    edges = [(0, 6), (3, 6), (3, 5), (0, 5), (2, 7), (1, 7), (1, 4), (2, 4)]
    parts = partition_two_matching(edges, mates(m1, 8), np.ones((8, 8), np.uint8))
    assert searches
    assert_safe_partition(parts, edges, m1)
    assert max_degree(parts[2] + parts[3]) <= 1


@pytest.mark.parametrize("lengths", [(4, 4), (3, 5), (8,), (3, 3, 4), (4, 6), (5, 5)])
def test_lemma_4_holds_for_every_m1_beside_small_cycles(lengths):
    n, starts = sum(lengths), pairwise(np.cumsum([0, *lengths]).tolist())
    edges = undirected(e for a, b in starts for e in pairwise([*range(a, b), a]))
    for m1 in perfect_matchings(list(range(n))):
        if not set(m1) & set(edges):
            parts = partition_two_matching(edges, mates(m1, n), np.ones((n, n), np.uint8))
            assert_safe_partition(parts, edges, m1)


@pytest.mark.slow
def test_lemma_5_gives_eight_safe_matchings_with_property_p(searches):
    rng, moved_across = random.Random(5), 0
    for _ in range(CASES):
        m1, mate, weights = random_start(rng)
        c1 = hurtful_two_matching(rng, mate)
        c2 = hurtful_two_matching(rng, mate, c1)
        parts = partition_four_matching(c1, c2, mate, weights)
        assert len(parts) == 8
        assert_safe_partition(parts, c1 + c2, m1)
        assert 4 not in cycle_lengths(m1, parts[2] + parts[3])
        assert {edge for part in parts[:4] for edge in part} <= set(c1)
        totals = [weigh(weights, part) for part in parts]
        assert 2 * totals[3] <= totals[2]
        assert 15 * max(totals) >= 2 * sum(totals)
        moved_across += sum(map(len, parts[4:])) > len(c2)
    assert searches.count(2) > CASES / 3
    assert moved_across > CASES / 10


def test_the_lightest_edge_of_each_cycle_is_set_aside():
    m1 = [(0, 1), (2, 3), (4, 5), (6, 7), (8, 9)]
    weights = np.zeros((10, 10), np.uint8)
    weights[1, 2], weights[3, 4], weights[0, 5], weights[7, 8] = 5, 2, 4, 1
    kept, lightest = open_cycles([(1, 2), (3, 4), (0, 5), (7, 8)], mates(m1, 10), weights)
    assert (kept, lightest) == ([(0, 5), (1, 2), (7, 8)], [(3, 4)])


def check_lemma_6(path, m1):
    mate = mates(m1, len(path))
    clean = avoid_matching(path, mate)
    edges = undirected(pairwise(clean))
    assert sorted(clean) == sorted(path)
    assert not set(edges) & set(undirected(m1))
    assert set(undirected(pairwise(path))) - set(undirected(m1)) <= set(edges)
    parts = partition_path(clean, mate)
    assert len(parts) == 3
    assert_safe_partition(parts, edges, m1)


@pytest.fixture
def moves(monkeypatch):
    """The edges that Lemma 6 takes back."""
    removed, remove = [], SafeMatching.remove
    monkeypatch.setattr(
        SafeMatching, "remove", lambda *args: (removed.append(args[1:]), remove(*args))
    )
    return removed


@pytest.mark.slow
def test_lemma_6_gives_three_safe_matchings(moves):
    rng = random.Random(6)
    for _ in range(CASES):
        n, reach = rng.randrange(4, 40, 2), rng.choice([2, 4, 6, 9, 40])
        left, path, m1 = list(range(n)), rng.sample(range(n), n), []
        while left:  # short chords close the most cycles
            u, v = left.pop(0), left.pop(rng.randrange(min(reach, len(left))))
            m1.append((path[u], path[v]))
        check_lemma_6(path, m1)
    assert len(moves) > CASES / 300


def test_lemma_6_moves_the_edge_before_when_both_other_parts_would_close_a_cycle(moves):
    check_lemma_6(list(range(8)), [(0, 3), (1, 6), (2, 5), (4, 7)])
    assert moves == [(5, 6)]


def test_lemma_6_holds_for_every_m1_on_ten_vertices():
    for m1 in perfect_matchings(list(range(10))):
        check_lemma_6(list(range(10)), m1)


def test_a_failed_search_names_its_lemma(monkeypatch):
    search = partition.make_room
    monkeypatch.setattr(partition, "make_room", lambda *args: len(args[0]) < 2 and search(*args))
    ones, square = np.ones((8, 8), np.uint8), [(0, 1), (1, 2), (2, 3), (0, 3)]
    with pytest.raises(SolverError, match="Lemma 5"):
        partition_four_matching(square, [], [2, 3, 0, 1], ones)
    monkeypatch.setattr(partition, "make_room", lambda *_: False)
    edges = [(0, 6), (3, 6), (3, 5), (0, 5), (2, 7), (1, 7), (1, 4), (2, 4)]
    with pytest.raises(SolverError, match="Lemma 4"):
        partition_two_matching(edges, [1, 0, 3, 2, 5, 4, 7, 6], ones)


def test_an_edge_of_m1_is_refused_by_name():
    with pytest.raises(SolverError, match="Lemma 4"):
        partition_two_matching([(0, 1)], [1, 0, 3, 2], np.ones((4, 4), np.uint8))
    with pytest.raises(SolverError, match="Lemma 6"):
        partition_path([0, 1, 2, 3], [3, 2, 1, 0])
