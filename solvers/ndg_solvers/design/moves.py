"""A design with its routing, which can be changed by a few edges and changed back. Costs must be affine.

Players are routed by origin, and a change reroutes only the origins that it can affect.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Graph
from ndg_solvers.shortest_paths import Tree, dijkstra


class Demand(NamedTuple):
    """What stays the same. The players are sorted by origin."""

    forward: Graph
    arc_tail: Ints  # (arcs,)
    directed: bool
    origin: Ints  # (origins,)
    first_player: Ints  # (origins + 1,)
    target: Ints  # (players,)
    weight: Floats  # (players,)
    fixed_cost: Floats  # (edges,)
    edge_length: Floats  # (edges,) the unit cost, and a trace of the fixed cost to break ties


class Routes(NamedTuple):
    distance: Floats  # (origins, nodes)
    uses: Mask  # (origins, edges)
    cost: Floats  # (origins,) of routing


class LiveDesign(NamedTuple):
    length: Floats  # (arcs,) inf where the edge is not built
    users: Ints  # (edges,) the number of origins that use the edge
    routes: Routes
    before: Routes  # the rows of the `touched` origins before the change
    touched: Mask  # (origins,)
    stranded: Ints  # (origins,) a player of the origin who has no path, or -1
    price: Floats  # (arcs,) a buffer
    tree: Tree
    searches: Ints  # (1,) counts the work


@lean_kernel
def is_built(design: LiveDesign, edge: int) -> bool:
    return design.length[2 * edge] < np.inf


@lean_kernel
def set_built(demand: Demand, design: LiveDesign, edge: int, built: bool) -> None:
    length = demand.edge_length[edge] if built else np.inf
    design.length[2 * edge] = length
    design.length[2 * edge + 1] = length


@lean_kernel
def _copy_row(source: Routes, target: Routes, origin: int) -> None:
    for node in range(source.distance.shape[1]):
        target.distance[origin, node] = source.distance[origin, node]
    for edge in range(source.uses.shape[1]):
        target.uses[origin, edge] = source.uses[origin, edge]
    target.cost[origin] = source.cost[origin]


@lean_kernel
def _count_users(users: Ints, uses: Mask, sign: int) -> None:
    for edge in range(len(users)):
        users[edge] += sign if uses[edge] else 0


@lean_kernel
def reroute(demand: Demand, design: LiveDesign, origin: int) -> None:
    """Route the origin's players on the built edges, as far as they can be."""
    routes = design.routes
    tree = design.tree
    if not design.touched[origin]:
        design.touched[origin] = True
        _copy_row(routes, design.before, origin)
    uses = routes.uses[origin]
    _count_users(design.users, uses, NONE)
    for edge in range(len(uses)):
        uses[edge] = False
    root = demand.origin[origin]
    dijkstra(demand.forward, design.length, tree, root, NONE)
    design.searches[0] += 1
    for node in range(len(tree.distance)):
        routes.distance[origin, node] = tree.distance[node]
    cost = 0.0
    design.stranded[origin] = -1
    for player in range(demand.first_player[origin], demand.first_player[origin + 1]):
        node = demand.target[player]
        if tree.distance[node] == np.inf:
            design.stranded[origin] = player
            continue
        cost += demand.weight[player] * tree.distance[node]
        while node != root and not uses[tree.via[node] >> 1]:
            uses[tree.via[node] >> 1] = True
            design.users[tree.via[node] >> 1] += 1
            node = tree.parent[node]
    routes.cost[origin] = cost


@lean_kernel
def reroute_affected(demand: Demand, design: LiveDesign, changed: Ints, eager: bool) -> None:
    """Reroute the origins that used one of the `changed` edges that is gone, or have a shortcut in the new ones.

    Distances to nodes off an origin's paths go stale, and can hide a shortcut. An `eager` call refreshes many of them.
    """
    for origin in range(len(demand.origin)):
        lost = False
        for edge in changed:
            lost |= design.routes.uses[origin, edge] and not is_built(design, edge)
        if lost or _has_shortcut(demand, design, design.routes.distance[origin], changed, eager):
            reroute(demand, design, origin)


@lean_kernel
def _has_shortcut(demand: Demand, design: LiveDesign, distance: Floats, changed: Ints, eager: bool) -> bool:
    """Whether the `changed` edges shorten the `distance` to a node that had one, or if `eager` to any node.

    New paths are listed from one end to the other, so one pass over the list each way follows them.
    """
    reach = design.tree.distance
    for edge in changed:
        for arc in (2 * edge, 2 * edge + 1):
            reach[demand.arc_tail[arc]] = distance[demand.arc_tail[arc]]
    for index in range(1 - len(changed), len(changed)):
        edge = changed[abs(index)]
        for arc in range(2 * edge, 2 * edge + (1 if demand.directed else 2)):
            head = demand.arc_tail[arc ^ 1]
            through = reach[demand.arc_tail[arc]] + design.length[arc]
            if through < reach[head]:
                if eager or distance[head] < np.inf:
                    return True
                reach[head] = through
    return False


@lean_kernel
def connect(
    demand: Demand, design: LiveDesign, origin: int, weight: float, opening: Floats, changed: Ints, n_changed: int
) -> int:
    """Build the cheapest way for the origin's stranded player, as if it had `weight` and edges cost `opening`.

    The new edges are appended to `changed`, whose new length is returned.
    """
    for edge in range(len(opening)):
        price = weight * demand.edge_length[edge] + (0.0 if is_built(design, edge) else opening[edge])
        design.price[2 * edge] = price
        design.price[2 * edge + 1] = price
    node = demand.target[design.stranded[origin]]
    dijkstra(demand.forward, design.price, design.tree, demand.origin[origin], node)
    design.searches[0] += 2
    while node != demand.origin[origin]:
        edge = design.tree.via[node] >> 1
        if not is_built(design, edge):
            set_built(demand, design, edge, True)
            changed[n_changed] = edge
            n_changed += 1
        node = design.tree.parent[node]
    return n_changed


@lean_kernel
def design_cost(demand: Demand, design: LiveDesign) -> float:
    cost = 0.0
    for origin in range(len(demand.origin)):
        cost += design.routes.cost[origin]
    for edge in range(len(design.users)):
        cost += demand.fixed_cost[edge] if design.users[edge] else 0.0
    return cost


@lean_kernel
def settle(demand: Demand, design: LiveDesign, keep: bool) -> None:
    """End a change: `keep` it or undo it. Only edges that are in use stay built."""
    for origin in range(len(demand.origin)):
        if design.touched[origin] and not keep:
            _count_users(design.users, design.routes.uses[origin], NONE)
            _copy_row(design.before, design.routes, origin)
            _count_users(design.users, design.routes.uses[origin], -NONE)
        design.touched[origin] = False
    for edge in range(len(design.users)):
        set_built(demand, design, edge, design.users[edge] > 0)
