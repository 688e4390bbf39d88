"""Slow, plain references that share no code with the harness."""

import json
from functools import cache
from itertools import groupby, permutations
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parent.parent


def matrix_of(rows):
    return np.array([[int(cell) for cell in row] for row in rows], dtype=np.uint8)


def reference_cases(max_rows=13, source="small"):
    """(name, matrix, optimum for B = 2 or None), computed by a separate C++ program."""
    cases = map(json.loads, (ROOT / f"tests/data/{source}.jsonl").read_text().splitlines())
    return [
        (case["name"], matrix_of(case["matrix"]), case["optimum"])
        for case in cases
        if len(case["matrix"]) <= max_rows
    ]


def plain_count(matrix, order, b=2):
    columns = np.asarray(matrix)[list(order)].T.tolist()
    return sum(len(list(run)) // b for column in columns for cell, run in groupby(column) if cell)


@cache
def all_orders(rows):
    return np.array(list(permutations(range(rows))))


def brute_force(matrix, b=2):
    """The optimum over all orders. Up to about 8 rows."""
    matrix = np.asarray(matrix, dtype=np.int8)
    orders = all_orders(len(matrix))
    run = np.zeros((len(orders), matrix.shape[1]), np.int8)
    total = np.zeros(len(orders), int)
    for rows in orders.T:
        run = (run + 1) * matrix[rows]
        total += (run == b).sum(axis=1)
        run %= b
    return int(total.max())


def awkward_matrix(rng, max_rows=7, max_cols=12):
    """A random matrix that often has duplicate and empty rows and columns."""
    rows, cols = rng.integers(1, max_rows + 1), rng.integers(1, max_cols + 1)
    matrix = (rng.random((rows, cols)) < rng.uniform(0.1, 0.9)).astype(np.uint8)
    for view in (matrix, matrix.T):
        if rng.random() < 0.3:
            view[rng.integers(len(view))] = view[rng.integers(len(view))]
        if rng.random() < 0.15:
            view[rng.integers(len(view))] = 0
    return matrix


def subset_optimum(matrix, b=2):
    """The optimum by a DP over (rows placed, open strips) that cuts nothing. For few columns."""
    rows = [tuple(row) for row in np.asarray(matrix).tolist()]

    @cache
    def rest(left, runs):
        best = 0
        for at, row in enumerate(left):
            if at == 0 or row != left[at - 1]:
                grown = [(run + 1) * cell for run, cell in zip(runs, row, strict=True)]
                later = rest(left[:at] + left[at + 1 :], tuple(run % b for run in grown))
                best = max(best, grown.count(b) + later)
        return best

    return rest(tuple(sorted(rows)), (0,) * len(rows[0]))
