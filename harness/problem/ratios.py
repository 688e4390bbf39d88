"""The share of an optimum, or of a bound, that a value reaches."""

import math
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from harness.errors import InputError

Number = Fraction | float | int
Rounding = Callable[[Fraction], int]

DOWN, UP = math.floor, math.ceil  # a ratio that claims something is never shown as better


def ratio(part: int, whole: int) -> Fraction:
    """part / whole. Where nothing can be gained, nothing is lost, so 0/0 is 1."""
    return Fraction(part, whole) if whole else Fraction(1)


def quotient(top: int, bottom: int) -> float:
    """``ratio`` as a float that may also stand upside down: optimum / 0 is infinite."""
    if bottom:
        return top / bottom
    return math.inf if top else float(ratio(0, 0))


def decimal(number: Number, places: int = 4, rounding: Rounding = round) -> Decimal:
    """Round to so many decimals in exact arithmetic, so that every Python prints the same."""
    return Decimal(f"{rounding(Fraction(number) * 10**places)}e-{places}")


def parse_guarantee(claim: object) -> Fraction:
    """A claimed share of the optimum, from text such as "8/15" or from a number."""
    with suppress(ValueError, ZeroDivisionError):
        share = Fraction(str(claim).replace(" ", ""))
        if 0 < share <= 1 and share.denominator <= 10**9:
            return share
    raise InputError(
        "a guarantee is a share of the optimum above 0 and up to 1, with a denominator of "
        f'at most 10^9, such as "8/15", not {claim!r}'
    )
