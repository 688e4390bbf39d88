"""APPROX, Section 2.1 of Tong, Chen, Wang, Xu, Xu, Goebel and Lin: 227/426 of the optimum.

It is literal: no edge is added greedily and the order is not polished. With ``path="paluch"``, its
path step is the algorithm that Lemma 1 cites. The default first tries a quicker path that it can
certify. Both take polynomial time on every input (docs/proofs.md).
"""

from fractions import Fraction

from harness.solvers.approximations.description import Approximation
from harness.solvers.approximations.steps import (
    FOUR_MATCHING,
    PATH,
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
from harness.solvers.base import Outcome, Task
from harness.solvers.guarantees import PathStep


def approx(task: Task, *, path: PathStep = "certified") -> Outcome:
    record = StageRecord(task)
    matrix = padded(task.matrix)
    m1 = first_matching(matrix, record)
    weights = residual_graph(matrix, m1, record)
    from_four_matching = m2_from_four_matching(weights, m1, record)
    from_path = m2_from_path(weights, m1, path, record)
    m2 = choose(heavier(from_four_matching, from_path), record)
    return record.outcome(stack(m1, m2, record))


APPROXIMATION = Approximation(
    (FOUR_MATCHING, PATH), a_and_c=(Fraction(1, 15), Fraction(1, 3)), epsilon=Fraction(1, 30)
)
SOLVER = APPROXIMATION.solver(approx)
