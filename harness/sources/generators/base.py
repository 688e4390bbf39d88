"""What the generators share."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from harness.errors import InputError
from harness.problem.instance import Instance, check_shape

Cells = NDArray[np.bool_]
_BLOCK_CELLS = 1 << 22


class Generator(Protocol):
    """A dataclass whose fields are the parameters, checked in ``__post_init__``.

    A finite family also has ``__len__`` and builds its member ``index``. The others draw from
    ``rng`` alone. That is a ``RandomState`` because NumPy has frozen what its methods return.
    """

    def build(self, rng: RandomState, index: int) -> Instance: ...


@dataclass
class Shaped:
    rows: int
    cols: int

    def __post_init__(self) -> None:
        check_range("rows", self.rows, 1)
        check_range("cols", self.cols, 1)
        check_shape(self.rows, self.cols)

    def coins(self, rng: RandomState, chance: float) -> Cells:
        """A matrix of independent cells. Drawn in blocks, as a float takes 8 times a cell."""
        cells = np.empty(self.rows * self.cols, bool)
        for start in range(0, len(cells), _BLOCK_CELLS):
            block = cells[start : start + _BLOCK_CELLS]
            block[:] = rng.random_sample(len(block)) < chance
        return cells.reshape(self.rows, self.cols)


def check_range(key: str, value: float, low: float, high: float = float("inf")) -> None:
    if not low <= value <= high:
        allowed = f"at least {low}" if high == float("inf") else f"between {low} and {high}"
        raise InputError(f"{key} must be {allowed}, not {value}")


def hidden(cells: Cells, rng: RandomState) -> Instance:
    """``cells`` with its rows shuffled, and the order that restores them."""
    shuffle = rng.permutation(len(cells))
    return Instance(cells[shuffle].view(np.uint8), planted_order=tuple(shuffle.argsort().tolist()))
