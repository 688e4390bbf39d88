"""Telling labels from values, on evidence that one mistyped cell cannot produce."""

import re
from collections.abc import Sequence

from harness.sources.formats.base import whole_numbers
from harness.sources.formats.rows import EMPTY, JOINED, TEXT, Row, all_bits, count_bits, kind_of

_INDEX_NAME = re.compile(
    r"|#|id|idx|index|rows?|names?|labels?|no\.|packages?|wavelengths?|unnamed: 0", re.IGNORECASE
)


def corner_announces_labels(head: Row, body: list[Row]) -> bool:
    """Whether the cell above the first column is blank or a word like "id"."""
    if len(head) == len(body[0]):
        return _INDEX_NAME.fullmatch(head.cells[0].strip()) is not None
    # No cell at all: pandas prints its labels indented, and R writes them in quotes.
    return (
        _indent(head) > _indent(body[0])
        or head.text[0] == body[0].text[0] == '"' != body[0].text[-1]
    )


def has_row_labels(body: list[Row], announced: bool) -> bool:
    if len(body[0]) < 2:
        return False
    cells = [row.cells[0].strip() for row in body]
    if announced:
        return not all_bits(_kinds(cells)) or len(set(cells)) == len(cells)
    return _evidently_labels(cells, [cell for row in body[:2] for cell in row.cells[1:]])


def are_column_labels(cells: Sequence[str], body: list[Row], announced: bool) -> bool:
    cells = [cell.strip() for cell in cells]
    if announced and all_bits(_kinds(cells)):
        # All that parts pandas' ",0,1" from a row that lacks its first value is the numbering.
        first = [row.cells[0].strip() for row in body]
        if all_bits(_kinds(first)):
            return counts_from_zero(cells) and counts_from_zero(first)
        return counts_from_zero(cells) or (cells == ["1"] and first[:2] == ["1", "2"])
    if announced:
        return True
    if len(cells) > 1 and len(set(cells)) == 1:
        return False
    return _evidently_labels(cells, body[0].cells[-len(cells) :])


def counts_from_zero(cells: Sequence[str]) -> bool:
    return all(cell.strip() == str(number) for number, cell in enumerate(cells))


def _evidently_labels(cells: list[str], values: Sequence[str]) -> bool:
    """Words; or numbers that are no values, or are spelled unlike the ``values`` beside them."""
    kinds = _kinds(cells)
    bits = count_bits(kinds)
    if EMPTY in kinds or JOINED in kinds:
        return False
    if TEXT in kinds:
        return bits == 0
    if counts_from_zero(cells) and len(cells) > 1 and all(len(v.strip()) > 2 for v in values):
        return True
    if len(set(cells)) < max(3, len(cells)):
        return False
    numbers = sorted(whole_numbers(cells) or ())
    numbering = bool(numbers) and numbers[-1] - numbers[0] == len(cells) - 1
    return bits == 0 or (numbering and len(cells) - bits >= 2)


def _kinds(cells: Sequence[str]) -> str:
    return "".join(map(kind_of, cells))


def _indent(row: Row) -> int:
    return len(row.text) - len(row.text.lstrip(" "))
