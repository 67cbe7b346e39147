"""Shortest paths for many unrelated trips under one length per edge, by a customizable contraction hierarchy.

Nodes are eliminated one by one, and each one's remaining neighbours are joined by *links*. A link stands for the best
path between its ends through nodes eliminated before both. Any shortest path then climbs links from its source and
descends links to its target, and a node can climb only to a short list of ancestors.

J. Dibbelt, B. Strasser, D. Wagner. Customizable contraction hierarchies. ACM Journal of Experimental Algorithmics 21,
2016.
"""

import heapq
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask, offsets_of
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network, Paths

TRIANGLES_PER_EDGE = 400
"""A network that needs more has no small cuts, and is searched more quickly without a hierarchy."""
PATHS_PER_CALL = 64
"""The kernel's output has room for so many paths of the greatest possible length."""
UP, DOWN = 0, 1
"""Link l is climbed by the *move* ``2 * l + UP``, and descended by ``2 * l + DOWN``."""


class Hierarchy(NamedTuple):
    """Nodes are numbered by their rank in the elimination."""

    rank: Ints  # (nodes,) by the network's numbers
    first: Ints  # (nodes + 1,) where each node's links to higher ones start; they rise
    lower: Ints  # (links,)
    upper: Ints  # (links,)
    through: Mask  # (nodes,)
    arcs: Ints  # (slots,) the network's usable arcs
    move_of_arc: Ints  # (slots,)


class _Moves(NamedTuple):
    """The shortest path that each move stands for."""

    length: Floats  # (moves,)
    arc: Ints  # (moves,) the path's only arc, or -1 if it is made of two moves
    halves: Ints  # (moves, 2)


class _Buffers(NamedTuple):
    distance: Floats  # (2, nodes) UP from the source, DOWN to the target; infinite between trips
    via: Ints  # (2, nodes) moves
    stack: Ints  # (3 * nodes,) moves that wait to be unpacked
    place: Ints  # (nodes,) how many arcs of the path lead to a node, by the network's numbers; -1 between trips


def build_hierarchy(network: Network) -> Hierarchy | None:
    """Eliminate a node of least degree each time. None if that makes too many links."""
    arcs = network.forward.arc
    neighbours: list[set[int]] = [set() for _ in range(network.n_nodes)]
    for tail, head in zip(network.arc_tail[arcs].tolist(), network.arc_head[arcs].tolist(), strict=True):
        neighbours[tail].add(head)
        neighbours[head].add(tail)
    queue = sorted((len(some), node) for node, some in enumerate(neighbours))
    eliminated: dict[int, set[int]] = {}  # in order, each with the neighbours that it had left
    triangles = 0
    while queue:
        degree, node = heapq.heappop(queue)
        if node in eliminated or degree != len(neighbours[node]):
            continue
        eliminated[node] = neighbours[node]
        triangles += degree * (degree - 1) // 2
        if triangles > TRIANGLES_PER_EDGE * network.n_edges:
            return None
        for other in neighbours[node]:
            neighbours[other] |= neighbours[node]
            neighbours[other] -= {node, other}
            heapq.heappush(queue, (len(neighbours[other]), other))
    return _ranked(network, eliminated)


def _ranked(network: Network, eliminated: dict[int, set[int]]) -> Hierarchy:
    n_nodes = network.n_nodes
    order = np.array(list(eliminated))
    rank = np.argsort(order)
    degrees = [len(higher) for higher in eliminated.values()]
    lower = np.repeat(np.arange(n_nodes), degrees)
    upper = rank[[node for higher in eliminated.values() for node in higher]]
    keys = np.sort(lower * n_nodes + upper)

    arcs = network.forward.arc
    tail = rank[network.arc_tail[arcs]]
    head = rank[network.arc_head[arcs]]
    link = np.searchsorted(keys, np.minimum(tail, head) * n_nodes + np.maximum(tail, head))
    move_of_arc = 2 * link + np.where(tail < head, UP, DOWN)
    return Hierarchy(rank, offsets_of(degrees), lower, keys % n_nodes, network.through[order], arcs, move_of_arc)


def route_by(hierarchy: Hierarchy, network: Network, length: Floats) -> Paths:
    """Shortest paths under `length` (edges,) for the players of `network`, each of which must have a path."""
    n_nodes = network.n_nodes
    n_moves = 2 * len(hierarchy.upper)
    moves = _Moves(np.full(n_moves, np.inf), np.full(n_moves, -1), np.zeros((n_moves, 2), np.int64))
    _customize(hierarchy, length, moves)
    buffers = _Buffers(
        distance=np.full((2, n_nodes), np.inf),
        via=np.zeros((2, n_nodes), np.int64),
        stack=np.zeros(3 * n_nodes, np.int64),
        place=np.full(n_nodes, -1),
    )
    trips = np.column_stack((network.source, network.target))
    sizes = np.zeros(len(trips), np.int64)
    out = np.empty(PATHS_PER_CALL * n_nodes, np.int64)
    parts = []
    done = 0
    while done < len(trips):
        routed, filled = _route(hierarchy, moves, buffers, network.arc_head, trips[done:], sizes[done:], out)
        parts.append(out[:filled].copy())
        done += routed
    return Paths(offsets_of(sizes), np.concatenate(parts))


@lean_kernel
def _customize(hierarchy: Hierarchy, length: Floats, moves: _Moves) -> None:
    """Fill `moves`. From the lowest node up, each offers itself as the way between any two of its higher neighbours."""
    for slot, arc in enumerate(hierarchy.arcs):
        move = hierarchy.move_of_arc[slot]
        if length[arc >> 1] < moves.length[move]:
            moves.length[move] = length[arc >> 1]
            moves.arc[move] = arc
    for near, node in enumerate(hierarchy.lower):
        if not hierarchy.through[node]:
            continue
        across = hierarchy.first[hierarchy.upper[near]]
        for far in range(near + 1, hierarchy.first[node + 1]):
            while hierarchy.upper[across] != hierarchy.upper[far]:
                across += 1
            _offer(moves, 2 * across + UP, 2 * near + DOWN, 2 * far + UP)
            _offer(moves, 2 * across + DOWN, 2 * far + DOWN, 2 * near + UP)


@lean_kernel
def _offer(moves: _Moves, move: int, first: int, second: int) -> None:
    if moves.length[first] + moves.length[second] < moves.length[move]:
        moves.length[move] = moves.length[first] + moves.length[second]
        moves.arc[move] = -1
        moves.halves[move, 0] = first
        moves.halves[move, 1] = second


@lean_kernel
def _parent(hierarchy: Hierarchy, node: int) -> int:
    """The lowest of a node's higher neighbours, or -1. The others are among that one's ancestors."""
    return hierarchy.upper[hierarchy.first[node]] if hierarchy.first[node] < hierarchy.first[node + 1] else -1


@lean_kernel
def _find_peak(hierarchy: Hierarchy, moves: _Moves, buffers: _Buffers, source: int, target: int) -> int:
    """Climb from both ends, and return the highest node of the best path. Fills `via`."""
    for way, start in enumerate((source, target)):
        distance = buffers.distance[way]
        distance[start] = 0.0
        node = start
        while node >= 0:
            if distance[node] < np.inf and (hierarchy.through[node] or node == start):
                for link in range(hierarchy.first[node], hierarchy.first[node + 1]):
                    further = distance[node] + moves.length[2 * link + way]
                    if further < distance[hierarchy.upper[link]]:
                        distance[hierarchy.upper[link]] = further
                        buffers.via[way, hierarchy.upper[link]] = 2 * link + way
            node = _parent(hierarchy, node)
    peak = source
    best = np.inf
    for way, node in enumerate((source, target)):
        while node >= 0:
            total = buffers.distance[UP, node] + buffers.distance[DOWN, node]
            if total < best and (hierarchy.through[node] or node in (source, target)):
                best = total
                peak = node
            buffers.distance[way, node] = np.inf
            node = _parent(hierarchy, node)
    return peak


@lean_kernel
def _stack_moves(hierarchy: Hierarchy, buffers: _Buffers, source: int, peak: int, target: int) -> int:
    """Put the path's moves on the stack, the first on top, and return their number."""
    stack = buffers.stack
    size = 0
    node = peak
    while node != target:
        stack[size] = buffers.via[DOWN, node]
        node = hierarchy.lower[stack[size] >> 1]
        size += 1
    for step in range(size // 2):
        stack[step], stack[size - 1 - step] = stack[size - 1 - step], stack[step]
    node = peak
    while node != source:
        stack[size] = buffers.via[UP, node]
        node = hierarchy.lower[stack[size] >> 1]
        size += 1
    return size


@lean_kernel
def _unpack(moves: _Moves, buffers: _Buffers, size: int, arc_head: Ints, source: int, path: Ints) -> int:
    """Write the arcs of the `size` stacked moves to `path`, without any loop of free edges, and return their number."""
    stack = buffers.stack
    place = buffers.place
    place[source] = 0
    count = 0
    while size:
        size -= 1
        move = stack[size]
        arc = moves.arc[move]
        if arc < 0:
            stack[size] = moves.halves[move, 1]
            stack[size + 1] = moves.halves[move, 0]
            size += 2
        elif place[arc_head[arc]] < 0:
            path[count] = arc
            count += 1
            place[arc_head[arc]] = count
        else:
            while count > place[arc_head[arc]]:
                count -= 1
                place[arc_head[path[count]]] = -1
    place[source] = -1
    for arc in path[:count]:
        place[arc_head[arc]] = -1
    return count


@lean_kernel
def _route(
    hierarchy: Hierarchy, moves: _Moves, buffers: _Buffers, arc_head: Ints, trips: Ints, sizes: Ints, out: Ints
) -> tuple[int, int]:
    """Write paths for `trips` (players, 2) to `out` while they fit. Returns the numbers of players and of arcs."""
    filled = 0
    for player in range(len(trips)):
        if filled + len(hierarchy.rank) > len(out):
            return player, filled
        source = hierarchy.rank[trips[player, 0]]
        target = hierarchy.rank[trips[player, 1]]
        peak = _find_peak(hierarchy, moves, buffers, source, target)
        size = _stack_moves(hierarchy, buffers, source, peak, target)
        sizes[player] = _unpack(moves, buffers, size, arc_head, trips[player, 0], out[filled:])
        filled += sizes[player]
    return len(trips), filled
