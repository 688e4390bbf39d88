"""Words and marks that stand for 1 and 0. A table uses one pair of them, or else digits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from harness.sources.formats.table.cells.rows import (
    EMPTY,
    TEXT,
    Row,
    column_of,
    count_bits,
    kinds_of,
)


class Spelling(NamedTuple):
    """The words for 1 and for 0, in lower case. In a cross table, ``zero`` is the empty string."""

    one: str
    zero: str


_ANSWERS = "yes/no y/n t/f ja/nein ja/nee ja/nej j/n oui/non sí/no sì/no si/no sim/não tak/nie"
_OTHER_WORDS = "да/нет evet/hayır present/absent"
_EXCEL = (
    "wahr/falsch vrai/faux verdadero/falso vero/falso verdadeiro/falso waar/onwaar sant/falskt "
    "sand/falsk sann/usann tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis doğru/yanlış "
    "истина/ложь істина/хибність αληθεσ/ψευδεσ αληθέσ/ψευδέσ cert/fals adevărat/fals"
)
_MARKS = "x×✓✔☑✅√*•●+"
_NON_MARKS = ("", "-", "–", ".", "0", "✗", "✘", "❌", "☐")


@lru_cache(maxsize=4096)
def _folded(cell: str) -> str:
    """The cell in lower case. The Turkish dotless i becomes i, since its capital is the plain I."""
    return cell.strip().casefold().replace("ı", "i").removesuffix("\ufe0f")


SPELLINGS = [
    *(
        Spelling(*_folded(pair).split("/"))
        for pair in f"{_ANSWERS} {_OTHER_WORDS} {_EXCEL}".split()
    ),
    *(Spelling(mark, other) for mark in _MARKS for other in _NON_MARKS),
]
_VALUE_WORDS = {word for spelling in SPELLINGS for word in spelling} - {"", "0"}


def is_value_word(cell: str) -> bool:
    return _folded(cell) in _VALUE_WORDS


def spell_values(cells: Sequence[str]) -> bool:
    """Whether these read as values, not as names: the words of one spelling, with a repeat."""
    if not all(is_value_word(cell) for cell in cells if cell.strip()):
        return False
    words = set(map(_folded, cells)) - {""}
    return 0 < len(words) < len(cells) and any(words <= set(pair) for pair in SPELLINGS)


def commonest_spelling(cells: Iterable[str]) -> tuple[Spelling, int]:
    """The spelling that accounts for most of these cells, and for how many."""
    counts = Counter(map(_folded, cells))
    del counts[""]

    def uses(spelling: Spelling) -> int:
        if spelling.zero in _NON_MARKS and not counts[spelling.one]:
            return 0
        if spelling.zero == "0" and counts["0"] <= 2:  # these may number a row and a column
            return 0
        return counts[spelling.one] + counts[spelling.zero]

    best = max(SPELLINGS, key=uses)
    return best, uses(best)


def find_spelling(rows: list[Row]) -> Spelling | None:
    """The spelling of a table in which such words outnumber the digits 0 and 1."""
    kinds = "".join([row.kinds[1:] for row in rows[1:]])
    if 2 * count_bits(kinds) > len(kinds) and "1" in kinds:
        return None
    first = rows[0]
    rows = [row for row in rows if not is_under_blank_corner(row, rows)]
    cells = [cell for row in rows for cell in row.cells]
    # The first line and the first column may hold labels such as "x" or "no".
    inner = [cell for row in rows if row is not first for cell in row.cells[1:]]
    spelling, uses = commonest_spelling(cells)
    digits = count_bits("".join(row.kinds for row in rows))
    if not digits:
        return spelling if uses else None
    if spelling.zero == "0":  # a single x among 0s is a slip
        marks = sum(_folded(cell) == spelling.one for cell in inner)
        return spelling if marks > 1 and "1" not in kinds_of(inner) else None
    inner_uses = sum(_folded(cell) in spelling for cell in inner if cell.strip())
    # Rows and columns that are numbered from 0 bring up to four digits.
    only_numbering = inner_uses > 1 and digits <= 4 and not count_bits(kinds_of(inner))
    return spelling if only_numbering or (inner_uses and uses > digits) else None


def is_under_blank_corner(row: Row, rows: list[Row]) -> bool:
    """Whether ``row`` lacks the label that the last rows start with, as column labels do."""
    if row.kinds[0] != EMPTY or row is rows[-1]:
        return False
    corners = [last.cell(0) for last in rows[-9:] if last.line > row.line]
    return 2 * sum(bool(cell) and not is_value_word(cell) for cell in corners) >= len(corners)


def first_row_of_values(rows: list[Row], spelling: Spelling) -> int:
    """The first row that uses the spelling and does not hold column labels like x, y, z."""
    labels_seen = False
    for index, row in enumerate(rows):
        values = [bool(cell.strip()) and _folded(cell) in spelling for cell in row.cells]
        names = sum(k == TEXT and not v for k, v in zip(row.kinds[1:], values[1:], strict=True))
        if is_under_blank_corner(row, rows):
            # A dash may be a unit, and one column may be named like a value.
            words = sum(v and k == TEXT for k, v in zip(row.kinds, values, strict=True))
            are_labels = words == 0 or not labels_seen or (words == 1 and names > 1)
        else:
            are_labels = not labels_seen and names >= max(2, sum(values))
        if any(values) and not are_labels:
            return index
        labels_seen = labels_seen or len(row) > 1
    return len(rows)


def in_digits(cells: Sequence[str], spelling: Spelling, blanks: bool = False) -> list[str]:
    """Replace the two words by "true" and "false", and blank cells too if ``blanks`` is set."""
    meaning = {spelling.one: "true"}
    if spelling.zero or blanks:
        meaning[spelling.zero] = "false"
    return [meaning.get(_folded(cell), cell) for cell in cells]


def respelled(rows: list[Row], spelling: Spelling) -> list[Row]:
    """The rows of values in digits. The columns of names on the left stay as they are."""
    left = 0
    while _holds_names(column_of(rows, left), spelling):
        left += 1
    return [
        row.with_cells([*row.cells[:left], *in_digits(row.cells[left:], spelling)]) for row in rows
    ]


def _holds_names(cells: list[str], spelling: Spelling) -> bool:
    return 2 * sum(bool(cell) and _folded(cell) not in spelling for cell in cells) > len(cells)
