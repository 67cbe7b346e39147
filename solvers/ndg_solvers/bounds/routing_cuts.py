"""Benders cuts on the routing cost, from each player's cheapest unit flow under the capacities y.

For any potentials p on the nodes, a unit of weight pays at least

    p(target) - p(source) - sum over arcs uv of y(uv) max(0, p(v) - p(u) - a(uv)),

so a cut is valid however its flow came out. The potentials are those of successive shortest paths. Magnanti, Mireault
and Wong, "Tailoring Benders decomposition for uncapacitated network design", Math. Programming Study 26 (1986).
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.bounds.connectivity_cuts import EMPTY, LEAST_VIOLATION, Residual, augment
from ndg_solvers.bounds.cut_model import Commodities
from ndg_solvers.jit import ZERO, lean_kernel
from ndg_solvers.lp.basis import clear
from ndg_solvers.lp.matrix import Matrix, add_row
from ndg_solvers.shortest_paths import Tree, new_tree, pop, push

LEAST_SHORTFALL = 1e-8
"""A bundle gets a cut if its column is this far too low. The objective is near 100."""
LEAST_COEFFICIENT = 1e-9
"""Smaller ones are moved to the side, as if their edge were built."""


class Routing(NamedTuple):
    """Buffers, and `stranded`: the players for whom the last call found too little capacity."""

    length: Floats  # (2 * arcs,) per residual arc
    potential: Floats  # (nodes,)
    saving: Floats  # (edges,) the coefficients of the cut in the making
    tree: Tree
    stranded: Mask  # (players,)


def new_routing(commodities: Commodities, n_nodes: int) -> Routing:
    length = np.repeat(commodities.unit_cost, 2)
    return Routing(
        length=np.concatenate((length, -length)),
        potential=np.zeros(n_nodes),
        saving=np.zeros(len(commodities.unit_cost)),
        tree=new_tree(n_nodes),
        stranded=np.ones(len(commodities.weight), bool),
    )


@lean_kernel
def add_routing_cuts(
    commodities: Commodities, x: Floats, room: Floats, residual: Residual, routing: Routing, matrix: Matrix
) -> int:
    """Add to `matrix` the cuts that `x` breaks, one per bundle at most. Returns the number of searches made.

    Flows are found under the capacities `room` (edges,), which are near `x`, and negative for edges ruled out.
    """
    searches = 0
    for bundle, column in enumerate(commodities.bundle_column):
        clear(routing.saving, len(routing.saving))
        side = 0.0
        for player in range(commodities.first_player[bundle], commodities.first_player[bundle + 1]):
            searches += _route_cheaply(commodities, player, room, residual, routing)
            side += _add_savings(commodities, player, room, residual, routing)
        _add_cut(column, side, x, routing.saving, residual, matrix)
    return searches


@lean_kernel
def _route_cheaply(commodities: Commodities, player: int, room: Floats, residual: Residual, routing: Routing) -> int:
    """Set the potentials and `stranded` by a minimum-cost flow. Returns the number of searches."""
    source = commodities.source[player]
    target = commodities.target[player]
    capacity = commodities.capacity[player]
    for arc, column in enumerate(capacity):
        residual.room[arc] = room[column] if column >= 0 else 0.0
        residual.room[arc + len(capacity)] = 0.0
    for node, distance in enumerate(commodities.to_target[player]):  # as in A*, which keeps the searches short
        routing.potential[node] = -distance
    missing = 1.0
    searches = 0
    while missing > LEAST_VIOLATION / 2 and _raise_potentials(residual, routing, source, target):
        missing -= augment(residual, routing.tree.via, source, target, missing)
        searches += 1
    routing.stranded[player] = missing > LEAST_VIOLATION / 2
    return searches


@lean_kernel
def _raise_potentials(residual: Residual, routing: Routing, source: int, target: int) -> bool:
    """Dijkstra's algorithm at reduced lengths. Returns False, and leaves the potentials, if the target is cut off."""
    tree = routing.tree
    potential = routing.potential
    for node in range(len(potential)):
        tree.distance[node] = np.inf
        tree.place[node] = -1
    tree.distance[source] = 0.0
    size = push(tree, ZERO, source, 0.0)
    while size and tree.key[0] < tree.distance[target]:
        size -= 1
        node = pop(tree, size)
        here = tree.distance[node]
        for slot in range(residual.first[node], residual.first[node + 1]):
            step = residual.step[slot]
            if residual.room[step] > EMPTY:
                other = residual.head[step]
                distance = here + max(0.0, routing.length[step] + potential[node] - potential[other])
                if distance < tree.distance[other] and distance < tree.distance[target]:
                    tree.distance[other] = distance
                    tree.via[other] = step
                    size = push(tree, size, other, distance)
    furthest = tree.distance[target]
    if furthest == np.inf:
        return False
    for node in range(len(potential)):
        potential[node] += min(tree.distance[node], furthest)
    return True


@lean_kernel
def _add_savings(commodities: Commodities, player: int, room: Floats, residual: Residual, routing: Routing) -> float:
    """Add the player's coefficients to `saving`, and return its part of the side."""
    potential = routing.potential
    weight = commodities.weight[player]
    capacity = commodities.capacity[player]
    for arc, column in enumerate(capacity):
        if column >= 0 and room[column] >= 0:
            rise = potential[residual.head[arc]] - potential[residual.head[arc + len(capacity)]]
            routing.saving[column] += weight * max(0.0, rise - routing.length[arc])
    return weight * (potential[commodities.target[player]] - potential[commodities.source[player]])


@lean_kernel
def _add_cut(column: int, side: float, x: Floats, saving: Floats, residual: Residual, matrix: Matrix) -> None:
    """Add ``x[column] + saving @ y >= side``, scaled to a largest coefficient of 1, if `x` breaks it."""
    largest = 1.0
    for edge in range(len(saving)):
        if saving[edge] < LEAST_COEFFICIENT:
            side -= saving[edge]
        largest = max(largest, saving[edge])
    residual.columns[0] = column
    residual.values[0] = 1 / largest
    size = 1
    total = x[column]
    for edge in range(len(saving)):
        if saving[edge] >= LEAST_COEFFICIENT:
            residual.columns[size] = edge
            residual.values[size] = saving[edge] / largest
            size += 1
            total += saving[edge] * x[edge]
    if total < side - LEAST_SHORTFALL * largest:
        add_row(matrix, residual.columns, residual.values, size, side / largest)
