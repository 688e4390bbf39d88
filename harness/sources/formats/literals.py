"""A matrix as it is typed in a MATLAB script or a MiniZinc data file.

The file holds one matrix in brackets: ``A = [1 0; 0 1]`` in MATLAB, and in MiniZinc a literal with
bars or a call of ``array2d``. No code is run.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.formats.base import File, Format, error_at, warned
from harness.sources.formats.table.block import Block
from harness.sources.formats.table.cells.rows import Row, count_bits, kinds_of, usual_width
from harness.sources.formats.table.faults import check_cells

_COMMENT = re.compile(r"(?ms:^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}|/\*.*?\*/)|(?:%|#|//).*")
_CONTINUATION = re.compile(r"\.\.\..*\n")
_START = re.compile(
    r"(?:^|(?<=;))[ \t]*"
    r"(?:(?:array ?\[[^]\n]*\][^=\n]*: *)?(?P<name>[A-Za-z_][\w.]*)[ \t]*=\s*)?"
    r"(?P<calls>(?:(?:logical|sparse|double|single|u?int\d+|(?:np|numpy)\.array)\( *)*)"
    r"(?:array2d\((?P<rows>[^,\n]+),\s*(?P<cols>[^,\n]+),\s*)?\[",
    re.MULTILINE,
)
_NESTED = re.compile(r"(\s*\[[^][]*\] *,?)+\s*(?=\])")  # each row in brackets of its own
_END = re.compile(r"\](?P<after>[ \t).']*)(?:;|$)", re.MULTILINE)
_SCALAR = re.compile(r"([A-Za-z_]\w*)\s*=\s*([\w.]+(?: *\.\. *\w+)?)\s*(?:;|$)", re.MULTILINE)


@dataclass(frozen=True)
class _Literal:
    name: str
    line: int
    rows: list[Row]
    transposed: bool
    span: tuple[int, int]

    @property
    def share_of_bits(self) -> float:
        kinds = "".join(row.kinds for row in self.rows)
        return count_bits(kinds) / len(kinds)


def _code(file: File) -> str:
    """The text without its comments, and with every line in its place."""
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), file.text)


def _literals(code: str) -> Iterator[_Literal]:
    position, line = 0, 1
    while start := _START.search(code, position):
        line += code.count("\n", position, start.end())
        nested = _NESTED.match(code, start.end())
        close = nested.end() if nested else code.find("]", start.end())
        if close < 0:
            raise error_at(line, "this bracket is never closed, so the file may be cut short")
        inside = code[start.end() : close]
        if nested:
            inside = re.sub(r"\] *,?", "|", inside).replace("[", "")
        last_line = line + inside.count("\n")
        if "[" in inside or not (end := _END.match(code, close)):
            raise error_at(last_line, "only a plain matrix in one pair of brackets can be read")
        rows = list(_rows(inside, line))
        if start["rows"]:
            rows = _reshaped(rows, _length(start["rows"], code), _length(start["cols"], code), line)
        if rows:
            transposed = end["after"].count("'") % 2 == 1
            yield _Literal(start["name"] or "", line, rows, transposed, (start.start(), end.end()))
        position, line = end.end(), last_line


def _rows(inside: str, line: int) -> Iterator[Row]:
    """Split a literal into rows, at bars in MiniZinc and at semicolons or line ends in MATLAB."""
    inside = _CONTINUATION.sub("\v", inside)  # white space that still counts as a line
    for text in re.split(r"\|" if "|" in inside else r";|(?<=\n)", inside):
        lead = text[: len(text) - len(text.lstrip())]
        if cells := text.strip().removesuffix(",").strip():
            first_line = line + lead.count("\n") + lead.count("\v")
            if not (row := Row.of(first_line, cells, re.split(r"\s*,\s*|\s+", cells))):
                raise error_at(first_line, "this row holds only commas")
            yield row
        line += text.count("\n") + text.count("\v")


def _length(index_set: str, code: str) -> int | None:
    """The size of a set like 1..4, 1..n or ROWS, if the file tells it."""
    scalars = dict(_SCALAR.findall(code))
    bounds = scalars.get(index_set.strip(), index_set).split("..")
    ends = [scalars.get(bound.strip(), bound.strip()) for bound in bounds]
    if len(ends) != 2 or not all(re.fullmatch("[0-9]{1,9}", end) for end in ends):
        return None
    return int(ends[1]) - int(ends[0]) + 1


def _reshaped(rows: list[Row], height: int | None, width: int | None, line: int) -> list[Row]:
    """The rows of ``array2d``, which lists the cells one after the other."""
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    if width is None and height:
        width = len(cells) // height
    if width is None:
        raise error_at(line, "the file does not tell the sizes of the sets in array2d")
    if width < 1 or len(cells) % width or height not in (None, len(cells) // width):
        raise error_at(line, f"the sets in array2d do not fit its {len(cells)} cells")
    return [
        Row.of(cells[start][0], "", [cell for _, cell in cells[start : start + width]])
        for start in range(0, len(cells), width)
    ]


def _read(file: File) -> Instance:
    code = _code(file)
    literals = list(_literals(code))
    if not literals:
        raise InputError("there is no matrix in brackets, such as A = [1 0; 0 1]")
    tables = [one for one in literals if len(one.rows) > 1 and len(one.rows[0]) > 1] or literals
    chosen, *others = [one for one in tables if one.share_of_bits >= 0.5] or tables[:1]
    if others:
        raise error_at(others[0].line, "a second matrix begins here")
    width = usual_width(chosen.rows)
    check_cells(Block([], None, chosen.rows, 0), width, remedies=False)
    digits = "".join(row.kinds for row in chosen.rows).encode()
    matrix = np.frombuffer(digits, np.uint8).reshape(-1, width) & np.uint8(1)
    source = f"matrix literal {chosen.name}".strip() + " with a transpose sign" * chosen.transposed
    instance = Instance(matrix.T if chosen.transposed else matrix, source=source)
    return warned(instance, _skipped_code(code, chosen))


def _skipped_code(code: str, chosen: _Literal) -> str:
    """A warning about whatever is neither the matrix nor a setting like ``n = 4``."""
    start, end = chosen.span
    changes = re.compile(rf"(?:^|;)\s*{re.escape(chosen.name)}\s*(\(.*\))?\s*=(?!=)", re.MULTILINE)
    if chosen.name and (change := changes.search(code, end - 1)):
        line = code.count("\n", 0, change.end()) + 1
        raise error_at(line, f"this line changes {chosen.name}, but code is never run")
    rest = code[:start] + "\n" * code.count("\n", start, end) + code[end:]
    for line, text in enumerate(rest.split("\n"), 1):
        if text := _SCALAR.sub("", text).strip("; \t"):
            return f"All but the matrix was skipped, such as {text[:40]!r} in line {line}."
    return ""


def _recognise(file: File) -> bool:
    """Whether the text assigns a matrix literal.

    A table whose rows stand in brackets does not, nor does one under a title like "costs = [3, 4]".
    """
    if "[" not in file.text:
        return False
    code = _code(file)
    if file.extension in (".m", ".dzn") and "=" in code:
        return True
    if not (start := _START.search(code)):
        return False
    if not start["name"] and code[: start.start()].strip():
        return False
    inside, _, after = code[start.end() :].partition("]")
    if "[" in inside:
        return bool(start["name"] and _NESTED.match(code, start.end()))
    if start["rows"] or re.search(r"[;|\n]", inside):
        return count_bits(kinds_of(re.split(r"[\s,;|]+", inside[:1000]))) > 0 or "=" in after
    outside = re.sub(r"\[[^]]*\]", "", after)
    rows_follow = re.search(r"^[^=\n]*\b[01]\W*$", outside, re.MULTILINE)
    return bool(start["name"]) and not rows_follow


LITERAL = Format(_read, recognise=_recognise)
