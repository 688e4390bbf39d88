"""TSPLIB's files for the Hamiltonian cycle problem, as vertex-by-edge incidence matrices.

The edges are an EDGE_LIST or an ADJ_LIST. The misspelt keys DIMENTION and EDGE_DATA_SELECTION are
accepted.
"""

import re
from collections.abc import Iterator
from itertools import chain

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.formats.base import (
    File,
    Format,
    check_declared,
    error_at,
    numbered_vertices,
    warned,
    whole_numbers,
)
from harness.sources.incidence import Edge, edges_of, graph_instance

Lines = Iterator[tuple[int, str]]

_KEY = re.compile(r"([A-Z_]+)\s*[:=]?\s*(.*)")
# Published sets of Hamiltonian cycle problems spell two of the keys otherwise.
_SPELLINGS = {"DIMENTION": "DIMENSION", "EDGE_DATA_SELECTION": "EDGE_DATA_SECTION"}
_LAYOUTS = ("EDGE_LIST", "ADJ_LIST")
_SECTION = re.compile(
    r"^[ \t]*((EDGE_DATA|NODE_COORD|EDGE_WEIGHT|TOUR)_SE(LE)?CTION|EDGE_DATA_FORMAT)", re.I | re.M
)


def _read(file: File) -> Instance:
    keys, lines = _header(file.content("#"))
    for key in ("EDGE_DATA_SECTION", "DIMENSION"):
        if key not in keys:
            raise InputError(f"a TSPLIB graph of type HCP has a line {key}, and this has none")
    line, value = keys["DIMENSION"]
    if (size := whole_numbers([value])) is None:
        raise error_at(line, f"DIMENSION is a whole number, not {value[:40]!r}")
    check_declared(line, size[0], 1)
    line, layout = keys.get("EDGE_DATA_FORMAT", (0, ""))
    if layout and layout not in _LAYOUTS:
        raise error_at(line, f"EDGE_DATA_FORMAT is EDGE_LIST or ADJ_LIST, not {layout[:40]!r}")
    first = next(lines, (line, ""))
    adjacency = layout == "ADJ_LIST" or (not layout and first[1].endswith(" -1"))
    lines = chain([first], lines)
    edges = list(_edges(lines, size[0], adjacency))
    fixed = any(key.startswith("FIXED_EDGES") for key in keys)
    in_fixed_edges = False
    for line, text in lines:
        word = text.upper()
        in_fixed_edges = in_fixed_edges or word.startswith("FIXED_EDGES")
        if word.startswith(("NAME", "DIMEN", "EDGE_DATA")):
            raise error_at(line, "a second graph starts here, but a file holds one matrix")
        if not in_fixed_edges and word not in ("EOF", "-1"):
            raise error_at(line, f"{text[:40]!r} comes after the end of the edges")
    instance = graph_instance(range(1, size[0] + 1), edges, "TSPLIB graph")
    return warned(instance, "The list of fixed edges was ignored." * (fixed or in_fixed_edges))


def _header(lines: Lines) -> tuple[dict[str, tuple[int, str]], Lines]:
    """The line and the value of each key, and the lines from the first edge on."""
    keys: dict[str, tuple[int, str]] = {}
    key = ""
    for line, text in lines:
        if text.upper() in _LAYOUTS:  # the value stands on a line of its own
            key, value = "EDGE_DATA_FORMAT", text.upper()
        elif found := _KEY.match(text.upper()):
            key, value = _SPELLINGS.get(found[1], found[1]), found[2]
        elif key == "EDGE_DATA_FORMAT":  # the edges follow with no line to announce them
            return keys | {"EDGE_DATA_SECTION": (line, "")}, chain([(line, text)], lines)
        else:
            continue
        keys[key] = line, value
        if key == "EDGE_DATA_SECTION":
            return keys, chain([(line, value)] if value else [], lines)
    return keys, lines


def _edges(lines: Lines, count: int, adjacency: bool) -> Iterator[Edge]:
    """Read the edges. A -1 ends each vertex's adjacency list, and another ends the section."""
    group: list[int] = []
    for line, text in lines:
        for word in text.upper().split():
            if word not in ("-1", "EOF"):
                group += numbered_vertices(line, [word], count)
                if len(group) > 1:
                    yield group[0], group[-1]
                    group = group[:adjacency]
            elif not group:
                return
            elif adjacency and word == "-1":
                group = []
            else:
                raise error_at(line, "the edges end in the middle of an entry")
        if group and not adjacency:
            raise error_at(line, f"an edge has two vertices, unlike {text[:40]!r}")
    raise InputError("the edges do not end with -1 or EOF, so the file may be cut short")


def _write(instance: Instance) -> bytes:
    edges = "".join(f"{u + 1} {v + 1}\n" for u, v in edges_of(instance.matrix))
    return (
        f"NAME : {' '.join(instance.name.split())}\nTYPE : HCP\nDIMENSION : {instance.rows}\n"
        f"EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n{edges}-1\nEOF\n"
    ).encode(errors="replace")


HCP = Format(_read, _write, (".hcp",), lambda file: _SECTION.search(file.text[:4096]))
