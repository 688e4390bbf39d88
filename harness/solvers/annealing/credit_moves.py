"""The compiled Metropolis loop with partial credit for unfinished runs. B > 2.

The *residue* of a strip is its length mod B, which is the number of 1s that it wastes. The *waste*
of an order is the sum of its residues, and its value is (ones − waste) / B. With a large B, hardly
any move changes that. The *capped waste* sums min(residue, cap) instead. It forgives each 1 past
the cap, so it falls as 1s gather in longer strips. The loop lowers the *energy*

    (1 − credit) · waste + credit · capped waste,

and keeps the order of the best true value.

A move rejoins the pieces A X M Y Z of the order as A Y M X Z: see ``proposals``. Only the strips
that touch a cut can change, and ``strips`` gives those without a scan. So a move is evaluated in
O(columns), whatever B and the number of rows are, and with a column in each lane of a vector.

The invariant: ``strips[AHEAD + LENGTH, p, c]`` counts the consecutive 1s of column c that end at
position p of the current order, and ``strips[AHEAD + RESIDUE, p, c]`` is that count mod B.
``BEHIND`` is the same for the 1s that start at p. Positions 0 and n + 1 are rows of 0s.
"""

import math

from harness.compiled import inlined, kernel
from harness.solvers.annealing.proposals import (
    BEST_ORDER,
    BEST_VALUE,
    ORDER,
    PLACE,
    SCRATCH,
    SEED,
    VALUE,
    draw,
    propose,
    propose_bridge,
    rearrange,
)
from harness.solvers.search.bits import Words
from harness.solvers.search.lanes import (
    ONE,
    WIDTH,
    Counts,
    Lanes,
    fill,
    if_less,
    load,
    modulo,
    store,
    total,
)

Piece = tuple[Lanes, Lanes, Lanes]

MAX_ROWS = 0xFFFF  # a length must fit into a lane
MAX_B = 512  # four residues in each of 16 lanes must sum to less than 2¹⁵
AHEAD, BEHIND = 0, 2
LENGTH, RESIDUE = 0, 1


@inlined
def _piece(strips: Counts, column: int, start: int, stop: int, residue: int) -> Piece:
    """The residues at the start and at the end of a piece, and the columns with a 0 in it.

    ``residue`` is the piece's own length mod B. A column of only 1s has that at both ends.
    """
    ones, length = load(strips, (AHEAD + LENGTH, stop - 1, column)), fill(stop - start)
    first = load(strips, (BEHIND + RESIDUE, start, column))
    last = load(strips, (AHEAD + RESIDUE, stop - 1, column))
    return (
        if_less(ones, length, first, fill(residue)),
        if_less(ones, length, last, fill(residue)),
        if_less(ones, length, fill(ONE), fill(0)),
    )


@inlined
def _cross(entering: Lanes, piece: Piece, b: Lanes) -> tuple[Lanes, Lanes]:
    """Carry a strip into a piece. Returns its residue if it ends there, and the one that leaves."""
    first, last, broken = piece
    joined = modulo(entering + first, b)
    return joined & broken, if_less(broken, fill(ONE), joined, last)


@inlined
def _waste_at_cuts(
    left: Lanes, x: Piece, m: Piece, y: Piece, right: Lanes, b: Lanes, cap: Lanes
) -> tuple[Lanes, Lanes]:
    """The waste and the capped waste of the strips that touch the joins of five pieces."""
    in_x, leaving = _cross(left, x, b)
    in_m, leaving = _cross(leaving, m, b)
    in_y, leaving = _cross(leaving, y, b)
    in_z = modulo(leaving + right, b)
    capped = min(in_x, cap) + min(in_m, cap) + min(in_y, cap) + min(in_z, cap)
    return in_x + in_m + in_y + in_z, capped


@inlined
def _change(strips: Counts, move: tuple[int, ...], b: int, cap: int) -> tuple[int, int]:
    """What a move adds to the waste and to the capped waste."""
    x_at, m_at, y_at, z_at, flip_x, flip_y = move
    residues = (m_at - x_at) % b, (y_at - m_at) % b, (z_at - y_at) % b
    waste = capped = 0
    for column in range(0, strips.shape[2], WIDTH):
        left = load(strips, (AHEAD + RESIDUE, x_at - 1, column))
        right = load(strips, (BEHIND + RESIDUE, z_at, column))
        x = _piece(strips, column, x_at, m_at, residues[0])
        m = _piece(strips, column, m_at, y_at, residues[1])
        y = _piece(strips, column, y_at, z_at, residues[2])
        new_x = (x[1], x[0], x[2]) if flip_x else x
        new_y = (y[1], y[0], y[2]) if flip_y else y
        old = _waste_at_cuts(left, x, m, y, right, fill(b), fill(cap))
        new = _waste_at_cuts(left, new_y, m, new_x, right, fill(b), fill(cap))
        waste += total(new[0] - old[0])
        capped += total(new[1] - old[1])
    return waste, capped


@inlined
def _rescan(cells: Counts, order: Words, strips: Counts, b: int, start: int, stop: int) -> None:
    """Restore the invariant after the rows at the positions start..stop - 1 have changed."""
    for side, first, step in ((AHEAD, start, 1), (BEHIND, stop - 1, -1)):
        for column in range(0, strips.shape[2], WIDTH):
            length = load(strips, (side + LENGTH, first - step, column))
            residue = load(strips, (side + RESIDUE, first - step, column))
            # Past those positions, a column's counts are right again from its first 0 on.
            p, stale = first, fill(1)
            while start <= p < stop or total(stale):
                row = load(cells, (order[p], column))
                length = (length + fill(1)) & row
                residue = modulo(residue + fill(1), fill(b)) & row
                store(strips, (side + LENGTH, p, column), length)
                store(strips, (side + RESIDUE, p, column), residue)
                if not start <= p < stop:
                    stale = stale & row
                p += step


@kernel("i8(u2[:, ::1], i8[:, ::1], i8[:, ::1], u2[:, :, ::1], i8[::1], i8, i8, f8, f8, i8, i8)")
def metropolis(
    cells: Counts,
    near: Words,
    orders: Words,
    strips: Counts,
    chain: Words,
    b: int,
    cap: int,
    credit: float,
    temperature: float,
    steps: int,
    enough: int,
) -> int:
    """Try ``steps`` moves, or stop at the value ``enough``.

    ``orders`` and ``chain`` are the state of a ``Chain``. Returns how many of the moves made
    raised the energy.
    """
    order, best, place, moved = orders[ORDER], orders[BEST_ORDER], orders[PLACE], orders[SCRATCH]
    for p in range(1, len(order) - 1):
        place[order[p]] = p
    _rescan(cells, order, strips, b, 1, len(order) - 1)
    value, best_value, seed, uphill = chain[VALUE], chain[BEST_VALUE], chain[SEED], 0
    for _ in range(steps):
        seed, bits = draw(seed)
        if bits < 0:  # neither kind of move reads the sign bit
            move = propose_bridge(order, place, near, bits)
        else:
            move = propose(order, place, near, bits)
        if move[0] == 0:
            continue
        waste, capped = _change(strips, move, b, cap)
        rise = (1 - credit) * waste + credit * capped
        if rise > 0:
            chance = ((seed >> 40) & 0xFFFFFF) / 0x1000000
            # As exp(x) > 1 + x + x² / 2, this refuses most moves without calling exp.
            x = rise / temperature
            if chance * (1 + x + x * x / 2) >= 1 or chance >= math.exp(-x):
                continue
            uphill += 1
        rearrange(order, place, moved, move)
        _rescan(cells, order, strips, b, move[0], move[3])
        value -= waste // b
        if value > best_value:
            best_value = value
            for p in range(len(order)):
                best[p] = order[p]
            if value >= enough:
                break
    chain[VALUE], chain[BEST_VALUE], chain[SEED] = value, best_value, seed
    return uphill
