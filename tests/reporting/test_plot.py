"""``solve --plot``: what is marked is what is counted, and any matrix can be drawn."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text

import harness
from harness.reporting.graphics import drawing
from harness.reporting.graphics.style import saved, styled
from harness.reporting.plot import before_and_after, plot_solution
from tests.reporting.folders import FORMULA, TAG


def marked_runs(kinds):
    """The length of each run of cells that are drawn as parts of bandpasses."""
    columns = " ".join("".join(" x"[kind > drawing.SPARE] for kind in c) for c in kinds.T.tolist())
    return [len(run) for run in columns.split()]


def random_matrices(count):
    rng = np.random.default_rng(5)
    for _ in range(count):
        yield (rng.random(rng.integers(1, 16, 2)) < rng.random()).astype(np.uint8)


@pytest.mark.parametrize("b", [2, 3, 5])
def test_the_marked_bandpasses_are_the_counted_ones(b, monkeypatch):
    monkeypatch.setattr(drawing, "_BLOCK_CELLS", 40)
    for matrix in random_matrices(100):
        order = list(range(len(matrix)))[::-1]
        kinds = drawing.classify(matrix, order, b)
        assert ((kinds != drawing.ZERO) == matrix[order]).all()
        assert all(length % b == 0 for length in marked_runs(kinds))
        assert drawing.count(kinds, b) == harness.count_bandpasses(matrix, order, b)


@pytest.mark.parametrize("solver", ["approx", "matching"])
def test_the_colours_add_up_to_the_stage_weights(solver):
    incidental = 0
    for matrix in random_matrices(400):
        solution = harness.solve(matrix, solver)
        kinds = drawing.classify(matrix, solution.order, 2, solution.certificate)
        m1, m2 = solution.stages["m1"], solution.stages.get("m2", 0)
        cells = [(kinds == kind).sum() for kind in (drawing.M1, drawing.M2, drawing.INCIDENTAL)]
        assert cells == [2 * m1, 2 * m2, 2 * (solution.value - m1 - m2)]
        assert all(length % 2 == 0 for length in marked_runs(kinds))
        incidental += cells[2]
    assert incidental


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(1, 1), (5, 4), (40, 40), (3, 3000), (2500, 3)])
def test_all_text_lies_inside_the_picture(shape):
    matrix = harness.generate("uniform", rows=shape[0], cols=shape[1]).matrix
    labels = [tuple(f"a label that is long {at}" for at in range(count)) for count in shape]
    instance = harness.Instance(matrix, "name " * 30, *labels)
    with styled():
        figure = before_and_after(instance, harness.solve(instance, "matching"))
        saved(figure, "png")
        box = figure.get_tightbbox()
    assert (box.min >= 0).all()
    assert (box.max <= figure.get_size_inches()).all()


def test_labels_are_plain_text_and_follow_their_rows():
    labels = (TAG, FORMULA, r"$\nonsense{$", "é")
    instance = harness.Instance([[1, 0], [0, 1], [1, 0], [0, 1]], "$x^$", labels, ("_a", "b"))
    solution = harness.solve(instance)
    with styled():
        figure = before_and_after(instance, solution)
        saved(figure, "pdf")
    shown = [[text.get_text() for text in axes.get_yticklabels()] for axes in figure.axes]
    assert shown == [list(labels), [labels[row] for row in solution.order]]
    assert any("2 M1 + 0 M2" in text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize(
    ("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_the_extension_picks_the_format(tmp_path, name, start):
    instance = harness.Instance([[1], [1]])
    plot_solution(instance, harness.solve(instance), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "order", "cause"),
    [
        ("a.csv", (0, 1), "must be one of .png, .pdf, .svg"),
        ("absent/a.png", (0, 1), "there is no folder"),
        ("a.png", None, "no order to plot"),
    ],
)
def test_what_cannot_be_plotted_is_refused_and_writes_nothing(tmp_path, name, order, cause):
    instance = harness.Instance([[1], [1]])
    with pytest.raises(harness.InputError, match=cause):
        plot_solution(instance, replace(harness.solve(instance), order=order), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
