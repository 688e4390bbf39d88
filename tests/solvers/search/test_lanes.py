"""The vector operations, lane by lane against NumPy, and who needs them."""

import subprocess
import sys

import numba
import numpy as np
import pytest

from harness.solvers.search import lanes
from harness.solvers.search.lanes import (
    any_above,
    fill,
    if_less,
    load,
    modulo,
    spread,
    store,
    total,
)
from tests.oracles import ROOT
from tests.settings import scaled


@numba.njit
def on_counts(left, right, out):
    a, b = load(left, 1), load(right, (1, 0))
    results = a + b, a - b, a & b, min(a, b), max(a, b), if_less(a, b, fill(7), a)
    for line, result in enumerate(results):
        store(out, (line, 0), result)
    return total(a), any_above(a, b), any_above(a, a)


@numba.njit
def on_floats(left, right, out):
    a, b = load(left, 1), load(right, (1, 0))
    for line, result in enumerate((a + b, a - b, a * b, min(a, b), max(a, b), spread(0.5))):
        store(out, (line, 0), result)
    return any_above(a, b), any_above(a, a)


def test_counts_are_unsigned_and_wrap():
    rng, width = np.random.default_rng(0), lanes.WIDTH
    for _ in range(scaled(200)):
        numbers = rng.choice([0, 1, 5, 0x7FFF, 0x8000, 0xFFFF], (3, width + 1)).astype(np.uint16)
        numbers[2, :-1] |= numbers[0, 1:] * np.uint16(rng.integers(2))  # often no lane is above
        a, b, out = numbers[0, 1:], numbers[2, :-1], np.zeros((6, width + 1), np.uint16)
        summary = on_counts(numbers[0], numbers[1:], out)
        expected = a + b, a - b, a & b, np.minimum(a, b), np.maximum(a, b), np.where(a < b, 7, a)
        assert np.array_equal(out[:, :-1], expected)
        assert not out[:, -1].any()
        assert summary == (a.view(np.int16).sum(dtype=np.int16), (a > b).any(), False)


def test_floats_are_computed_as_by_numpy():
    rng, width = np.random.default_rng(1), lanes.FLOAT_WIDTH
    for _ in range(scaled(200)):
        numbers = rng.normal(size=(3, width + 1)).astype(np.float32)
        numbers[2] += rng.choice([0, 3])
        a, b, out = numbers[0, 1:], numbers[2, :-1], np.zeros((6, width + 1), np.float32)
        summary = on_floats(numbers[0], numbers[1:], out)
        expected = a + b, a - b, a * b, np.minimum(a, b), np.maximum(a, b), [0.5] * width
        assert np.array_equal(out[:, :-1], expected)
        assert not out[:, -1].any()
        assert summary == ((a > b).any(), False)


def test_modulo_reduces_every_count_below_twice_b():
    @numba.njit
    def reduce(counts, b):
        store(counts, 0, modulo(load(counts, 0), fill(b)))

    counts = np.arange(16, dtype=np.uint16)
    reduce(counts, 8)
    assert counts.tolist() == [*range(8)] * 2


def test_a_matrix_is_padded_to_whole_vectors():
    matrix = np.eye(2, 17, dtype=np.uint8)
    assert np.array_equal(lanes.as_lanes(matrix), np.eye(2, 32) * lanes.ONE)


@pytest.mark.slow
@pytest.mark.slow
def test_the_dp_and_the_models_need_no_lanes():
    code = """
import sys, harness
for name in ("dp", "cpsat", "ilp"):
    harness.solve(["110", "011", "101", "111"], name, bandpass_number=3)
print("harness.solvers.search.lanes" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"
