"""One claim in integers, with its verdict."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from harness.analysis.claims import violation

Verdict = Literal["holds", "violated", "undecided"]
# How each stored verdict is printed.
VERDICT_WORDS: dict[Verdict, str] = {
    "holds": "passed",
    "violated": "violated",
    "undecided": "undecided",
}


@dataclass(frozen=True)
class Check:
    """The claim ``left ≥ right``.

    Attributes
    ----------
    name
        Which claim it is, such as ``guarantee`` or ``lemma_5``.
    left, right
        The two sides, with fractions multiplied out. A side that is not known is ``None``.
    verdict
        ``holds``, ``violated``, or ``undecided`` if the evidence is not enough for either.
    reason
        A sentence that says what is wrong or missing. It is empty if the claim holds.
    """

    name: str
    left: int | None
    right: int | None
    verdict: Verdict
    reason: str = field(default="", compare=False)


def at_least(name: str, left: int, right: int, share: Fraction | int = 1, fault: str = "") -> Check:
    """Check that ``left`` is at least ``share`` of ``right``. ``fault`` words a violation."""
    sides = share.denominator * int(left), share.numerator * int(right)
    if sides[0] >= sides[1]:
        return Check(name, *sides, "holds")
    return Check(name, *sides, "violated", violation(name, int(left), int(right), share, fault))


def missing(name: str) -> Check:
    """The violated check of a claim whose numbers the solver failed to record."""
    return Check(name, None, None, "violated", "the run lacks a valid record of what this checks")


def tally(checks: Iterable[Check]) -> str:
    """Count the verdicts, as in "28 passed, 0 violated, 2 undecided"."""
    counts = Counter(check.verdict for check in checks)
    return ", ".join(f"{counts[verdict]:,} {word}" for verdict, word in VERDICT_WORDS.items())
