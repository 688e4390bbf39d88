"""Section 6.2: share out the heads of one colour between that colour's two phases.

In both phases the blank edges take the colour, and each gives up one of its two heads. Its *tail*
is the one edge of the colour at its other end. If that tail is a head of another blank edge, that
edge is its *successor*. By Lemma 7, a cycle of blank edges and heads alone runs from successor to
successor. We call the tails along it a *ring*. A ring is *forbidden* in a phase that drops none
of it. Blank edges with a common head are *twins*.

The paper treats twins in pairs only. Here a longer chain of them alternates between the two phases,
and is never postponed. Unsafe and exposed edges are found from the rings, not by Facts 3 and 4.
"""

from typing import NamedTuple

from harness.graphs.path.paluch.progress import Progress
from harness.graphs.path.paluch.theorem_2.colouring import Colouring
from harness.graphs.path.paluch.theorem_2.preprocessing import charged_by, heads_of

FIRST, SECOND = 0, 1


class SharedHeads(NamedTuple):
    """The phase that drops each head, and the common heads of the postponed twins.

    Such twins stay blank in the second phase. The blank phase colours them and drops their head.
    """

    phase_of: dict[int, int]
    postponed: list[int]


def share_heads(colouring: Colouring, colour: int, progress: Progress) -> SharedHeads:
    return _Partition(colouring, colour, progress).run()


class _Partition:
    def __init__(self, colouring: Colouring, colour: int, progress: Progress) -> None:
        self.colouring, self.progress = colouring, progress
        self.heads = {e: heads_of(colouring, e, colour) for e in colouring.blank_edges()}
        self.tail: dict[int, int] = {}
        self.successor: dict[int, int] = {}
        for blank in self.heads:
            at_ends = (colouring.at[colour][v] for v in colouring.graph.ends[blank])
            (self.tail[blank],) = min(at_ends, key=len)
            for successor in charged_by(colouring, self.tail[blank]):
                self.successor[blank] = successor
        self.ring_of = self._rings()
        self.phase_of: dict[int, int] = {}
        self.postponed: list[int] = []
        self.done: set[int] = set()
        self.unprocessed: list[int] = []  # done, on a ring, and with a successor that is not done

    def _rings(self) -> dict[int, list[int]]:
        """The ring of each tail that lies on one. No two rings meet."""
        ring_of, seen = {}, set()
        for blank in self.heads:
            walked = []
            while blank not in seen and blank in self.successor:
                seen.add(blank)
                walked.append(blank)
                blank = self.successor[blank]
            if blank in walked:
                ring = [self.tail[edge] for edge in walked[walked.index(blank) :]]
                ring_of.update(dict.fromkeys(ring, ring))
        return ring_of

    def run(self) -> SharedHeads:
        for blank, heads in self.heads.items():
            if blank not in self.done:
                self.progress.take("arbitrary blank edge")
                self._decide(min(heads, key=lambda h: len(charged_by(self.colouring, h))))
                while (urgent := self._most_urgent()) is not None:
                    self._decide(self.tail[urgent])
        return SharedHeads(self.phase_of, self.postponed)

    def _most_urgent(self) -> int | None:
        """An unprocessed edge whose ring may yet be forbidden: in the second phase if possible."""
        self.unprocessed = [
            blank
            for blank in self.unprocessed
            if self.successor[blank] not in self.done and self.tail[blank] in self.ring_of
        ]
        for phase, branch in ((SECOND, "unsafe edge"), (FIRST, "exposed edge")):
            for blank in self.unprocessed:
                if phase not in map(self.phase_of.get, self.ring_of[self.tail[blank]]):
                    self.progress.take(branch)
                    return blank
        self.unprocessed.clear()
        return None

    def _decide(self, h1: int) -> None:
        """The second phase drops the head h1, unless that leaves a forbidden ring in the first."""
        group, heads = self._assign(h1, SECOND)
        self.done.update(group)
        self.unprocessed += [edge for edge in group if edge in self.successor]
        if len(group) > 1:
            self.progress.take("twins" if len(group) == 2 else "chain of twins")
        if self._leaves_forbidden(heads, FIRST):
            self.progress.take("heads swapped")
            self._assign(h1, FIRST)
            if len(group) == 2 and self._leaves_forbidden(heads, SECOND):
                self.progress.take("twins postponed")
                self.postponed += set(self.heads[group[0]]).intersection(self.heads[group[1]])

    def _assign(self, head: int, phase: int) -> tuple[list[int], list[int]]:
        """Give a head to a phase. That decides the other head, and so on from twin to twin.

        Returns the blank edges and the heads that were decided.
        """
        self.phase_of[head] = phase
        group, heads = [], [head]
        for known in heads:
            for edge in charged_by(self.colouring, known):
                if edge not in group:
                    group.append(edge)
                    (other,) = set(self.heads[edge]) - {known}
                    self.phase_of[other] = FIRST + SECOND - self.phase_of[known]
                    heads.append(other)
        return group, heads

    def _leaves_forbidden(self, heads: list[int], phase: int) -> bool:
        rings = [self.ring_of[head] for head in heads if head in self.ring_of]
        return any(all(self.phase_of.get(tail, phase) != phase for tail in ring) for ring in rings)
