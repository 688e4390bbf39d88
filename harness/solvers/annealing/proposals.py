"""The random moves of the annealer.

Every move cuts the order into A X M Y Z and rejoins it as A Y M X Z, with X or Y perhaps reversed
and M or Y perhaps empty. That covers reversals, block moves and swaps. A move is the tuple
(x_at, m_at, y_at, z_at, flip_x, flip_y), with the positions at which X, M, Y and Z start.

``order`` has the n rows at the positions 1 to n, between two rows of 0s. ``place`` is its inverse,
and ``near`` lists for each row the rows most like it. A move takes each of its random choices from
a field of its own in one random word, ``bits``. A field of k bits times m, shifted down by k, is a
number below m.
"""

from harness.compiled import inlined
from harness.solvers.search.bits import Words

# A chain keeps its orders in the lines of one array, and its numbers in the entries of another.
ORDER, BEST_ORDER, PLACE, SCRATCH = range(4)
VALUE, BEST_VALUE, SEED = range(3)


@inlined
def draw(seed: int) -> tuple[int, int]:
    """The next state of a linear congruential generator, and 64 bits scrambled from it."""
    seed = seed * 6364136223846793005 + 1442695040888963407
    bits = (seed ^ (seed >> 32) & 0xFFFFFFFF) * 0x2545F4914F6CDD1D
    return seed, bits ^ (bits >> 32) & 0xFFFFFFFF


@inlined
def _similar(near: Words, row: int, bits: int) -> int:
    """A row like ``row``, chosen by the lowest 12 bits. Squaring them favours the nearest."""
    rank = bits & 0xFFF
    return near[row, rank * rank * near.shape[1] >> 24]


@inlined
def propose(order: Words, place: Words, near: Words, bits: int) -> tuple[int, ...]:
    """A random move that puts a row next to a similar one; all 0s if there is no room for it."""
    n = len(order) - 2
    i = 1 + ((bits & 0x1FFFFF) * n >> 21)
    j = place[_similar(near, order[i], bits >> 21)]
    kind, side, up = (bits >> 33) & 7, (bits >> 36) & 1, (bits >> 37) & 1
    if kind < 2:  # reversal
        start, stop = min(i, j) + side, max(i, j) + side
        return start, stop, stop, stop, 1, 0
    length = 1 + ((bits >> 38) & 3) if kind < 7 else 1 + (((bits >> 38) & 0xFFF) * n >> 13)
    start = j if up else j - length + 1  # the block that has j at one end ...
    stop, gap, flip = start + length, i + side, up ^ side
    other = 1 + ((bits >> 50) & 1) if kind == 2 else 0  # ... may swap with the block beside i
    low, high = (gap, gap + other) if side else (gap - other, gap)
    if min(start, low) >= 1 and max(stop, high) <= n + 1:
        if stop <= low:
            return start, stop, low, high, flip, (bits >> 51) & 1
        if high <= start:
            return low, high, start, stop, (bits >> 51) & 1, flip
    return 0, 0, 0, 0, 0, 0


@inlined
def propose_bridge(order: Words, place: Words, near: Words, bits: int) -> tuple[int, ...]:
    """A move that puts a block between two neighbours, with a row like each of them at its ends.

    It is all 0s if that block would hold one of the two. There must be two rows or more.
    """
    gap = 2 + ((bits & 0x1FFFFF) * (len(order) - 3) >> 21)
    first = place[_similar(near, order[gap - 1], bits >> 21)]
    last = place[_similar(near, order[gap], bits >> 33)]
    start, stop, flip = min(first, last), max(first, last) + 1, int(last < first)
    if stop <= gap:
        return start, stop, gap, gap, flip, 0
    if gap <= start:
        return gap, gap, start, stop, 0, flip
    return 0, 0, 0, 0, 0, 0


@inlined
def rearrange(order: Words, place: Words, moved: Words, move: tuple[int, ...]) -> None:
    """Make the move in ``order`` and ``place``. ``moved`` is scratch space."""
    x_at, m_at, y_at, z_at, flip_x, flip_y = move
    p = x_at
    for start, stop, flip in ((y_at, z_at, flip_y), (m_at, y_at, 0), (x_at, m_at, flip_x)):
        for q in range(start, stop):
            moved[p] = order[start + stop - 1 - q if flip else q]
            p += 1
    for p in range(x_at, z_at):
        order[p] = moved[p]
        place[moved[p]] = p
