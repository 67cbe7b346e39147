"""An exhaustive search for a *rival*: an equilibrium that costs less than a cap.

It lays the players' paths arc by arc, depth first. Costs never fall with the load, so the cost so far bounds that of
every completion. A partial profile also goes if some player would leave wherever the remaining players went.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import ZERO, lean_kernel
from ndg_solvers.network import Network
from ndg_solvers.shortest_paths import dijkstra
from ndg_solvers.worst.arena import Arena, Rule, Scratch, Shapes, shape_price, shape_price_range

FOUND, NO_RIVAL, GAVE_UP = range(3)
STEPS_PER_TREE = 10
"""A shortest-path tree counts as this many steps of the search."""


class Trail(NamedTuple):
    """The stack of the search, with one level for each node on each player's path."""

    player: Ints  # (levels,)
    node: Ints  # (levels,)
    slot: Ints  # (levels,) the next slot of the node's adjacency list to try
    edge: Ints  # (levels,) the edge that led here, or -1 at a player's source
    load_before: Floats  # (levels,) that edge's load without the player
    cost: Floats  # (levels,) the social cost so far
    room: Floats  # (levels,) how much more the player's path may cost
    visited: Mask  # (players, nodes)
    later: Floats  # (players,) the total weight of the players after this one


def new_trail(network: Network) -> Trail:
    levels = network.n_players * network.n_nodes + 1
    weight = network.weight / network.weight.min()
    return Trail(
        player=np.zeros(levels, np.int64),
        node=np.zeros(levels, np.int64),
        slot=np.zeros(levels, np.int64),
        edge=np.zeros(levels, np.int64),
        load_before=np.zeros(levels),
        cost=np.zeros(levels),
        room=np.zeros(levels),
        visited=np.zeros((network.n_players, network.n_nodes), bool),
        later=np.append(np.cumsum(weight[:0:-1])[::-1], 0.0),
    )


@lean_kernel
def _price_cautiously(
    shapes: Shapes, scratch: Scratch, own: Mask, weight: float, later: float, factors: Floats, alpha: float
) -> float:
    """Like `price_edges`, at the prices least in favour of leaving that a further weight of `later` can bring."""
    now = 0.0
    for edge in range(len(own)):
        load = scratch.load[edge] if own[edge] else scratch.load[edge] + weight
        least, price = shape_price_range(shapes, edge, load, load + later)
        if own[edge]:
            now += factors[edge] * least
            price = (least + (alpha - 1) * price) / alpha  # an edge on both paths has one price
        scratch.length[2 * edge] = factors[edge] * price
        scratch.length[2 * edge + 1] = factors[edge] * price
    return now


@lean_kernel
def _slack(arena: Arena, scratch: Scratch, uses: Mask, player: int, later: float, factors: Floats, rule: Rule) -> float:
    """How much dearer the player's path could be before it is sure to leave."""
    now = _price_cautiously(arena.shapes, scratch, uses[player], arena.weight[player], later, factors, rule.factor)
    target = arena.target[player]
    dijkstra(arena.forward, scratch.length, scratch.tree, arena.source[player], target)
    return rule.factor * scratch.tree.distance[target] + rule.margin - now


@lean_kernel
def _enter(trail: Trail, first: Ints, level: int, player: int, node: int, edge: int, cost: float, room: float) -> None:
    trail.player[level] = player
    trail.node[level] = node
    trail.slot[level] = first[node]
    trail.edge[level] = edge
    trail.cost[level] = cost
    trail.room[level] = room
    trail.visited[player, node] = True


@lean_kernel
def _clear(trail: Trail, uses: Mask, load: Floats) -> None:
    for player in range(len(uses)):
        for edge in range(len(load)):
            uses[player, edge] = False
            load[edge] = 0.0
        for node in range(trail.visited.shape[1]):
            trail.visited[player, node] = False


@lean_kernel
def find_rival(
    arena: Arena, scratch: Scratch, trail: Trail, uses: Mask, factors: Floats, rule: Rule, cap: float, steps: int
) -> int:
    """Return FOUND, with the rival in `uses` and its loads in ``scratch.load``; NO_RIVAL; or GAVE_UP after `steps`."""
    graph = arena.forward
    load = scratch.load
    no_edge = ZERO - 1
    _clear(trail, uses, load)
    level = ZERO
    room = _slack(arena, scratch, uses, level, trail.later[0], factors, rule)
    _enter(trail, graph.first, level, level, arena.source[0], no_edge, 0.0, room)
    while level >= 0:
        steps -= 1
        if steps < 0:
            return GAVE_UP
        player = trail.player[level]
        node = trail.node[level]
        slot = trail.slot[level]
        later = trail.later[player]

        if slot == graph.first[node + 1]:  # go back
            trail.visited[player, node] = False
            if trail.edge[level] >= 0:
                uses[player, trail.edge[level]] = False
                load[trail.edge[level]] = trail.load_before[level]
            level -= 1
            continue

        if node == arena.target[player]:  # check the paths so far, and start the next player
            trail.slot[level] = graph.first[node + 1]
            placed = player
            while placed >= 0 and _slack(arena, scratch, uses, placed, later, factors, rule) >= 0:
                placed -= 1
            steps -= STEPS_PER_TREE * (player + 1 - placed)
            if placed >= 0:
                continue
            if player + 1 == len(uses):
                return FOUND
            room = _slack(arena, scratch, uses, player + 1, trail.later[player + 1], factors, rule)
            _enter(
                trail, graph.first, level + 1, player + 1, arena.source[player + 1], no_edge, trail.cost[level], room
            )
            level += 1
            continue

        trail.slot[level] += 1  # go on by one arc
        head = graph.neighbour[slot]
        edge = graph.arc[slot] >> 1
        if trail.visited[player, head] or not (graph.through[head] or head == arena.target[player]):
            continue
        joined = load[edge] + arena.weight[player]
        rise = joined * shape_price(arena.shapes, edge, joined)
        if load[edge] > 0:
            rise -= load[edge] * shape_price(arena.shapes, edge, load[edge])
        cost = trail.cost[level] + factors[edge] * rise
        room = trail.room[level] - factors[edge] * shape_price_range(arena.shapes, edge, joined, joined + later)[0]
        if cost < cap and room >= 0:
            level += 1
            _enter(trail, graph.first, level, player, head, edge, cost, room)
            if head == arena.target[player]:
                trail.slot[level] = -1  # a target may have no arcs, and must not pass for finished
            trail.load_before[level] = load[edge]
            load[edge] = joined
            uses[player, edge] = True
    return NO_RIVAL
