"""A profile that compiled code changes in place, and the best response that the local search is made of."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ndg_solvers.arrays import Floats, Ints, offsets_of
from ndg_solvers.costs import Costs
from ndg_solvers.costs.kernels import edge_cost, unit_price
from ndg_solvers.jit import ZERO, lean_kernel
from ndg_solvers.network import Network, Paths
from ndg_solvers.shortest_paths import Tree, pop, push


class Routes(NamedTuple):
    """Player i's arcs are ``arcs[i, : size[i]]``."""

    arcs: NDArray[np.int32]  # (players, nodes)
    size: Ints  # (players,)
    load: Floats  # (edges,)
    users: Ints  # (edges,)

    @classmethod
    def empty(cls, network: Network) -> "Routes":
        return cls(
            arcs=np.zeros((network.n_players, network.n_nodes), np.int32),
            size=np.zeros(network.n_players, np.int64),
            load=np.zeros(network.n_edges),
            users=np.zeros(network.n_edges, np.int64),
        )

    def assign(self, paths: Paths) -> None:
        """Take over the paths. Only `copy_routes` adds up the loads."""
        owners = paths.owners()
        self.size[:] = np.diff(paths.offsets)
        self.arcs[owners, np.arange(len(owners)) - paths.offsets[owners]] = paths.arcs

    def paths(self) -> Paths:
        longest = self.size.max()
        filled = np.arange(longest) < self.size[:, None]
        return Paths(offsets_of(self.size), self.arcs[:, :longest][filled].astype(np.int64))


@lean_kernel
def enter(routes: Routes, player: int, weight: float) -> None:
    for step in range(routes.size[player]):
        edge = routes.arcs[player, step] >> 1
        routes.users[edge] += 1
        routes.load[edge] += weight


@lean_kernel
def leave(routes: Routes, player: int, weight: float) -> None:
    """Take a player's weight off its path, which stays written."""
    for step in range(routes.size[player]):
        edge = routes.arcs[player, step] >> 1
        routes.users[edge] -= 1
        routes.load[edge] = max(routes.load[edge] - weight, 0.0) if routes.users[edge] else 0.0


@lean_kernel
def copy_routes(weight: Floats, source: Routes, copy: Routes) -> None:
    """The loads are added up afresh, so that rounding does not build up."""
    for edge in range(len(copy.load)):
        copy.load[edge] = 0.0
        copy.users[edge] = 0
    for player in range(len(weight)):
        copy.size[player] = source.size[player]
        for step in range(source.size[player]):
            copy.arcs[player, step] = source.arcs[player, step]
        enter(copy, player, weight[player])


@lean_kernel
def same_loads(one: Routes, other: Routes) -> bool:
    """A quick sign, not a proof, that two profiles are the same."""
    for edge in range(len(one.load)):
        if one.users[edge] != other.users[edge] or abs(one.load[edge] - other.load[edge]) > 1e-12 * one.load[edge]:
            return False
    return True


@lean_kernel
def routes_cost(costs: Costs, routes: Routes) -> float:
    total = 0.0
    for edge, load in enumerate(routes.load):
        if load > 0:
            total += edge_cost(costs, edge, load)
    return total


@lean_kernel
def _felt_price(costs: Costs, edge: int, others: float, weight: float, altruism: float) -> float:
    """The unit price on joining the load `others`, blended with what that adds to the social cost."""
    price = unit_price(costs, edge, others + weight)
    if altruism == 0:
        return price
    added = price * (others + weight) - (edge_cost(costs, edge, others) if others > 0 else 0.0)
    return (1 - altruism) * price + altruism * max(added, 0.0) / weight


@lean_kernel
def reroute(
    network: Network, routes: Routes, player: int, scale: Floats, altruism: float, factor: float, tree: Tree
) -> bool:
    """Move a player who has left its edges, if a path is more than `factor` times cheaper, or if it has none.

    Each edge's price is taken times its `scale`. Returns whether the player moved.
    """
    graph = network.backward
    weight = network.weight[player]
    source = network.source[player]
    target = network.target[player]
    limit = 0.0 if routes.size[player] else np.inf
    for step in range(routes.size[player]):
        edge = int(routes.arcs[player, step] >> 1)
        limit += scale[edge] * _felt_price(network.costs, edge, routes.load[edge], weight, altruism) / factor

    for node in range(len(tree.distance)):
        tree.distance[node] = np.inf
        tree.place[node] = -1
    tree.distance[target] = 0.0
    waiting = push(tree, ZERO, target, 0.0)
    while waiting and tree.key[0] < limit:
        waiting -= 1
        node = pop(tree, waiting)
        reached = tree.distance[node]
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[slot]
            if tree.distance[other] <= reached:
                continue
            edge = graph.arc[slot] >> 1
            distance = reached + scale[edge] * _felt_price(network.costs, edge, routes.load[edge], weight, altruism)
            if distance < tree.distance[other] and distance < limit:
                tree.distance[other] = distance
                tree.via[other] = graph.arc[slot]
                tree.parent[other] = node
                if other == source:
                    limit = distance
                elif graph.through[other]:
                    waiting = push(tree, waiting, other, distance)
    if source == target or tree.distance[source] == np.inf:
        return False

    size = 0
    node = source
    while node != target:
        routes.arcs[player, size] = tree.via[node]
        node = tree.parent[node]
        size += 1
    routes.size[player] = size
    return True
