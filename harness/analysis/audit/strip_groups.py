"""The groups B1 to B4 of an order's length-2 strips against M1 (Tong et al., Section 2.2).

In one column, the length-2 strips (S) and the bandpasses of M1 (M) form alternating paths and
cycles. An S on the same two cells as an M is in B1, the two of a path S–M–S are in B2, a lone S
is in B4, and every other S is in B3. The paper's wording would put the ends of a longer path into
B4, although they are not in G′; its proof counts them in B3 (docs/paper-notes.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harness.problem.instance import Matrix
from harness.problem.scoring import Indices, strips


@dataclass(frozen=True)
class Groups:
    """``lengths`` has every strip's length, and ``lone`` a line (row, row, column) per strip of B4.

    ``pairs`` has a line (i, j, k, l) per pair of B2: the strips ij and kl, with jk in M1.
    """

    b1: int
    b2: int
    b3: int
    b4: int
    lengths: Indices
    pairs: Indices
    lone: Indices

    @property
    def s2(self) -> int:
        return int((self.lengths == 2).sum())

    @property
    def induced_edges(self) -> Indices:
        """G′s: the distinct edges il."""
        return np.unique(np.sort(self.pairs[:, [0, 3]], axis=1), axis=0)


def classify(matrix: Matrix, order: Sequence[int], mate: Sequence[int]) -> Groups:
    """``mate`` gives each row's partner in the perfect matching M1. O(rows · cols)."""
    rows, mates = np.asarray(order), np.asarray(mate)
    column, start, lengths = strips(matrix[rows])
    column, start = column[lengths == 2], start[lengths == 2]
    u, v = rows[start], rows[start + 1]
    partner = np.full(matrix.shape, -1, np.int32)
    partner[u, column], partner[v, column] = v, u

    in_m1 = (matrix & matrix[mates]).astype(bool)
    at_u, at_v = in_m1[u, column], in_m1[v, column]
    i, j = np.where(at_v, u, v), np.where(at_v, v, u)
    k = mates[j]
    far = partner[k, column]
    b1 = mates[u] == v
    b2 = (at_u != at_v) & (far >= 0) & ~in_m1[far, column]
    b3 = (at_u | at_v) & ~b1 & ~b2
    b4 = ~at_u & ~at_v
    pairs = np.column_stack([i, j, k, far])[b2 & (j < k)]
    lone = np.column_stack([u, v, column])[b4]
    return Groups(int(b1.sum()), 2 * len(pairs), int(b3.sum()), len(lone), lengths, pairs, lone)
