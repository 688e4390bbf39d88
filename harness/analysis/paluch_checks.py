"""The checks of a run whose path is Paluch, Mucha and Madry's, from its stages and certificate."""

from collections.abc import Mapping
from typing import Any

from harness.analysis.check import Check, at_least, missing
from harness.graphs.edges import Edges
from harness.graphs.path.paluch.promises import (
    SMALLEST_COMPONENT,
    Totals,
    promises,
    weight_promises,
)
from harness.problem.solution import Solution


def tour_vertices(solution: Solution) -> int:
    """The rows, the padding row if there is one, and the closing vertex."""
    rows = len(solution.order or ())
    return rows + rows % 2 + 1


def owes_multigraph(solution: Solution, params: Mapping[str, Any]) -> bool:
    """Whether the run was asked for that path or says it took it, on a graph large enough."""
    used = "paluch" in (params.get("path"), solution.stages.get("path_proof"))
    return used and tour_vertices(solution) >= SMALLEST_COMPONENT


def read_multigraph(solution: Solution) -> tuple[Edges, list[Edges]] | None:
    """H and its two colours, or ``None`` if they are missing or malformed."""
    certificate, vertices = solution.certificate or {}, range(tour_vertices(solution))
    try:
        red, blue = certificate["colours"]
        lists = [
            [(min(u, v), max(u, v)) for u, v in edges]
            for edges in (certificate["multigraph"], red, blue)
        ]
    except (KeyError, TypeError, ValueError):
        return None
    ends = (v for edges in lists for edge in edges for v in edge)
    return (lists[0], lists[1:]) if all(type(v) is int and v in vertices for v in ends) else None


def paluch_checks(solution: Solution) -> list[Check]:
    """A record keeps its certificate only if it is audited. Without it, the weights are checked."""
    numbers = [n for key in Totals._fields if isinstance(n := solution.stages.get(key), int)]
    if len(numbers) < len(Totals._fields):
        return [missing("multigraph_regular")]
    if solution.certificate is None:
        return [at_least(*claim) for claim in weight_promises(Totals(*numbers))]
    if (found := read_multigraph(solution)) is None:
        return [missing("multigraph_regular")]
    claims = promises(tour_vertices(solution), *found, Totals(*numbers))
    return [at_least(*claim) for claim in claims]
