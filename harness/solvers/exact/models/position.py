"""The position model, for any B: a row per position, and per column the starts of bandpasses.

The parity bound of each column strengthens the model. The symmetries of mirroring the order and of
exchanging equal rows are broken.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from harness.problem.scoring import Indices, strips
from harness.solvers.base import Task
from harness.solvers.exact.models.program import BinaryProgram, distinct_columns


class PositionModel(BinaryProgram):
    def __init__(self, task: Task, start: Indices) -> None:
        super().__init__(task)
        size, columns = len(task.matrix), distinct_columns(task.matrix, task.deadline)
        self.reserve(size * (2 * size + sum(min(len(r), size - len(r)) for r, _ in columns)))
        kinds = np.unique(task.matrix, axis=0, return_inverse=True)[1].ravel()
        self.start = _canonical(start, kinds)
        # at[row, position]
        self.at = np.array([[self.variable(row == r) for r in self.start] for row in range(size)])
        for line in (*self.at, *self.at.T):
            self.require(dict.fromkeys(line.tolist(), 1), 1, equal=True)
        for rows, copies in columns:
            self._add_column(rows, copies)
        self._break_symmetry(kinds)

    def _add_column(self, rows: Indices, copies: int) -> None:
        size, b = len(self.at), self.task.bandpass_number
        _, firsts, lengths = strips(np.isin(self.start, rows)[:, None].view(np.uint8))
        hinted = {
            first + b * k
            for first, length in zip(firsts, lengths, strict=True)
            for k in range(length // b)
        }
        starts = [self.variable(k in hinted, copies) for k in range(size - b + 1)]
        dense = 2 * len(rows) > size  # then "not one of the 0s" takes fewer terms
        cells = self.at[np.setdiff1d(np.arange(size), rows) if dense else rows]
        for k in range(size):
            covering = dict.fromkeys(starts[max(0, k - b + 1) : k + 1], 1)
            cell = dict.fromkeys(cells[:, k].tolist(), 1 if dense else -1)
            self.require(covering | cell, int(dense))
        self.require(dict.fromkeys(starts, 1), len(rows) // b)

    def _break_symmetry(self, kinds: Indices) -> None:
        """The first row is of no later kind than the last, and equal rows keep their order."""
        self._no_more(self.at[:, 0], self.at[:, -1], kinds.tolist(), 0)
        for earlier, later in pairwise(np.argsort(kinds, kind="stable")):
            if kinds[earlier] == kinds[later]:
                self._no_more(self.at[earlier], self.at[later], range(len(kinds)), -1)

    def _no_more(self, left: Indices, right: Indices, scale: Sequence[int], limit: int) -> None:
        terms = dict(zip(left.tolist(), scale, strict=True))
        self.require(terms | {x: -k for x, k in zip(right.tolist(), scale, strict=True)}, limit)

    def order(self, values: Sequence[int]) -> Indices:
        return np.asarray(values)[self.at].argmax(axis=0)


def _canonical(order: Indices, kinds: Indices) -> Indices:
    """The order of the same value that the symmetry breaking lets through."""
    if kinds[order[0]] > kinds[order[-1]]:
        order = order[::-1]
    canonical = np.empty_like(order)
    canonical[np.argsort(kinds[order], kind="stable")] = np.argsort(kinds, kind="stable")
    return canonical
