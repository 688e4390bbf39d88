"""Matrices built around a hidden order that meets the bound Σ⌊ones in column / B⌋.

The planted order is never trusted. It is rescored, and its value counts as the optimum only if it
meets an upper bound.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.generators.base import Cells, Shaped, check_range, hidden


@dataclass
class Planted(Shaped):
    """One run of 1s per column, of binomial length, with the rows shuffled.

    Each cell is then flipped with probability ``noise``.
    """

    density: float = 0.5
    noise: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("density", self.density, 0, 1)
        check_range("noise", self.noise, 0, 1)

    def build(self, rng: RandomState, index: int) -> Instance:
        length = self.coins(rng, self.density).sum(axis=0)
        start = (rng.random_sample(self.cols) * (self.rows - length + 1)).astype(np.int64)
        row = np.arange(self.rows)[:, None]
        instance = hidden((start <= row) & (row < start + length), rng)
        return Instance(instance.matrix ^ self.coins(rng, self.noise)) if self.noise else instance


@dataclass
class Strips(Shaped):
    """Only runs of exactly two 1s, rows shuffled. The order is optimal for B = 2."""

    density: float = 0.4

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.density <= 2 / 3:
            raise InputError(
                f"density must be between 0 and 2/3 (a 0 follows two 1s), not {self.density}"
            )

    def build(self, rng: RandomState, index: int) -> Instance:
        room = (self.rows + 1) // 3
        chance = self.density * self.rows / (2 * max(room, 1))
        cells = np.zeros((self.rows, self.cols), bool)
        for column in cells.T:
            _place_runs(column, int((rng.random_sample(room) < chance).sum()), 2, rng)
        return hidden(cells, rng)


@dataclass
class Runs(Shaped):
    """Only runs of exactly ``length`` 1s, rows shuffled. The order is optimal for B = length.

    Any two runs have a 0 between them. So with two or more runs in a column, the planted order does
    not make its 1s contiguous.
    """

    length: int = 3
    density: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("length", self.length, 2, self.rows)
        if not 0 <= self.density <= self.length / (self.length + 1):
            raise InputError(
                f"density must be between 0 and {self.length}/{self.length + 1} "
                f"(a 0 follows {self.length} 1s), not {self.density}"
            )

    def build(self, rng: RandomState, index: int) -> Instance:
        # Every column gets the whole number of runs that comes nearest to the density and fits.
        room = (self.rows + 1) // (self.length + 1)
        count = min(room, round(self.density * self.rows / self.length))
        cells = np.zeros((self.rows, self.cols), bool)
        for column in cells.T:
            _place_runs(column, count, self.length, rng)
        return hidden(cells, rng)


def _place_runs(column: Cells, count: int, length: int, rng: RandomState) -> None:
    """Write ``count`` runs of ``length`` 1s into a column of 0s, at random and apart."""
    # A run goes into a gap between the 0s, and no two into the same one.
    gaps = np.sort(rng.permutation(len(column) - length * count + 1)[:count])
    starts = gaps + length * np.arange(count)
    column[starts[:, None] + np.arange(length)] = True
