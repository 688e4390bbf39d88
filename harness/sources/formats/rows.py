"""A row of a table, with each cell classified by one character."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

# Beside "0" and "1". JOINED is several values that the separator failed to part, like "0 1".
EMPTY, NUMBER, TEXT, JOINED = "e", "n", "t", "j"
COMMENT_MARKS = ("#", "%", "//")

_DECIMAL = re.compile(r"[+-]?((0|[1-9][0-9]*)([.,][0-9]*)?|\.[0-9]+)(e[+-]?[0-9]{1,4})?(?<!,)")
_SPREADSHEET_ERROR = r"#(n/a|nv|[a-z/0]+[!?])"
_OTHER_NUMBER = re.compile(rf"[0-9]+|[+-]?(nan|inf)|{_SPREADSHEET_ERROR}")
_COMMENT = re.compile(rf"\s*(?!{_SPREADSHEET_ERROR}([\s,;|]|$))(#|%|//)", re.IGNORECASE)
_JOINED = re.compile(r"(^|[\s,;|])[01](\.0*)?[\s,;|]+[01](\.0*)?$")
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
    if _OTHER_NUMBER.fullmatch(cell):
        return NUMBER
    return JOINED if _JOINED.search(cell) else TEXT


def is_comment(text: str) -> bool:
    """A row whose first cell is #DIV/0! is faulty, and must not vanish as a comment."""
    return _COMMENT.match(text) is not None


def count_bits(kinds: str) -> int:
    return kinds.count("0") + kinds.count("1")


def all_bits(kinds: str) -> bool:
    return count_bits(kinds) == len(kinds) > 0


@dataclass(frozen=True, slots=True)
class Row:
    """``cells`` is one string when each cell is a single character, which saves most memory."""

    line: int
    text: str
    cells: Sequence[str]
    kinds: str

    @classmethod
    def of(cls, line: int, text: str, cells: Sequence[str]) -> "Row":
        """Empty cells at the end are dropped."""
        if isinstance(cells, str) and all_bits(cells):
            return cls(line, text, cells, cells)
        kinds = "".join(map(kind_of, cells)).rstrip(EMPTY)
        shared: dict[str, str] = {}
        kept = [shared.setdefault(cell, cell) for cell in cells[: len(kinds)]]
        return cls(line, text, kept, kinds)

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def words(self) -> list[str]:
        """The row split at every separator: a title or a header need not use the table's."""
        return re.findall(r'[^\s,;|"]+', self.text)
