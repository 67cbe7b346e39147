"""The labels of the subset search, in a hash table and a priority queue.

A label is a node and a set of players, and stands for the cheapest known tree that serves them from that node.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import lean_kernel
from ndg_solvers.shortest_paths import Tree, push

N_LABELS, N_QUEUED, LAST_TAKEN = range(3)
"""The entries of `Labels.counts`."""
HALF_WORD = 2**31 - 1


class Labels(NamedTuple):
    """In `queue`, `distance` is a label's cost and `parent` the label that it grew from.

    `via` is the arc that it grew by or, after a merge, `merged_with` of the second label.
    """

    node: Ints  # (labels,)
    players: Ints  # (labels,) a bit per player
    queue: Tree  # (labels,)
    table: Ints  # (a power of two,) open addressing, from a node and a set to the label
    newest: Ints  # (nodes,) the label settled last, which heads a chain through `older`
    older: Ints  # (labels,)
    settled_at: Floats  # (labels,) a settled label's bound
    counts: Ints  # (3,)


def new_labels(size: int, n_nodes: int) -> Labels:
    """Room for `size` labels. Memory is touched only as they are made."""
    node, players, older, via, parent, heap, place = np.empty((7, size), np.int64)
    cost, key, settled_at = np.empty((3, size))
    return Labels(
        node=node,
        players=players,
        queue=Tree(distance=cost, via=via, parent=parent, heap=heap, key=key, place=place),
        table=np.full(1 << size.bit_length(), -1),
        newest=np.full(n_nodes, -1),
        older=older,
        settled_at=settled_at,
        counts=np.zeros(3, np.int64),
    )


@lean_kernel
def merged_with(label: int) -> int:
    """Turns a label into a number below -1, and back."""
    return -2 - label


@lean_kernel
def _hash(node: int, players: int) -> int:
    """Multiplicative hashing. The factors are small enough that nothing overflows 63 bits."""
    mixed = (players & HALF_WORD) * 0x4F6CDD1D + (players >> 31) * 0x2545F491 + (node + 1) * 0x31A53F85
    folded = (mixed ^ (mixed >> 29)) & HALF_WORD
    return (folded * 0x9E3779B1) >> 24


@lean_kernel
def find(labels: Labels, node: int, players: int) -> int:
    """The label for a node and a set, made with an infinite cost if it is new."""
    table = labels.table
    mask = len(table) - 1
    slot = _hash(node, players) & mask
    while table[slot] >= 0 and (labels.node[table[slot]] != node or labels.players[table[slot]] != players):
        slot = (slot + 1) & mask
    if table[slot] < 0:
        label = labels.counts[N_LABELS]
        labels.counts[N_LABELS] += 1
        table[slot] = label
        labels.node[label] = node
        labels.players[label] = players
        labels.queue.distance[label] = np.inf
        labels.queue.place[label] = -1
    return table[slot]


@lean_kernel
def offer(labels: Labels, node: int, players: int, cost: float, bound: float, parent: int, via: int) -> None:
    """Queue a tree under its `bound`, unless its label is settled or has one as cheap."""
    label = find(labels, node, players)
    queue = labels.queue
    settled = queue.place[label] < 0 and queue.distance[label] < np.inf
    if cost < queue.distance[label] and not settled:
        queue.distance[label] = cost
        queue.parent[label] = parent
        queue.via[label] = via
        labels.counts[N_QUEUED] = push(queue, labels.counts[N_QUEUED], label, bound)


def edges_of(labels: Labels, top: int, n_edges: int) -> Mask:
    """The tree that the label `top` stands for."""
    built = np.zeros(n_edges, bool)
    stack = [top]
    while stack:
        label = stack.pop()
        via = labels.queue.via[label]
        if via >= 0:
            built[via >> 1] = True
        stack += [part for part in (labels.queue.parent[label], merged_with(via)) if part >= 0]
    return built
