"""Best responses: shortest paths under a player's unit prices, by A* with the bounds of `guides`.

P. Hart, N. Nilsson, B. Raphael. A formal basis for the heuristic determination of minimum cost paths. IEEE Transactions
on Systems Science and Cybernetics 4, 1968.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.costs import Costs, joining_prices
from ndg_solvers.costs.kernels import unit_price
from ndg_solvers.guides import Guides, new_guides, regrow, still_guides
from ndg_solvers.jit import ZERO, lean_kernel
from ndg_solvers.network import Graph, Network, Paths, loads_of
from ndg_solvers.shortest_paths import Tree, new_tree, pop, push
from ndg_solvers.tolerances import TOLERANCE

THREADED_FROM = 10_000_000
"""From this product of players and edges on, measuring a profile is worth threads."""
MOST_THREADS = 8
"""Each thread has guides of its own, so more would cost too much memory."""


class Responder(NamedTuple):
    """The game and the buffers of a search, which runs from a player's `end` to its `origin`."""

    outward: Graph  # from origins to ends
    inward: Graph
    flipped: bool  # origins are the targets, since there are fewer of them
    origin: Ints  # (players,)
    end: Ints  # (players,)
    weight: Floats  # (players,)
    costs: Costs
    guides: Guides
    own: Mask  # (edges,) the searching player's edges; all false between searches
    tree: Tree  # all distances are infinite between searches
    touched: Ints  # (nodes,) the nodes that the search has reached
    path: Ints  # (nodes,) the arcs of the last best response


def new_responder(network: Network) -> Responder:
    sources = np.count_nonzero(np.bincount(network.source))
    targets = np.count_nonzero(np.bincount(network.target))
    flipped = bool(targets < sources)
    origin = network.target if flipped else network.source
    return Responder(
        outward=network.backward if flipped else network.forward,
        inward=network.forward if flipped else network.backward,
        flipped=flipped,
        origin=origin,
        end=network.source if flipped else network.target,
        weight=network.weight,
        costs=network.costs,
        guides=new_guides(network, origin),
        own=np.zeros(network.n_edges, bool),
        tree=new_tree(network.n_nodes),
        touched=np.zeros(network.n_nodes, np.int64),
        path=np.zeros(network.n_nodes, np.int64),
    )


@lean_kernel
def _search(responder: Responder, player: int, load: Floats, limit: float) -> int:
    """A* for a path below the unit price `limit`. Fills `tree` and `touched`, and returns how many were touched."""
    graph = responder.inward
    tree = responder.tree
    bound = responder.guides.bound[responder.guides.row[player]]
    origin = responder.origin[player]
    end = responder.end[player]
    weight = responder.weight[player]
    tree.distance[end] = 0.0
    responder.touched[0] = end
    touched = 1
    size = push(tree, ZERO, end, bound[end])
    while size and tree.key[0] < limit:
        size -= 1
        node = pop(tree, size)
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[slot]
            edge = graph.arc[slot] >> 1
            shared = load[edge] if responder.own[edge] else load[edge] + weight
            distance = tree.distance[node] + unit_price(responder.costs, edge, shared)
            if distance >= tree.distance[other] or distance + bound[other] >= limit:
                continue
            if other == origin:
                limit = distance
            elif graph.through[other]:
                size = push(tree, size, other, distance + bound[other])
            else:
                continue
            if tree.distance[other] == np.inf:
                responder.touched[touched] = other
                touched += 1
            tree.distance[other] = distance
            tree.via[other] = graph.arc[slot]
            tree.parent[other] = node
    return touched


@lean_kernel
def _write_path(responder: Responder, player: int) -> int:
    """Copy the path that was found into ``responder.path``, source first, and return its number of arcs."""
    path = responder.path
    count = 0
    node = responder.origin[player]
    while node != responder.end[player]:
        path[count] = responder.tree.via[node]
        node = responder.tree.parent[node]
        count += 1
    if responder.flipped:
        for step in range(count // 2):
            path[step], path[count - 1 - step] = path[count - 1 - step], path[step]
    return count


@lean_kernel
def respond(
    responder: Responder, player: int, arcs: Ints, load: Floats, version: int, factor: float
) -> tuple[float, float, int]:
    """Look for a path that is more than `factor` times cheaper than `arcs`; an empty `arcs` accepts any path.

    Returns the cost now, the best response's cost and its number of arcs, which are left in ``responder.path``; or the
    cost now twice and 0. `version` must change whenever `load` does.
    """
    origin = responder.origin[player]
    weight = responder.weight[player]
    tree = responder.tree
    if origin == responder.end[player]:
        return 0.0, 0.0, 0
    row = responder.guides.row[player]
    if row and not still_guides(responder.guides, row, origin, weight, load, version):
        regrow(responder.guides, row, origin, responder.outward, responder.costs, load, version, tree)

    now = 0.0 if len(arcs) else np.inf
    for arc in arcs:
        responder.own[arc >> 1] = True
        now += unit_price(responder.costs, arc >> 1, load[arc >> 1])
    touched = _search(responder, player, load, now / factor)
    found = tree.distance[origin] < np.inf
    best = tree.distance[origin] if found else now
    count = _write_path(responder, player) if found else 0

    for node in responder.touched[:touched]:
        tree.distance[node] = np.inf
        tree.place[node] = -1
    for arc in arcs:
        responder.own[arc >> 1] = False
    return weight * now, weight * best, count


@lean_kernel
def _respond_all(
    responder: Responder, players: Ints, paths: Paths, load: Floats, version: int, now: Floats, best: Floats
) -> None:
    """Fill the entries of `players` in `now` and `best`, which are (players,)."""
    for player in players:
        arcs = paths.arcs[paths.offsets[player] : paths.offsets[player + 1]]
        now[player], best[player], _ = respond(responder, player, arcs, load, version, np.float64(1.0))


def response_costs(network: Network, paths: Paths, threads: int = 1) -> tuple[Floats, Floats]:
    """Every player's cost, and the cost of its best response. Large games use up to `threads` cores."""
    load = loads_of(network, paths)
    now = np.empty(network.n_players)
    best = np.empty(network.n_players)
    responder = new_responder(network)
    players = np.argsort(responder.origin, kind="stable")
    if threads == 1 or network.n_players * network.n_edges < THREADED_FROM:
        _respond_all(responder, players, paths, load, 0, now, best)
        return now, best

    def measure(some: Ints) -> None:
        _respond_all(new_responder(network), some, paths, load, 0, now, best)

    threads = min(threads, MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(measure, np.array_split(players, threads)))
    return now, best


def improvement_factors(now: Floats, best: Floats) -> Floats:
    """Per player, the factor by which it could cut its cost: 1 on a tie, inf if it could pay nothing."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(now > best * (1 + TOLERANCE), now / best, 1.0)


def prices(network: Network, player: int, arcs: Ints, load: Floats) -> Floats:
    """What `player`, now on `arcs`, would pay for each edge."""
    return joining_prices(network.costs, network.weight[player], arcs >> 1, load)


def unstable_players(network: Network, paths: Paths, factor: float) -> Ints:
    """The players who can cut their cost by more than `factor`, the most eager first."""
    now, best = response_costs(network, paths)
    players = np.flatnonzero(now / factor > best)
    return players[np.argsort(best[players] / now[players], kind="stable")]
