"""Run chosen methods of ``exact`` to their end, so that no clock decides what happens."""

from harness.solvers.base import Task
from harness.solvers.exact.policy import Policy
from harness.solvers.exact.portfolio import Portfolio
from harness.solvers.exact.reductions import solve_by_blocks
from harness.solvers.exact.schedule import Turn


def solve_by_turns(matrix, *methods, b=2, memory_limit=2048):
    def improve(best, task):
        Portfolio(best, task, memory_limit, Policy()).take(Turn(name, share=1) for name in methods)

    return solve_by_blocks(Task(matrix, b), improve)
