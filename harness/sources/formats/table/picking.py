"""Cutting the chosen columns or the chosen range out of a table, before it is read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from harness.errors import InputError
from harness.sources.formats.base import error_at
from harness.sources.formats.selection import Selection
from harness.sources.formats.table.block import count_label_columns
from harness.sources.formats.table.cells import labels
from harness.sources.formats.table.cells.rows import (
    EMPTY,
    TEXT,
    Row,
    all_bits,
    count_bits,
    usual_width,
)
from harness.sources.formats.table.cells.spellings import is_value_word
from harness.sources.formats.table.cells.splitting import count_cells
from harness.sources.formats.table.layout import Layout
from harness.sources.formats.table.sizes import size_header

_MAX_LINES_ABOVE_LABELS = 50


def pick_range(rows: list[Row], selection: Selection) -> list[Row]:
    if span := selection.row_range:
        rows = [row for row in rows if span.start < row.line <= span.stop]
    if rows and selection.column_range:
        columns, _ = selection.positions((), max(map(len, rows)))
        rows = [row for row in _cut(rows, columns) if row.kinds != EMPTY]
    if not rows:
        raise InputError("the chosen range holds no cell")
    return rows


def pick_columns(
    rows: list[Row], selection: Selection, layout: Layout
) -> tuple[list[Row], Layout, list[str]]:
    """The chosen columns beside the row labels, their layout, and warnings about the choice."""
    width = usual_width(reversed(rows))
    if layout.size is not False and (size := size_header(rows, width, bool(layout.size))):
        rows = rows[size.height :]
        size.check(len(rows), width)
    if not rows:
        raise InputError("there is no matrix under the header")
    top = _first_full_row(rows, selection.columns)
    if rows[top].origin.separator:  # in a sheet, every cell has its place
        rows = rows[:top] + _aligned(rows[top:])
    head = rows[top] if _holds_labels(rows[top], rows[top + 1 :], layout) else None
    width = max(map(len, rows[top:]))
    body = [row for row in rows[top + bool(head) :] if len(row) > 1] or rows[top:]
    names = [head.cell(index) for index in range(width)] if head else []
    chosen, warnings = selection.positions(names, width)
    kept = [index for index in _label_columns(head, body, layout) if index not in chosen]
    # A title has one cell. Any other row above the labels is cut like the rest, and accounted for.
    rows = [row for row in rows[:top] if len(row) > 1] + rows[top:]
    layout = Layout(False, layout.row_labels, True if head else layout.col_labels)
    return _cut(rows, kept + chosen), layout, warnings


def _first_full_row(rows: list[Row], entries: Sequence[str]) -> int:
    """The first row that holds a chosen name, or else the first that is as wide as the table."""
    names = {entry.lower() for entry in entries if any(map(str.isalpha, entry))}
    first_rows = list(enumerate(rows[:_MAX_LINES_ABOVE_LABELS]))
    least = min(max(2, usual_width(rows) - 1), max(map(len, rows)))
    named = (i for i, row in first_rows if names & {cell.strip().lower() for cell in row.cells})
    wide = (i for i, row in first_rows if len(row) >= least or count_bits(row.kinds[1:]))
    return next(named, next(wide, 0))


def _aligned(rows: list[Row]) -> list[Row]:
    """Add the corner cell that R leaves out, and refuse any other cell too few or too many.

    It would put another column at the chosen place.
    """
    counts = [count_cells(row) for row in rows]
    usual = Counter(reversed(counts)).most_common(1)[0][0]
    if counts[0] == usual - 1 and not all_bits(rows[0].kinds[1:]):
        rows, counts[0] = [rows[0].with_cells(["", *rows[0].cells]), *rows[1:]], usual
    for row, count in zip(rows, counts, strict=True):
        if count != usual:
            raise error_at(row.line, f"ragged rows: this one has {count} cells, most have {usual}")
    return rows


def _holds_labels(row: Row, below: list[Row], layout: Layout) -> bool:
    if layout.col_labels is not None or not below:
        return bool(layout.col_labels)
    cells = [cell.strip() for cell in row.cells]
    if labels.is_index_name(cells[0]):
        return labels.are_column_labels(cells[1:], below, announced=True)
    names = [cell for cell, kind in zip(cells, row.kinds, strict=True) if kind == TEXT]
    if len(names) > 1 and not count_bits(row.kinds) and not any(map(is_value_word, names[1:])):
        return True
    return labels.are_column_labels(cells[row.kinds[0] == TEXT :] or cells, below, announced=False)


def _label_columns(head: Row | None, body: list[Row], layout: Layout) -> range:
    margin = min(len(row) - len(row.kinds.lstrip(EMPTY)) for row in body)
    body = [row.with_cells(row.cells[margin:]) for row in body] if margin else body
    if head:  # with the length of the rows, although these may end in blanks
        head = head.with_cells(head.cells[margin : margin + len(body[0])]) or None
    return range(margin, margin + count_label_columns(head, body, layout))


def _cut(rows: list[Row], columns: list[int]) -> list[Row]:
    """Keep only these columns. A row that is blank in all of them stays, as one empty cell."""
    origin = replace(rows[0].origin, columns=[index + 1 for index in columns])
    result = []
    for row in rows:
        cells = [row.cells[index] if index < len(row.kinds) else "" for index in columns]
        text = (origin.separator or "\t").join(cells)
        result.append(
            Row.of(row.line, text, cells, origin) or Row(row.line, " ", [""], EMPTY, origin)
        )
    return result
