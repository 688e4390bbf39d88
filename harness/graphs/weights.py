"""The graph G of a 0/1 matrix: two rows weigh the number of columns where both have a 1.

The weights of n rows take n² bytes while no row has more than 255 ones, twice that up to 65,535
ones, and four times that beyond.
"""

import numpy as np
from numpy.typing import NDArray

from harness.common.clock import NEVER, check_deadline
from harness.compiled import kernel, popcount
from harness.graphs.edges import Weights, for_weights

_WORDS_PER_CALL = 1 << 27


@kernel(*for_weights("void(W, uint64[:, ::1], int64, int64)"))
def _fill(weights: Weights, words: NDArray[np.uint64], first: int, last: int) -> None:
    for u in range(first, last):
        row = weights[u]
        for k in range(len(words)):
            column, word = words[k], words[k, u]
            if word:
                for v in range(len(row)):
                    row[v] += popcount(word & column[v])
        row[u] = 0


def shared_ones(matrix: NDArray[np.uint8], deadline: float = NEVER) -> Weights:
    """w(i, j) for all pairs of rows, in the smallest type that holds the 1s of the fullest row."""
    rows, cols = matrix.shape
    packed = np.zeros((rows, -(-cols // 64) * 8), np.uint8)
    packed[:, : -(-cols // 8)] = np.packbits(matrix, axis=1)
    words = np.ascontiguousarray(packed.view(np.uint64).T)
    most = cols if cols < 256 else np.bitwise_count(words).sum(axis=0).max()
    weights = np.zeros((rows, rows), np.min_scalar_type(most))
    step = max(1, _WORDS_PER_CALL // words.size)
    for first in range(0, rows, step):
        check_deadline(deadline, "the edge weights")
        _fill(weights, words, first, min(rows, first + step))
    return weights
