"""Reading a matrix from a file and writing one."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.decoding import read_text


def read(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    transpose: bool = False,
    invert: bool = False,
    sheet: str | int | None = None,
) -> Instance:
    lines = [(n, t.split("#")[0].strip()) for n, t in enumerate(read_text(path).split("\n"), 1)]
    table = [(n, re.split(r"[\s,;]+", text)) for n, text in lines if text]
    if not table:
        raise InputError(f"{path}: the file is empty")
    if table[0][1] == [str(len(table) - 1), str(len(table[-1][1]))]:
        table = table[1:]
    table = [(n, list(cells[0]) if len(cells) == 1 else cells) for n, cells in table]
    for n, cells in table:
        if len(cells) != len(table[0][1]) or not set(cells) <= {"0", "1"}:
            raise InputError(f"{path}: line {n}: expected {len(table[0][1])} values of 0 or 1")
    matrix = Instance([[int(c) ^ invert for c in cells] for _, cells in table]).matrix  # type: ignore[arg-type]
    return Instance(matrix.T if transpose else matrix, Path(path).stem, source="0/1 text")


def render(instance: Instance, format: str = "text") -> bytes:
    gap = "," if format == "csv" else " "
    return "".join(gap.join(map(str, row)) + "\n" for row in instance.matrix.tolist()).encode()


def write(
    instance: Instance,
    path: str | PathLike[str],
    format: str | None = None,
    *,
    order: Iterable[int] | None = None,
) -> None:
    if order is not None:
        instance = Instance(instance.matrix[list(order)])
    Path(path).write_bytes(render(instance, format or Path(path).suffix[1:]))
