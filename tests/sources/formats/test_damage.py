"""A damaged file gives a matrix or a clear error: never a traceback, never a lost row."""

import contextlib

import numpy as np
import pytest

from harness import InputError
from tests.oracles import ROOT
from tests.settings import scaled

SAMPLES = sorted((ROOT / "instances/formats").iterdir())
SCRAPS = [
    *(bytes([byte]) for byte in b"0129 ,;\t\n\r\"'#%-.e[]{}|:\x00\xff"),
    *(b"900000000", b"9" * 5000, b"-1", b"nan", b"1e999", b"null", b"EOF", "²".encode()),
]


def mutated(data, rng):
    for _ in range(rng.integers(1, 4)):
        at, lines = rng.integers(len(data) + 1), data.splitlines(keepends=True) or [b""]
        line, scrap = rng.integers(len(lines)), SCRAPS[rng.integers(len(SCRAPS))]
        data = [
            data[:at] + scrap + data[at:],
            data[:at] + scrap + data[at + 1 :],
            data[:at] + data[at + rng.integers(1, 9) :],
            data[:at],
            b"".join(lines[:line] + lines[line + 1 :]),
            b"".join(lines[: line + 1] + lines[line:]),
        ][rng.integers(6)]
    return data


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_a_mutated_file_gives_a_matrix_or_one_line_that_names_it(sample, load):
    rng, messages = np.random.default_rng(3), []
    for _ in range(scaled(400)):
        try:
            load(mutated(sample.read_bytes(), rng), sample.name)
        except InputError as error:
            messages.append(str(error))
    assert len(messages) > 100
    for message in messages:
        assert f"{sample.name}: " in message
        assert "\n" not in message
        assert len(message) < 500


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_a_file_read_as_the_wrong_format_never_gives_a_traceback(sample, load):
    from harness.sources import FORMATS

    shapes = set()
    for format in FORMATS:
        with contextlib.suppress(InputError):
            shapes.add(load(sample.read_bytes(), format=format).matrix.shape)
    assert shapes & {(5, 6), (5, 5)}


@pytest.mark.slow
@pytest.mark.parametrize("junk", ["2", "7", "-1", "0.5", "x", "nan", "#DIV/0!", "#N/A", "10", ""])
def test_one_bad_cell_is_refused_at_its_line_and_never_taken_for_a_label(junk, load):
    rng = np.random.default_rng(4)
    for _ in range(scaled(300)):
        rows, cols = rng.integers(3, 7, 2)
        table = rng.integers(2, size=(rows, cols)).astype(str).tolist()
        row = rng.choice([0, rng.integers(rows)])
        table[row][rng.choice([0, rng.integers(cols)])] = junk
        if rng.random() < 0.3:
            table = [[f"r{i}", *cells] for i, cells in enumerate(table)]
        if rng.random() < 0.3:
            table, row = [[f"c{j}" for j in range(len(table[0]))], *table], row + 1
        text = "\n".join(map(str(rng.choice([" ", ",", ";", "\t"])).join, table))
        with pytest.raises(InputError, match=rf"line {row + 1}\b"):
            print(text, load(text))
