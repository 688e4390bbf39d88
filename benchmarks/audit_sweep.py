"""The least slack of each step of the proof: python benchmarks/audit_sweep.py [--count N]

It audits every approximation on the reference matrices and on seeded ones of 4 to 12 rows. With
--results DIR, it takes the matrices of that results folder whose optimum for B = 2 is known.
The table is over the matrices where the step's right side is not 0.
"""

import argparse
import json
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import harness
from harness.analysis.audit.auditing import audit_checks
from harness.analysis.audit.inequalities import CLAIMS
from harness.analysis.check import Check
from harness.analysis.checks import Evidence, Order, check_solution
from harness.problem.instance import Instance, binary_matrix
from harness.solvers.registry import APPROXIMATIONS, constants

REFERENCE = Path(__file__).parent.parent / "tests/data/small.jsonl"
BEYOND_THE_PAPER = [
    ("two-matchings", "joint_bound"),
    ("half-edges", "joint_bound"),
    ("half-edges", "relaxed_share"),
]


def instances(count: int) -> Iterator[Instance]:
    for case in map(json.loads, REFERENCE.read_text().splitlines()):
        yield Instance(binary_matrix([list(map(int, row)) for row in case["matrix"]]), case["name"])
    rng = random.Random(0)
    for index in range(count):
        name, params = rng.choice(
            [
                ("uniform", {"density": rng.randint(1, 9) / 10}),
                ("strips", {"density": rng.randint(2, 6) / 10}),
                ("column-ones", {"ones": rng.randint(2, 4)}),
                ("clustered", {"clusters": rng.randint(2, 4)}),
            ]
        )
        shape = {"rows": rng.randint(4, 12), "cols": rng.randint(2, 20)}
        yield harness.generate(name, index=index, **shape, **params)


def with_optima(count: int) -> Iterator[tuple[Instance, Order | None]]:
    for instance in instances(count):
        exact = harness.solve(instance, "dp")
        yield instance, exact.order if exact.status == "optimal" else None


def with_known_optima(folder: Path) -> Iterator[tuple[Instance, Order]]:
    runs = {run.case.name: run for run in harness.load_results(folder).assessed}
    for run in runs.values():
        if run.case.bandpass_number == 2 and run.evidence.optimal_order:
            yield run.case.instance(), run.evidence.optimal_order


def all_checks(instance: Instance, solver: str, optimal: Order | None) -> list[Check]:
    solution = harness.solve(instance, solver)
    checks = audit_checks(instance.matrix, solution, {}, optimal)
    if optimal is None:
        return checks
    values = {x: harness.count_bandpasses(instance.matrix, x) for x in (optimal, solution.order)}
    evidence = Evidence(values, values[optimal], values[optimal], optimal)
    return checks + check_solution(solution, evidence, constants(solver).guarantee)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--results", type=Path)
    options = parser.parse_args()
    cases = with_known_optima(options.results) if options.results else with_optima(options.count)
    verdicts, sides, matrices = Counter[str](), defaultdict(list), 0
    for instance, optimal in cases:
        matrices += 1
        for solver in APPROXIMATIONS:
            for check in all_checks(instance, solver, optimal):
                verdicts[check.verdict] += 1
                if check.verdict != "holds":
                    print(f"{solver} on {instance.name}: {check}")
                elif check.left is not None and check.right:
                    sides[solver, check.name].append((check.left, check.right))
    print("| Solver | Check | Matrices | Least left − right | Least left / right |")
    print("|---|---|---|---|---|")
    for solver, name in [*(("approx", name) for name in CLAIMS), *BEYOND_THE_PAPER]:
        if found := sides[solver, name]:
            slack = min(left - right for left, right in found)
            ratio = float(min(Fraction(*pair) for pair in found))
            print(f"| `{solver}` | `{name}` | {len(found):,} | {slack} | {ratio:.3f} |")
    print(f"\nChecks of all approximations on {matrices:,} matrices: {dict(verdicts)}")
    raise SystemExit(set(verdicts) != {"holds"})


if __name__ == "__main__":
    main()
