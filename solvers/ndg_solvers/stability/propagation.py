"""Ruling out arcs that no equilibrium can use, from bounds on the loads. This is valid for any costs.

The players that may use an edge bound its load from above, and those that must bound it from below. If a path through
an arc is dearer at the lowest prices than another path is at the highest, the arc goes. That tightens the loads.
All prices here are per unit of weight.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.costs import total_cost
from ndg_solvers.costs.kernels import greatest_unit_price, least_unit_price
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Graph, Network
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree

PASSES = 8
"""The most rounds over all players in one call. Later ones find little."""
EDGES_PER_CALL = 2_000_000
"""Large games get fewer passes, so that a call stays short."""


class _Work(NamedTuple):
    """The results and buffers of propagation. `low` and its distances are those of the player at hand."""

    floor: Floats  # (players,) the least that it pays
    ceiling: Floats  # (players,) the most that it pays
    slack: Floats  # (players,) the most that a detour may save
    least_load: Floats  # (edges,)
    most_load: Floats  # (edges,)
    low: Floats  # (arcs,) the lowest price, or inf where the arc is not allowed
    low_before: Floats  # (nodes,) the distance from the source under `low`
    low_after: Floats  # (nodes,) the distance to the target
    high: Floats  # (players, arcs) the highest price
    high_before: Floats  # (players, nodes)
    high_after: Floats  # (players, nodes)
    path: Ints  # (nodes,) this and the next two are for `_require_bridges`
    position: Ints
    stack: Ints
    tree: Tree


@lean_kernel
def _bound_loads(network: Network, allowed: Mask, required: Mask, work: _Work) -> None:
    for edge in range(len(work.most_load)):
        work.most_load[edge] = 0.0
        work.least_load[edge] = 0.0
    for player, weight in enumerate(network.weight):
        for edge in range(len(work.most_load)):
            work.most_load[edge] += weight * (allowed[player, 2 * edge] | allowed[player, 2 * edge + 1])
            work.least_load[edge] += weight * required[player, edge]


@lean_kernel
def _load_range(work: _Work, edge: int, weight: float, allowed: Mask, required: Mask) -> tuple[float, float]:
    """The least and the most load that a player meets on an edge, its own weight included."""
    least = work.least_load[edge] + (0.0 if required[edge] else weight)
    most = work.most_load[edge] + (0.0 if allowed[2 * edge] | allowed[2 * edge + 1] else weight)
    return least, most


@lean_kernel
def _bound_prices(network: Network, player: int, allowed: Mask, required: Mask, work: _Work) -> bool:
    """Fill the player's `low` and `high`. Returns whether `high` has changed."""
    high = work.high[player]
    changed = False
    for edge in range(len(required)):
        least, most = _load_range(work, edge, network.weight[player], allowed, required)
        cheapest = least_unit_price(network.costs, edge, least, most)
        # An edge that the player must use is paid once on both sides of a comparison, so its price cancels.
        dearest = cheapest if required[edge] else greatest_unit_price(network.costs, edge, least, most)
        changed |= dearest != high[2 * edge]
        for arc in range(2 * edge, 2 * edge + 2):
            work.low[arc] = cheapest if allowed[arc] else np.inf
            high[arc] = dearest
    return changed


@lean_kernel
def _measure(network: Network, player: int, length: Floats, tree: Tree, before: Floats, after: Floats) -> None:
    """The distances from the source and to the target. `tree` is left with the search from the source."""
    dijkstra(network.backward, length, tree, network.target[player], NONE)
    for node in range(len(after)):
        after[node] = tree.distance[node]
    dijkstra(network.forward, length, tree, network.source[player], NONE)
    for node in range(len(before)):
        before[node] = tree.distance[node]


@lean_kernel
def _bound_best_response(
    network: Network, factor: float, player: int, allowed: Mask, required: Mask, work: _Work
) -> None:
    """Measure the distances under `high`, and set the player's `ceiling` and `slack` from the shortest path."""
    tree = work.tree
    weight = network.weight[player]
    _measure(network, player, work.high[player], tree, work.high_before[player], work.high_after[player])
    response = 0.0
    node = network.target[player]
    while node != network.source[player]:
        edge = tree.via[node] >> 1
        least, most = _load_range(work, edge, weight, allowed, required)
        response += greatest_unit_price(network.costs, edge, least, most)
        node = tree.parent[node]
    work.ceiling[player] = factor * weight * response if factor < np.inf else np.inf
    work.slack[player] = (factor - 1) * response if factor < np.inf else np.inf


@lean_kernel
def _require_bridges(graph: Graph, target: int, allowed: Mask, required: Mask, work: _Work) -> bool:
    """Mark the edges that all allowed paths share, given one such path in `tree`. Returns whether any is new."""
    path, position, stack = work.path, work.position, work.stack
    for node in range(len(position)):
        position[node] = -1
    size = 0  # the path is numbered from the target
    node = target
    while node >= 0:
        path[size] = node
        position[node] = size
        node = work.tree.parent[node]
        size += 1

    bypassed_to = size  # the position nearest to the target that has been reached off the path
    changed = False
    for step in range(size - 1, 0, -1):
        arc = work.tree.via[path[step - 1]]
        stack[0] = path[step]
        waiting = 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            for slot in range(graph.first[node], graph.first[node + 1]):
                other = graph.neighbour[slot]
                if allowed[graph.arc[slot]] and graph.arc[slot] != arc:
                    if position[other] < 0:
                        position[other] = size
                        stack[waiting] = other
                        waiting += 1
                    bypassed_to = min(bypassed_to, position[other])
        if bypassed_to >= step and not required[arc >> 1]:
            required[arc >> 1] = True
            changed = True
    return changed


@lean_kernel
def _exclude_dear_arcs(network: Network, player: int, allowed: Mask, work: _Work) -> bool:
    """Disallow an arc if the whole way through it, the way up to it or the way on from it must be beaten."""
    high_before = work.high_before[player]
    high_after = work.high_after[player]
    slack = work.slack[player]
    changed = False
    for arc in range(len(allowed)):
        if allowed[arc]:
            tail = network.arc_tail[arc]
            head = network.arc_head[arc]
            up_to = work.low_before[tail] + work.low[arc]
            on_from = work.low[arc] + work.low_after[head]
            whole = up_to + work.low_after[head]
            if (
                whole == np.inf
                or whole > high_before[network.target[player]] + slack
                or up_to > high_before[head] + slack
                or on_from > high_after[tail] + slack
            ):
                allowed[arc] = False
                changed = True
    return changed


@lean_kernel
def _lacks_required_edge(allowed: Mask, required: Mask) -> bool:
    lacking = False
    for edge in range(len(required)):
        lacking |= required[edge] & ~(allowed[2 * edge] | allowed[2 * edge + 1])
    return lacking


@lean_kernel
def _propagate(network: Network, factor: float, allowed: Mask, required: Mask, work: _Work, passes: int) -> bool:
    """Returns False if a player is left without a path."""
    for done in range(passes):
        _bound_loads(network, allowed, required, work)
        changed = False
        for player, target in enumerate(network.target):
            own_allowed = allowed[player]
            own_required = required[player]
            if _lacks_required_edge(own_allowed, own_required):
                return False
            stale = _bound_prices(network, player, own_allowed, own_required, work)
            if stale or done == 0:
                _bound_best_response(network, factor, player, own_allowed, own_required, work)
            _measure(network, player, work.low, work.tree, work.low_before, work.low_after)
            lowest = work.low_before[target]
            if lowest == np.inf or lowest > work.high_before[player, target] + work.slack[player]:
                return False
            work.floor[player] = network.weight[player] * lowest
            changed |= _require_bridges(network.forward, target, own_allowed, own_required, work)
            changed |= _exclude_dear_arcs(network, player, own_allowed, work)
        if not changed:
            break
    return True


class Propagator:
    """After a call, `floor` and `ceiling` hold the least and the most that each player can pay in an equilibrium."""

    def __init__(self, network: Network, factor: float) -> None:
        self.network = network
        self.factor = factor
        players, nodes, edges = network.n_players, network.n_nodes, network.n_edges
        self.floor = np.zeros(players)
        self.ceiling = np.zeros(players)
        self._work = _Work(
            floor=self.floor,
            ceiling=self.ceiling,
            slack=np.zeros(players),
            least_load=np.zeros(edges),
            most_load=np.zeros(edges),
            low=np.zeros(2 * edges),
            low_before=np.zeros(nodes),
            low_after=np.zeros(nodes),
            high=np.zeros((players, 2 * edges)),
            high_before=np.zeros((players, nodes)),
            high_after=np.zeros((players, nodes)),
            path=np.zeros(nodes, np.int64),
            position=np.zeros(nodes, np.int64),
            stack=np.zeros(nodes, np.int64),
            tree=new_tree(nodes),
        )

    def __call__(self, allowed: Mask, required: Mask) -> bool:
        """Narrow `allowed` (players, arcs) and widen `required` (players, edges) in place.

        Returns False if no equilibrium obeys them.
        """
        passes = max(1, min(PASSES, EDGES_PER_CALL // (required.size + 1)))
        return _propagate(self.network, self.factor, allowed, required, self._work, passes)

    def total_cost(self) -> float:
        """What the network would cost with every edge at its highest load."""
        return total_cost(self.network.costs, self._work.most_load)
