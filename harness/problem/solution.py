"""The result of one solver on one matrix."""

from dataclasses import dataclass, field
from typing import Any, Literal

from harness.errors import SolverError

Status = Literal["optimal", "feasible", "timeout", "memory", "error"]
Stages = dict[str, int | str]


@dataclass(frozen=True)
class Solution:
    """A rescored order with a proven bound, or the reason why there is none.

    ``stages`` holds the weights of a solver's steps and its choices, ``stage_seconds`` their times.
    """

    solver: str
    status: Status
    value: int | None = None
    upper_bound: int | None = None
    order: tuple[int, ...] | None = None
    bandpass_number: int = 2
    seconds: float = 0.0
    stages: Stages = field(default_factory=dict)
    stage_seconds: dict[str, float] = field(default_factory=dict)
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    message: str = ""

    def __post_init__(self) -> None:
        if self.status == "optimal" and (self.value is None or self.value != self.upper_bound):
            raise SolverError(f"{self.value} is not optimal under the bound {self.upper_bound}")
