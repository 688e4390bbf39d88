"""Check the certificate of ``exact`` with NumPy alone, for matrices of up to a few hundred rows.

Call ``upper_bound(matrix, solution.certificate)``. The formula is in docs/bound-proofs.md.
"""

import numpy as np


def lp_bound(matrix, block):
    """The bound that the multipliers of one block prove."""
    a = matrix[:, block["columns"]] > 0
    a = np.vstack([a[a.any(axis=1)], np.zeros_like(a[:1])])
    half, unit, shift = np.array(block["half"]), block["unit"], np.array(block["row_shift"])
    assert ((half >= 0) & (2 * half <= unit)).all()
    r, p = np.array(block["pairs"]).T
    pair, c = np.nonzero(a[r] & a[p])
    lam, kappa = np.triu(shift[:, None] - shift), np.zeros((len(a), *a.shape), np.int64)
    lam[r, p], kappa[r[pair], p[pair], c] = block["pair_shift"], block["column_shift"]
    lam, kappa = lam - lam.T, (kappa - kappa.swapaxes(0, 1)).clip(-half, half)
    total = (unit - 2 * half) @ (a.sum(axis=0) // 2)
    for row in range(len(a)):
        others = np.arange(len(a)) != row
        pay, own = ((half + kappa[row]) * a)[others][:, a[row]], lam[row, others]
        paid = own[:, None] + own + np.maximum(pay[:, None], pay).sum(axis=2)
        total += paid[np.triu_indices(len(own), 1)].max()
    return total // unit


def upper_bound(matrix, certificate):
    """The parity bound, with each block's LP bound in its place where that is lower."""
    parity, blocks = matrix.sum(axis=0, dtype=int) // 2, certificate["blocks"]
    columns = [column for block in blocks for column in block["columns"]]
    assert len(set(columns)) == len(columns)
    gains = [parity[b["columns"]].sum() - lp_bound(matrix, b) for b in blocks if "pairs" in b]
    return parity.sum() - sum(max(0, gain) for gain in gains)
