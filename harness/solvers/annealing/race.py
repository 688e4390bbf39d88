"""Which chain anneals a matrix: the one with partial credit, the plain one, or the better of both.

Partial credit wins for B > 2 when there is time to cool slowly. With many rows there may not
be, and the plain count on bit sets can then get further. So there, each chain has a short trial,
and the one that is ahead gets the rest of the budget.
"""

from collections.abc import Iterator

from harness.solvers.annealing.chain import Chain, CountingChain
from harness.solvers.annealing.cooling import cool
from harness.solvers.annealing.credit_chain import CreditChain
from harness.solvers.base import Task
from harness.solvers.search.bits import Words
from harness.solvers.search.incumbent import Incumbent

_RACE_FROM_ROWS = 128
_TRIALS_PER_BUDGET = 16


def anneal(best: Incumbent, task: Task, iterations: int | None = None) -> None:
    """Improve ``best`` with the chains that suit it, as ``cooling.cool`` describes."""
    cool(Race, best, task, iterations)


class Race:
    """The chains of one thread. With only one, there is no trial."""

    def __init__(self, start: Incumbent, near: Words, seed: int) -> None:
        self.chains: list[Chain] = []
        if CreditChain.suits(start):
            self.chains.append(CreditChain(start, near, seed))
        if not self.chains or len(start.matrix) >= _RACE_FROM_ROWS:
            self.chains.append(CountingChain(start, near, seed))

    @property
    def leader(self) -> Chain:
        """The chain that has seen the best order. A tie goes to partial credit."""
        return max(self.chains, key=lambda chain: chain.value)

    def cool(self, task: Task, iterations: int | None) -> Iterator[None]:
        """Hold the trials, and then cool the leader. The trials count towards ``iterations``."""
        if len(self.chains) > 1:
            seconds, moves = task.time_left / _TRIALS_PER_BUDGET, None
            if iterations is not None:
                # The moves should end the trial and not the clock, so it gets time to spare.
                seconds, moves = 4 * seconds, iterations // _TRIALS_PER_BUDGET
                iterations -= moves * len(self.chains)
            for chain in self.chains if moves != 0 else []:
                yield from chain.cool(task.within(seconds), moves)
        yield from self.leader.cool(task, iterations)
