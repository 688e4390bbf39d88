"""Means, shares and intervals, done so that every version of Python prints the same digits."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

from harness.problem.ratios import DOWN, Number, Rounding, decimal


def fixed(number: Number | None, places: int = 4, rounding: Rounding = round) -> Decimal | None:
    """A table's cell with so many decimals. It is empty for ``None``."""
    return None if number is None else decimal(number, places, rounding)


def lowest(numbers: Iterable[Fraction]) -> Decimal | None:
    """The least number, rounded down so that the worst case never looks better than it is."""
    return fixed(min(numbers, default=None), 4, DOWN)


def percent(count: int, total: int) -> Decimal | None:
    """The percentage, rounded down so that 100.0 means all."""
    return fixed(Fraction(100 * count, total), 1, DOWN) if total else None


def percent_optimal(ratios: Sequence[Fraction]) -> Decimal | None:
    return percent(ratios.count(Fraction(1)), len(ratios))


def mean(numbers: Sequence[Number]) -> float | None:
    """The mean, by ``fsum``, since ``sum`` adds floats differently from Python 3.12 on."""
    return math.fsum(numbers) / len(numbers) if numbers else None


def half_width(numbers: Sequence[Number]) -> float | None:
    """Half of Student's 95% interval for the mean: t · s / √n. One number has none."""
    count = len(numbers)
    if count < 2:
        return None
    centre = math.fsum(numbers) / count
    squares = math.fsum((x - centre) * (x - centre) for x in map(float, numbers))
    return _student(count - 1) * math.sqrt(squares / (count - 1) / count)


def interval(numbers: Sequence[Number]) -> tuple[Decimal | None, Decimal | None]:
    """The mean and its half-width, as they are printed."""
    return fixed(mean(numbers)), fixed(half_width(numbers))


@cache
def _student(freedom: int) -> float:
    """Student's t for 95%, cut to six decimals, as the last ones vary with SciPy's version."""
    from scipy.special import stdtrit

    return round(float(stdtrit(freedom, 0.975)), 6)
