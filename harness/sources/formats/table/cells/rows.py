"""A row of a table, with each cell classified by one character."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

# Beside "0" and "1". JOINED is several values that the separator failed to part, like "0 1".
EMPTY, NUMBER, MISSING, TEXT, JOINED = "e", "n", "m", "t", "j"
NON_BITS = EMPTY + NUMBER + MISSING + TEXT + JOINED
COMMENT_MARKS = ("#", "%", "//")

_DECIMAL = re.compile(r"[+-]?((0|[1-9][0-9]*)([.,][0-9]*)?|\.[0-9]+)(e[+-]?[0-9]{1,4})?(?<!,)")
_OTHER_NUMBER = re.compile(r"[<>~≤≥]? ?[0-9]+([.,][0-9]+)*\+?")
_SPREADSHEET_ERROR = r"#(n/a|nv|[a-z/0]+[!?])"
_MISSING = re.compile(
    r"[+-]?(nan|inf)|n[./]?[ad]\.?|<na>|\\n|null|none|nil|missing|unknown|[-–—?.]+|"
    + _SPREADSHEET_ERROR
)
_COMMENT = re.compile(rf"\s*(?!{_SPREADSHEET_ERROR}([\s,;|]|$))(#|%|//)", re.IGNORECASE)
_JOINED = re.compile(r"(^|[\s,;|])[01](\.0*)?[\s,;|]+[01](\.0*)?$")
_BITS = re.compile("[01]+")
_WORDS = {"": EMPTY, "true": "1", "false": "0"}


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """ "0" or "1" however it is spelled, or else what the cell holds."""
    cell = cell.strip().lower()
    if cell in _WORDS:
        return _WORDS[cell]
    if _DECIMAL.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        return "0" if value == 0 else "1" if value == 1 else NUMBER
    if _JOINED.search(cell):
        return JOINED
    if _OTHER_NUMBER.fullmatch(cell):
        return NUMBER
    return MISSING if _MISSING.fullmatch(cell) else TEXT


def kinds_of(cells: Iterable[str]) -> str:
    return "".join(map(kind_of, cells))


def is_comment(text: str) -> bool:
    """Whether the line is a comment. One that starts with #DIV/0! is a faulty row instead."""
    return _COMMENT.match(text) is not None


def count_bits(kinds: str) -> int:
    return kinds.count("0") + kinds.count("1")


def all_bits(kinds: str) -> bool:
    return _BITS.fullmatch(kinds) is not None


@dataclass(frozen=True)
class Origin:
    """What the rows of one table share.

    Attributes
    ----------
    separator
        What parts the cells, or nothing in a sheet. Only a space cannot show an empty cell.
    lines
        Every line of the file, also those that gave no row.
    columns
        The number in the file of each column, if some were left out.
    """

    separator: str = ""
    lines: Sequence[str] = field(default=(), repr=False)
    columns: Sequence[int] = ()


_SHEET = Origin()


@dataclass(frozen=True, slots=True)
class Row:
    """``cells`` is one string when each cell is a single character, which saves most memory."""

    line: int
    text: str
    cells: Sequence[str]
    kinds: str
    origin: Origin = _SHEET

    @classmethod
    def of(cls, line: int, text: str, cells: Sequence[str], origin: Origin = _SHEET) -> "Row":
        """Classify the cells and make a row of them. Empty cells at the end are dropped."""
        if isinstance(cells, str) and all_bits(cells):
            return cls(line, text, cells, cells, origin)
        rest = cells[1:]
        if all_bits(digits := "".join(rest)) and len(digits) == len(rest) and all(rest):
            return cls(line, text, cells, kind_of(cells[0]) + digits, origin)
        kinds = kinds_of(cells).rstrip(EMPTY)
        shared: dict[str, str] = {}
        kept = [shared.setdefault(cell, cell) for cell in cells[: len(kinds)]]
        return cls(line, text, kept, kinds, origin)

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def words(self) -> list[str]:
        """The row split at every separator: a title or a header need not use the table's."""
        return re.findall(r'[^\s,;|"]+', self.text)

    @property
    def spaced(self) -> bool:
        """Whether spaces part the cells, so that a sentence falls into cells too."""
        return self.origin.separator == " "

    @property
    def excerpt(self) -> str:
        """The start of the row, in quotes, for a message."""
        return repr(" ".join(self.text.split())[:40])

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.kinds) else ""

    def column(self, index: int) -> int:
        """The number that the file gives to the column of this cell, counted from 1."""
        columns = self.origin.columns
        return columns[index] if index < len(columns) else index + 1

    def with_cells(self, cells: Sequence[str]) -> "Row":
        return Row.of(self.line, self.text, cells, self.origin)


def gap(above: Row, below: Row) -> Sequence[str]:
    """The blank lines and comments between two rows."""
    if below.line == above.line + 1:
        return ()
    breaks = "".join(above.cells).count("\n") if '"' in above.text else 0  # in a quoted label
    return below.origin.lines[above.line + breaks : below.line - 1]


def column_of(rows: Iterable[Row], index: int) -> list[str]:
    return [row.cell(index) for row in rows]


def usual_width(rows: Iterable[Row]) -> int:
    """The most common length. Of two that are as common, the one that comes first."""
    return Counter(len(row.kinds) for row in rows).most_common(1)[0][0]


def body_width(rows: list[Row]) -> int:
    """The usual length of the rows that end in a value."""
    return usual_width([row for row in reversed(rows) if row.kinds[-1] in "01"] or rows[-1:])
