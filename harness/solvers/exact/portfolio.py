"""``exact``: the best exact method for each block of the matrix, for any B.

No one method is best. ``alternation`` wins on dense matrices, ``rotation`` up to about 40 rows,
branching on the neighbour LP on sparse ones, the path model on graphs, and annealing where an order
meets the parity bound. So they are tried in short turns that grow fourfold, and then the most
promising one gets the rest of the time. If no proof is in reach, the neighbour LP is tuned until
that no longer pays, and most of what is left goes to annealing.

Before those turns, a tiny block goes to the subset DP, and ``consecutive`` looks for an order with
every column contiguous. For B = 2, a block of over 61 rows starts from the order of ``approx``.
The turns are timed, so two runs may return different optimal orders or name different proofs.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from pydantic import PositiveFloat

from harness.solvers.annealing.anneal import start_from_approx
from harness.solvers.annealing.cooling import anneal, warm_up
from harness.solvers.approximations import steps
from harness.solvers.base import Outcome, Solver, Task
from harness.solvers.exact import alternation, rotation
from harness.solvers.exact.consecutive import consecutive_order
from harness.solvers.exact.dp import DEFAULT_MEMORY_LIMIT, prove_by_dp
from harness.solvers.exact.models import with_cpsat, with_pulp
from harness.solvers.exact.models.path import PathModel
from harness.solvers.exact.models.position import PositionModel
from harness.solvers.exact.neighbour_lp.turns import NeighbourLP
from harness.solvers.exact.reductions import solve_by_blocks
from harness.solvers.exact.single_search import Method, rotation_search, search_alone
from harness.solvers.search import bits
from harness.solvers.search.incumbent import Incumbent

_Plan = list[tuple[Callable[[Task], None], float]]

_TINY_ROWS = 12
_DP_ROWS = 30
_FIRST_TURN = 0.01  # seconds
_LONGEST_TURN = 0.025  # of the time limit


def solve(
    task: Task, *, memory_limit: PositiveFloat = DEFAULT_MEMORY_LIMIT, method: Method = "auto"
) -> Outcome:
    """``memory_limit`` is in MB, for the DP and for the neighbour LP.

    A ``method`` other than ``auto`` runs by itself.
    """
    if method != "auto":
        return solve_by_blocks(task, partial(search_alone, method))
    return solve_by_blocks(task, lambda best, share: _Portfolio(best, share, memory_limit).run())


class _Portfolio:
    def __init__(self, best: Incumbent, task: Task, memory_limit: float) -> None:
        self.best, self.task, self.memory_limit = best, task, memory_limit
        self.rows, self.pairs = len(best.matrix), task.bandpass_number == 2
        narrow = best.matrix.shape[1] <= rotation.MAX_COLS
        self.rotates = narrow and self.rows <= bits.MAX_ROWS
        small = self.rows <= alternation.MAX_ROWS and best.matrix.size <= alternation.MAX_CELLS
        self.alternates = self.pairs and small
        self.turns = 0

    def run(self) -> None:
        best, task = self.best, self.task
        if self.rows <= (_TINY_ROWS if best.matrix.shape[1] <= 40 else _TINY_ROWS - 4):
            warm_up(best, replace(task, threads=1))
            self._turn(self._dp, task.time_left)
        if not best.solved and (order := consecutive_order(best.matrix, task)):
            best.offer(order)
        best.cap_by_neighbours(task)
        if self.pairs and bits.MAX_ROWS < self.rows <= steps.MAX_ROWS:
            self._turn(partial(start_from_approx, best), task.time_left / 2)
        seconds, longest = _FIRST_TURN, task.time_left * _LONGEST_TURN
        while not best.solved and seconds <= longest:
            self._probe(seconds)
            seconds *= 4
        if not best.solved:
            self._finish()

    def _probe(self, seconds: float) -> None:
        self._turn(self._anneal, seconds)
        if self.alternates:
            self._turn(self._alternation, seconds if self._density > 0.55 else seconds / 4)
        if self._prefers_dp:
            self._turn(self._dp, 2 * seconds)
        if self._rotation_seconds(seconds / 2) < 10 * seconds:
            self._turn(self._rotate, 30 * seconds)
            return
        if self.rows <= _DP_ROWS and not self._prefers_dp:
            self._turn(self._dp, seconds)
        if self.pairs and seconds > _FIRST_TURN and self._lp.root.first_stage_seconds < seconds / 4:
            self._turn(self._lp.tighten, 2 * seconds)
            if (needed := self._branching_seconds()) < self.task.time_left:
                self._turn(self._lp.branch, (4 if 0 < needed < 8 * seconds else 1) * seconds)
        if self.rows > _DP_ROWS and seconds > 0.5 and self._suits_path_model():
            self._turn(self._cpsat if self.rows <= 100 else self._ilp, 2 * seconds)

    def _finish(self) -> None:
        # Under a very short time limit there were no probes, and so there is no good order yet.
        self._turn(self._anneal, max(0.02 * self.task.time_left, min(0.1, self.task.time_left / 3)))
        if self.pairs:
            self._turn(self._lp.tighten, 0.7 * self.task.time_left)
        plan, value = self._plan(), self.best.value
        if self.rotates and plan[0][0] == self._anneal:
            self._turn(self._anneal, plan.pop(0)[1] * self.task.time_left)
            if self.best.value > value:  # the searches shrink, and not all by the same factor
                plan = [turn for turn in self._plan() if turn[0] != self._anneal]
        for method, share in [*plan, (self._anneal, 1)]:
            self._turn(method, share * self.task.time_left)

    def _plan(self) -> _Plan:
        """Each share is of the time that is then left. An estimate may be out by a factor of 2."""
        plan: _Plan
        rival: _Plan
        left = max(self.task.time_left, 1e-9)
        needed = self._rotation_seconds(left / 100) / left
        if self.pairs and needed > 0.1 and self._branching_seconds() < 10 * min(needed, 30) * left:
            self._turn(self._lp.branch, 0.04 * left)  # which sharpens its estimate
        branching = self._branching_seconds() / left
        if needed < min(2.5, branching):
            rival = [(self._lp.branch, min(needed / 2, 0.3))] if branching < 10 else []
            rival += [(self._dp, min(needed, 0.5))] if self._prefers_dp else []
            plan = [(self._anneal, 0.03), *rival, (self._rotate, 1)]
        elif self._suits_path_model():
            branch = self._lp.branch, 0.35 if branching < 10 else 0.2
            plan = [(self._anneal, 0.03), branch, (self._ilp, 0.95)]
        elif branching < 10:
            plan = [(self._anneal, 0.05 if branching < 1 else 0.25), (self._lp.branch, 1)]
        elif self.rows <= _DP_ROWS and not (self.pairs and self.rotates):
            rival = [(self._rotate, 0.4)] if self.rotates and not self._prefers_dp else []
            plan = [*rival, (self._dp, 0.8), (self._cpsat, 0.9)]
        elif not self.pairs and self.rows <= bits.MAX_ROWS:
            rival = [(self._rotate, 0.6)] if self.rotates else []
            plan = [(self._anneal, 0.6), *rival, (self._cpsat, 0.9)]
        elif self.alternates and self._density > 0.55:
            plan = [(self._anneal, 0.2), (self._alternation, 0.9)]
        elif self.pairs and self._lp.can_branch and self.best.proof.startswith("neighbour-"):
            plan = [(self._anneal, 0.5), (self._lp.branch, 1)]
        elif self.rotates:
            plan = [(self._anneal, 0.5), (self._rotate, 0.9)]
        else:
            plan = []
        return plan

    def _turn(self, method: Callable[[Task], None], seconds: float) -> None:
        """Whatever ends a method early, the incumbent keeps what it has proven."""
        if not self.best.solved:
            self.task.check_time()
            self.turns += 1
            with suppress(TimeoutError, MemoryError):
                method(replace(self.task, seed=self.task.seed * 1009 + self.turns).within(seconds))

    @cached_property
    def _density(self) -> float:
        return float(self.best.matrix.mean())

    @property
    def _prefers_dp(self) -> bool:
        """For B > 2, the DP beats the rotation search on dense matrices."""
        return not self.pairs and self.rows <= _DP_ROWS and self._density > 0.6

    def _suits_path_model(self) -> bool:
        """Two rows must share under one 1 on average, which keeps the model small.

        It closes a wide gap only if the columns are as short as those of a graph.
        """
        if not self.pairs or (self.best.matrix.mean(axis=0) ** 2).sum() >= 1.2:
            return False
        return self.best.bound - self.best.value <= 10 or self._density * self.rows <= 7

    @cached_property
    def _lp(self) -> NeighbourLP:
        return NeighbourLP(self.best, self.memory_limit)

    def _branching_seconds(self) -> float:
        return self._lp.seconds_needed() if self.pairs else float("inf")

    @cached_property
    def _rotation(self) -> rotation.Rotation:
        return rotation_search(self.best.matrix, self.task.bandpass_number)

    def _rotation_seconds(self, tuning: float) -> float:
        """Tune that search for about so many seconds, and estimate its time for the proof."""
        if self.best.solved or not self.rotates:
            return float("inf")
        return self._rotation.tune(self.best.value + 1, self.task.within(tuning))

    def _anneal(self, task: Task) -> None:
        anneal(self.best, task)

    def _dp(self, task: Task) -> None:
        prove_by_dp(self.best, task, self.memory_limit)

    def _alternation(self, task: Task) -> None:
        search = alternation.Alternation(self.best.matrix)
        self.best.descend(lambda target: search.reach(target, task), "alternation")

    def _rotate(self, task: Task) -> None:
        self.best.descend(lambda target: self._rotation.reach(target, task), "rotation")

    def _cpsat(self, task: Task) -> None:
        model = PathModel if self.pairs else PositionModel
        with_cpsat.improve(self.best, model(task, self.best.order))

    def _ilp(self, task: Task) -> None:
        with_pulp.improve(self.best, PathModel(task, self.best.order))


SOLVER = Solver(
    solve, any_bandpass_number=lambda params: params.get("method") != "alternation", exact=True
)
