"""Each number of docs/example.md, against the solver and against plain counting."""

import re
from collections import Counter
from itertools import combinations, groupby, permutations

import harness
from harness.solvers.registry import constants
from tests.oracles import ROOT, brute_force, matrix_of, plain_count
from tests.test_docs import blocks, run_python

PAGE = "docs/example.md"
TEXT = " ".join((ROOT / PAGE).read_text("utf-8").split())
GIVEN, ORDERED = ([line.split() for line in b.splitlines()[1:]] for b in blocks(PAGE, "text"))
MATRIX = matrix_of([cells for _, cells in GIVEN])
ROWS = range(len(MATRIX))


def weight(matrix, edges):
    return sum(int(matrix[u] @ matrix[v]) for u, v in edges)


def written(edges):
    return ", ".join(f"{u}–{v}" for u, v in edges)


def residual_of(m1):
    residual = MATRIX.copy()
    for u, v in m1:
        residual[[u, v]] -= MATRIX[u] & MATRIX[v]
    return residual


def test_the_strips_and_the_value_of_the_given_order():
    a, *_, f = ([len(list(run)) for cell, run in groupby(column) if cell] for column in MATRIX.T)
    assert f"Column a has a strip of length {a[0]}, with {plain_count(MATRIX[:, :1], ROWS)}" in TEXT
    assert f"lengths {f[0]} and {f[1]}, with {plain_count(MATRIX[:, -1:], ROWS)} bandpass." in TEXT
    assert (len(a), len(f)) == (1, 2)
    assert f"which is {plain_count(MATRIX, ROWS)} for the order above" in TEXT


def test_the_graphs_and_the_matchings():
    solution = harness.solve(MATRIX)
    m1, m2 = solution.certificate["m1"], solution.certificate["m2"]
    assert f"w(0–3) = {weight(MATRIX, [(0, 3)])} and w(1–2) = {weight(MATRIX, [(1, 2)])}." in TEXT
    heaviest = max(weight(MATRIX, zip(p[::2], p[1::2], strict=True)) for p in permutations(ROWS))
    assert weight(MATRIX, m1) == solution.stages["m1"] == heaviest
    assert f"It is {{{written(m1)}}}, and w(M1) = {heaviest}." in TEXT

    residual = residual_of(m1)
    positive = [edge for edge in combinations(ROWS, 2) if weight(residual, [edge])]
    assert weight(residual, positive) == len(positive)
    assert f"are {written(positive[:-1])} and {written(positive[-1:])}, which weigh 1 each" in TEXT
    assert weight(residual, m2) == solution.stages["m2"]
    assert f"is {{{written(m2)}}}, and w′(M2) = {solution.stages['m2']}." in TEXT

    found = re.search(r"form the paths (\S+) and (\S+),", TEXT).groups()
    paths = [list(map(int, path.split("–"))) for path in found]
    assert (*paths[0], *paths[1]) == solution.order
    edges = [sorted(path[i : i + 2]) for path in paths for i in range(len(path) - 1)]
    assert sorted(edges) == sorted(m1 + m2)


def test_the_drawing_marks_each_bandpass_with_its_source():
    solution = harness.solve(MATRIX)
    order, sources = solution.order, {"M": "m1", "m": "m2"}
    assert [line[:2] for line in ORDERED] == [GIVEN[row] for row in order]
    counts = Counter()
    for column in range(MATRIX.shape[1]):
        marks = "".join(line[2][column] for line in ORDERED)
        assert [mark != "." for mark in marks] == [MATRIX[row, column] == 1 for row in order]
        assert re.fullmatch(r"(MM|mm|ii|1|\.)*", marks)
        for found in re.finditer("MM|mm|ii", marks):
            edge, mark = sorted(order[found.start() : found.end()]), found[0][0]
            source = next(
                (m for m, key in sources.items() if edge in solution.certificate[key]), "i"
            )
            assert mark == source
            counts[mark] += 1
    assert (counts["M"], counts["m"]) == (solution.stages["m1"], solution.stages["m2"])
    assert counts.total() == solution.value == plain_count(MATRIX, order)
    assert f"{counts['M']} + {counts['m']} + {counts['i']} = {solution.value}." in TEXT


def test_the_optimum_the_ratio_and_the_guarantee():
    optimum = brute_force(MATRIX)
    order = re.search(r"The order ([\d, ]+) meets that bound", TEXT)[1]
    assert plain_count(MATRIX, map(int, order.split(","))) == optimum
    assert (MATRIX.sum(axis=0) // 2).sum() == optimum
    assert f"/ B⌋, which is {optimum}." in TEXT
    assert f"**known** to be {optimum}." in TEXT
    assert f"value / optimum = {harness.solve(MATRIX).value}/{optimum}." in TEXT
    assert f"that of `approx` is {constants('approx').guarantee}." in TEXT


def test_the_python_example_uses_the_same_matrix():
    assert run_python(PAGE)["matrix"] == [cells for _, cells in GIVEN]
