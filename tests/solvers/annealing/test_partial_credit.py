import json
from itertools import groupby

import numpy as np
import pytest

import harness
from harness.common.clock import NEVER
from harness.problem.bounds import known_optimum
from harness.solvers.annealing import credit_moves
from harness.solvers.annealing.chain import CountingChain
from harness.solvers.annealing.cooling import _nearest
from harness.solvers.annealing.credit_chain import CreditChain
from harness.solvers.annealing.proposals import VALUE
from harness.solvers.annealing.race import Race
from harness.solvers.base import Task
from harness.solvers.search.incumbent import Incumbent
from tests.interrupts import ended_by_ctrl_c
from tests.oracles import ROOT, awkward_matrix, brute_force, matrix_of, plain_count
from tests.settings import scaled


def uniform(rows, cols, density):
    return harness.generate("uniform", rows=rows, cols=cols, density=density).matrix


def build(kind, matrix, b):
    return kind(Incumbent(matrix, b), _nearest(matrix, Task(matrix)), 1)


def anneal(matrix, b, iterations, **options):
    options = {"time_limit": NEVER, **options}
    return harness.solve(matrix, "anneal", bandpass_number=b, iterations=iterations, **options)


def plain_energy(matrix, order, b, cap, credit):
    columns = matrix[order].T.tolist()
    wasted = [len(list(run)) % b for column in columns for cell, run in groupby(column) if cell]
    return (1 - credit) * sum(wasted) + credit * sum(min(ones, cap) for ones in wasted)


@pytest.mark.parametrize("b", [3, 5, 16])
@pytest.mark.parametrize(("rows", "cols", "density"), [(2, 5, 0.7), (25, 16, 0.9), (40, 70, 0.7)])
def test_each_move_changes_the_value_and_the_energy_as_a_recount_does(b, rows, cols, density):
    matrix = uniform(rows, cols, density)
    chain = build(CreditChain, matrix, b)
    arrays = chain.cells, chain.near, chain.orders, chain.strips, chain.chain
    order = chain.order
    for cap, credit in [(1, 1.0), (b // 2, 0.625)] * 20:
        before = plain_energy(matrix, order, b, cap, credit)
        uphill = credit_moves.metropolis(*arrays, b, cap, credit, 1e9, 1, matrix.size)
        assert uphill == (plain_energy(matrix, order, b, cap, credit) > before)
        # Within one call, each move relies on the strips that the moves before it have updated.
        credit_moves.metropolis(*arrays, b, cap, credit, 3.0, 200, matrix.size)
        assert plain_count(matrix, order, b) == chain.chain[VALUE]
        assert plain_count(matrix, chain.best_order, b) == chain.value


def test_the_largest_b_overflows_no_lane():
    b = credit_moves.MAX_B
    matrix = np.ones((4 * b + 3, 16), np.uint8)
    matrix[b - 1 :: b] = 0  # four strips that are each a 1 short of a bandpass
    chain = build(CreditChain, matrix, b)
    for _ in chain.cool(Task(matrix, b), 3000):
        assert chain.chain[VALUE] == plain_count(matrix, chain.order, b)
    assert chain.value > 0


@pytest.mark.parametrize("b", [3, 4, 5])
def test_small_optima_are_reached(b):
    rng = np.random.default_rng(b)
    for _ in range(scaled(20)):
        matrix = awkward_matrix(rng, 7, rng.choice([4, 12, 80]))
        assert anneal(matrix, b, 30_000).value == brute_force(matrix, b)


def test_the_reference_optima_from_b_8_on_are_reached():
    for case in map(json.loads, (ROOT / "tests/data/runs.jsonl").read_text().splitlines()):
        if case["bandpass_number"] >= 8:
            found = anneal(matrix_of(case["matrix"]), case["bandpass_number"], 10_000_000)
            assert (found.status, found.value) == ("optimal", case["optimum"])


def test_partial_credit_wins_the_race_on_long_planted_runs():
    instance = harness.generate("runs", rows=150, cols=60, length=20)
    assert anneal(instance.matrix, 20, 3_000_000).value == known_optimum(instance, 20)


def test_partial_credit_beats_the_plain_count_on_a_uniform_matrix():
    chains = [build(kind, uniform(96, 25, 0.5), 16) for kind in (CreditChain, CountingChain)]
    for chain in chains:
        list(chain.cool(Task(uniform(96, 25, 0.5), 16), 300_000))
    assert chains[0].value > chains[1].value


@pytest.mark.parametrize(
    ("rows", "cols", "b", "kinds"),
    [
        (96, 25, 2, [CountingChain]),
        (96, 25, 3, [CreditChain]),
        (128, 20, 3, [CreditChain, CountingChain]),
        (600, 2, 513, [CountingChain]),
        (30, 70_000, 3, [CountingChain]),
    ],
)
def test_the_chains_follow_from_b_and_the_size(rows, cols, b, kinds):
    assert [type(chain) for chain in build(Race, uniform(rows, cols, 0.5), b).chains] == kinds


@pytest.mark.parametrize("iterations", [1, 15, 16, 5000])
def test_a_race_tries_exactly_the_moves_asked_for(monkeypatch, iterations):
    tried, matrix = [], uniform(128, 20, 0.5)
    for kind in (CreditChain, CountingChain):
        monkeypatch.setattr(kind, "advance", lambda chain, progress, steps: tried.append(steps))
    list(build(Race, matrix, 3).cool(Task(matrix, 3), iterations))
    assert sum(tried) == iterations


@pytest.mark.parametrize(("rows", "threads"), [(40, 1), (40, 2), (130, 1)])
def test_the_same_seed_and_iterations_give_the_same_order(rows, threads):
    matrix = uniform(rows, 30, 0.5)
    first, again, other = (anneal(matrix, 4, 30_000, seed=s, threads=threads) for s in (1, 1, 2))
    assert first.order == again.order != other.order


@pytest.mark.parametrize(("rows", "threads"), [(60, 1), (130, 2)])
def test_the_deadline_and_ctrl_c_end_a_search_that_meets_no_bound(rows, threads):
    matrix = uniform(rows, 30, 0.5)
    assert anneal(matrix, 5, None, time_limit=0.05, threads=threads).status == "feasible"
    with ended_by_ctrl_c():
        anneal(matrix, 5, None, threads=threads)
