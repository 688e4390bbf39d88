"""Rows as bit sets of any width."""

import numpy as np
from numpy.typing import NDArray

from harness.problem.instance import Matrix

Words = NDArray[np.int64]

MAX_ROWS = 61  # for a search that holds a set of rows, and one more, in a signed word


def pack(matrix: Matrix) -> Words:
    """Column c of a row is bit c % 64 of its word c // 64.

    The words are signed, because Numba turns a mix of signed and unsigned integers into floats.
    """
    rows, cols = matrix.shape
    packed = np.zeros((rows, max(1, -(-cols // 64)) * 8), np.uint8)
    packed[:, : -(-cols // 8)] = np.packbits(matrix, axis=1, bitorder="little")
    return packed.view("<i8")


def earlier_twins(matrix: Matrix) -> Words:
    """For each of up to 64 rows, the bit of the last equal row before it, or 0.

    A search that takes a row only after its twin meets each order of equal rows once.
    """
    last: dict[bytes, int] = {}
    twins = np.zeros(len(matrix), np.uint64)
    for index, row in enumerate(matrix):
        twins[index] = last.get(row.tobytes(), 0)
        last[row.tobytes()] = 1 << index
    return twins.view(np.int64)
