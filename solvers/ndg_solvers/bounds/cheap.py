"""Bounds that need little work, for games of any size."""

import math

import numpy as np

from ndg_solvers.network import Network, Paths, loads_of
from ndg_solvers.tolerances import TOLERANCE


def spread_prices(network: Network) -> np.ndarray:
    """Per edge, ``a + b / W``: nobody can pay less per unit of weight."""
    return network.costs.unit + network.costs.fixed / network.weight.sum()


def cheap_bound(network: Network, at_spread_prices: Paths, routing: float) -> float:
    """A lower bound on the optimum, from the shortest paths under `spread_prices` and the least `routing` cost.

    To the routing cost we may add an edge at each node where a path starts or ends.
    """
    moving = network.source != network.target
    ends = np.unique(network.source[moving]), np.unique(network.target[moving])
    totals = []
    for graph, nodes in zip((network.forward, network.backward), ends, strict=True):
        cheapest = np.full(network.n_nodes, np.inf)
        np.minimum.at(
            cheapest, np.repeat(np.arange(network.n_nodes), np.diff(graph.first)), network.costs.fixed[graph.arc >> 1]
        )
        totals.append(cheapest[nodes].sum() if network.directed else cheapest[np.union1d(*ends)].sum() / 2)
    return float(max((loads_of(network, at_spread_prices) * spread_prices(network)).sum(), routing + max(totals)))


def cost_step(network: Network) -> float:
    """A number that divides every social cost, or 0 if none is known."""
    costs = network.costs.fixed
    if network.costs.unit.any() or (costs % 1).any() or costs.sum() > 2**53:
        return 0.0
    return float(math.gcd(*costs.astype(np.int64).tolist()))


def improvement_cap(cost: float, step: float) -> float:
    """The most that a profile can cost if it is to be cheaper than `cost` by more than the tolerance."""
    margin = abs(cost) * TOLERANCE
    return math.nextafter(cost - max(margin, step - max(margin, step / 100)), -math.inf)
