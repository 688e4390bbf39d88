"""The guarantees of the approximations, derived from equations 6 to 9 of Tong et al.

Those that bound |B2| and |B4| together are this project's own (docs/proofs.md).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from harness.errors import InputError, unknown

PathStep = Literal["certified", "paluch", "serdyukov", "optimal"]

# The share of the heaviest Hamiltonian path that each path step proves.
PATH_SHARES = {
    "certified": Fraction(7, 9),
    "paluch": Fraction(7, 9),
    "serdyukov": Fraction(3, 4),
    "optimal": Fraction(1),
}


def path_share(params: Mapping[str, Any]) -> Fraction:
    """The share of the heaviest path that a solver with these parameters proves."""
    step = params.get("path", "certified")
    if step not in PATH_SHARES:
        raise unknown("path step", str(step), PATH_SHARES)
    return PATH_SHARES[step]


@dataclass(frozen=True)
class Constants:
    """w′(M2) ≥ a·|B2| and w′(M2) ≥ c·|B4|; x mixes them in equation 7, y is from equation 6.

    ``x`` is ``None`` where the two bounds hold as a sum, so that there is nothing to mix.
    """

    a: Fraction
    c: Fraction
    x: Fraction | None
    y: Fraction
    guarantee: Fraction

    @property
    def per_b2(self) -> Fraction:
        """The coefficient of |B2| in equation 7."""
        return self.a if self.x is None else self.x * self.a

    @property
    def per_b4(self) -> Fraction:
        """The coefficient of |B4| in equation 7."""
        return self.c if self.x is None else (1 - self.x) * self.c


@cache
def derive(a: Fraction | int | str, c: Fraction | int | str) -> Constants:
    """The x and y that give B2, B3 and B4 one coefficient in equation 8, and what follows.

    That coefficient is (1 − y)/2 + x·a = 2(1 − y)/3 = (1 − x)·c, and the guarantee is y/2 more:
    1/2 + 1/(1/a + 4/c). Equation 9 needs as much from a longer strip, which earns 3/2 · y/2.
    """
    a, c = Fraction(a), Fraction(c)
    if a < 0 or c < 0:
        raise InputError(f"a and c are shares of 0 or more, not {a} and {c}")
    x = c / (4 * a + c) if c else Fraction(0)
    y = 1 - 6 * x * a
    guarantee = y / 2 + (1 - x) * c
    if 3 * y / 4 < guarantee:
        raise InputError(
            f"equation 9 fails for a = {a} and c = {c}: strips of length 3 or more earn "
            f"{3 * y / 4} a bandpass, less than {guarantee}"
        )
    return Constants(a, c, x, y, guarantee)


@cache
def derive_joint(epsilon: Fraction | int | str) -> Constants:
    """Lemma A: w′(M2) ≥ ε·Z gives 1/2 + ε of the optimum, for ε up to 1/10.

    Z is at least |B2| + 4·|B4|, which gives the constants for the audit of the paper's equations.
    """
    epsilon = Fraction(epsilon)
    if not 0 <= epsilon <= Fraction(1, 10):
        raise InputError(f"Lemma A needs an ε from 0 to 1/10, not {epsilon}")
    return Constants(epsilon, 4 * epsilon, None, 1 - 6 * epsilon, Fraction(1, 2) + epsilon)
