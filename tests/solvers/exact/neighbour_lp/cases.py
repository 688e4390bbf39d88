"""Matrices and multipliers for the tests of the neighbour LP, and its formula in plain Python.

``BANDPASS_LONG_TESTS=1`` multiplies the number of random cases by 20.
"""

import os
from itertools import combinations

import numpy as np

from harness.solvers.exact.neighbour_lp.rules import no_rules
from harness.solvers.exact.neighbour_lp.verifier import LIMIT, LOWEST, UNIT, Multipliers
from tests.oracles import awkward_matrix
from tests.settings import scaled

LONG = bool(os.environ.get("BANDPASS_LONG_TESTS"))


def how_many(count):
    return 20 * count if LONG else scaled(count)


def uniform(rows, cols, density, seed=0):
    return (np.random.default_rng(seed).random((rows, cols)) < density).view(np.uint8)


def small_matrices(rng, count, max_rows=7):
    """Two rows or more, often with equal rows and rows of 0s, and with up to 140 columns."""
    for _ in range(how_many(count)):
        while len(matrix := awkward_matrix(rng, max_rows, rng.choice([5, 12, 140]))) < 2:
            pass
        yield matrix


def random_multipliers(rng, relaxation):
    size = rng.choice([1, UNIT // 8, UNIT, LIMIT])
    half, *shifts = relaxation.rounded()
    half = rng.choice([0, UNIT // 3, UNIT // 2, UNIT // 2], len(half))
    arrays = [half, *(rng.integers(-size, size + 1, len(shift)) for shift in shifts)]
    return Multipliers(*(array.astype(np.int32) for array in arrays))


def verified(verifier, multipliers, rules=None, floor=LOWEST):
    """The total and the table ``paid``."""
    size = len(verifier.cells)
    paid = np.full((size, size), floor, np.int32)
    verifier.check(multipliers)
    verifier.fill(multipliers, no_rules(size) if rules is None else rules, paid, range(size))
    return verifier.total(multipliers, paid), paid


def plain_total(cells, pairs, multipliers):
    half, row_shift, pair_shift, column_shift = (array.tolist() for array in multipliers)
    ones = [set(np.flatnonzero(row).tolist()) for row in cells]
    rows, shifts = range(len(cells)), iter(column_shift)
    lam = {(r, p): row_shift[r] - row_shift[p] for r in rows for p in rows}
    pay = {(r, p, c): half[c] for r in rows for p in rows for c in ones[r] & ones[p]}
    for (r, p), shift in zip(pairs.tolist(), pair_shift, strict=True):
        lam[r, p], lam[p, r] = shift, -shift
        for c in sorted(ones[r] & ones[p]):
            kappa = max(-half[c], min(half[c], next(shifts)))
            pay[r, p, c], pay[p, r, c] = half[c] + kappa, half[c] - kappa

    def paid(r, p, q):
        columns = sum(max(pay.get((r, p, c), 0), pay.get((r, q, c), 0)) for c in ones[r])
        return lam[r, p] + lam[r, q] + columns

    advance = sum((UNIT - 2 * h) * (int(cells[:, c].sum()) // 2) for c, h in enumerate(half))
    return advance + sum(max(paid(r, *pq) for pq in combinations({*rows} - {r}, 2)) for r in rows)
