"""The compiled search tree of ``run_rotation``, which defines windows, charges and margins.

A node is a window r0, r1, ..., rk, held in one line of integers. It begins with the fields of a
node of ``rotation_tree``, up to ``CREDIT``. Then ``MARGINS + j`` holds the margin at position j,
for 0 < j < k. The line ends with four vectors of ``lanes`` for every 16 columns.

The invariant: the margins and ``SLACK`` count exactly the strips that start at r1 or later and have
ended before rk, and below a root none of them is negative.

A set of rows is one word, with a bit per row. ``x &= x - 1`` takes the lowest member out of it.
"""

import numpy as np

from harness.compiled import helper, inlined, kernel, lowest_bit, popcount
from harness.solvers.exact.rotation_tree import (
    ALLOWANCE,
    BEFORE_LAST,
    CREDIT,
    FIRST,
    LAST,
    LEFT,
    MARGINS,
    RECENT,
    SLACK,
    TWIN,
    UNIT,
)
from harness.solvers.search.bits import Words
from harness.solvers.search.lanes import (
    ONE,
    WIDTH,
    Counts,
    fill,
    if_less,
    load,
    modulo,
    store,
    total,
)

# A vector takes four integers of a node, so the four vectors of 16 columns take 16. Those of the
# columns from c on therefore start at ``MARGINS + len(cells) + c``, plus one of these offsets.
LENGTH = 0  # the length so far of the strip at rk, or 0 if there is none or it reaches back to r0
RESIDUE = 4  # that length mod B
KNOWN = 8  # ``ONE`` if the window holds a 0 of the column, so that a later strip starts inside it
FREE = 12  # how many more 1s the column can waste before it loses another bandpass


@inlined
def _candidates(cells: Counts, tables: Words, nodes: Words, at: int) -> int:
    """The rows that are in turn, and that extend the node without a negative new margin."""
    last, left, found = nodes[at, RECENT] & 63, nodes[at, LEFT], 0
    credit = nodes[at, CREDIT] + tables[ALLOWANCE, last] - tables[BEFORE_LAST, last]
    while left:
        row = lowest_bit(left)
        left &= left - 1
        wasted = 0
        for column in range(0, cells.shape[1], WIDTH):
            residue = load(nodes, (at, MARGINS + len(cells) + column + RESIDUE))
            wasted += total(residue - (residue & load(cells, (row, column))))
        in_turn = tables[TWIN, row] & nodes[at, LEFT] == 0
        found |= int(in_turn & (wasted * UNIT + tables[LAST, row] <= credit)) << row
    return found


@inlined
def _extend(
    cells: Counts, tables: Words, b: int, nodes: Words, at: int, row: int, out: Words, to: int
) -> bool:
    """Write the child of ``nodes[at]`` that ends in ``row`` into ``out[to]``. True if it survives.

    The new row ends the strips at rk where it has a 0, and each wastes its residue. A strip of
    length l starts at position k + 1 − l. So the margin at position j pays for the strips that are
    longer than k − j.

    A column that wastes w of its 1s has at most ⌊(ones − w) / B⌋ bandpasses. So it can waste ones
    mod B for free, and loses a bandpass against the parity bound for each further B or part of B.
    """
    k, last = len(cells) - 1 - popcount(nodes[at, LEFT]), nodes[at, RECENT] & 63
    credit, slack = nodes[at, CREDIT] + tables[ALLOWANCE, last], nodes[at, SLACK]
    potential = tables[BEFORE_LAST, last] + tables[LAST, row]
    for j in range(1, k):
        out[to, MARGINS + j] = nodes[at, MARGINS + j]
    out[to, MARGINS + k] = credit - potential
    zero, one = fill(0), fill(1)
    for column in range(0, cells.shape[1], WIDTH):
        field, ones = MARGINS + len(cells) + column, load(cells, (row, column))
        length, residue = load(nodes, (at, field + LENGTH)), load(nodes, (at, field + RESIDUE))
        known, free = load(nodes, (at, field + KNOWN)), load(nodes, (at, field + FREE))
        wasted = residue - (residue & ones)
        slack -= total(if_less(free, wasted, one, zero))
        j, charge = k, total(wasted)
        while charge:
            out[to, MARGINS + j] -= charge * UNIT
            if out[to, MARGINS + j] < 0:
                return False
            j -= 1
            charge = total(if_less(fill(k - j), length, wasted, zero))
        store(out, (to, field + LENGTH), (length + one) & ones & known)
        store(out, (to, field + RESIDUE), modulo(residue + one, fill(b)) & ones & known)
        store(out, (to, field + KNOWN), if_less(ones, one, fill(ONE), known))
        store(out, (to, field + FREE), modulo(free + fill(b) - wasted, fill(b)))
    out[to, LEFT] = nodes[at, LEFT] ^ 1 << row
    out[to, RECENT] = nodes[at, RECENT] << 6 | row
    out[to, FIRST] = nodes[at, FIRST]
    out[to, SLACK] = slack
    out[to, CREDIT] = out[to, MARGINS + k] + potential
    return slack >= 0


@helper
def _value(cells: Counts, b: int, cycle: Words) -> int:
    """The bandpasses of a full cycle, read on from the row of 0s, which has the last index."""
    size, cut, value = len(cycle), 0, 0
    while cycle[cut] != size - 1:
        cut += 1
    for column in range(cells.shape[1]):
        run = 0
        for position in range(cut, cut + size):
            run = run + 1 if cells[cycle[position % size], column] else 0
            if run == b:
                value, run = value + 1, 0
    return value


@kernel("b1(u2[:, ::1], i8[:, ::1], i8, i8[:, ::1], i8, i8[::1], i8[::1])")
def walk(
    cells: Counts, tables: Words, b: int, roots: Words, target: int, cycle: Words, stop: Words
) -> bool:
    """Search below ``roots``, depth first, for a ``cycle`` of value ``target`` or more."""
    size = len(cells)
    path, untried = np.empty((size, roots.shape[1]), np.int64), np.empty(size, np.int64)
    for root in roots:
        for field in range(len(root)):
            path[1, field] = root[field]
        cycle[0], cycle[1] = root[FIRST] >> 6, root[FIRST] & 63
        k, untried[1] = 1, _candidates(cells, tables, path, 1)
        while k and not stop[0]:
            if untried[k]:
                row = lowest_bit(untried[k])
                untried[k] &= untried[k] - 1
                if _extend(cells, tables, b, path, k, row, path, k + 1):
                    k += 1
                    cycle[k], untried[k] = row, _candidates(cells, tables, path, k)
            elif k == size - 1 and _value(cells, b, cycle) >= target:
                return True
            else:
                k -= 1
    return False


@kernel("i8(u2[:, ::1], i8[:, ::1], i8, i8[:, ::1], i8[:, ::1], i8)")
def sample_children(
    cells: Counts, tables: Words, b: int, nodes: Words, kept: Words, seed: int
) -> int:
    """Count the surviving children of ``nodes``, and fill ``kept`` with a uniform sample of them.

    The last line of ``kept`` is scratch space. If the children are fewer than its other lines, they
    fill the first ones.
    """
    np.random.seed(seed)
    width, seen = len(kept) - 1, 0
    for at in range(len(nodes)):
        choices = _candidates(cells, tables, nodes, at)
        while choices:
            row = lowest_bit(choices)
            choices &= choices - 1
            if _extend(cells, tables, b, nodes, at, row, kept, width):
                # Reservoir sampling: the child is kept with the chance width / seen.
                seen += 1
                slot = seen - 1 if seen <= width else int(np.random.random() * seen)
                if slot < width:
                    for field in range(kept.shape[1]):
                        kept[slot, field] = kept[width, field]
    return seen
