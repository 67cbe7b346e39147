"""The paths to which a player could be made to deviate, by other factors.

At α = 1, a player who gains by some path gains by one with a single *detour*, which leaves its own path once and comes
back once. Above 1, the gains of several detours may have to add up.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Ints, Mask
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Graph, Network

DEVIATIONS = 160
"""The most paths that are listed at once."""
STEPS = 20_000
"""The most arcs that are tried for one list."""


class Limits(NamedTuple):
    """The most that one path may have."""

    detours: int
    remote_edges: int


class Deviations(NamedTuple):
    """A list of paths, and the stack of the depth-first search that makes it."""

    paths: Mask  # (DEVIATIONS, edges)
    remote: Mask  # (edges,) too dear at present to play any part
    on_own_path: Mask  # (nodes,)
    visited: Mask  # (nodes,)
    node: Ints  # (nodes,) per level
    slot: Ints  # (nodes,) per level, the slot after that of the arc taken
    detours: Ints  # (nodes,) per level, how many have begun
    remotes: Ints  # (nodes,) per level, how many remote edges were taken


def new_deviations(network: Network) -> Deviations:
    return Deviations(
        paths=np.zeros((DEVIATIONS, network.n_edges), bool),
        remote=np.zeros(network.n_edges, bool),
        on_own_path=np.zeros(network.n_nodes, bool),
        visited=np.zeros(network.n_nodes, bool),
        node=np.zeros(network.n_nodes, np.int64),
        slot=np.zeros(network.n_nodes, np.int64),
        detours=np.zeros(network.n_nodes, np.int64),
        remotes=np.zeros(network.n_nodes, np.int64),
    )


@lean_kernel
def _enter(graph: Graph, found: Deviations, level: int, node: int, detours: int, remotes: int) -> None:
    found.node[level] = node
    found.slot[level] = graph.first[node]
    found.detours[level] = detours
    found.remotes[level] = remotes
    found.visited[node] = True


@lean_kernel
def _record(graph: Graph, found: Deviations, level: int, index: int) -> None:
    for edge in range(len(found.remote)):
        found.paths[index, edge] = False
    for step in range(level + 1):
        found.paths[index, graph.arc[found.slot[step] - 1] >> 1] = True


@lean_kernel
def list_deviations(
    graph: Graph, found: Deviations, own: Mask, source: int, target: int, limits: Limits, most: int
) -> int:
    """Fill ``found.paths`` with up to `most` paths other than `own`, and return their number."""
    for node in range(len(found.visited)):
        found.visited[node] = False
        found.on_own_path[node] = False
        for slot in range(graph.first[node], graph.first[node + 1]):
            if own[graph.arc[slot] >> 1]:
                found.on_own_path[node] = True
    count = 0
    level = 0
    _enter(graph, found, level, source, count, count)
    for _ in range(STEPS):
        if level < 0 or count == most:
            break
        node = found.node[level]
        slot = found.slot[level]
        if slot == graph.first[node + 1]:
            found.visited[node] = False
            level -= 1
            continue
        found.slot[level] += 1
        head = graph.neighbour[slot]
        edge = graph.arc[slot] >> 1
        detours = found.detours[level] + int(found.on_own_path[node] and not own[edge])
        remotes = found.remotes[level] + int(found.remote[edge])
        if found.visited[head] or detours > limits.detours or remotes > limits.remote_edges:
            continue
        if head == target:
            if detours > 0:
                _record(graph, found, level, count)
                count += 1
        elif graph.through[head]:
            level += 1
            _enter(graph, found, level, head, detours, remotes)
    return count
