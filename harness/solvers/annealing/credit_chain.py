"""The chain for B > 2, which gives partial credit for unfinished runs.

``credit_moves`` defines the energy, with its cap and its credit. No one energy suits all matrices,
so each run is two coolings of equal length.

1. With the cap 1 and full credit, the energy counts the strips that waste a 1. That finds an order
   in which nearly every 1 is in a bandpass, where there is one.
2. With the cap B / 2, only a strip that is over half done earns credit. That is better where most
   1s are wasted in any order, as in a uniform matrix.

Each cooling ends with a *fade*, in which the temperature stays and the credit falls to 0. That
turns the energy into the true objective.

The right temperature depends on B, the columns and their density. So the schedule prescribes the
*uphill rate*, the share of the tried moves that are made although they raise the energy, and the
temperature is steered to meet it. The steering counts moves and never reads the clock.
"""

import math
from dataclasses import dataclass

import numpy as np

from harness.solvers.annealing import credit_moves
from harness.solvers.annealing.chain import Chain
from harness.solvers.search.bits import Words
from harness.solvers.search.incumbent import Incumbent
from harness.solvers.search.lanes import WIDTH, as_lanes

_MAX_CELLS = 1 << 21  # a chain takes 10 bytes per cell
_FIRST_RATE, _LAST_RATE = 3e-3, 1.5e-4  # the uphill rates at the start, and where the fade begins
_FEW_ROWS = 64
_FADE = 0.15  # the fade's share of a cooling


@dataclass
class _Cooling:
    """An energy, and the temperature last found to give it the first uphill rate."""

    cap: int
    credit: float
    hot: float


class CreditChain(Chain):
    """Anneals with partial credit. Its best order is that of the best true value."""

    @staticmethod
    def suits(start: Incumbent) -> bool:
        """Whether B > 2, the counts fit into their lanes, and the memory is small."""
        rows, cols = start.matrix.shape
        small = rows <= credit_moves.MAX_ROWS and rows * (cols + WIDTH) <= _MAX_CELLS
        return small and 2 < start.bandpass_number <= credit_moves.MAX_B

    def __init__(self, start: Incumbent, near: Words, seed: int) -> None:
        super().__init__(start, near, seed)
        (rows, cols), self.b = start.matrix.shape, start.bandpass_number
        self.cells = as_lanes(np.vstack([start.matrix, np.zeros_like(start.matrix[:1])]))
        self.strips = np.zeros((4, rows + 2, self.cells.shape[1]), np.uint16)
        self.longest_call = int(np.clip((1 << 30) // self.strips.size, 64, 1 << 15))
        # An order of few rows is trapped more easily, and needs higher rates to move on.
        self.first_rate = _FIRST_RATE * max(1, _FEW_ROWS / rows)
        guess = 0.15 * math.sqrt(cols)
        self.coolings = (
            _Cooling(cap=1, credit=1.0, hot=guess),
            _Cooling(cap=self.b // 2, credit=0.625, hot=guess * self.b / 3),
        )
        self.cooling, self.temperature = self.coolings[0], guess

    def steps_per_call(self, length: int) -> int:
        return min(self.longest_call, max(256, length // 128))

    def advance(self, progress: float, steps: int) -> None:
        half, done = divmod(2 * progress, 1)
        cooling = self.coolings[int(half)]
        if cooling is not self.cooling:
            self.cooling, self.temperature = cooling, cooling.hot
        credit = cooling.credit * min(1, (1 - done) / _FADE)
        arrays = self.cells, self.near, self.orders, self.strips, self.chain
        uphill = credit_moves.metropolis(
            *arrays, self.b, cooling.cap, credit, self.temperature, steps, self.enough
        )
        if done < 1 - _FADE:
            fall = (_LAST_RATE / _FIRST_RATE) ** (done / (1 - _FADE))
            self._steer(steps * self.first_rate * fall, uphill)
        if done < 0.1:
            cooling.hot = self.temperature

    def _steer(self, wanted: float, made: int) -> None:
        """Heat if too few uphill moves were made, and cool if too many.

        The rate rises steeply with the temperature, so a small power of the error corrects it.
        The limits keep the temperature finite where none gives the wanted rate.
        """
        steered = self.temperature * ((wanted + 1) / (made + 1)) ** 0.1
        self.temperature = min(max(steered, 0.01), self.b * self.cells.shape[1])
