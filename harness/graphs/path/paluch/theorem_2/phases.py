"""Section 6: five colourings into paths, the *phases*, of which no two drop the same edge.

Two red phases colour the blank edges red, two blue phases colour them blue, and the blank phase
drops them. Each phase also drops an edge of every cycle that is left in it (Lemma 9).

Lemma 9 opens only the red cycles of the red phases, and likewise for blue. Here one maximum
matching gives edges to the cycles of all five phases. Even so, two phases can drop the same edge,
and ``exchange`` then repairs that.
"""

from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_2.colouring import BLANK, COLOURS, Colouring
from harness.graphs.path.paluch.theorem_2.exchange import make_disjoint
from harness.graphs.path.paluch.theorem_2.heads import FIRST, SECOND, share_heads
from harness.graphs.path.paluch.theorem_2.preprocessing import charged_by


def five_phases(colouring: Colouring, progress: Progress) -> list[Colouring]:
    """The phases of a well colouring: red, red, blue, blue and blank."""
    blank_edges = colouring.blank_edges()
    phases: list[Colouring] = []
    blank_phase = colouring.copy()
    for colour in COLOURS:
        shared = share_heads(colouring, colour, progress)
        pair = {FIRST: colouring.copy(), SECOND: colouring.copy()}
        for head, index in shared.phase_of.items():
            pair[index].paint(head, BLANK)
        for phase in pair.values():
            for blank in blank_edges:
                phase.paint(blank, colour)
        for head in shared.postponed:
            twins = charged_by(colouring, head)
            # Lemma 8 says that no edge is postponed in both colours. We do not rely on it.
            if all(blank_phase.colour[twin] == BLANK for twin in twins):
                _trade(pair[SECOND], twins, [head], colour)
                _trade(blank_phase, [head], twins, colour)
        phases += pair.values()
    phases.append(blank_phase)
    _open_cycles(phases, progress)
    make_disjoint(phases, progress)
    return phases


def _trade(phase: Colouring, dropped: list[int], taken: list[int], colour: int) -> None:
    for edge in dropped:
        phase.paint(edge, BLANK)
    for edge in taken:
        phase.paint(edge, colour)


def _open_cycles(phases: list[Colouring], progress: Progress) -> None:
    """Lemma 9: match the cycles of all phases to distinct edges of theirs that no phase drops.

    A cycle that the matching misses drops its lightest edge, which is then dropped twice.
    """
    weight = phases[0].graph.weight
    charged = {edge for phase in phases for edge in phase.blank_edges()}
    cycles = []
    for phase in phases:
        progress.check()
        for colour in COLOURS:
            cycles += [(phase, sorted(c, key=weight.__getitem__)) for c in phase.cycles(colour)]
    choices = [[edge for edge in cycle if edge not in charged] for _, cycle in cycles]
    edge_of = _match(choices, progress)
    for index, (phase, cycle) in enumerate(cycles):
        progress.take("cycle opened")
        phase.paint(edge_of.get(index, cycle[0]), BLANK)


def _match(choices: list[list[int]], progress: Progress) -> dict[int, int]:
    """A maximum matching of cycles to their choices of edges, by augmenting paths."""
    edge_of: dict[int, int] = {}
    cycle_of: dict[int, int] = {}
    for start in range(len(choices)):
        progress.check()
        reached_from: dict[int, int] = {}
        queue, free = [start], None
        for cycle in queue:
            for edge in choices[cycle]:
                if edge not in reached_from:
                    reached_from[edge] = cycle
                    if edge not in cycle_of:
                        free = edge
                        break
                    queue.append(cycle_of[edge])
            if free is not None:
                break
        while free is not None:
            cycle = reached_from[free]
            released = edge_of.get(cycle)
            edge_of[cycle], cycle_of[free] = free, cycle
            free = released
    return edge_of
