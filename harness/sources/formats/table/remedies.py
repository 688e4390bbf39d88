"""Other readings of a table that was refused."""

from collections.abc import Iterator

from harness.sources.formats.base import Remedy
from harness.sources.formats.table.cells.rows import (
    EMPTY,
    MISSING,
    Row,
    column_of,
    count_bits,
    kinds_of,
)


def as_list_of_pairs(rows: list[Row]) -> Iterator[Remedy]:
    """Suggest reading the rows as pairs, if they are distinct pairs and mostly not 0s and 1s."""
    if all(len(row) == 1 for row in rows):  # without a value, no separator was found
        rows = [row.with_cells(row.words) for row in rows]
    if len(rows) < 3 or {len(row) for row in rows} not in ({2}, {3}):
        return
    left, right = column_of(rows[1:], 0), column_of(rows[1:], 1)
    kinds = kinds_of(right)
    pairs = list(zip(left, right, strict=True))
    if {EMPTY, MISSING} & set(kinds_of(left) + kinds) or len(set(pairs)) < len(pairs):
        return
    if 2 * count_bits(kinds) > len(kinds):
        return
    if set(left) & set(right) and all(u != v for u, v in pairs):
        yield Remedy("each line is an edge of a graph", "format", "edges")
    if len(set(left)) < len(left):
        yield Remedy("each line gives the row and the column of a 1", "format", "pairs")
