"""The neighbour LP as the portfolio sees it: what is worth a turn, and the turns themselves."""

from functools import cached_property

from harness.solvers.base import Task
from harness.solvers.exact.neighbour_lp import branching
from harness.solvers.exact.neighbour_lp.root import RootBound, obstacle
from harness.solvers.search.incumbent import Incumbent

NOTE = "neighbour_lp"  # the stage that says why the LP was skipped or stopped
_FIRST_STAGE_SHARE = 0.25  # of a turn; a longer stage leaves no time to get below other bounds
_NEAR_BOUND = 8  # a root so far above the bound at hand is not worth a branching
_LONGEST_ROUND = 0.02  # seconds over all pairs; the branching sees a deadline only between nodes


class NeighbourLP:
    """For one matrix, with B = 2. Each turn goes on where the last one stopped."""

    def __init__(self, best: Incumbent, memory_limit: float) -> None:
        self.best, self.root = best, RootBound(best, memory_limit)

    def tighten(self, task: Task) -> None:
        """Lower the bound at the root. If the matrix is too large for that, leave a note."""
        if self.root.finished:
            return
        if reason := obstacle(self.best.matrix):
            self.best.notes[NOTE], self.root.finished = f"skipped: {reason}", True
            return
        affordable = _FIRST_STAGE_SHARE * task.time_left * task.threads
        if not self.root.stages and self.root.first_stage_seconds > affordable:
            self.best.notes[NOTE] = "skipped: too large for the time limit"
            return
        self.best.notes.pop(NOTE, None)
        try:
            self.root.tighten(task)
        except MemoryError as error:
            what = "stopped" if self.root.stages else "skipped"
            self.best.notes[NOTE] = f"{what}: {str(error) or 'out of memory'}"
            self.root.finished = True

    @property
    def can_branch(self) -> bool:
        """Whether the root is tuned and near the bound at hand, and a node is cheap."""
        root = self.root
        tuned = root.finished and NOTE not in self.best.notes
        near = root.bound < self.best.bound + _NEAR_BOUND
        small = root.size <= branching.MAX_ROWS and root.round_seconds(root.size) < _LONGEST_ROUND
        return tuned and near and small

    @cached_property
    def _branching(self) -> branching.Branching:
        self.root.check_memory(branching.COPIES * self.root.size**2 // 2)
        return branching.Branching(self.best, self.root.relaxation)

    def branch(self, task: Task) -> None:
        try:
            if self.can_branch:
                self._branching.descend(task)
        except MemoryError as error:
            self.best.notes[NOTE] = f"no branching: {str(error) or 'out of memory'}"

    def seconds_needed(self) -> float:
        """A rough estimate of the branching's time for a proof. It is 0 before the first turn."""
        if not self.can_branch:
            return float("inf")
        return self._branching.seconds_needed() if "_branching" in vars(self) else 0.0
