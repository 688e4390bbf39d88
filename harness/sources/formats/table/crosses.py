"""Cross tables, in which a mark is a 1 and a blank cell is a 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from harness.sources.formats.base import error_at
from harness.sources.formats.table.block import is_index_name_row
from harness.sources.formats.table.cells.rows import EMPTY, Row, count_bits, gap
from harness.sources.formats.table.margins import is_heading_of_notes


@dataclass(frozen=True)
class CrossTable:
    """The rows with a 0 in each blank cell, how many there were, and what had to be guessed."""

    rows: list[Row]
    blanks: int
    labelled: bool
    warnings: list[str]


def fill_blanks(rows: list[Row], first_marked: int) -> CrossTable:
    """The blanks are filled to the right of the row labels and as far as the column labels go."""
    marked = [row for row in rows[first_marked:] if "1" in row.kinds]
    if marked[0].spaced:
        raise error_at(
            marked[0].line,
            "spaces cannot show which cells of a cross table are blank; use commas or tabs",
        )
    left = next(index for index in count() if not _holds_labels(marked, index))
    end = max(left + 1, *(row.kinds.rfind("1") + 1 for row in marked))
    headings = [index for index in range(first_marked) if _is_heading(rows[index], left, end)]
    top = headings[-1] + 1 if headings else first_marked
    if top < first_marked and is_index_name_row(rows, top):
        top += 1
    columns = _value_columns([rows[index] for index in headings[-2:]], left, end)
    body = rows[top:] if left else list(_with_empty_rows(rows, top))
    filled, blanks = [], 0
    for row in body:
        cells = [*row.cells, *[""] * (columns[-1] + 1 - len(row))]
        for index in columns:
            if not cells[index].strip():
                cells[index] = "false"
                blanks += 1
        filled.append(row.with_cells(cells))
    warnings = []
    if unmarked := [row for row in body if not row.kinds[left:].strip(EMPTY)]:
        lines = ", ".join(str(row.line) for row in unmarked[:5]) + ", ..." * (len(unmarked) > 5)
        warnings.append(f"A line without a mark was read as a row of 0s: line {lines}.")
    if not (left and headings):
        warnings.append(
            "This cross table lacks labels on one side, so rows or columns without a mark "
            "cannot be seen at its edge."
        )
    return CrossTable(rows[:top] + filled, blanks, bool(left and headings), warnings)


def _is_heading(row: Row, left: int, end: int) -> bool:
    """Whether the row fills every column that has marks, or has labels beside a blank corner."""
    if all(row.cell(index) for index in range(left, end)):
        return True
    return row.kinds[0] == EMPTY and len(row.kinds.replace(EMPTY, "")) > 1


def _holds_labels(marked: list[Row], index: int) -> bool:
    """Whether this column holds row labels. Only the first may number the rows or have gaps."""
    kinds = "".join(row.kinds[index : index + 1] or EMPTY for row in marked)
    if index:
        return not count_bits(kinds) and EMPTY not in kinds
    cells = {row.cell(0) for row in marked}
    numbered = "true" not in cells and "" not in cells and len(cells) == len(marked)
    return numbered or 2 * (count_bits(kinds) + kinds.count(EMPTY)) < len(kinds)


def _value_columns(headings: list[Row], left: int, end: int) -> list[int]:
    """The columns in which a blank cell means 0.

    A column with neither a label nor a mark stays blank, because it separates two tables.
    """
    if not headings:
        return list(range(left, end))
    while headings[-1].cell(end) and not is_heading_of_notes(headings[-1].cell(end)):
        end += 1
    return [
        index
        for index in range(left, end)
        if index == end - 1 or any(row.cell(index) for row in headings)
    ]


def _with_empty_rows(rows: list[Row], top: int) -> Iterator[Row]:
    """Restore the lines that hold only separators: without row labels, each is a row of 0s."""
    for index in range(top, len(rows)):
        row = rows[index]
        starts_table = index == top and (top == 0 or len(rows[top - 1]) == 1)  # after any title
        skipped = () if starts_table else gap(rows[index - 1], row)
        for line, text in enumerate(skipped, row.line - len(skipped)):
            if text.strip(" ") and not text.strip(row.origin.separator + ' \t"'):
                yield Row(line, text, [""], EMPTY, row.origin)
        yield row
