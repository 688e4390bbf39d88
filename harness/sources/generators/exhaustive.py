"""Every matrix of a tiny shape, up to the order of its columns.

A shape has C(2^rows + cols − 1, cols) of them: 3,876 at 4 × 4, and 52,360 at 5 × 4. Matrices that
differ in the order of their rows stay distinct, because that order decides a solver's ties. The
seed is ignored.
"""

from bisect import bisect_right
from dataclasses import dataclass
from functools import partial
from math import comb

import numpy as np
from numpy.random import RandomState

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.generators.base import Shaped

MAX_MATRICES = 10_000_000


@dataclass
class Exhaustive(Shaped):
    """Every multiset of ``cols`` columns of height ``rows``; the index picks one."""

    def __post_init__(self) -> None:
        super().__post_init__()
        # Either of the first two implies the third, which is slow to compute when it is huge.
        if self.rows > 24 or min(self.cols, 2**self.rows) > 32 or self.__len__() > MAX_MATRICES:
            raise InputError(
                f"rows = {self.rows} and cols = {self.cols} give more than the limit of "
                f"{MAX_MATRICES:,} matrices"
            )

    def __len__(self) -> int:
        return comb(2**self.rows + self.cols - 1, self.cols)

    def build(self, rng: RandomState, index: int) -> Instance:
        """Unrank in the combinatorial number system: index = Σ C(column_k + k − 1, k)."""
        columns = []
        for k in range(self.cols, 0, -1):
            column = bisect_right(range(2**self.rows), index, key=partial(_multisets, k)) - 1
            index -= _multisets(k, column)
            columns.append(column)
        return Instance(np.array(columns) >> np.arange(self.rows)[:, None] & 1)


def _multisets(size: int, kinds: int) -> int:
    return comb(kinds + size - 1, size)
