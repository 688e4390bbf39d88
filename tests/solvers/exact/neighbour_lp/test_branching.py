"""The branching alone, from the order as given, so that no good order hides a wrong cut."""

from contextlib import suppress

import numpy as np
import pytest

from harness.solvers.base import Task
from harness.solvers.exact.neighbour_lp import rounds
from harness.solvers.exact.neighbour_lp.branching import Branching
from harness.solvers.exact.neighbour_lp.root import RootBound
from harness.solvers.exact.neighbour_lp.rules import no_rules, propagate, required_order
from harness.solvers.exact.neighbour_lp.verifier import FORBIDDEN, FREE, REQUIRED
from harness.solvers.search.incumbent import Incumbent
from tests.oracles import all_orders, brute_force, plain_count, reference_cases
from tests.solvers.exact.neighbour_lp.cases import LONG, how_many, small_matrices


def cold(matrix):
    best = Incumbent(matrix, 2)
    root = RootBound(best, 100)
    root.tighten(Task(matrix))
    return Branching(best, root.relaxation)


def assert_proven(search, optimum):
    best = search.best
    assert (plain_count(best.matrix, best.order), best.bound) == (optimum, optimum)


@pytest.mark.slow
def test_branching_agrees_with_brute_force():
    for matrix in small_matrices(np.random.default_rng(1), 100, max_rows=6):
        search = cold(matrix)
        search.descend(Task(matrix))
        assert_proven(search, brute_force(matrix))


@pytest.mark.slow
def test_branching_is_right_with_useless_multipliers(monkeypatch):
    rng = np.random.default_rng(2)

    def scramble(problem, state, temperatures):
        for array in (state.pair_shift, state.column_shift, state.keenness, state.top):
            array[:] = rng.normal(0, 0.1, len(array))

    monkeypatch.setattr(rounds, "run", scramble)
    for matrix in small_matrices(rng, 40, max_rows=5):
        search = cold(matrix)
        search.descend(Task(matrix))
        assert_proven(search, brute_force(matrix))


@pytest.mark.slow
def test_branching_that_is_stopped_again_and_again_reaches_the_reference_optima():
    rng, stops = np.random.default_rng(3), 0
    for _, matrix, optimum in reference_cases(13 if LONG else 10)[:: 1 if LONG else 2]:
        if len(matrix) < 2:
            continue
        search = cold(matrix)
        longest = 0.001
        while not search.best.solved:
            with suppress(TimeoutError):
                search.descend(Task(matrix, threads=2).within(rng.uniform(0, longest)))
            assert search.best.bound >= optimum
            stops += 1
            longest *= 1.01  # so that any machine gets to the end
        assert_proven(search, optimum)
    assert stops


def test_a_node_that_fails_stays_open(monkeypatch):
    _, matrix, optimum = next(
        case for case in reference_cases(9) if cold(case[1]).best.value < case[2]
    )
    search = cold(matrix)

    def fail(*_):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(rounds, "run", fail)
        for _ in range(20):
            with pytest.raises(MemoryError):
                search.descend(Task(matrix))
    search.descend(Task(matrix))
    assert_proven(search, optimum)


def test_propagation_keeps_every_cycle_and_accepts_no_other():
    rng, answers = np.random.default_rng(4), set()
    for _ in range(how_many(1000)):
        size = rng.integers(3, 8)
        orders = all_orders(size - 1)
        cycles = np.column_stack([orders, np.full(len(orders), size - 1)])

        def kept(rules, cycles=cycles):
            along = rules[cycles, np.roll(cycles, 1, axis=1)]
            has_all = 2 * (along == REQUIRED).sum(axis=1) == (rules == REQUIRED).sum()
            return cycles[has_all & (along != FORBIDDEN).all(axis=1), :-1].tolist()

        upper = np.triu(rng.choice([FREE, FREE, FREE, REQUIRED, FORBIDDEN], (size, size)), 1)
        rules = (upper + upper.T + no_rules(size)).astype(np.int8)
        before, alive = kept(rules), propagate(rules)
        assert before == (kept(rules) if alive else [])
        if whole := alive and not (rules == FREE).any():
            assert required_order(rules).tolist() in before
        answers.add((alive, whole))
    assert len(answers) == 3
