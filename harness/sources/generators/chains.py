"""A family on which APPROX and its two-matching predecessors approach 9/16 of the optimum.

The rows lie on a ring, whose order is optimal, and chords pair them up. A column is a walk that
takes ring edges (S) and chords (M) in turn. For t copies, there are t of each walk S–M–S, t walks
S–M–S–M–S around each ring edge, and t − 1 of each lone S. A chord then weighs 8t and a ring edge
8t − 1, so the chords are M1 with no tie. They leave no residual edge heavier than t, so a second
matching adds t/2 per row at most: the ratio is about 4.5t / (8t − 1). See docs/audit.md.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.random import RandomState

from harness.errors import InputError
from harness.problem.instance import Instance, check_shape
from harness.sources.generators.base import check_range, hidden

# A short cycle would let two walks share their ends. These are the LCF codes of the McGee,
# Tutte–Coxeter and Foster graphs, of girth 7, 8 and 10, keyed by their orders. A few other
# sizes below 156 do have short cycles, and so heavier edges.
_CHORDS = {24: (12, 7, -7), 30: (-13, -9, 7, -7, 9, 13), 90: (17, -9, 37, -37, 9, -17)}


@dataclass
class Chains:
    """About (4·copies − 1)·rows columns. The optimum is (8·copies − 1)·(rows − 1)."""

    rows: int
    copies: int = 4

    def __post_init__(self) -> None:
        if self.rows < min(_CHORDS) or self.rows % 6:
            raise InputError(f"rows must be a multiple of 6, and at least 24, not {self.rows}")
        check_range("copies", self.copies, 1)
        check_shape(self.rows, (4 * self.rows + 7) * self.copies)

    def build(self, rng: RandomState, index: int) -> Instance:
        columns = [part for walk in self._walks() for part in self._cut(walk) if len(part) > 1]
        cells = np.zeros((self.rows, len(columns)), bool)
        for column, rows in zip(cells.T, columns, strict=True):
            column[rows] = True
        return hidden(cells, rng)

    def _walks(self) -> Iterator[tuple[int, ...]]:
        chords = _CHORDS[max(rows for rows in _CHORDS if rows <= self.rows)]
        mate = [(row + chords[row % len(chords)]) % self.rows for row in range(self.rows)]
        for copy, u in product(range(self.copies), range(self.rows)):
            v, side = (u + 1) % self.rows, (-1) ** copy
            if u < mate[u]:
                yield from ((u + a, u, mate[u], mate[u] + b) for a in (-1, 1) for b in (-1, 1))
            yield mate[u] + side, mate[u], u, v, mate[v], mate[v] - side
            if copy:
                yield u, v

    def _cut(self, walk: tuple[int, ...]) -> list[list[int]]:
        """Split a walk at the ring's last edge, which an order lacks. This wastes one 1."""
        rows = [row % self.rows for row in walk]
        for at in range(1, len(rows), 2):
            if abs(rows[at] - rows[at - 1]) > 1:
                return [rows[:at], rows[at:]]
        return [rows]
