"""The compiled Metropolis loop on the plain count of bandpasses.

A move rejoins the pieces A X M Y Z of the order as A Y M X Z: see ``proposals``. A piece has the
same bandpasses in either direction, so only the joins are evaluated.

``ahead[p, k]`` holds the columns whose strip that ends at position p has a length ≡ k (mod B), and
``behind[p, k]`` the same for the strip that starts there. Positions 0 and n + 1 are rows of 0s.
"""

import math

import numpy as np

from harness.compiled import inlined, kernel, popcount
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
    rearrange,
)
from harness.solvers.search.bits import Words


@inlined
def _through(rows: Words, order: Words, word: int, start: int, stop: int) -> int:
    """The columns that are 1 in all of the positions start..stop - 1."""
    columns = -1
    while start < stop and columns:
        columns &= rows[order[start], word]
        start += 1
    return columns


@inlined
def _piece(
    rows: Words, order: Words, ahead: Words, behind: Words, word: int, start: int, stop: int
) -> tuple[int, int, int]:
    """For B = 2: the columns of a piece that are odd at its start, odd at its end, and all 1s."""
    through = _through(rows, order, word, start, stop)
    odd = through & -((stop - start) & 1)
    return (
        behind[start, 1, word] & ~through | odd,
        ahead[stop - 1, 1, word] & ~through | odd,
        through,
    )


@inlined
def _joins(
    left: int, x: tuple[int, int, int], m: tuple[int, int, int], y: tuple[int, int, int], right: int
) -> int:
    """For B = 2: the bandpasses gained by joining five pieces."""
    after_x = x[1] ^ (x[2] & left)
    after_m = m[1] ^ (m[2] & after_x)
    after_y = y[1] ^ (y[2] & after_m)
    return (
        popcount(left & x[0])
        + popcount(after_x & m[0])
        + popcount(after_m & y[0])
        + popcount(after_y & right)
    )


@inlined
def _gain_of_pairs(
    rows: Words, order: Words, ahead: Words, behind: Words, move: tuple[int, ...]
) -> int:
    """The bandpasses that a move gains, for B = 2."""
    x_at, m_at, y_at, z_at, flip_x, flip_y = move
    gain = 0
    for word in range(rows.shape[1]):
        left, right = ahead[x_at - 1, 1, word], behind[z_at, 1, word]
        x = _piece(rows, order, ahead, behind, word, x_at, m_at)
        m = _piece(rows, order, ahead, behind, word, m_at, y_at)
        y = _piece(rows, order, ahead, behind, word, y_at, z_at)
        new_x = (x[1], x[0], x[2]) if flip_x else x
        new_y = (y[1], y[0], y[2]) if flip_y else y
        gain += _joins(left, new_y, m, new_x, right) - _joins(left, x, m, y, right)
    return gain


@inlined
def _gain_of_runs(
    rows: Words, order: Words, ahead: Words, behind: Words, move: tuple[int, ...], carry: Words
) -> int:
    """The bandpasses that a move gains, for any B. ``carry`` is scratch space for residues."""
    x_at, m_at, y_at, z_at, flip_x, flip_y = move
    b, gain = ahead.shape[1], 0
    x, m, y, z = (x_at, m_at, 0), (m_at, y_at, 0), (y_at, z_at, 0), (z_at, len(order), 0)
    pieces = (x, m, y, z, (y_at, z_at, flip_y), m, (x_at, m_at, flip_x), z)  # before, then after
    for word in range(rows.shape[1]):
        for index in range(8):
            start, stop, flip = pieces[index]
            now = index & 1
            if index & 3 == 0:
                for k in range(b):
                    carry[now, k] = ahead[x_at - 1, k, word]
            through, length = _through(rows, order, word, start, stop), (stop - start) % b
            long_enough = 0
            for k in range(b):
                first, last = behind[start, -k, word], ahead[stop - 1, k, word]
                if flip:
                    first, last = ahead[stop - 1, -k, word], behind[start, k, word]
                if k:
                    long_enough |= first & ~through | (through if length == b - k else 0)
                    gain += popcount(carry[now, k] & long_enough) * (1 if index > 3 else -1)
                carry[1 - now, k] = last & ~through | through & carry[now, k - length]
    return gain


@inlined
def _rescan(rows: Words, order: Words, states: Words, start: int, last: int, step: int) -> None:
    """Recompute ``states`` from ``start`` to ``last``, and on until they no longer change."""
    b = states.shape[1]
    for word in range(rows.shape[1]):
        p, changed = start, 0
        while 0 < p < len(order) - 1 and (changed or (last - p) * step >= 0):
            row, changed = rows[order[p], word], 0
            for k in range(b):
                state = states[p - step, k - 1, word] & row | (0 if k else ~row)
                changed |= state ^ states[p, k, word]
                states[p, k, word] = state
            p += step


@kernel("void(i8[:, ::1], i8[:, ::1], i8[:, ::1], i8[:, :, :, ::1], i8[::1], f8, i8, i8)")
def metropolis(
    rows: Words,
    near: Words,
    orders: Words,
    states: Words,
    chain: Words,
    temperature: float,
    steps: int,
    enough: int,
) -> None:
    """Try ``steps`` moves, or stop at the value ``enough``.

    ``orders`` and ``chain`` are the state of a ``Chain``, whose parts ``proposals`` names.
    """
    order, best, place, moved = orders[ORDER], orders[BEST_ORDER], orders[PLACE], orders[SCRATCH]
    ahead, behind, n = states[0], states[1], len(order) - 2
    carry = np.empty((2, ahead.shape[1]), np.int64)
    for p in range(1, n + 1):
        place[order[p]] = p
    _rescan(rows, order, ahead, 1, n, 1)
    _rescan(rows, order, behind, n, 1, -1)
    value, best_value, seed = chain[VALUE], chain[BEST_VALUE], chain[SEED]
    unsaved = False  # the current order is the best one, and ``best`` does not hold it yet
    for _ in range(steps):
        seed, bits = draw(seed)
        move = propose(order, place, near, bits)
        x_at, z_at = move[0], move[3]
        if x_at == 0:
            continue
        if ahead.shape[1] == 2:
            gain = _gain_of_pairs(rows, order, ahead, behind, move)
        else:
            gain = _gain_of_runs(rows, order, ahead, behind, move, carry)
        if gain < 0:
            chance = ((seed >> 40) & 0xFFFFFF) / 0x1000000
            if gain < -14 * temperature or chance >= math.exp(gain / temperature):
                continue
            if unsaved:
                for p in range(n + 2):
                    best[p] = order[p]
                unsaved = False
        rearrange(order, place, moved, move)
        _rescan(rows, order, ahead, x_at, z_at - 1, 1)
        _rescan(rows, order, behind, z_at - 1, x_at, -1)
        value += gain
        if value > best_value:
            best_value, unsaved = value, True
            if value >= enough:
                break
    if unsaved:
        for p in range(n + 2):
            best[p] = order[p]
    chain[VALUE], chain[BEST_VALUE], chain[SEED] = value, best_value, seed
