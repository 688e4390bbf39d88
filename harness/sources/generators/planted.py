"""Matrices built around a hidden order that meets the bound Σ⌊ones in column / B⌋."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.generators.base import Shaped, check_range, hidden


@dataclass
class Planted(Shaped):
    """One run of 1s per column, rows shuffled; then a cell is flipped with chance ``noise``."""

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
            count = int((rng.random_sample(room) < chance).sum())
            # A strip goes into a gap between the 0s, and no two into the same one.
            gaps = np.sort(rng.permutation(self.rows - 2 * count + 1)[:count])
            starts = gaps + 2 * np.arange(count)
            column[starts] = column[starts + 1] = True
        return hidden(cells, rng)
