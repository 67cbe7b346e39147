"""Dijkstra's algorithm on reusable buffers, with an indexed binary heap.

E. W. Dijkstra. A note on two problems in connexion with graphs. Numerische Mathematik 1, 1959.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.jit import ZERO, inline_kernel, lean_kernel
from ndg_solvers.network import Graph, Network


class Tree(NamedTuple):
    """The outcome of a search, and the heap that it works on. The heap's size is passed beside it."""

    distance: Floats  # (nodes,)
    via: Ints  # (nodes,) the arc by which a node was reached
    parent: Ints  # (nodes,) the node from which it was reached, or -1
    heap: Ints  # (nodes,) the node in each slot
    key: Floats  # (nodes,) the key in each slot
    place: Ints  # (nodes,) a node's slot in the heap, or -1


def new_tree(n_nodes: int) -> Tree:
    return Tree(
        distance=np.full(n_nodes, np.inf),
        via=np.full(n_nodes, -1, np.int64),
        parent=np.full(n_nodes, -1, np.int64),
        heap=np.full(n_nodes, -1, np.int64),
        key=np.zeros(n_nodes),
        place=np.full(n_nodes, -1, np.int64),
    )


@inline_kernel
def push(tree: Tree, size: int, node: int, key: float) -> int:
    """Insert a node or lower its key, and return the heap's new size."""
    slot = tree.place[node]
    if slot < 0:
        slot = size
        size += 1
    while slot > 0:
        above = (slot - 1) >> 1
        if tree.key[above] <= key:
            break
        tree.key[slot] = tree.key[above]
        tree.heap[slot] = tree.heap[above]
        tree.place[tree.heap[slot]] = slot
        slot = above
    tree.key[slot] = key
    tree.heap[slot] = node
    tree.place[node] = slot
    return size


@inline_kernel
def pop(tree: Tree, size: int) -> int:
    """Remove and return the node with the least key. `size` is the heap's size afterwards."""
    top = tree.heap[0]
    node = tree.heap[size]  # the last entry sinks from the top to its place
    key = tree.key[size]
    slot = 0
    while 2 * slot + 1 < size:
        left = 2 * slot + 1
        below = left + int(tree.key[left + 1] < tree.key[left])  # a sum, since a branch here is hard to predict
        if tree.key[below] >= key:
            break
        tree.key[slot] = tree.key[below]
        tree.heap[slot] = tree.heap[below]
        tree.place[tree.heap[slot]] = slot
        slot = below
    tree.key[slot] = key
    tree.heap[slot] = node
    tree.place[node] = slot
    tree.place[top] = -1
    return top


@lean_kernel
def grow(graph: Graph, length: Floats, tree: Tree, size: int, start: int, goal: int) -> None:
    """Settle the nodes in the heap and all that they reach, or stop at `goal`.

    `length` is (arcs,) and may hold inf. Changes `tree`, and leaves its heap empty.
    """
    while size:
        size -= 1
        node = pop(tree, size)
        if node == goal:
            break
        if node != start and not graph.through[node]:
            continue
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[slot]
            distance = tree.distance[node] + length[graph.arc[slot]]
            if distance < tree.distance[other]:
                tree.distance[other] = distance
                tree.via[other] = graph.arc[slot]
                tree.parent[other] = node
                size = push(tree, size, other, distance)
    for slot in range(size):
        tree.place[tree.heap[slot]] = -1


@lean_kernel
def dijkstra(graph: Graph, length: Floats, tree: Tree, start: int, goal: int) -> None:
    """Fill `tree` with the shortest paths from `start`; with a `goal` other than -1, stop there."""
    for node in range(len(tree.distance)):
        tree.distance[node] = np.inf
    tree.distance[start] = 0.0
    tree.parent[start] = -1
    size = push(tree, ZERO, start, 0.0)
    grow(graph, length, tree, size, start, goal)


def path_to(tree: Tree, node: int) -> list[int]:
    """The arcs from a forward search's start to `node`."""
    arcs = []
    while tree.parent[node] >= 0:
        arcs.append(int(tree.via[node]))
        node = tree.parent[node]
    return arcs[::-1]


def shortest_path(network: Network, length: Floats, source: int, target: int) -> tuple[float, list[int]]:
    """The distance (inf if there is no path) and the arcs."""
    tree = new_tree(network.n_nodes)
    dijkstra(network.forward, length, tree, source, target)
    return float(tree.distance[target]), path_to(tree, target)


def search_work(network: Network) -> int:
    """Roughly the nanoseconds of a shortest-path search and what goes with it."""
    return 300 + 12 * network.n_nodes + 6 * network.n_edges
