"""The colouring in the proof of Lemma B, built as docs/proofs.md says, for up to 10 links.

A real link is given as its absent colour. A virtual link is given as the colours of its edge
between the exits, of its edge between the entries, and of neither.
"""

from itertools import product

import pytest

from tests.graphs.references import cycle_lengths, max_degree

COLOURS = {0, 1, 2}


def lengthened(run, length):
    """Append swaps, two at a time."""
    a, b, c = run[-1]
    return run + [(b, a, c), (a, b, c)] * ((length - len(run)) // 2)


def run_between(before, after, length):
    """The virtual links between two real ones that are absent from these colours."""
    if length == 0:
        return []
    if before != after:
        (third,) = COLOURS - {before, after}
        if length % 2:
            return lengthened([(after, before, third)], length)
        return lengthened([(third, before, after), (after, third, before)], length)
    a, c = sorted(COLOURS - {before})
    middle = [(c, a, before)] if length % 2 else []
    return lengthened([(a, before, c), *middle, (before, c, a)], length)


def colour_cycle(is_real):
    count, real = len(is_real), [i for i, link in enumerate(is_real) if link]
    if not real:
        odd, even = [(0, 1, 2), (1, 2, 0), (2, 0, 1)], [(0, 1, 2), (1, 2, 0), (0, 1, 2), (2, 0, 1)]
        return lengthened(odd if count % 2 else even, count)
    runs = [(j - i - 1) % count for i, j in zip(real, real[1:] + real[:1], strict=True)]
    if len(real) == count:
        return [i % 3 for i in real]
    if len(real) > 1 and any(run % 2 for run in runs):
        absent = [i % 2 for i in range(len(real) - 1)] + [2]
    else:
        absent = [0] * len(real)
    links = []
    for before, after, run in zip(absent, absent[1:] + absent[:1], runs, strict=True):
        links += [before, *run_between(before, after, run)]
    return links[count - real[0] :] + links[: count - real[0]]


def colour_path(is_real):
    """As a part of a cycle with three more real links."""
    return colour_cycle([*is_real, True, True, True])[: len(is_real)]


def is_valid(links, pairs):
    """Pair i has the entry 2·i and the exit 2·i + 1. Link i leads to the next pair."""
    m1, colours = [(2 * i, 2 * i + 1) for i in range(pairs)], [[], [], []]
    for i, link in enumerate(links):
        (entry, exit_), (next_entry, next_exit) = m1[i], m1[(i + 1) % pairs]
        if isinstance(link, int):
            for colour in COLOURS - {link}:
                colours[colour].append((exit_, next_entry))
        else:
            colours[link[0]].append((exit_, next_exit))
            colours[link[1]].append((entry, next_entry))
    return all(max_degree(edges) <= 1 and not cycle_lengths(m1, edges) for edges in colours)


@pytest.mark.slow
@pytest.mark.parametrize("count", range(1, 11))
def test_every_path_and_cycle_of_links_gets_three_safe_colours(count):
    for is_real in product([False, True], repeat=count):
        shapes = [(colour_path(is_real), count + 1)]
        if count >= 3:
            shapes.append((colour_cycle(is_real), count))
        for links, pairs in shapes:
            assert tuple(isinstance(link, int) for link in links) == is_real
            assert is_valid(links, pairs), links


def test_two_links_in_one_square_have_no_such_colours():
    assert not any(is_valid(absent, 2) for absent in product(COLOURS, repeat=2))
    assert not is_valid([(0, 1, 2), (0, 1, 2)], 3)
