"""Telling one matrix from two that stand one above the other.

Two tables are refused if each has a heading, if a blank line and a comment separate them, or if
they are unlabelled and of one size. Rows around any other blank line or comment are read as one
matrix, with a warning unless there are labels on both sides. The user picks one table with a range.
"""

from collections.abc import Sequence
from itertools import pairwise

from harness.errors import InputError
from harness.sources.formats.base import Remedy, error_at
from harness.sources.formats.table import titles
from harness.sources.formats.table.block import Block
from harness.sources.formats.table.cells import labels
from harness.sources.formats.table.cells.rows import (
    all_bits,
    column_of,
    count_bits,
    gap,
    is_comment,
    usual_width,
)
from harness.sources.formats.table.cells.spellings import spell_values
from harness.sources.formats.table.sizes import SizeHeader, size_header


def check_headings(block: Block, size: SizeHeader | None) -> None:
    """Refuse a title, column labels or a size header between two rows of values."""
    body, head = block.body, block.head
    if head and not all_bits(head.kinds):
        for index, row in enumerate(body[1:-1], 1):
            if row.kinds == head.kinds and row.cells == head.cells:
                while index > 1 and len(body[index - 1]) == 1 and gap(*body[index - 2 : index]):
                    index -= 1  # its title
                raise _second_matrix(block, size, index)
    faulty = (index for index, row in enumerate(body) if not all_bits(row.kinds[block.left :]))
    index = next(faulty, 0)
    if 0 < index < len(body) - 1 and _is_heading(block, size, index):
        raise _second_matrix(block, size, index)


def _is_heading(block: Block, size: SizeHeader | None, index: int) -> bool:
    row, last, width = block.body[index], block.body[-1], len(block.body[0])
    if not count_bits(last.kinds) or spell_values(row.cells[block.left :]):
        return False
    parted = bool(gap(block.body[index - 1], row))
    if (size or parted) and size_header(block.body[index:], width, required=False):
        return True
    if titles.count_titles([row, last], width):
        is_lone_label = block.left > 0 and len(row.words) == 1
        return parted or (width - block.left > 1 and not is_lone_label)
    cells = row.cells[block.left :]
    if block.head is None or not labels.is_numbering(cells):
        return False
    return parted or cells == block.head.cells[block.left :]


def check_gaps(block: Block, size: SizeHeader | None, chosen: bool) -> str:
    """Refuse a gap that parts two matrices, and return a warning for one that may.

    ``chosen`` says that the user named these rows, so they are one matrix.
    """
    body = block.body
    is_unbroken = body[-1].line - body[0].line == len(body) - 1
    if is_unbroken or (size and size.fits(len(body), len(body[0]) - block.left)):
        return ""
    gaps = [gap(above, below) for above, below in pairwise(body)]
    spacing = min(map(len, gaps))  # a file may have a blank line after every row
    starts = [index for index, lines in enumerate(gaps, 1) if len(lines) > spacing]
    if not starts or chosen:
        return ""
    for start, end in pairwise([*starts, len(body)]):
        if _parts_two(block, size, start, end, gaps[start - 1]):
            raise _second_matrix(block, size, start, may_be_one=True)
    if block.head and block.left:
        return ""
    return (
        f"The rows from line {body[starts[0]].line} on were joined to those above them, across a "
        "blank line or a comment."
    )


def _parts_two(
    block: Block, size: SizeHeader | None, start: int, end: int, lines: Sequence[str]
) -> bool:
    """Whether this gap separates two matrices.

    One blank line or one comment alone may be a slip or a remark, so a second sign is needed.
    """
    first, second = block.body[:start], block.body[start:end]
    if size and start in (size.rows, size.cols):
        return True
    if min(len(first), len(second)) < 2:
        return False
    if usual_width(first) != usual_width(second):
        return True
    names = column_of(first, 0)
    if block.left and len(set(names)) == len(names) and column_of(second[:2], 0) == names[:2]:
        return True
    comments = [line for line in lines if is_comment(line)]
    blanks = len(lines) - len(comments)
    if comments and blanks:
        return True
    titled_alike = _is_titled_alike(block, comments, len(first) == len(second))
    if block.head or block.left:
        return titled_alike and not block.head
    return titled_alike or blanks > 1 or (blanks == 1 and len(first) == len(second))


def _is_titled_alike(block: Block, comments: list[str], same_height: bool) -> bool:
    """Whether a comment also stands right above the first part, like "# run 1" and "# run 2"."""
    top = block.body[0]
    above = top.origin.lines[top.line - 2] if top.line > 1 else ""
    if not comments or not is_comment(above):
        return False
    first, second = above.split(), comments[-1].split()
    return same_height or (len(first) > 2 and first[:-1] == second[:-1])


def _second_matrix(
    block: Block, size: SizeHeader | None, index: int, may_be_one: bool = False
) -> InputError:
    body = block.body
    top = size.line if size else (block.head or body[0]).line
    remedies = [Remedy("only the first is meant", "range", f"{top}:{body[index - 1].line}")]
    if may_be_one:
        remedies.append(Remedy("they are one matrix", "range", f"{top}:{body[-1].line}"))
    return error_at(body[index].line, "a second matrix begins here", *remedies)
