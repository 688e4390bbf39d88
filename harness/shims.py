"""Code that only programs for an earlier release call. They reach it through ``aliases``.

Nothing in the harness imports this module. It also stands for the former module of float lanes.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from harness.analysis.audit.inequalities import claimed_steps
from harness.cli.verdict import announce
from harness.common.clock import NEVER
from harness.compiled import inlined
from harness.experiment.results.summary import four_places, stage_titles
from harness.experiment.results.verdict import FolderVerdict
from harness.graphs.edges import Ints, Weights
from harness.graphs.matching.pricing import _edge_keys
from harness.graphs.path.bound import tune_penalties
from harness.graphs.path.certified import certified_path
from harness.problem.ratios import DOWN, UP
from harness.solvers.annealing.credit_moves import metropolis
from harness.solvers.approximations import steps
from harness.solvers.approximations.description import Branch
from harness.solvers.registry import APPROXIMATIONS, approximation
from harness.solvers.search import lanes
from harness.solvers.search.lanes import any_above, load, spread, store  # noqa: F401

WIDTH = lanes.FLOAT_WIDTH
STAGES = tuple(stage_titles())

_RECORDS = {name: approximation(name) for name in APPROXIMATIONS}
BRANCHES = {name: {b.stage: b.share for b in r.branches} for name, r in _RECORDS.items()}
JOINT_SHARES = {name: record.epsilon for name, record in _RECORDS.items() if record.epsilon}


def claimed_for(branches: Sequence[str]) -> list[str]:
    return claimed_steps([b for r in _RECORDS.values() for b in r.branches if b.stage in branches])


def heaviest_part(
    source: str, parts: Any, lemma: str, share: Fraction, weights: Weights, record: Any
) -> steps.Candidate:
    return steps.best_part(Branch(source, source, share, ()), parts, lemma, weights, record)


class HeavyPath(NamedTuple):
    vertices: list[int]
    bound: int
    proof: str


def heavy_path(
    weights: Weights, share: Fraction, deadline: float = NEVER, two_matching: Any = None
) -> HeavyPath:
    found = certified_path(weights, share, deadline, two_matching)
    return HeavyPath(found.vertices, found.bound, found.proof)


def forest_bound(weights: Weights, reached: int, enough: int, deadline: float) -> int:
    return tune_penalties(weights, reached, enough, deadline)[0]


def keys_of(partners: Ints) -> Ints:
    return _edge_keys(partners, len(partners))


def conclude(results: Any, findings: Any, as_json: bool) -> int:
    return announce(FolderVerdict(results, findings), as_json)


def rounded(mean: float | None) -> str:
    return four_places(mean)


def rounded_down(share: Fraction | float | None) -> str:
    return four_places(share, DOWN)


def rounded_up(share: Fraction | float) -> str:
    return four_places(share, UP)


@inlined
def least(left: Any, right: Any) -> Any:
    return min(left, right)


def metropolis_with_credit(*arguments: Any, **keywords: Any) -> int:
    return metropolis(*arguments, **{"b" if k == "size" else k: v for k, v in keywords.items()})
