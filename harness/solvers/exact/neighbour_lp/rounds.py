"""One round of tuning the multipliers that ``verifier`` defines, in floating point.

At a *temperature* T, a row takes each choice of two neighbours with a probability in proportion to
exp(its pay / T). In ``measure`` each row reports how likely it is to take each neighbour, and if it
does, how likely each shared 1 is to pair on that side. In ``step`` the multipliers of each pair
move payment away from the keener row, until the two agree. This is message passing on a smoothed
dual, with momentum. No bound depends on any of it being right.
"""

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from harness.compiled import inlined, kernel
from harness.solvers.search.lanes import FLOAT_WIDTH as WIDTH
from harness.solvers.search.lanes import any_above, load, spread, store

Floats = NDArray[np.float32]
Indices = NDArray[np.int64]

_REQUIRED_BONUS = 256.0  # makes a row take a required neighbour
_NEVER = -1e9  # the pay of a choice that does not exist
_NEGLIGIBLE = -6.0  # the logarithm of a weight that is not worth adding
# The step and the momentum of each kind of multiplier, found by trial on uniform matrices.
_PAIR_STEP, _PAIR_MOMENTUM = 0.4, 0.75
_COLUMN_STEP, _COLUMN_MOMENTUM = 1.0, 0.75
_HALF_STEP, _HALF_MOMENTUM = 0.6, 0.85


class Problem(NamedTuple):
    """The listed pairs, of which the *active* ones are tuned.

    Pair e has the *entries* ``starts[e]:starts[e + 1]``, one for each column that its rows share.
    It has two *sides*: 2e as its first row sees it, and 2e + 1 as its second row does. The active
    sides of row r are ``sides[first_side[r]:first_side[r + 1]]``.
    """

    starts: Indices
    columns: NDArray[np.int32]  # of each entry
    capacity: Floats  # ⌊ones / 2⌋ of each column
    active: Indices
    required: NDArray[np.bool_]  # of each pair
    first_side: Indices
    sides: Indices


class State(NamedTuple):
    """The multipliers, their last moves, and what ``measure`` reports."""

    half: Floats
    pair_shift: Floats
    column_shift: Floats
    half_move: Floats
    pair_move: Floats
    column_move: Floats
    top: Floats  # of each row, over the active pairs
    keenness: Floats  # of each side: T · log of the probability that its row takes it
    use: Floats  # of each side of each entry: the probability of a bandpass, if the pair is taken


_FLOATS, _INDICES, _INT = numba.float32[::1], numba.int64[::1], numba.int64
_PROBLEM = numba.types.NamedTuple(
    [_INDICES, numba.int32[::1], _FLOATS, _INDICES, numba.boolean[::1], _INDICES, _INDICES], Problem
)
_STATE = numba.types.NamedUniTuple(_FLOATS, len(State._fields), State)


@inlined
def _exp(lanes: float) -> float:
    """About exp(x) for x ≤ 0, as (1 + x / 64)⁶⁴. It is kept from underflowing, which is slow."""
    power = max(spread(0.6), spread(1) + lanes * spread(1 / 64))
    for _ in range(6):
        power = power * power
    return power


@kernel(numba.void(_PROBLEM, _STATE, numba.float64, _INT, _INT))
def measure(problem: Problem, state: State, temperature: float, begin: int, end: int) -> None:
    """Fill in ``top``, ``keenness`` and ``use`` for a range of rows.

    ``pay`` and ``lost`` have a line for each column and a lane for each active neighbour p. The
    lines of the columns shared with q start at ``lines[first[q]:first[q + 1]]``. Each choice p, q
    is weighed against ``best[p]``, the best choice with p, so that unlikely pairs are tuned too.
    """
    starts, columns, _, _, required, first_side, sides = problem
    stride = WIDTH
    for row in range(begin, end):
        stride = max(stride, (first_side[row + 1] - first_side[row] + WIDTH - 1) // WIDTH * WIDTH)
    pay = np.zeros(len(state.half) * stride, np.float32)
    lost = np.zeros(len(pay), np.float32)  # the weight of the choices in which q gets the column
    choices, alone = np.zeros(stride * WIDTH, np.float32), np.zeros(stride, np.float32)
    best, weights = np.zeros(stride, np.float32), np.zeros(stride, np.float32)
    lines, first = np.zeros(len(pay), np.uint32), np.zeros(stride + 1, np.uint32)
    amounts = np.zeros(len(pay), np.float32)  # q's own pay in each of its lines
    coldness, slope = spread(1 / temperature), spread(0.25 / temperature)
    for row in range(begin, end):
        offset, bonus, at = first_side[row], 0.0, 0
        count = first_side[row + 1] - offset
        for p in range(count):
            pair, sign = sides[offset + p] >> 1, np.float32(1 - 2 * (sides[offset + p] & 1))
            total = sign * state.pair_shift[pair]
            for entry in range(starts[pair], starts[pair + 1]):
                lines[at] = line = columns[entry] * stride
                amounts[at] = state.half[columns[entry]] + sign * state.column_shift[entry]
                pay[line + p], lost[line + p] = amounts[at], 0
                total += amounts[at]
                at += 1
            alone[p], first[p + 1] = total + _REQUIRED_BONUS * required[pair], at
            bonus += _REQUIRED_BONUS * required[pair]
        for block in range(0, count, WIDTH):
            most, weight = spread(_NEVER), spread(0)
            for q in range(count):
                paid = load(alone, block) + spread(alone[q])
                for k in range(first[q], first[q + 1]):
                    paid = paid - min(load(pay, lines[k] + block), spread(amounts[k]))
                store(choices, q * WIDTH, paid)
            for p in range(block, min(count, block + WIDTH)):
                choices[p * WIDTH + p - block] = _NEVER  # p and q must differ
            for q in range(count):
                most = max(most, load(choices, q * WIDTH))
            for q in range(count):
                exponent = (load(choices, q * WIDTH) - most) * coldness
                if not any_above(exponent, spread(_NEGLIGIBLE)):
                    continue
                chance = _exp(exponent)
                weight = weight + chance
                for k in range(first[q], first[q + 1]):
                    lead = spread(amounts[k]) - load(pay, lines[k] + block)
                    share = min(spread(1), max(spread(0), spread(0.5) + lead * slope))
                    store(lost, lines[k] + block, load(lost, lines[k] + block) + chance * share)
            store(best, block, most)
            store(weights, block, weight)
        top, whole = _NEVER, 1e-30
        for p in range(count):
            top = max(top, best[p])
        for p in range(count):
            if best[p] - top > _NEGLIGIBLE * temperature:
                whole += weights[p] * np.exp(np.float32((best[p] - top) / temperature)) / 2
        for p in range(count):
            side, scale = sides[offset + p], 1 / weights[p]
            rivals = np.log(np.float32(weights[p] / whole))
            state.keenness[side] = best[p] - top + temperature * rivals
            for entry in range(starts[side >> 1], starts[(side >> 1) + 1]):
                line = columns[entry] * stride
                state.use[2 * entry + (side & 1)] = 1 - lost[line + p] * scale
                pay[line + p] = 0
        state.top[row] = top - bonus


@kernel(numba.void(_PROBLEM, _STATE, numba.float64, _INT, _INT, _FLOATS))
def step(
    problem: Problem, state: State, temperature: float, begin: int, end: int, bandpasses: Floats
) -> None:
    """Move λ and κ for a range of the active pairs, and add up their expected bandpasses."""
    for pair in problem.active[begin:end]:
        first, second = state.keenness[2 * pair], state.keenness[2 * pair + 1]
        chance = np.exp(np.float32(min(0.0, max(-20.0, (first + second) / 2 / temperature))))
        moved = 0.0
        for entry in range(problem.starts[pair], problem.starts[pair + 1]):
            column, old = problem.columns[entry], state.column_shift[entry]
            mine, theirs = state.use[2 * entry], state.use[2 * entry + 1]
            new = old + _COLUMN_MOMENTUM * state.column_move[entry]
            new -= _COLUMN_STEP * temperature * (mine - theirs)
            new = min(state.half[column], max(-state.half[column], new))
            state.column_shift[entry], state.column_move[entry] = new, new - old
            moved += (new - old) * (mine + theirs) / 2
            bandpasses[column] += chance * (mine + theirs) / 2
        excess = min(10 * temperature, max(-10 * temperature, first - second))
        state.pair_move[pair] = _PAIR_MOMENTUM * state.pair_move[pair] - _PAIR_STEP * excess
        state.pair_shift[pair] += state.pair_move[pair] - moved  # κ is not to change the keenness


@kernel(numba.void(_PROBLEM, _STATE, numba.float64, _FLOATS))
def step_halves(problem: Problem, state: State, temperature: float, bandpasses: Floats) -> None:
    """Pay less for the bandpasses of a column that is expected to hold more than it can."""
    for column in range(len(bandpasses)):
        old, excess = state.half[column], bandpasses[column] - problem.capacity[column]
        new = old + _HALF_MOMENTUM * state.half_move[column]
        new = min(0.5, max(0.0, new - _HALF_STEP * temperature * min(1.0, max(-1.0, excess))))
        state.half[column], state.half_move[column], bandpasses[column] = new, new - old, 0


@kernel(numba.void(_PROBLEM, _STATE, numba.float64[::1]))
def run(problem: Problem, state: State, temperatures: NDArray[np.float64]) -> None:
    """A whole round at each temperature, on the calling thread. It ends on a ``measure``."""
    bandpasses = np.zeros(len(state.half), np.float32)
    for index, temperature in enumerate(temperatures):
        if index:
            step(problem, state, temperatures[index - 1], 0, len(problem.active), bandpasses)
            step_halves(problem, state, temperatures[index - 1], bandpasses)
        measure(problem, state, temperature, 0, len(state.top))
