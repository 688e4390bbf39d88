"""The columns and the range of cells that a user picks from a file.

An entry of ``columns`` that is both a label and a position means the label, and "#3" is always a
position. A range such as "B:F" picks whole columns, and "2:20" whole rows, which in text are lines.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from harness.errors import InputError, unknown
from harness.problem.instance import Instance

Columns = str | int | Iterable[str | int]

_CORNER = r"\$?([A-Z]{1,4})?\$?([1-9][0-9]{0,8})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}")
_POSITIONS = re.compile(r"#?([0-9]{1,9})(?: *[-:] *([0-9]{1,9}))?")


@dataclass(frozen=True)
class Selection:
    """``columns`` holds names and positions as typed. The slices are the range, counted from 0."""

    columns: tuple[str, ...] = ()
    row_range: slice | None = None
    column_range: slice | None = None

    @classmethod
    def of(cls, columns: Columns | None = None, range: str | None = None) -> "Selection":
        """Check the values of the two options, as far as that is possible without the file."""
        if columns is not None and range is not None:
            raise InputError("give either columns or range, not both")
        if range is not None:
            return cls((), *_parse_range(str(range)))
        if columns is None:
            return cls()
        if isinstance(columns, str):
            columns = columns.split(",")
        entries = columns if isinstance(columns, Iterable) else [columns]
        typed = tuple(str(entry).strip() for entry in entries)
        if not typed or not all(typed):
            raise InputError("columns is a list of names or positions, and none may be empty")
        return cls(typed)

    def __bool__(self) -> bool:
        return bool(self.columns or self.row_range or self.column_range)

    def positions(self, names: Sequence[str], width: int) -> tuple[list[int], list[str]]:
        """The chosen columns, counted from 0, and a warning for each entry with two meanings."""
        if not self.columns:
            return list(range(width)[self.column_range or slice(None)]), []
        chosen: list[int] = []
        warnings = []
        for entry in self.columns:
            named = _named(entry, names)
            if named is None:
                chosen += _numbered(entry, names, width)
                continue
            chosen.append(named)
            if entry.isdecimal() and 1 <= int(entry) <= width and int(entry) != named + 1:
                warnings.append(
                    f"{entry} was taken as the label of column {named + 1}. "
                    f"For the column at position {entry}, write #{entry}."
                )
        if len(set(chosen)) < len(chosen):
            raise InputError("the chosen columns hold one column twice")
        return chosen, warnings

    def apply(self, instance: Instance) -> Instance:
        """Pick from a finished matrix, for the formats that have no cells beside it."""
        columns, warnings = self.positions(instance.col_labels or (), instance.cols)
        rows = self.row_range or slice(None)
        matrix = instance.matrix[rows][:, columns]
        if not matrix.size:
            raise InputError(f"the range lies outside the {instance.rows} × {instance.cols} matrix")
        return replace(
            instance,
            matrix=matrix,
            row_labels=instance.row_labels and instance.row_labels[rows],
            col_labels=instance.col_labels and tuple(instance.col_labels[j] for j in columns),
            planted_order=None,
            warnings=(*instance.warnings, *warnings),
        )


def column_letters(number: int) -> str:
    """A spreadsheet's name for the column with this number: A for 1, and AA for 27."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def _column_number(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(reversed(letters)))


def _parse_range(text: str) -> tuple[slice | None, slice | None]:
    found = _RANGE.fullmatch(text.upper().replace(" ", ""))
    left, top, right, bottom = found.groups() if found else [None] * 4
    if not (left or top) or bool(left) != bool(right) or bool(top) != bool(bottom):
        raise InputError(f"a range is written like A1:F20, B:F or 2:20, not {text!r:.60}")
    rows = slice(int(top) - 1, int(bottom)) if top and bottom else None
    columns = slice(_column_number(left) - 1, _column_number(right)) if left and right else None
    if any(span and span.start >= span.stop for span in (rows, columns)):
        raise InputError(f"the range {text} must go from the top left to the bottom right")
    return rows, columns


def _named(entry: str, names: Sequence[str]) -> int | None:
    """The column with this label. Upper and lower case matter only if two labels differ in that."""
    matches = [j for j, name in enumerate(names) if name == entry]
    matches = matches or [j for j, name in enumerate(names) if name.lower() == entry.lower()]
    if len(matches) > 1:
        numbers = " and ".join(str(j + 1) for j in matches[:2])
        raise InputError(f"the columns {numbers} are both named {entry!r}; give a position")
    return matches[0] if matches else None


def _numbered(entry: str, names: Sequence[str], width: int) -> range:
    if not (found := _POSITIONS.fullmatch(entry)):
        if not any(names):
            raise InputError(f"the columns have no labels, so none is named {entry!r}")
        raise InputError(f"{unknown('column', entry, filter(None, names))!s:.300}")
    first, last = int(found[1]), int(found[2] or found[1])
    if not 1 <= first <= last <= width:
        raise InputError(f"the columns are numbered 1 to {width}, so {entry} cannot be chosen")
    return range(first - 1, last)
