"""Costs and α in exact fractions."""

import heapq
import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ndg.game import Game
from ndg.profile import Profile
from ndg_solvers.arrays import Mask

SCREENED_FROM = 200_000
"""From this product of players and edges on, arcs that are far from any shortest path are skipped."""
SCREEN_MARGIN = 1e-8
"""How far: well above the rounding error of a floating-point path of even ten million arcs."""


class ExactProfile:
    """A profile's costs, with the fixed costs lowered by `subsidies`."""

    def __init__(self, profile: Profile, subsidies: Mapping[int, Fraction] | None = None) -> None:
        game: Game = profile.game
        self._network, self._paths = game._network, profile._paths
        self._a, self._b, self._weight = (game.fractions(field) for field in ("a", "b", "weight"))
        for edge, amount in (subsidies or {}).items():
            self._b[edge] -= amount
        self._edges = [(self._paths.of(player) >> 1).tolist() for player in range(game.n_players)]
        self.load = [Fraction(0)] * game.n_edges
        for weight, edges in zip(self._weight, self._edges, strict=True):
            for edge in edges:
                self.load[edge] += weight
        self._price = {e: self._a[e] + self._b[e] / load for e, load in enumerate(self.load) if load}
        self.cost = sum((price * self.load[edge] for edge, price in self._price.items()), Fraction(0))
        self._unit_costs = [sum((self._price[edge] for edge in edges), Fraction(0)) for edges in self._edges]
        self.player_costs = [weight * cost for weight, cost in zip(self._weight, self._unit_costs, strict=True)]

    def alpha(self) -> Fraction | float:
        """The largest factor by which a player can cut its cost, with no tolerance. It may be ``math.inf``."""
        network, alpha = self._network, Fraction(1)
        self._adjacency = [part.tolist() for part in network.forward]
        screened = network.n_players * network.n_edges >= SCREENED_FROM
        self._floats = network.with_costs(fixed=np.array(self._b, float)), np.array(self.load, float)
        for player, now in enumerate(self._unit_costs):
            best = self._best_response(player, self._near_shortest(player) if screened else None) if now else now
            if best * alpha < now:
                if not best:
                    return math.inf
                alpha = now / best
        return alpha

    def _near_shortest(self, player: int) -> Mask:
        from ndg_solvers.best_response import prices
        from ndg_solvers.shortest_paths import dijkstra, new_tree

        network, load = self._floats
        length = np.repeat(prices(network, player, self._paths.of(player), load), 2)
        before, after = new_tree(network.n_nodes), new_tree(network.n_nodes)
        dijkstra(network.forward, length, before, network.source[player], -1)
        dijkstra(network.backward, length, after, network.target[player], -1)
        through = before.distance[network.arc_tail] + length + after.distance[network.arc_head]
        return through <= before.distance[network.target[player]] * (1 + SCREEN_MARGIN)

    def _best_response(self, player: int, candidates: Mask | None) -> Fraction:
        """Dijkstra's algorithm, in prices per unit of weight."""
        first, neighbour, arcs, through = self._adjacency
        source, target = int(self._network.source[player]), int(self._network.target[player])
        own, weight = set(self._edges[player]), self._weight[player]
        queue, settled = [(Fraction(0), source)], set()
        while queue[0][1] != target:
            distance, node = heapq.heappop(queue)
            if node not in settled and (through[node] or node == source):
                settled.add(node)
                for slot in range(first[node], first[node + 1]):
                    edge = arcs[slot] >> 1
                    if neighbour[slot] not in settled and (candidates is None or candidates[arcs[slot]]):
                        price = (
                            self._price[edge]
                            if edge in own
                            else self._a[edge] + self._b[edge] / (self.load[edge] + weight)
                        )
                        heapq.heappush(queue, (distance + price, neighbour[slot]))
        return queue[0][0]
