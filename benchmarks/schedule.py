"""What each method and plan of `exact` contributes: python benchmarks/schedule.py [SET]...

Every matrix is solved on one thread, and the log of its turns is counted. The sets are the files
of tests/data, the runs of `exact` in the config `paper`, and `corners`: random matrices of the
shapes for which the rarer plans are meant.
"""

import argparse
import json
import logging
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from logging.handlers import BufferingHandler
from pathlib import Path

import numpy as np
from bounds import cases, header, line

import harness
from harness.problem.bounds import parity_bound
from harness.problem.scoring import score
from harness.solvers.exact.reductions import blocks

ROOT = Path(__file__).resolve().parent.parent
SETS = ["small", "ladder", "far", "wide", "large", "runs", "paper", "corners"]
CORNERS = [  # rows, columns, density, B
    *[(rows, 40, density, b) for rows in (16, 24) for density in (0.3, 0.5, 0.8) for b in (3, 5)],
    *[(rows, 16, density, b) for rows in (30, 45) for density in (0.3, 0.8) for b in (3, 6)],
    *[(rows, 2500, density, 2) for rows in (14, 18) for density in (0.1, 0.5)],
    *[(rows, cols, 0.8, 2) for rows in (40, 56) for cols in (60, 150)],
    *[(rows, 3 * rows, 2.5 / rows, 2) for rows in (60, 100, 200, 400)],
    *[(rows, 30, 0.5, 2) for rows in (48, 60)],
]


def matrices(name):
    """Each matrix of a set with its B."""
    if name == "corners":
        for seed, (rows, cols, density, b) in enumerate(CORNERS):
            yield np.random.default_rng(seed).random((rows, cols)) < density, b
    elif name == "paper":
        results = harness.load_results(ROOT / "results/paper")
        for run in results.runs.query("solver == 'exact'").itertuples():
            yield results.instance(run.instance).matrix, int(run.bandpass_number)
    else:
        for case, matrix in cases(name):
            yield np.array(matrix), case.get("bandpass_number", 2)


def turns(job):
    """For each turn: its plan, method and seconds, and whether it gave an order, bound or proof."""
    matrix, b, seconds = job
    log, handler = logging.getLogger("harness"), BufferingHandler(10**9)
    log.setLevel(logging.INFO)
    log.handlers, taken = [handler], []
    for _, cells in blocks(matrix.astype(np.uint8), b):
        handler.flush()
        harness.solve(cells, "exact", bandpass_number=b, time_limit=seconds)
        plan = "before a plan"
        value, bound = score(cells, range(len(cells)), b), parity_bound(cells, b)
        for record in handler.buffer:
            if record.msg.startswith("plan"):
                plan = record.args[0]
            elif len(record.args) == 4:
                method, spent, new_value, new_bound = record.args
                gains = new_value > value, new_bound < bound, new_value == new_bound
                taken.append((plan, method, spent, *gains))
                value, bound = new_value, new_bound
    return taken


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"by default {', '.join(SETS)}")
    parser.add_argument("--seconds", type=float, default=30, help="the time limit of a block")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--log", type=Path, help="also write each matrix's turns to this file")
    args = parser.parse_args()
    jobs = [(*case, args.seconds) for name in args.sets or SETS for case in matrices(name)]
    totals = defaultdict(Counter)
    columns = "Turns", "Seconds", "Better orders", "Lower bounds", "Proofs closed"
    with ProcessPoolExecutor(args.jobs) as pool:
        for (matrix, b, _), taken in zip(jobs, pool.map(turns, jobs), strict=True):
            for plan, method, *figures in taken:
                totals[plan, method].update(dict(zip(columns, [1, *figures], strict=True)))
            if args.log:
                with args.log.open("a") as file:
                    print(json.dumps([matrix.shape, matrix.mean(), b, taken]), file=file)
    header(f"The turns on {len(jobs)} matrices", "Plan", "Method", *columns)
    for (plan, method), total in sorted(totals.items()):
        line(plan, method, *(round(total[column]) for column in columns))


if __name__ == "__main__":
    main()
