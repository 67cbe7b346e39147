"""A profile's cost, potential and deviations. Each is linear in the edges' factors, and so a row of a linear program.

Functions that price a profile take its loads from ``scratch.load``, where `count_loads` puts them.
"""

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.jit import lean_kernel
from ndg_solvers.shortest_paths import Tree, dijkstra
from ndg_solvers.worst.arena import Arena, Rule, Scratch, Shapes, shape_price

ROUNDS = 12
"""Dynamics that have not settled after this many rounds are taken to cycle."""


@lean_kernel
def copy_profile(original: Mask, copy: Mask) -> None:
    for player in range(original.shape[0]):
        for edge in range(original.shape[1]):
            copy[player, edge] = original[player, edge]


@lean_kernel
def count_loads(weight: Floats, uses: Mask, load: Floats) -> None:
    for edge in range(len(load)):
        total = 0.0
        for player in range(len(weight)):
            total += weight[player] * uses[player, edge]
        load[edge] = total


@lean_kernel
def social_cost(shapes: Shapes, load: Floats, factors: Floats) -> float:
    cost = 0.0
    for edge in range(len(load)):
        if load[edge] > 0:
            cost += factors[edge] * load[edge] * shape_price(shapes, edge, load[edge])
    return cost


@lean_kernel
def add_cost(shapes: Shapes, load: Floats, sign: float, row: Floats) -> None:
    """Add `sign` times the social cost to `row`."""
    for edge in range(len(load)):
        if load[edge] > 0:
            row[edge] += sign * load[edge] * shape_price(shapes, edge, load[edge])


@lean_kernel
def add_potential(shapes: Shapes, load: Floats, sign: float, row: Floats) -> None:
    """Add `sign` times Rosenthal's potential to `row`. The weights must be equal."""
    for edge in range(len(load)):
        for users in range(1, int(load[edge]) + 1):
            row[edge] += sign * shapes.table[edge, users]


@lean_kernel
def price_edges(shapes: Shapes, scratch: Scratch, own: Mask, weight: float, factors: Floats) -> float:
    """Fill ``scratch.price`` and ``scratch.length`` for a player on the edges `own`, and return its path's price."""
    now = 0.0
    for edge in range(len(own)):
        load = scratch.load[edge] if own[edge] else scratch.load[edge] + weight
        scratch.price[edge] = shape_price(shapes, edge, load)
        length = factors[edge] * scratch.price[edge]
        scratch.length[2 * edge] = length
        scratch.length[2 * edge + 1] = length
        if own[edge]:
            now += length
    return now


@lean_kernel
def mark_path(tree: Tree, node: int, path: Mask) -> None:
    """Make `path` the edges between `node` and the root of `tree`."""
    for edge in range(len(path)):
        path[edge] = False
    while tree.parent[node] >= 0:
        path[tree.via[node] >> 1] = True
        node = tree.parent[node]


@lean_kernel
def would_leave(arena: Arena, scratch: Scratch, uses: Mask, player: int, factors: Floats, rule: Rule) -> bool:
    """Whether `player` would leave. If so, ``scratch.path`` is its best response."""
    now = price_edges(arena.shapes, scratch, uses[player], arena.weight[player], factors)
    target = arena.target[player]
    dijkstra(arena.forward, scratch.length, scratch.tree, arena.source[player], target)
    if now <= rule.factor * scratch.tree.distance[target] + rule.margin:
        return False
    mark_path(scratch.tree, target, scratch.path)
    return True


@lean_kernel
def write_gain(price: Floats, own: Mask, other: Mask, factor: float, sign: float, row: Floats) -> None:
    """Make `row` `sign` times the price of the path `own` less `factor` times that of the path `other`."""
    for edge in range(len(own)):
        row[edge] = sign * price[edge] * (1.0 * own[edge] - factor * other[edge])


@lean_kernel
def settle(arena: Arena, scratch: Scratch, uses: Mask, factors: Floats, rule: Rule, first: int) -> bool:
    """Run best-response dynamics on `uses`, with the player `first` to begin. Return whether they settled.

    ``scratch.load`` then holds the loads.
    """
    n_players = len(arena.weight)
    count_loads(arena.weight, uses, scratch.load)
    content = 0
    for turn in range(first, first + ROUNDS * n_players):
        player = turn % n_players
        if would_leave(arena, scratch, uses, player, factors, rule):
            for edge in range(len(scratch.path)):
                uses[player, edge] = scratch.path[edge]
            count_loads(arena.weight, uses, scratch.load)
            content = 0
        content += 1
        if content == n_players:
            return True
    return False
