"""APPROX, Section 2.1 of Tong, Chen, Wang, Xu, Xu, Goebel and Lin: 227/426 of the optimum.

It is literal: no edge is added greedily and the order is not polished. With ``path="paluch"``, its
path step is the algorithm that Lemma 1 cites. The default first tries a quicker path that it can
certify. Both take polynomial time on every input (docs/proofs.md).
"""

from harness.solvers.approximations.steps import (
    StageRecord,
    choose,
    first_matching,
    heavier,
    m2_from_four_matching,
    m2_from_path,
    padded,
    residual_graph,
    stack,
)
from harness.solvers.base import Outcome, Solver, Task
from harness.solvers.guarantees import PathStep, constants


def approx(task: Task, *, path: PathStep = "certified") -> Outcome:
    record = StageRecord(task)
    matrix = padded(task.matrix)
    m1 = first_matching(matrix, record)
    weights = residual_graph(matrix, m1, record)
    from_four_matching = m2_from_four_matching(weights, m1, record)
    from_path = m2_from_path(weights, m1, path, record)
    m2 = choose(heavier(from_four_matching, from_path), record)
    return record.outcome(stack(m1, m2, record))


SOLVER = Solver(approx, guarantee=lambda _, params: constants("approx", params).guarantee)
