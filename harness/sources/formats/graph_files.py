"""DIMACS, TSPLIB and graph6 graphs, as their vertex-by-edge incidence matrices."""

import re
from collections.abc import Iterator

from harness.errors import InputError
from harness.problem.instance import Instance
from harness.sources.formats.base import File, Format, check_declared, error_at, whole_numbers
from harness.sources.incidence import Edge, edges_of, graph_instance, simple_edges

_PROBLEM = re.compile(r"p\s+(?:edges?|col|sp)\s+([0-9]{1,30})\s+([0-9]{1,30})")
_GRAPH6_MARK = ">>graph6<<"


def _vertices(line: int, words: list[str], count: int) -> list[int]:
    """Vertices numbered from 1, as rows."""
    numbers = whole_numbers(words)
    if numbers is None or not all(1 <= number <= count for number in numbers):
        raise error_at(line, f"vertices are numbered 1 to {count}, unlike {' '.join(words)[:40]!r}")
    return [number - 1 for number in numbers]


def _read_dimacs(file: File) -> Instance:
    lines = file.content("c", "#", "%")
    top, text = next(lines, (1, ""))
    if not (problem := _PROBLEM.fullmatch(text)):
        raise error_at(top, f"expected 'p edge VERTICES EDGES', not {text[:40]!r}")
    count, declared = map(int, problem.groups())
    check_declared(top, count, max(1, declared // 2))  # an edge may be listed in both directions
    edges: list[Edge] = []
    for line, text in lines:
        mark, *words = text.split()
        if mark in ("e", "a") and len(words) in (2, 3):
            u, v = _vertices(line, words[:2], count)
            edges.append((u, v))
        elif mark != "n":  # the weight of a vertex
            raise error_at(line, f"expected 'e VERTEX VERTEX', not {text[:40]!r}")
    if declared not in (len(edges), len(simple_edges(edges))):
        raise error_at(top, f"the header declares {declared} edges, but {len(edges)} follow")
    return graph_instance(range(1, count + 1), edges, "DIMACS graph")


def _write_dimacs(instance: Instance) -> bytes:
    edges = [f"e {u + 1} {v + 1}\n" for u, v in edges_of(instance.matrix)]
    return f"p edge {instance.rows} {len(edges)}\n{''.join(edges)}".encode()


def _read_hcp(file: File) -> Instance:
    lines = file.content("#")
    keys: dict[str, tuple[int, str]] = {}
    for line, text in lines:
        key, _, value = (part.strip().upper() for part in text.partition(":"))
        keys[key] = line, value
        if key == "EDGE_DATA_SECTION":
            break
    for key in ("EDGE_DATA_SECTION", "DIMENSION"):
        if key not in keys:
            raise InputError(f"a TSPLIB graph of type HCP has a line {key}, and this has none")
    line, value = keys["DIMENSION"]
    if (size := whole_numbers([value])) is None:
        raise error_at(line, f"DIMENSION is a whole number, not {value[:40]!r}")
    check_declared(line, size[0], 1)
    line, layout = keys.get("EDGE_DATA_FORMAT", (0, "EDGE_LIST"))
    if layout not in ("EDGE_LIST", "ADJ_LIST"):
        raise error_at(line, f"EDGE_DATA_FORMAT is EDGE_LIST or ADJ_LIST, not {layout[:40]!r}")
    edges = list(_hcp_edges(lines, size[0], layout == "ADJ_LIST"))
    for line, text in lines:
        if text.upper().startswith("FIXED_EDGES"):
            break
        if text.upper() not in ("EOF", "-1"):
            raise error_at(line, f"{text[:40]!r} comes after the end of the edges")
    return graph_instance(range(1, size[0] + 1), edges, "TSPLIB graph")


def _hcp_edges(lines: Iterator[tuple[int, str]], count: int, adjacency: bool) -> Iterator[Edge]:
    """An adjacency list is a vertex and its neighbours, ended by -1; so is the whole section."""
    group: list[int] = []
    for line, text in lines:
        for word in text.upper().split():
            if word not in ("-1", "EOF"):
                group += _vertices(line, [word], count)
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


def _write_hcp(instance: Instance) -> bytes:
    edges = "".join(f"{u + 1} {v + 1}\n" for u, v in edges_of(instance.matrix))
    return (
        f"NAME : {' '.join(instance.name.split())}\nTYPE : HCP\nDIMENSION : {instance.rows}\n"
        f"EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n{edges}-1\nEOF\n"
    ).encode(errors="replace")


def _read_graph6(file: File) -> Instance:
    import networkx as nx

    (line, text), *more = list(file.content("#")) or [(1, "")]
    if not _is_graph6(text):
        raise error_at(line, "this is not graph6: a character or the length is wrong")
    if more:
        raise error_at(more[0][0], "a second graph starts here, but a file holds one matrix")
    graph = nx.from_graph6_bytes(text.encode())
    return graph_instance(range(len(graph)), list(graph.edges), "graph6 graph")


def _is_graph6(text: str) -> bool:
    """The vertex count n takes 1 or 4 characters, and C(n, 2) bits follow, six to a character."""
    found = re.fullmatch("([?-}]|~[?-}][?-~]{2})([?-~]*)", text.removeprefix(_GRAPH6_MARK))
    if not found:
        return False
    n = sum((ord(c) - 63) << 6 * i for i, c in enumerate(reversed(found[1][-3:])))
    return len(found[2]) == (n * (n - 1) // 2 + 5) // 6


def _recognise_graph6(file: File) -> bool:
    text = file.text.strip()
    return text.startswith(_GRAPH6_MARK) or (len(text) > 1 and _is_graph6(text))


def _write_graph6(instance: Instance) -> bytes:
    import networkx as nx

    graph = nx.empty_graph(instance.rows)
    graph.add_edges_from(edges_of(instance.matrix))
    return nx.to_graph6_bytes(graph, header=False)


def _recognise_dimacs(file: File) -> object:
    return _PROBLEM.fullmatch(next(file.content("c", "#", "%"), (1, ""))[1])


def _recognise_hcp(file: File) -> object:
    return re.search(r"^ *(EDGE_DATA|NODE_COORD|EDGE_WEIGHT)_SECTION", file.text[:4096], re.M)


DIMACS = Format(_read_dimacs, _write_dimacs, (".col", ".clq", ".dimacs"), _recognise_dimacs)
HCP = Format(_read_hcp, _write_hcp, (".hcp",), _recognise_hcp)
GRAPH6 = Format(_read_graph6, _write_graph6, (".g6", ".graph6"), _recognise_graph6)
