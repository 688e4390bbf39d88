"""The steps of the paper that can fail, each on the smallest graph that we know."""

import networkx as nx

from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_1.four_regular import four_regular
from harness.graphs.path.paluch.theorem_1.gadgets import is_bad, special_nodes
from harness.graphs.path.paluch.theorem_2 import phases
from harness.graphs.path.paluch.theorem_2.colouring import Colouring
from harness.graphs.path.paluch.theorem_2.disabling import disable_short_cycles
from harness.graphs.path.paluch.theorem_2.elimination import eliminate
from harness.graphs.path.paluch.theorem_2.heads import FIRST, SECOND, share_heads
from harness.graphs.path.paluch.theorem_2.multigraph import Multigraph
from harness.graphs.path.paluch.theorem_2.preprocessing import preprocess
from harness.graphs.path.paluch.theorem_2.two_colours import well_colouring
from tests.graphs.path.paluch.graphs import (
    LOPSIDED,
    B,
    R,
    X,
    from_edges,
    gadget_weight,
    heaviest_fragment,
    is_as_theorem_2_asks,
    is_well_colouring,
    ring,
    square,
)
from tests.graphs.path.paluch.sweeps import check_path, check_section_6, check_theorem_2, coloured

SQUARE = [0, 1, 2, 3]


def figure_2(l1, l2, l3, l4, l5, l6):
    """The two special nodes as the paper draws them."""
    p1, p2 = l1 + l3 - l5, l2 + l4 - l6
    return [
        {0: (l4 - l3) / 2, 1: (l1 + l2) / 2 - p2, 2: (l2 - l1) / 2, 3: (l3 + l4) / 2 - p2},
        {0: (l1 - l2) / 2 - p1, 1: -(l3 + l4) / 2, 2: (l3 - l4) / 2 - p1, 3: -(l1 + l2) / 2},
    ]


def test_lemma_1_the_gadget_is_heavier_than_the_fragment_under_the_proofs_labels():
    lengths = (3, 3, 3, 4, 0, 0)  # l1 + l3 ≤ l2 + l4, as the proof supposes
    weights, exits = square(*lengths), (1, 2)
    assert is_bad(weights, SQUARE)
    assert gadget_weight(figure_2(*lengths), exits) > heaviest_fragment(weights, exits)
    assert gadget_weight(special_nodes(2 * weights, SQUARE), exits) <= -2 * 3


def test_lemma_1_the_gadget_misses_the_best_fragment_by_over_1_18_under_the_other_labels():
    """Corollary 1 needs the fragment that the tour takes, where Lemma 1 speaks of some fragment."""
    lengths = (4, 3, 3, 3, 0, 0)
    weights, exits = square(*lengths), (1, 3)
    best = heaviest_fragment(weights, exits)
    assert is_bad(weights, SQUARE)
    assert best - gadget_weight(figure_2(*lengths), exits) > 13 / 18
    assert best - gadget_weight(special_nodes(2 * weights, SQUARE), exits) / 2 < 13 / 18


def test_theorem_1_triangles_that_are_not_bad_become_components():
    """The only maximum cover is the two triangles. Neither gets a gadget, so H is twice that."""
    triangles = [[0, 1, 2], [3, 4, 5]]
    lengths = [1, 2, 2] * 2
    weights = from_edges(
        6, dict(zip(ring(triangles[0]) + ring(triangles[1]), lengths, strict=True))
    )
    assert not any(is_bad(weights, triangle) for triangle in triangles)
    progress = Progress()
    graph, _ = four_regular(2 * weights, progress)
    assert progress.branches["small components joined"]
    assert is_as_theorem_2_asks(graph.edges)


def test_theorem_1_the_papers_gadget_for_a_lopsided_square_is_no_repair():
    progress = Progress()
    check_path(LOPSIDED, progress)
    assert progress.branches["exact gadgets"]


def test_theorem_1_a_maximum_b_matching_can_join_two_vertices_three_times():
    edges = dict.fromkeys([*ring([0, 1, 2, 3]), *ring([4, 5, 6, 7]), (1, 3)], 1)
    progress = Progress()
    graph, bound = four_regular(2 * from_edges(8, {**edges, (0, 4): 2}), progress)
    assert progress.branches["triple edge"]
    assert not progress.branches["small components joined"]  # so the gadgets were the paper's
    assert is_as_theorem_2_asks(graph.edges)
    assert bound.weight >= 8  # the tour 0 1 2 3 7 6 5 4


def test_lemma_5_can_cut_off_a_component_of_three_vertices():
    """Two caps hang on the vertex 0. Removing it would leave two doubled triangles."""
    edges = []
    for a, middle, b in ([1, 2, 3], [4, 5, 6]):
        edges += [(a, middle), (middle, b), *ring([a, middle, b]), (0, a), (0, b)]
    assert is_as_theorem_2_asks(edges)
    progress = Progress()
    check_theorem_2(7, edges, [1] * 14, progress)
    assert progress.branches["elimination refused"]
    assert not progress.branches["Lemma 5"]


def test_section_6_disabling_can_force_two_blank_edges_to_meet():
    """All four edges at the vertex 16 come from vertices that have two edges of one colour."""
    edges = [(2, 6), (10, 14)]
    for a in range(0, 16, 4):
        b, c, d = a + 1, a + 2, a + 3
        edges += [(a, b), (c, d)] * 2 + [(a, c), (b, d), (a, 16), (b, (d + 4) % 16)]
    graph = Multigraph(17, edges, [1] * 34)
    assert is_as_theorem_2_asks(edges)
    assert not eliminate(graph, Progress())
    disabled = Colouring(graph)
    disable_short_cycles(disabled, Progress())
    assert len(disabled.blank_at(16)) == 4
    assert any(all(len(at[v]) == 2 for v in graph.neighbours[16]) for at in disabled.at)

    repaired = well_colouring(graph, Progress())
    assert is_well_colouring([(*edge, c) for edge, c in zip(edges, repaired.colour, strict=True)])


def edges_in(text):
    return [tuple(map(int, edge.split("-"))) for edge in text.split()]


def test_lemma_9_two_cycles_can_share_their_only_uncharged_edge():
    """Each red phase has a cycle whose only edge that is neither blank nor a head is 16–9."""
    edges = edges_in("""
        1-21 3-13 7-22 11-6 4-6 5-0 9-11 16-10 10-0 4-20 3-14 14-9 6-7 19-15 0-5 11-17 2-6 20-21
        19-22 7-15 11-20 7-21 4-17 5-13 2-18 19-22 19-21 2-17 1-22 10-13 12-1 15-17 3-0 5-14
        1-15 2-20 10-14 16-9 16-9 16-4 8-18 8-18 3-18 12-8 12-8 12-13
    """)
    letters = "RRBRRRXBBBBBBRBBBBRRRRRBRBBXRXBBRRBRRRBXRBBRBR"
    colours = [{"R": R, "B": B, "X": X}[letter] for letter in letters]
    red, blank = ([e for e, c in zip(edges, colours, strict=True) if c == k] for k in (R, X))
    colouring, progress = coloured(23, edges, [1] * 46, colours), Progress()
    assert not eliminate(colouring.graph, progress)
    disabled = Colouring(colouring.graph)
    disable_short_cycles(disabled, progress)
    assert all(given in (X, colour) for given, colour in zip(disabled.colour, colours, strict=True))
    preprocess(colouring, progress)
    assert colouring.colour == colours

    heads = share_heads(colouring, R, progress).phase_of
    phase_of = {edges[e]: phase for e, phase in heads.items()}
    for phase in (FIRST, SECOND):
        kept = [edge for edge in red if phase_of.get(edge) != phase]
        uncharged = [edge for edge in kept if edge not in phase_of]
        cycles = map(set, nx.cycle_basis(nx.Graph(kept + blank)))
        assert [(16, 9)] in [[edge for edge in uncharged if set(edge) <= c] for c in cycles]

    check_section_6(colouring, progress)
    assert progress.branches["exchange"]


def test_section_6_a_red_cycle_can_have_two_free_edges_for_its_three_phases(monkeypatch):
    """Each phase must drop an edge of the cycle, so two of them drop the same one."""
    ring_of_rows, before_opening = {8, 4, 24, 17, 12, 11, 31, 21}, []
    open_cycles = phases._open_cycles

    def watched(five, progress):
        before_opening.extend(phase.copy() for phase in five)
        open_cycles(five, progress)

    monkeypatch.setattr(phases, "_open_cycles", watched)
    edges = edges_in("""
        13-7 25-1 2-29 19-3 30-5 4-24 17-8 9-31 24-17 13-15 14-0 2-28 3-25 6-25 22-9 22-15 21-12
        28-16 31-21 18-26 11-31 24-17 1-19 27-22 20-27 16-24 26-2 23-19 8-21 0-27 5-28 1-10 0-7
        10-14 6-23 1-19 8-4 5-28 29-18 12-11 23-13 30-29 8-4 11-18 7-10 31-21 22-9 9-20 17-12
        2-29 13-15 7-10 6-23 3-25 14-0 3-5 16-30 15-6 14-26 20-27 18-26 20-4 12-11 16-30
    """)
    progress = Progress()
    check_theorem_2(32, edges, [1] * 64, progress)

    def red_cycle(phase):
        """Its red edges among those rows, if they are one cycle through all of them."""
        red = [
            e for e, edge in enumerate(edges) if phase.colour[e] == R and {*edge} <= ring_of_rows
        ]
        cycles = nx.cycle_basis(nx.Graph(edges[e] for e in red))
        return frozenset(red) if [*map(set, cycles)] == [ring_of_rows] else None

    (cycle,) = {red_cycle(phase) for phase in before_opening[2:]}  # both blue phases and the blank
    dropped = {e for phase in before_opening for e in range(64) if phase.colour[e] == X}
    assert (len(before_opening), len(cycle), len(cycle - dropped)) == (5, 8, 2)
    assert progress.branches["exchange"]
