"""Shortest-path trees that are brought up to date when the lengths change.

A tree is kept as a list of adjacency slots, each after the slot that leads to its start. One pass down that list gives
the old paths' new lengths, one pass over the arcs finds the shortcuts, and Dijkstra's algorithm mends what lies behind
them. Where few paths change, that takes a small part of the time of a new search.
"""

from typing import Any, NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.dynamics.adjacency import Adjacency, Indices
from ndg_solvers.jit import ZERO, lean_kernel
from ndg_solvers.shortest_paths import Tree, new_tree, pop, push


class Mender(NamedTuple):
    """A graph, and the buffers for mending its trees."""

    graph: Adjacency
    start: Indices  # (slots,) the node that a slot belongs to
    queue: Tree  # its `via` holds slots; `find_margins` borrows its `parent` and `distance`
    mended: Ints  # (nodes,) the nodes that got a new path, nearest first
    is_mended: Mask  # (nodes,) all false between uses


def new_mender(graph: Adjacency) -> Mender:
    n_nodes = len(graph.through)
    start = np.repeat(np.arange(n_nodes, dtype=np.uint32), np.diff(graph.first))
    return Mender(graph, start, new_tree(n_nodes), np.zeros(n_nodes, np.int64), np.zeros(n_nodes, bool))


@lean_kernel
def mend_tree(mender: Mender, root: int, length: Floats, slots: Indices, count: int, distance: Floats) -> int:
    """Turn the tree ``slots[:count]``, which may be empty, into the shortest-path tree under `length` (edges,).

    Changes `slots` and `distance`, which are (nodes,), and returns the new count.
    """
    graph = mender.graph
    for node in range(len(distance)):
        distance[node] = np.inf
    distance[root] = 0.0
    for slot in slots[:count]:
        distance[graph.neighbour[slot]] = distance[mender.start[slot]] + length[graph.arc[slot] >> 1]
    mended = _take_shortcuts(mender, root, length, distance)
    if mended == 0:
        return count

    kept = 0
    for slot in slots[:count]:
        slots[kept] = slot
        kept += int(not mender.is_mended[graph.neighbour[slot]])
    for index, node in enumerate(mender.mended[:mended]):
        slots[kept + index] = mender.queue.via[node]
        mender.is_mended[node] = False
    return kept + mended


@lean_kernel
def _take_shortcuts(mender: Mender, root: int, length: Floats, distance: Floats) -> int:
    """Lower `distance` from upper bounds to the true values. Fills `mended` and `is_mended`, and returns how many."""
    graph = mender.graph
    queue = mender.queue
    size = ZERO
    mended = 0
    first = ZERO  # all slots are tried first, and then those of each node that is settled
    last = len(graph.arc)
    while True:
        for slot in range(first, last):
            node = mender.start[slot]
            other: Any = np.int64(graph.neighbour[slot])  # signed, so that `push` is compiled once
            shorter = distance[node] + length[graph.arc[slot] >> 1]
            if shorter < distance[other] and (graph.through[node] or node == root):
                distance[other] = shorter
                queue.via[other] = slot
                size = push(queue, size, other, shorter)
        if size == 0:
            return mended
        size -= 1
        node = pop(queue, size)
        mender.mended[mended] = node
        mender.is_mended[node] = True
        mended += 1
        first = graph.first[node]
        last = graph.first[node + 1]


@lean_kernel
def find_margins(
    mender: Mender, root: int, length: Floats, slots: Indices, distance: Floats, entry: Indices, margin: Floats
) -> None:
    """For the shortest-path tree `slots`, fill `entry` and `margin`, which are (nodes,).

    `entry` is the tree's arc into a node, and a simple path that arrives by another arc is at least `margin` longer.
    Each arc off the tree adds its reduced length. A path that arrives from the node's child has also had to reach that
    child by an arc off the tree, so it adds the child's margin as well.
    """
    graph = mender.graph
    parent = mender.queue.parent
    way_back = mender.queue.distance  # the least reduced length of an arc to the node's parent
    for node in range(len(margin)):
        margin[node] = np.inf
        way_back[node] = np.inf
    parent[root] = -1
    for slot in slots:
        entry[graph.neighbour[slot]] = graph.arc[slot]
        parent[graph.neighbour[slot]] = mender.start[slot]
    for slot, arc in enumerate(graph.arc):
        node = mender.start[slot]
        other = graph.neighbour[slot]
        if arc == entry[other] or distance[node] == np.inf or not (graph.through[node] or node == root):
            continue
        reduced = distance[node] + length[arc >> 1] - distance[other]
        if other == parent[node]:
            way_back[node] = min(way_back[node], reduced)
        else:
            margin[other] = min(margin[other], reduced)
    for index in range(len(slots) - 1, -1, -1):
        child = graph.neighbour[slots[index]]
        margin[parent[child]] = min(margin[parent[child]], way_back[child] + margin[child])
