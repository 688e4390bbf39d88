"""The blossoms of a simple b-matching: how they are stored, shrunk, rematched and dissolved.

Edge e has the half-edges 2e and 2e + 1, and ``ends[h]`` is the vertex of half-edge h. The nodes
below n are the vertices, the others are blossoms, each stored after its children.

A blossom is a cycle of nodes with one exit, the half-edge by which every alternating trail
through it enters or leaves. The cycle's edges alternate at a vertex, and one of the two is the
exit of a child blossom. The base child is the exception: it holds the exit, and if it is a
vertex, its two edges are both matched or both not. A blossom whose base lacks an edge has no exit.
"""

from typing import Any

import numpy as np

from harness.compiled import helper, inlined, kernel

Array = Any  # inside a kernel

NONE = -1
UNREACHED, OUTER, INNER = 0, 1, 2

NODE = np.dtype(
    [
        ("dual", np.int64),  # doubled, like the weights: y of a vertex, z of a blossom
        ("missing", np.int32),  # b less the vertex's degree
        ("parent", np.int32),
        ("base", np.int32),
        ("exit", np.int32),
        ("next", np.int32),  # around the parent's cycle
        ("previous", np.int32),
        ("link", np.int32),  # the half-edge towards the next
        # The rest lasts for one search.
        ("top", np.int32),  # union-find towards the outermost blossom
        ("member", np.int32),  # chains the vertices of an outermost blossom
        ("label", np.int32),
        ("up", np.int32),  # the half-edge towards the root
        ("root", np.int32),
        ("spent", np.int32),  # of a root: its tree has augmented
        ("mark", np.int32),
    ]
)
NODES = np.zeros(1, NODE)  # an example, for signatures


@inlined
def outermost(nodes: Array, x: int) -> int:
    while nodes[x].top != x:
        nodes[x].top = nodes[nodes[x].top].top
        x = nodes[x].top
    return x


@inlined
def toggle(nodes: Array, ends: Array, matched: Array, h: int) -> None:
    change = 1 if matched[h >> 1] else -1
    matched[h >> 1] = change < 0
    nodes[ends[h]].missing += change
    nodes[ends[h ^ 1]].missing += change


@helper
def dissolve(nodes: Array, n: int, count: int) -> int:
    """Drop the outermost blossoms without a dual, clear the search, and count the nodes left."""
    for x in range(count - 1, -1, -1):
        node = nodes[x]
        if node.parent != NONE and nodes[node.parent].mark == NONE:
            node.parent = NONE
        node.mark = NONE if x >= n and node.parent == NONE and node.dual == 0 else 0
    kept = 0
    for x in range(count):
        if nodes[x].mark != NONE:
            nodes[x].mark = kept
            kept += 1
    for x in range(count):
        node = nodes[x]
        if node.parent != NONE:
            node.parent = nodes[node.parent].mark
            node.next, node.previous = nodes[node.next].mark, nodes[node.previous].mark
        if x >= n:
            node.base = nodes[node.base].mark
    for x in range(n, count):
        if nodes[x].mark != NONE:
            nodes[nodes[x].mark] = nodes[x]
    for x in range(kept - 1, -1, -1):
        node = nodes[x]
        node.top = x if node.parent == NONE else nodes[node.parent].top
        node.label, node.spent, node.mark, node.up, node.member = UNREACHED, 0, NONE, NONE, NONE
        if x < n and node.top != x:
            node.member, nodes[node.top].member = nodes[node.top].member, x
    return kept


@helper
def shrink(nodes: Array, ends: Array, h: int, base: int, blossom: int) -> None:
    """Make a blossom of the cycle that the edge of ``h`` closes in a search tree below ``base``."""
    x, y = outermost(nodes, ends[h]), outermost(nodes, ends[h ^ 1])
    nodes[x].next, nodes[x].link, nodes[y].previous = y, h, x
    while x != base:
        above = outermost(nodes, ends[nodes[x].up ^ 1])
        nodes[above].next, nodes[above].link, nodes[x].previous = x, nodes[x].up ^ 1, above
        x = above
    while y != base:
        above = outermost(nodes, ends[nodes[y].up ^ 1])
        nodes[y].next, nodes[y].link, nodes[above].previous = above, nodes[y].up, y
        y = above
    while nodes[x].parent == NONE:
        nodes[x].parent = nodes[x].top = blossom
        x = nodes[x].next
    new = nodes[blossom]
    new.dual, new.parent, new.base, new.top, new.mark = 0, NONE, base, blossom, NONE
    new.label, new.root = OUTER, nodes[base].root
    new.exit = new.up = nodes[base].up


@helper
def rematch(
    nodes: Array, ends: Array, matched: Array, n: int, stack: Array, blossom: int, v: int, h: int
) -> None:
    """Make the half-edge ``h`` at ``v``, just toggled, the exit of ``blossom``.

    Toggles the alternating trail from v to the old exit. With no ``h``, v gives up an edge.
    """
    stack[0, 0], stack[0, 1], stack[0, 2] = blossom, v, h
    size = 1
    while size:
        size -= 1
        blossom, child, h = stack[size, 0], stack[size, 1], stack[size, 2]
        gained = h == NONE or matched[h >> 1]
        old_exit = NONE
        while child != blossom:
            around = nodes[nodes[child].parent]
            link = nodes[child].link
            forward = matched[link >> 1] == gained if child < n else link == old_exit
            walking = child != around.base or (child < n and forward)
            x = child
            while walking:
                following = nodes[x].next if forward else nodes[x].previous
                out = nodes[x].link if forward else nodes[following].link ^ 1
                toggle(nodes, ends, matched, out)
                for side in range(2):
                    passed, half = (following, out ^ 1) if side else (x, out)
                    if passed >= n and passed != child and half != nodes[passed].exit:
                        stack[size, 0], stack[size, 1], stack[size, 2] = passed, ends[half], half
                        size += 1
                x = following
                walking = x != around.base
            old_exit, around.exit, around.base = around.exit, h, child
            child = nodes[child].parent


@kernel((NODES, np.int64(0), np.zeros((1, 1), np.int64)))
def export(nodes: Array, n: int, table: Array) -> int:
    """Write the dual, the parent and the exit's edge of each node into the rows of ``table``.

    Blossoms without a dual are left out. Gives the number of columns used.
    """
    count = table.shape[1]
    kept = 0
    for x in range(count):
        nodes[x].mark = kept
        kept += x < n or nodes[x].dual > 0
    for x in range(count - 1, -1, -1):
        node = nodes[x]
        parent = NONE if node.parent == NONE else nodes[node.parent].mark
        if x < n or node.dual > 0:
            table[0, node.mark], table[1, node.mark] = node.dual, parent
            table[2, node.mark] = NONE if x < n else node.exit >> 1
        else:
            node.mark = parent
    return kept
