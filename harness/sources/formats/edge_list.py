"""Edge lists: two vertex names on each line, and perhaps a weight or attributes after them."""

import csv
import re
from collections.abc import Iterator

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.formats.base import (
    File,
    Format,
    check_declared,
    error_at,
    noted,
    whole_numbers,
)
from harness.sources.formats.rows import COMMENT_MARKS, TEXT, kind_of
from harness.sources.incidence import edges_of, graph_instance

_HEADING = re.compile(
    r"(source|target|from|to|src|dst|tail|head|start|end|node|vertex|[uvij])([ _]?([12ab]|id))?",
    re.IGNORECASE,
)
Entry = tuple[int, list[str]]


def _entries(file: File) -> Iterator[Entry]:
    for line, text in file.content(*COMMENT_MARKS, "sep="):
        text = re.sub(r"\s#.*|[\s,;]\{.*\}$", "", text)
        separator = next((s for s in "\t;," if s in text), " ")
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
        except csv.Error as error:
            raise error_at(line, str(error)) from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _read(file: File, header: bool | None) -> Instance:
    """``header`` says whether the first line is "vertices edges"; None leaves it to the content."""
    entries = list(_entries(file))
    heading = len(entries) > 1 and _is_heading(entries)
    entries = entries[heading:]
    if not entries:
        raise InputError("there is no edge: the file is empty, or holds only comments")
    for line, cells in entries:
        if len(cells) < 2 or not all(cells[:2]) or TEXT in map(kind_of, cells[2:]):
            raise error_at(line, f"expected two vertices, not {' '.join(cells)[:40]!r}")
    (top, first), rest = entries[0], entries[1:]
    declared = _declared_vertices(first, rest)
    if header is None and declared and first[0] != first[1] and len(first) >= len(rest[0][1]):
        raise error_at(
            top,
            f"{' '.join(first)!r} could count the vertices and edges (--format edges-header) "
            "or be an edge (--format edges)",
        )
    if header and not declared:
        raise error_at(top, f"this does not count the vertices and the {len(rest)} edges below")
    if declared and header is not False:
        check_declared(top, declared.stop - declared.start, len(rest) // 2 + 1)
        entries, names = rest, list(map(str, declared))
    else:
        declared, names = None, list(dict.fromkeys(_names(entries)))
    ends = _names(entries)
    if numbers := whole_numbers(ends):  # so that 01 and 1 are one vertex
        ends = list(map(str, numbers))
        names = names if declared else list(map(str, sorted(set(numbers))))
    row = {name: index for index, name in enumerate(names)}
    edges = [(row[u], row[v]) for u, v in zip(ends[::2], ends[1::2], strict=True)]
    return noted(
        graph_instance(names, edges, "edge list"),
        "first line taken as a header" * bool(heading or declared),
        "weights ignored" * any(len(cells) > 2 for _, cells in entries),
    )


def _names(entries: list[Entry]) -> list[str]:
    return [name for _, cells in entries for name in cells[:2]]


def _is_heading(entries: list[Entry]) -> bool:
    """Like "source,target": two words that name no vertex."""
    first, names = entries[0][1][:2], _names(entries[1:])
    if any(kind_of(word) != TEXT or word in names for word in first):
        return False
    return whole_numbers(names) is not None or all(map(_HEADING.fullmatch, first))


def _declared_vertices(first: list[str], rest: list[Entry]) -> range | None:
    """The vertices, if ``first`` fits ``rest`` as the counts of vertices and edges."""
    counts, numbers = whole_numbers(first), whole_numbers(_names(rest))
    if not counts or not numbers or counts[1:] != [len(rest)]:
        return None
    start = min(1, *numbers)
    return range(start, start + counts[0]) if max(numbers) < start + counts[0] else None


def _recognise(file: File) -> bool:
    """Pairs that are mostly not 0s and 1s, so that a stray 2 does not make a matrix a graph."""
    entries = []
    try:
        for entry in _entries(file):
            if len(entry[1]) != 2:
                return False
            entries.append(entry)
    except InputError:
        return False
    names = _names(entries[len(entries) > 1 and _is_heading(entries) :])
    left, right = names[::2], names[1::2]
    others = {name for name in names if kind_of(name) not in "01"}
    if len(others) < 2 or len(set(names)) < 3:
        return False
    if whole_numbers(names) is None and not others & set(left) & set(right):
        return False
    return 2 * sum(name in others for name in right) > len(right)


def _write(instance: Instance) -> bytes:
    edges = edges_of(instance.matrix)
    if not instance.matrix.any(axis=1).all():
        raise InputError("an edge list cannot hold a vertex without edges; DIMACS can")
    return "".join(f"{u} {v}\n" for u, v in edges).encode()


EDGE_LIST = Format(
    lambda file: _read(file, None), _write, (".edges", ".edgelist", ".el"), _recognise
)
EDGES = Format(lambda file: _read(file, False), _write)
EDGES_HEADER = Format(lambda file: _read(file, True))
