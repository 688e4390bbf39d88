"""One claim in integers, with its verdict."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["holds", "violated", "undecided"]


@dataclass(frozen=True)
class Check:
    """The claim ``left ≥ right``. A side that is not known is ``None``."""

    name: str
    left: int | None
    right: int | None
    verdict: Verdict


def at_least(name: str, left: int, right: int) -> Check:
    return Check(name, int(left), int(right), "holds" if left >= right else "violated")
