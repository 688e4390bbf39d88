"""A seeded search for a matrix on which a solver does badly, or a step of the proof is tight.

Simulated annealing runs in rounds, from a new matrix and from the best one in turn. The schedule
counts steps and never seconds, so a seed gives the same matrices on any machine.

Each matrix carries a good order of its own, whose value bounds the optimum from below. A step
changes cells, strips, whole columns or the order of the rows, which decides the solver's ties. The
last tenth of the time is for dropping rows, columns and 1s while the ratio does not rise.

The solver gets the seed 0, and for each matrix 1% of the time limit, but at least 0.25 s. It runs
in this process, so a solver that ignores its time limit holds the hunt up.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from random import Random
from typing import Any

import numpy as np

from harness.analysis.hunt.mutations import Mutator, Sample
from harness.analysis.hunt.objective import Objective, Trial
from harness.api import solve
from harness.errors import InputError
from harness.problem.bounds import known_optimum
from harness.problem.instance import Instance, check_shape
from harness.problem.ratios import parse_guarantee, ratio
from harness.problem.scoring import score
from harness.solvers.user.function import UserFunction
from harness.sources import as_instance
from harness.sources.generators.base import check_range

_ROWS, _COLS = 8, 12
_SEARCH_SHARE = 0.9  # of the time limit; the rest is for shrinking
_STEPS_PER_COLUMN = 250  # in one round
_OPENING_STEPS, _ROUND_STEPS = 1_000, 10_000  # at most
_HOT, _COLD = 0.2, 0.08  # in bandpasses
_GROWTH = 0.05  # the reward for each bandpass of the witness: small matrices are local minima


@dataclass(frozen=True, repr=False)
class Find:
    """The hardest matrix that a hunt has found.

    Attributes
    ----------
    instance
        The matrix. Its planted order is optimal.
    value, optimum
        What the solver reaches on it, and its optimum.
    ratio
        value / optimum.
    left, right
        What was minimised is left / right: the value and the optimum, or the sides of a check.
    guarantee
        The share of the optimum that the solver claims, if it claims one.
    refuted
        Whether the ratio is below that guarantee.
    steps
        How many matrices were tried.
    interrupted
        Whether Ctrl-C ended the hunt.
    """

    instance: Instance
    value: int
    optimum: int
    left: int
    right: int
    guarantee: Fraction | None
    steps: int
    interrupted: bool

    @property
    def ratio(self) -> Fraction:
        return ratio(self.value, self.optimum)

    @property
    def refuted(self) -> bool:
        return self.guarantee is not None and self.ratio < self.guarantee

    def __repr__(self) -> str:
        shape = f"{self.instance.rows} × {self.instance.cols}"
        verdict = f", which refutes {self.guarantee}" if self.refuted else ""
        return f"<Find of {shape}: {self.value}/{self.optimum} = {float(self.ratio):.4f}{verdict}>"


def hunt(
    solver: str | UserFunction = "approx",
    *,
    rows: int | None = None,
    cols: int | None = None,
    time_limit: float = 30,
    seed: int = 0,
    steps: int | None = None,
    slack: str | None = None,
    start: Any = None,
    bandpass_number: int = 2,
    params: Mapping[str, Any] | None = None,
    progress: Callable[[int, int, int], None] = lambda steps, left, right: None,
    guarantee: str | Fraction | None = None,
) -> Find:
    """Search for a small matrix on which a solver does badly, and prove its optimum.

    Parameters
    ----------
    solver
        The name of a built-in solver, or your own as a function or as ``module:function``.
    rows, cols
        The largest shape to try; by default 8 × 12, or the shape of ``start``.
    time_limit
        Seconds for the whole hunt. Ctrl-C ends it early, with the best find so far.
    seed
        The same seed tries the same matrices.
    steps
        Stop after so many matrices. With enough time, the seed then fixes the find.
    slack
        The name of a check of the audit, to minimise its left / right in place of the ratio.
    start
        A matrix to begin with.
    bandpass_number
        B, the number of consecutive 1s in a bandpass.
    params
        The solver's own parameters.
    progress
        A function that is called with the step, left and right of each new record.
    guarantee
        The share of the optimum that the solver claims, such as ``"8/15"``; by default, a
        built-in solver's own.

    Returns
    -------
    Find
        The matrix with the lowest ratio.

    Examples
    --------
    >>> find = harness.hunt("matching", rows=4, cols=4, steps=200)
    >>> find.ratio
    Fraction(1, 2)
    """
    claim = None if guarantee is None else parse_guarantee(guarantee)
    first = None if start is None else as_instance(start)
    rows = rows if rows is not None else first.rows if first else _ROWS
    cols = cols if cols is not None else first.cols if first else _COLS
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is a positive number of seconds, not {time_limit!r}")
    check_range("seed", seed, 0)
    check_range("steps", steps or 0, 0)
    check_shape(rows, cols)
    check_range("rows", rows, first.rows if first else 1)
    check_range("cols", cols, first.cols if first else 1)
    if rows < bandpass_number:
        raise InputError(f"a bandpass takes {bandpass_number} rows, and rows is {rows}")
    objective = Objective(solver, params or {}, bandpass_number, slack, max(0.25, time_limit / 100))
    opening = first and _witnessed(first, bandpass_number, time_limit)
    search = _Search(objective, Random(seed), time_limit, steps, progress)
    interrupted = False
    try:
        if opening:
            search.consider(opening)
        search.run(rows, cols)
        search.shrink()
    except KeyboardInterrupt:
        if search.best is None:
            raise
        interrupted = True
    if search.best is None:
        wanted = "an optimum" if slack is None else f"a right side of {slack}"
        raise InputError(
            f"no matrix with {wanted} above 0 was solved in time: give more time, steps or rows"
        )
    best = objective.proven(search.best)
    instance = Instance(
        best.sample.matrix, "hunt", planted_order=tuple(best.sample.witness.tolist())
    )
    claim = claim or objective.solver.guarantee(bandpass_number, objective.params)
    numbers = best.value, best.reached, best.left, best.right
    return Find(instance, *numbers, claim, search.steps, interrupted)


def _witnessed(instance: Instance, bandpass_number: int, seconds: float) -> Sample:
    """The planted order stays if it is optimal, as the slack of a check depends on the choice."""
    orders = [instance.planted_order] if instance.planted_order else []
    if known_optimum(instance, bandpass_number) is None:
        found = solve(instance, "exact", bandpass_number=bandpass_number, time_limit=seconds)
        orders.append(found.order or tuple(range(instance.rows)))
    best = max(orders, key=lambda order: score(instance.matrix, order, bandpass_number))
    return Sample(instance.matrix, np.array(best))


class _Search:
    def __init__(
        self,
        objective: Objective,
        rng: Random,
        seconds: float,
        most_steps: int | None,
        progress: Callable[[int, int, int], None],
    ) -> None:
        self.objective, self.rng, self.progress = objective, rng, progress
        self.mutator = Mutator(rng, objective.bandpass_number)
        self.best: Trial | None = None
        self.steps, self.most_steps = 0, math.inf if most_steps is None else most_steps
        now = time.monotonic()
        self.search_end, self.end = now + _SEARCH_SHARE * seconds, now + seconds

    def consider(self, sample: Sample) -> Trial | None:
        trial = self.objective.measure(sample)
        if trial and (self.best is None or trial.ratio < self.best.ratio):
            self.best = trial
            self.progress(self.steps, trial.left, trial.right)
        return trial

    def run(self, rows: int, cols: int) -> None:
        """Every other new matrix is small, as those are searched far more thoroughly."""
        width = self.objective.bandpass_number
        fewest, most = min(rows, width + 1), min(rows, 4 * width)
        given = self.best is not None
        if rows > most and not given:  # a slow solver may get no further than this
            self._anneal(self.mutator.fresh(rows, cols), _OPENING_STEPS)
        for turn in count(int(given)):
            if not self._may_step():
                return
            if turn % 2 and self.best:
                self._anneal(self.best.sample.widened(cols))
            elif turn % 4 == 2:
                self._anneal(self.mutator.fresh(rows, cols))
            else:
                few = self.rng.randint(fewest, most) if turn else most
                self._anneal(self.mutator.fresh(few, min(cols, 2 * few)))

    def _may_step(self) -> bool:
        return self.steps < self.most_steps and time.monotonic() < self.search_end

    def _anneal(self, sample: Sample, longest: int = _ROUND_STEPS) -> None:
        current, length = None, min(_STEPS_PER_COLUMN * sample.matrix.shape[1], longest)
        for step in range(length):
            if not self._may_step():
                return
            self.steps += 1
            if current is None:  # a random walk, until a matrix says something
                current = self.consider(sample)
                sample = self.mutator.mutate(sample, range(len(sample.matrix)))
            elif trial := self.consider(self.mutator.mutate(current.sample, current.order)):
                loss = (trial.left / trial.right - current.left / current.right) * current.reached
                loss -= _GROWTH * (trial.reached - current.reached)
                temperature = _HOT + (_COLD - _HOT) * step / length
                if loss <= temperature * self.rng.expovariate(1):
                    current = trial

    def shrink(self) -> None:
        """Drop rows, columns and 1s, one at a time, while the ratio does not rise."""
        before = None
        while self.best and self.best is not before and time.monotonic() < self.end:
            self.best = before = self.objective.proven(self.best)
            index = 0
            while (sample := self.best.sample.smaller(index)) and time.monotonic() < self.end:
                trial = self.objective.measure(sample)
                if trial and trial.ratio <= self.best.ratio:
                    self.best = trial
                else:
                    index += 1
