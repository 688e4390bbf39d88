"""Section 6.1: fewer blank edges with a common head, and fewer that touch a cycle.

The *heads* of a blank edge in a colour are the two edges of that colour at one of its ends.

Lemmas 10 and 11 take turns in whole passes. The paper exhausts Lemma 10 before each use of
Lemma 11.
"""

from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_2.colouring import BLANK, COLOURS, Colouring, opposite


def heads_of(colouring: Colouring, blank: int, colour: int) -> list[int]:
    u, v = colouring.graph.ends[blank]
    at = colouring.at[colour]
    return list(at[u] if len(at[u]) == 2 else at[v])


def charged_by(colouring: Colouring, edge: int) -> list[int]:
    """The blank edges that have a coloured edge as a head: none, one or two."""
    at = colouring.at[colouring.colour[edge]]
    ends = colouring.graph.ends[edge]
    return [blank for v in ends if len(at[v]) == 2 for blank in colouring.blank_at(v)]


def preprocess(colouring: Colouring, progress: Progress) -> None:
    """Apply Lemmas 10 and 11 until neither applies. The colouring stays a well colouring."""
    changed = True
    while changed and (blank_edges := colouring.blank_edges()):
        changed = False
        for blank in blank_edges:
            changed |= _recolour_common_head(colouring, blank, progress)
        for colour in COLOURS:
            for cycle in colouring.cycles(colour):
                changed |= _open_cycle(colouring, cycle, progress)


def _recolour_common_head(colouring: Colouring, blank: int, progress: Progress) -> bool:
    """Lemma 10: a common head changes colour, and its two blank edges take its old colour.

    The lemma's four exceptions are the ways in which that closes a short cycle.
    """
    if colouring.colour[blank] != BLANK:
        return False
    for colour in COLOURS:
        for head in heads_of(colouring, blank, colour):
            twins = charged_by(colouring, head)
            if len(twins) < 2:
                continue
            colouring.paint(head, opposite(colour))
            for twin in twins:
                colouring.paint(twin, colour)
            if not any(map(colouring.short_cycle_through, [head, *twins])):
                progress.take("Lemma 10")
                return True
            progress.take("Lemma 10 refused")
            for twin in twins:
                colouring.paint(twin, BLANK)
            colouring.paint(head, colour)
    return False


def _open_cycle(colouring: Colouring, cycle: list[int], progress: Progress) -> bool:
    """Lemma 11: a single edge of a cycle trades places with the one blank edge that charges it."""
    for head in cycle:
        charging = charged_by(colouring, head)
        if len(charging) == 1 and not colouring.graph.is_double(head):
            progress.take("Lemma 11")
            colouring.paint(charging[0], colouring.colour[head])
            colouring.paint(head, BLANK)
            return True
    return False
