"""Wong's dual ascent, with unit costs, for players that all start at one root. It yields Lagrangian tolls."""

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.jit import kernel
from ndg_solvers.network import Network


@kernel
def dual_ascent(network: Network, toll: Floats, cuts: Ints, stop: Ints) -> None:
    """Fill `toll`, per player and arc, so that no arc's total is above its fixed cost.

    Each player grows a set of nodes from its target. The one with the fewest arcs into its set (its row of `cuts`)
    pays for all of them until one is used up: first its own routing cost, then what is left of the fixed cost.
    """
    graph, root, k = network.backward, network.source[0], len(network.weight)
    slack = np.empty(len(network.arc_tail))
    for arc in range(len(slack)):
        slack[arc] = network.costs.fixed[arc >> 1]
    inside = np.zeros((k, len(graph.through)), np.bool_)
    size = np.zeros(k, np.int64)
    pending = np.empty(len(graph.through), np.int64)
    while not stop[0]:
        player = 0
        for other in range(k):
            if inside[player, root] or (size[other] < size[player] and not inside[other, root]):
                player = other
        if inside[player, root]:
            break
        cut, own, count, waiting = cuts[player], toll[player], size[player], 0
        if count == 0:
            pending[0], inside[player, network.target[player]], waiting = network.target[player], True, 1
        index = 0
        while index < count or waiting:  # take in all that used-up arcs lead from
            if waiting:
                waiting -= 1
                for slot in range(graph.first[pending[waiting]], graph.first[pending[waiting] + 1]):
                    arc, tail = graph.arc[slot], graph.neighbour[slot]
                    if not inside[player, tail] and (graph.through[tail] or tail == root):
                        cut[count], own[arc] = arc, -network.weight[player] * network.costs.unit[arc >> 1]
                        count += 1
            else:
                tail = network.arc_tail[cut[index]]
                if slack[cut[index]] <= 0 and own[cut[index]] >= 0 and not inside[player, tail]:
                    pending[0], inside[player, tail], waiting = tail, True, 1
                index += 1
        kept, step = 0, np.inf
        for arc in cut[:count]:
            if not inside[player, network.arc_tail[arc]]:
                cut[kept], step = arc, min(step, slack[arc] + max(0.0, -own[arc]))
                kept += 1
        grew, size[player] = kept > size[player], kept
        if kept == 0:
            inside[player, root] = True
        if grew or inside[player, root]:
            continue
        for arc in cut[:kept]:
            free = max(0.0, -own[arc])
            if slack[arc] + free <= step:
                own[arc], slack[arc] = own[arc] + free + slack[arc], 0.0
            else:
                own[arc], slack[arc] = own[arc] + step, slack[arc] - max(0.0, step - free)
    for player in range(k):
        for arc in range(len(slack)):
            toll[player, arc] = max(0.0, toll[player, arc])
