"""The reach of `exact` and the values of `anneal`: python benchmarks/exact.py

The matrices are uniform. Their reference values come from a separate C++ program: a plain subset DP
with 25 s, and plain annealing with 20 s.
"""

import json
from pathlib import Path

import harness

DATA = Path(__file__).parent.parent / "tests" / "data"


def cases(name):
    for case in map(json.loads, (DATA / f"{name}.jsonl").read_text().splitlines()):
        yield case, [[int(cell) for cell in row] for row in case["matrix"]]


def main():
    print("| Matrix | Reference | `exact` | Bound | Proof | Seconds |\n|---|--:|--:|--:|---|--:|")
    for case, matrix in cases("ladder"):
        found = harness.solve(matrix, "exact", time_limit=60, threads=2)
        reference = case["optimum"] or f"≥ {case['best_known']}"
        proof = found.stages["proof"] if found.status == "optimal" else "open"
        cells = case["name"], reference, found.value, found.upper_bound, proof
        print("|", " | ".join(map(str, cells)), f"| {found.seconds:.2f} |", flush=True)

    print("\n| Matrix | Reference | `approx` | `anneal`, seeds 0 to 2 |\n|---|--:|--:|--:|")
    for case, matrix in cases("large"):
        runs = [harness.solve(matrix, "anneal", time_limit=5, seed=seed) for seed in range(3)]
        values = ", ".join(str(run.value) for run in runs)
        print(f"| {case['name']} | {case['best_known']} | {runs[0].stages['start']} | {values} |")


if __name__ == "__main__":
    main()
