"""The multipliers as plain data.

The certificate of ``exact`` has an entry in ``blocks`` for each block of the matrix. The block's
rows are those with a 1 in its ``columns``, in order, and then the row of 0s. ``describe`` adds
these keys to an entry if the LP gave a bound as low as the cheap ones:

``lp_bound``
    The bound that the multipliers prove for the block.
``unit``
    The integer that stands for one bandpass.
``pairs``
    The listed pairs r < p, as positions among the block's rows.
``half``, ``row_shift``, ``pair_shift``, ``column_shift``
    The multipliers, as ``verifier.Multipliers`` defines them.

``tests/solvers/exact/neighbour_lp/check_certificate.py`` checks a certificate with NumPy alone.
"""

from typing import Any

from harness.problem.scoring import Indices
from harness.solvers.exact.neighbour_lp.verifier import UNIT, Multipliers


def describe(pairs: Indices, multipliers: Multipliers, total: int) -> dict[str, Any]:
    """``total`` is the bound that the verifier found for them, in ``UNIT``."""
    lists = {name: array.tolist() for name, array in multipliers._asdict().items()}
    return {"lp_bound": total // UNIT, "unit": UNIT, "pairs": pairs.tolist(), **lists}
