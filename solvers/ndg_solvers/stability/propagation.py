"""Ruling out arcs that no equilibrium can use, from bounds on the loads.

The players that may use an edge bound its load from above, and those that must bound it from below. If a path through
an arc is dearer at the lowest prices than another path is at the highest, the arc goes. That tightens the loads.
"""

from typing import Any, NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Graph, Network
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree

PASSES = 8
EDGES_PER_CALL = 2_000_000
"""Large games get fewer passes, so that a call stays short."""


@lean_kernel
def _require_bridges(graph: Graph, allowed: Mask, required: Mask, tree: Tree, target: int, marks: Ints) -> bool:
    """Mark the edges that all allowed paths share, given one such path in `tree`. Returns whether any is new."""
    path, position, stack = marks[0], marks[1], marks[2]
    for node in range(len(position)):
        position[node] = -1
    size, node = 0, target
    while node >= 0:
        path[size], position[node], node = node, size, tree.parent[node]
        size += 1
    nearest, news = size, False  # the closest to the target that can be reached off the path
    for step in range(size - 1, 0, -1):
        arc, stack[0], waiting = tree.via[path[step - 1]], path[step], 1
        while waiting:
            waiting -= 1
            for slot in range(graph.first[stack[waiting]], graph.first[stack[waiting] + 1]):
                other = graph.neighbour[slot]
                if allowed[graph.arc[slot]] and graph.arc[slot] != arc:
                    if position[other] < 0:
                        position[other], stack[waiting] = size, other
                        waiting += 1
                    nearest = min(nearest, position[other])
        if nearest >= step and not required[arc >> 1]:
            required[arc >> 1] = news = True
    return news


class _Work(NamedTuple):
    floor: Floats  # per player
    ceiling: Floats  # per player
    slack: Floats  # per player: the most that a detour may save
    loads: Floats  # per edge, the most and the least
    low: Floats  # per arc
    high: Floats  # per player and arc
    reach: Floats  # per node, the distance at the lowest prices to the target and from the source
    sure: Floats  # per player, the same at the highest prices
    marks: Ints
    tree: Tree


@lean_kernel
def _measure(network: Network, player: int, length: Floats, tree: Tree, distances: Floats) -> None:
    """The distances to the target, and from the source. `tree` is left with the second search."""
    for side in range(2):
        graph, start = (network.forward, network.source[player]) if side else (network.backward, network.target[player])
        dijkstra(graph, length, tree, start, NONE)
        for node in range(len(tree.distance)):
            distances[side, node] = tree.distance[node]


@lean_kernel
def _propagate(network: Network, factor: float, allowed: Mask, required: Mask, work: _Work, passes: int) -> bool:
    """Returns False if a player is left without a path. Prices here are per unit of weight."""
    a, b, low, tree = network.costs.unit, network.costs.fixed, work.low, work.tree
    most, least, after, before = work.loads[0], work.loads[1], work.reach[0], work.reach[1]
    for done in range(passes):
        for edge in range(len(b)):
            most[edge] = least[edge] = 0.0
        for i, weight in enumerate(network.weight):
            for edge in range(len(b)):
                most[edge] += weight * (allowed[i, 2 * edge] | allowed[i, 2 * edge + 1])
                least[edge] += weight * required[i, edge]
        changed = False
        for i, weight in enumerate(network.weight):
            target, high, stale = network.target[i], work.high[i], done == 0
            for edge in range(len(b)):
                cheapest = a[edge] + b[edge] / max(most[edge], weight)
                # An edge that the player must use costs the same on both sides of a comparison.
                dearest = cheapest if required[i, edge] else a[edge] + b[edge] / (least[edge] + weight)
                if required[i, edge] and not (allowed[i, 2 * edge] | allowed[i, 2 * edge + 1]):
                    return False
                stale |= dearest != high[2 * edge]
                for arc in range(2 * edge, 2 * edge + 2):
                    low[arc], high[arc] = cheapest if allowed[i, arc] else np.inf, dearest
            if stale:
                _measure(network, i, high, tree, work.sure[i])
                escape, node = 0.0, target
                while node != network.source[i]:
                    edge, node = tree.via[node] >> 1, tree.parent[node]
                    escape += a[edge] + b[edge] / (least[edge] if required[i, edge] else least[edge] + weight)
                work.ceiling[i], work.slack[i] = factor * weight * escape, (factor - 1) * escape
            _measure(network, i, low, tree, work.reach)
            sure_after, sure_before, slack = work.sure[i, 0], work.sure[i, 1], work.slack[i]
            if before[target] == np.inf or before[target] > sure_before[target] + slack:
                return False
            work.floor[i] = weight * before[target]
            changed |= _require_bridges(network.forward, allowed[i], required[i], tree, target, work.marks)
            for arc in range(len(low)):
                if allowed[i, arc]:
                    tail, head = network.arc_tail[arc], network.arc_head[arc]
                    total = before[tail] + low[arc] + after[head]
                    if (
                        total == np.inf
                        or total > sure_before[target] + slack
                        or before[tail] + low[arc] > sure_before[head] + slack
                        or low[arc] + after[head] > sure_after[tail] + slack
                    ):
                        allowed[i, arc], changed = False, True
        if not changed:
            break
    return True


class Propagator:
    """After a call, `floor` and `ceiling` hold the least and the most that each player can pay in an equilibrium."""

    def __init__(self, network: Network, factor: float) -> None:
        k, n, m = network.n_players, network.n_nodes, network.n_edges
        shapes = (k, k, k, (2, m), 2 * m, (k, 2 * m), (2, n), (k, 2, n))
        floats: list[Any] = [np.zeros(shape) for shape in shapes]
        self._work = _Work._make([*floats, np.zeros((3, n + 1), np.int64), new_tree(n)])
        self.network, self.factor = network, factor
        self.floor, self.ceiling = self._work.floor, self._work.ceiling

    def __call__(self, allowed: Mask, required: Mask) -> bool:
        """Narrow `allowed` (per player and arc) and widen `required` (per player and edge) in place.

        Returns False if no equilibrium obeys them.
        """
        passes = max(1, min(PASSES, EDGES_PER_CALL // (required.size + 1)))
        return _propagate(self.network, self.factor, allowed, required, self._work, passes)

    def total_cost(self) -> float:
        """What the network would cost with every edge at its highest load."""
        most = self._work.loads[0]
        return float(most.dot(self.network.costs.unit) + self.network.costs.fixed.dot(most > 0))
