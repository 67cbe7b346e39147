"""Best responses by A*.

Per unit of weight, a player's price for an edge is ``a + b / load``, with its own weight in the load. Take a cap above
every load: shortest paths under ``a + b / cap`` bound the prices of all players from one origin. One such tree guides
their searches until a load outgrows its cap.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import NONE, ZERO, lean_kernel
from ndg_solvers.network import Graph, Network, Paths, loads_of
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree, pop, push

PLAYERS_PER_GUIDE = 8
"""An origin with fewer players gets no tree: it would cost more than it saves."""
GUIDE_ENTRIES = 8_000_000
"""The most numbers that all trees and their caps hold together."""


class Responder(NamedTuple):
    """The game and the buffers of a search. It runs from a player's `end` to its `origin`, one of its two ends."""

    outward: Graph
    inward: Graph
    flipped: bool  # origins are the targets, since there are fewer of them
    origin: Ints
    end: Ints
    weight: Floats
    unit_cost: Floats
    fixed_cost: Floats
    reach: Floats  # per origin, the largest weight that its tree guides
    row: Ints  # per player, its row in the next five arrays; row 0 is all zeros and guides nobody
    guide: Floats
    cap: Floats
    holder: Ints  # the origin whose tree a row holds
    room: Floats  # how much weight fits under all caps
    checked: Ints  # the version of the loads for which `room` holds
    length: Floats
    own: Mask
    tree: Tree
    touched: Ints
    path: Ints


def new_responder(network: Network) -> Responder:
    n, m = network.n_nodes, network.n_edges
    starting, ending = (np.bincount(nodes, minlength=n) for nodes in (network.source, network.target))
    flipped = bool(np.count_nonzero(ending) < np.count_nonzero(starting))
    outward, inward = (network.backward, network.forward) if flipped else (network.forward, network.backward)
    origin, end = (network.target, network.source) if flipped else (network.source, network.target)
    counts, row = ending if flipped else starting, np.zeros(n, np.int64)
    busy = np.flatnonzero(counts >= PLAYERS_PER_GUIDE)
    rows = 1 + max(1, min(len(busy), GUIDE_ENTRIES // (n + m)))
    row[busy] = 1 + np.arange(len(busy)) % (rows - 1)
    # A few very heavy players would weaken the guide for all others, so they go without.
    reach = np.zeros(n)
    if len(busy):
        reach[busy] = (
            1.3 * network.weight[np.lexsort((network.weight, origin))[(np.cumsum(counts) - 1 - counts // 32)[busy]]]
        )
    game = (outward, inward, flipped, origin, end, network.weight, network.costs.unit, network.costs.fixed)
    guides = (np.zeros((rows, n)), np.zeros((rows, m)), np.full(rows, -1), np.zeros(rows), np.full(rows, -1))
    buffers = (np.zeros(2 * m), np.zeros(m, bool), new_tree(n), np.zeros(n, np.int64), np.zeros(n, np.int64))
    return Responder(*game, reach, row[origin] * (network.weight <= reach[origin]), *guides, *buffers)


@lean_kernel
def _refresh_guide(r: Responder, player: int, load: Floats, version: int) -> None:
    origin = r.origin[player]
    row = r.row[player]
    if r.holder[row] == origin:
        if r.checked[row] != version:
            room, cap = np.inf, r.cap[row]
            for edge in range(len(load)):
                room = min(room, cap[edge] - load[edge])
            r.room[row], r.checked[row] = room, version
        if r.weight[player] <= r.room[row]:
            return
    for edge in range(len(load)):
        r.cap[row, edge] = 1.005 * load[edge] + r.reach[origin]
        r.length[2 * edge] = r.length[2 * edge + 1] = r.unit_cost[edge] + r.fixed_cost[edge] / r.cap[row, edge]
    dijkstra(r.outward, r.length, r.tree, origin, NONE)
    for node in range(len(r.touched)):
        r.guide[row, node], r.tree.distance[node] = r.tree.distance[node], np.inf
    r.holder[row], r.room[row], r.checked[row] = origin, r.reach[origin], version


@lean_kernel
def respond(
    r: Responder, player: int, arcs: Ints, load: Floats, version: int, factor: float
) -> tuple[float, float, int]:
    """Look for a path that is more than `factor` times cheaper than `arcs`; an empty `arcs` accepts any path.

    Returns the cost now, the best response's cost and its number of arcs, which are left in ``r.path``; or the cost
    now twice and 0. `version` must change whenever `load` does.
    """
    origin, end, weight = r.origin[player], r.end[player], r.weight[player]
    if origin == end:
        return 0.0, 0.0, 0
    if r.row[player]:
        _refresh_guide(r, player, load, version)
    guide, graph, tree = r.guide[r.row[player]], r.inward, r.tree
    now = 0.0 if len(arcs) else np.inf
    for arc in arcs:
        r.own[arc >> 1] = True
        now += r.unit_cost[arc >> 1] + r.fixed_cost[arc >> 1] / load[arc >> 1]
    limit = now / factor
    tree.distance[end], r.touched[0] = 0.0, end
    touched = 1
    size = push(tree, ZERO, end, guide[end])
    while size and tree.key[0] < limit:
        size -= 1
        node = pop(tree, size)
        for slot in range(graph.first[node], graph.first[node + 1]):
            other, edge = graph.neighbour[slot], graph.arc[slot] >> 1
            shared = load[edge] if r.own[edge] else load[edge] + weight
            distance = tree.distance[node] + (r.unit_cost[edge] + r.fixed_cost[edge] / shared)
            if distance < tree.distance[other] and distance + guide[other] < limit:
                if other == origin:
                    limit = distance
                elif graph.through[other]:
                    size = push(tree, size, other, distance + guide[other])
                else:
                    continue
                if tree.distance[other] == np.inf:
                    r.touched[touched] = other
                    touched += 1
                tree.distance[other], tree.via[other], tree.parent[other] = distance, graph.arc[slot], node
    best, count, node = now, 0, origin
    if tree.distance[origin] < np.inf:
        best = tree.distance[origin]
        while node != end:
            r.path[count], node = tree.via[node], tree.parent[node]
            count += 1
        for step in range(count // 2 if r.flipped else 0):
            r.path[step], r.path[count - 1 - step] = r.path[count - 1 - step], r.path[step]
    for index in range(touched):
        tree.distance[r.touched[index]], tree.place[r.touched[index]] = np.inf, -1
    for arc in arcs:
        r.own[arc >> 1] = False
    return weight * now, weight * best, count


@lean_kernel
def _respond_all(
    r: Responder, players: Ints, paths: Paths, load: Floats, version: int, now: Floats, best: Floats
) -> None:
    for player in players:
        arcs = paths.arcs[paths.offsets[player] : paths.offsets[player + 1]]
        now[player], best[player], _ = respond(r, player, arcs, load, version, np.float64(1.0))


def response_costs(network: Network, paths: Paths) -> tuple[Floats, Floats]:
    """Every player's cost, and the cost of its best response. Large games use all cores."""
    load, now, best = loads_of(network, paths), np.empty(network.n_players), np.empty(network.n_players)
    responder = new_responder(network)
    players = np.argsort(responder.origin, kind="stable")
    if network.n_players * network.n_edges < 10_000_000:
        _respond_all(responder, players, paths, load, 0, now, best)
    else:
        shares = np.array_split(players, min(os.cpu_count() or 1, 8))
        with ThreadPoolExecutor(len(shares)) as pool:
            list(pool.map(lambda some: _respond_all(new_responder(network), some, paths, load, 0, now, best), shares))
    return now, best


def prices(network: Network, player: int, arcs: Ints, load: Floats) -> Floats:
    """What `player`, now on `arcs`, would pay for each edge."""
    weight = network.weight[player]
    shared = load + weight
    shared[arcs >> 1] = load[arcs >> 1]
    return weight * (network.costs.unit + network.costs.fixed / shared)


def unstable_players(network: Network, paths: Paths, factor: float) -> Ints:
    """The players who can cut their cost by more than `factor`, the most eager first."""
    now, best = response_costs(network, paths)
    players = np.flatnonzero(now / factor > best)
    return players[np.argsort(best[players] / now[players], kind="stable")]
