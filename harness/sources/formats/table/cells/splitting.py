"""From lines of text to rows of cells: comments, separators and quotes."""

import csv
import re
from collections.abc import Iterator, Sequence

from harness.sources.formats.base import Remedy, error_at
from harness.sources.formats.table.cells.rows import (
    COMMENT_MARKS,
    EMPTY,
    MISSING,
    TEXT,
    Origin,
    Row,
    all_bits,
    count_bits,
    is_comment,
)
from harness.sources.formats.table.cells.separators import (
    RUN,
    SEPARATORS,
    csv_rows,
    is_labelled_run,
    likeliest_separator,
    split_cells,
)

_EXCEL_HINT = re.compile(r'"?sep=([;\t|, ])"?[;\t|, ]*', re.IGNORECASE)
_BLANK = re.compile(r'[\s,;|"]*|(?=[\s,;|:+=-]*$).*(---|===).*|```\w*')
_TRAILING_COMMENT = re.compile(
    r'^([^"#]*(?:\d|\d\.|true|false)[,;]?)\s+((?:#|//|%\s).*)', re.IGNORECASE
)
_ENDS_IN_CELL = re.compile(r"[,;\t|] ?[01]\s*$")
_BRACKETED = re.compile(r" *\[{1,2}([^][;]+)\]{1,2},?|((?:[01] )+[01]);+")


def split_lines(lines: list[str], separators: str, labelled: bool | None) -> tuple[list[Row], str]:
    """The rows, and a description of their separator. ``labelled`` says if rows have labels."""
    arrays = [number for number, line in enumerate(lines, 1) if line.startswith("[[")]
    if len(arrays) > 1:
        raise error_at(arrays[1], "a second matrix begins here")
    if any(mark in line for mark in COMMENT_MARKS for line in lines):
        lines = list(map(_without_trailing_comment, lines))
    lines = list(map(_without_brackets, lines))
    first = next((i for i, line in enumerate(lines) if line.strip()), None)
    if first is not None and (hint := _EXCEL_HINT.fullmatch(lines[first])):
        lines[first], separators = "", hint[1]
    content = [line for line in lines if not _BLANK.fullmatch(line)]
    separator = likeliest_separator(content, separators)
    rows = _without_comments(list(_rows(lines, separator)), separator, labelled)
    if unparted := _split_runs(rows):
        return unparted, "no separator"
    if rows and len(rows[-1]) == 1 and separator not in rows[-1].text.strip():
        return rows, "one value per line"
    return rows, f"separated by {SEPARATORS[separator]}"


def _without_trailing_comment(line: str) -> str:
    """Cut off a comment, unless values follow it, as they do after the label "Link 1 #2"."""
    if not any(mark in line for mark in COMMENT_MARKS) or _ENDS_IN_CELL.search(line):
        return line
    found = _TRAILING_COMMENT.match(line)
    return found[1] if found and is_comment(found[2]) else line


def _without_brackets(line: str) -> str:
    """Remove the brackets that NumPy, Python or MATLAB put around a row."""
    found = line.endswith(("]", "],", ";")) and _BRACKETED.fullmatch(line)
    return found[1] or found[2] if found else line


def count_cells(row: Row) -> int:
    """How many cells the row was written with, including the empty ones at its end."""
    if row.spaced:
        return len(row)
    if row.text.count('"') % 2:
        whole = _across_lines(row.origin.lines, row.line - 1, row.origin.separator)
        if whole:
            return len(whole[0])
    return len(split_cells(row.text, row.origin.separator))


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    origin, index = Origin(separator, lines), 0
    while index < len(lines):
        line, height = lines[index], 1
        if not _BLANK.fullmatch(line):
            cells = split_cells(line, separator)
            if line.count('"') % 2 and not is_comment(line):
                cells, height = _across_lines(lines, index, separator) or (cells, 1)
            if row := Row.of(index + 1, line, cells, origin):
                yield row
        index += height


def _across_lines(lines: Sequence[str], index: int, separator: str) -> tuple[list[str], int] | None:
    """The cells and the height of a row in which a quoted label holds line breaks."""
    rest = (lines[i] + "\n" for i in range(index, len(lines)))
    try:
        cells = next(csv_rows(rest, separator, strict=True))
    except csv.Error:
        if lines[index].lstrip().startswith('"'):
            raise error_at(index + 1, "a quote is opened and never closed") from None
        return None
    return cells, 1 + sum(cell.count("\n") for cell in cells)


def _without_comments(rows: list[Row], separator: str, labelled: bool | None) -> list[Row]:
    """Drop comments, but not a row whose label is "#7", nor column labels under the corner "#"."""
    marked = {row.line for row in rows if is_comment(row.text)}
    if not marked:
        return rows
    plain = [row for row in rows if row.line not in marked]
    valued = [row for row in plain if row.kinds[0] == TEXT and all_bits(row.kinds[1:])]
    alike = [
        row
        for row in rows
        if row.line in marked
        and re.match(r"(#|%|//)[^\s#%]", row.text)
        and all_bits(row.kinds[1:])
        and labelled is not False
    ]
    if not labelled and any(
        all_bits(row.kinds[1:] or row.kinds) and row.kinds[0] != EMPTY for row in plain
    ):
        for row in alike:
            if valued and len(row) == len(valued[-1]):
                raise error_at(
                    row.line,
                    f"this could be a comment or a row with the label {row.cells[0]!r}: put a "
                    "space after the mark for a comment",
                    Remedy("it is a label", "format", "row-labels"),
                    Remedy("it is a label", "format", "labels"),
                )
        alike = []
    kept = sorted(plain + alike, key=lambda row: row.line)
    corners = [
        row
        for row in rows
        if separator != " " and row.text.startswith("#" + separator) and kept
        if row.line < kept[0].line and len(row) == len(kept[-1]) > 1
        if not all_bits(row.kinds[1:])
    ]
    return corners[-1:] + kept


def _split_runs(rows: list[Row]) -> list[Row] | None:
    """Split rows like 01101, with or without a label, into one cell for each character."""
    width = len(rows[-1]) if rows else 0
    last = [row for row in (rows[1:] or rows)[-3:] if len(row) == width]
    if not any(
        is_labelled_run(row) or (width == 1 and RUN.fullmatch(row.cells[0].strip())) for row in last
    ):
        return None

    origin = Origin(" ", rows[0].origin.lines)

    def split(row: Row) -> Row:
        run = row.cells[-1].strip()
        if len(row) != width or (width == 2 and row.kinds[0] not in (TEXT, MISSING)):
            return row
        if len(run.split()) > 1 or count_bits(run) < len(run) / 2:
            return row
        return Row.of(row.line, row.text, run if width == 1 else [row.cells[0], *run], origin)

    return list(map(split, rows))
