"""A matrix in a given order, with its bandpasses marked."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from harness.problem.instance import Matrix
from harness.problem.scoring import strips
from harness.reporting.graphics.fonts import drawable

# What a cell is. The colours differ in lightness, so that they part in grey as well.
ZERO, SPARE, BANDPASS, M1, M2, INCIDENTAL = range(6)
COLOURS = ("#ffffff", "#bdbdbd", "#5585ab", "#0b4a7d", "#e69f00", "#c9f0dc")
NAMES = {M1: "M1", M2: "M2", INCIDENTAL: "incidental", BANDPASS: "bandpass"}
_SPARE_NAME = "1 in no bandpass"

_BLOCK_CELLS = 1 << 22
_OUTLINED_FROM = 4.5  # points per cell
_LABELLED_FROM = 6.0
_MOST_PIXELS = 1200
_LONGEST_LABEL = 20


def classify(
    matrix: Matrix,
    order: Sequence[int],
    bandpass_number: int,
    certificate: dict[str, Any] | None = None,
) -> Matrix:
    """The kind of each cell of the ordered matrix. B cells that are not spare make a bandpass.

    With M1 and M2 in the certificate, 2·w(M1) cells are M1's and 2·w′(M2) are M2's.
    """
    joins = None
    if certificate and {"m1", "m2"} <= certificate.keys() and bandpass_number == 2:
        joins = {M1: _joined(order, certificate["m1"]), M2: _joined(order, certificate["m2"])}
    step = max(1, _BLOCK_CELLS // len(matrix))
    blocks = (matrix[list(order), at : at + step] for at in range(0, matrix.shape[1], step))
    return np.hstack([_kinds(block, bandpass_number, joins) for block in blocks])


def _joined(order: Sequence[int], edges: Iterable[Sequence[int]]) -> NDArray[np.bool_]:
    """Whether each row and the next are an edge, as a column vector."""
    pairs = set(map(frozenset, edges))
    return np.array([frozenset(pair) in pairs for pair in pairwise(order)], bool)[:, None]


def _kinds(ordered: Matrix, b: int, joins: dict[int, NDArray[np.bool_]] | None) -> Matrix:
    kinds = ordered * np.uint8(INCIDENTAL if joins else BANDPASS)
    for kind, joined in (joins or {}).items():
        pairs = joined & (kinds[:-1] == INCIDENTAL) & (kinds[1:] == INCIDENTAL)
        kinds[:-1][pairs] = kinds[1:][pairs] = kind
    # All 1s, strip after strip, and the place of each in its strip.
    columns, rows = np.nonzero(ordered.T)
    lengths = strips(ordered)[2]
    strip = np.repeat(np.arange(len(lengths)), lengths)
    length, offset = lengths[strip], np.arange(len(rows)) - (lengths.cumsum() - lengths)[strip]
    if joins:
        # An odd strip spares the end of its first odd run of 1s that are in neither matching.
        free = kinds[rows, columns] == INCIDENTAL
        ends = free & ((offset == length - 1) | ~np.roll(free, -1))
        spare = np.flatnonzero(ends & (offset % 2 == 0) & (length % 2 == 1))
        spare = spare[np.unique(strip[spare], return_index=True)[1]]
    else:
        spare = np.flatnonzero(offset >= length // b * b)
    kinds[rows[spare], columns[spare]] = SPARE
    return kinds


def count(kinds: Matrix, bandpass_number: int, kind: int | None = None) -> int:
    """The bandpasses of one kind, or of all."""
    cells = kinds > SPARE if kind is None else kinds == kind
    return int(np.count_nonzero(cells)) // bandpass_number


def shows_cells(rows: int, cols: int, room: tuple[float, float]) -> bool:
    """Whether a drawing of at most this size in inches has room to outline each bandpass."""
    return 72 * min(room[0] / cols, room[1] / rows) >= _OUTLINED_FROM


def fitted(rows: int, cols: int, room: tuple[float, float], cell: float) -> tuple[float, float]:
    """A drawing's size in inches: with square cells of up to ``cell``, unless they get tiny."""
    square = min(cell, room[0] / cols, room[1] / rows)
    if 72 * square >= _OUTLINED_FROM:
        return cols * square, rows * square
    return min(room[0], cols * cell / 2), min(room[1], rows * cell / 2)


def draw(
    axes: Axes,
    kinds: Matrix,
    bandpass_number: int,
    inches: tuple[float, float],
    row_labels: Sequence[str],
    col_labels: Sequence[str] | None = None,
) -> None:
    """Draw into axes of about this width and height, in as much detail as they have room for."""
    rows, cols = kinds.shape
    wide, high = 72 * inches[0] / cols, 72 * inches[1] / rows
    if min(wide, high) >= _OUTLINED_FROM:
        _outline(axes, kinds, bandpass_number, min(wide, high))
    else:
        # An odd step, or the sample would hold only the upper row of each pair of M1.
        sample = kinds[:: ceil(rows / _MOST_PIXELS) | 1, :: ceil(cols / _MOST_PIXELS)]
        colours = ListedColormap(COLOURS)(sample, bytes=True)
        extent = (-0.5, cols - 0.5, rows - 0.5, -0.5)
        axes.imshow(colours, extent=extent, aspect="auto", interpolation="none")
    axes.set(xlim=(-0.6, cols - 0.4), ylim=(rows - 0.4, -0.6))
    axes.grid(False)
    axes.spines[:].set(visible=True, color="#999999", linewidth=0.6)
    axes.tick_params(length=0, pad=3, labelsize=7)
    for axis, labels, room in ((axes.yaxis, row_labels, high), (axes.xaxis, col_labels, wide)):
        if labels is not None and room >= _LABELLED_FROM:
            texts = [drawable(label, _LONGEST_LABEL) for label in labels]
            upright = axis is axes.xaxis and 5 * max(map(len, texts)) > room
            size = min(7, 0.9 * room)
            axis.set_ticks(range(len(texts)), texts, fontsize=size, rotation=90 * upright)
        else:
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
            axis.set_label_text("position" if axis is axes.yaxis else "", fontsize=7)


def _outline(axes: Axes, kinds: Matrix, b: int, points: float) -> None:
    columns, rows = np.nonzero(kinds.T > SPARE)
    place = np.arange(len(rows)) % b
    tops, bottoms = rows - np.where(place, 0.5, 0.36), rows + np.where(place < b - 1, 0.5, 0.36)
    fills = np.array(COLOURS)[kinds[rows, columns]].tolist()
    cells = _boxes(columns, tops, bottoms)
    axes.add_collection(PolyCollection(cells, facecolors=fills, edgecolors=fills, linewidths=0.2))
    frames, line = _boxes(columns[::b], tops[::b], bottoms[b - 1 :: b]), min(0.7, points / 14)
    axes.add_collection(PolyCollection(frames, facecolors="none", edgecolors="k", linewidths=line))
    rows, columns = np.nonzero(kinds == SPARE)
    axes.plot(columns, rows, "o", color=COLOURS[SPARE], markersize=0.42 * points, mew=0)


def _boxes(columns: Any, tops: Any, bottoms: Any) -> Any:
    left, right = columns - 0.33, columns + 0.33
    corners = [(left, tops), (right, tops), (right, bottoms), (left, bottoms)]
    return np.array(corners).transpose(2, 0, 1)


def legend(drawn: Iterable[Matrix]) -> list[Artist]:
    """An entry for each kind of 1 in these drawings."""
    drawn = list(drawn)
    entries: list[Artist] = [
        Patch(facecolor=COLOURS[kind], edgecolor="k", linewidth=0.6, label=name)
        for kind, name in NAMES.items()
        if any((kinds == kind).any() for kinds in drawn)
    ]
    return [*entries, Line2D([], [], color=COLOURS[SPARE], marker="o", ls="", label=_SPARE_NAME)]


def breakdown(kinds: Matrix) -> str:
    """Such as "12 M1 + 3 M2 + 1 incidental", or nothing without a certificate."""
    parts = {kind: count(kinds, 2, kind) for kind in (M1, M2, INCIDENTAL)}
    text = " + ".join(f"{number:,} {NAMES[kind]}" for kind, number in parts.items())
    return text if any(parts.values()) else ""
