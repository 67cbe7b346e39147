"""Costs and α in fractions. This shares no price with the searches, so that it can check them.

Affine costs, whole powers and points are exact. Any other power is enclosed by mpmath's interval arithmetic, and the
enclosure's lower end stands for it. Costs are sums of non-negative prices, so none has a larger relative error than the
widest enclosure, and an α at most about twice that.
"""

import heapq
import math
from bisect import bisect_left
from collections.abc import Mapping
from decimal import Context
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from ndg.game import Game
from ndg.profile import Profile
from ndg.quantities import exact
from ndg.results.verdict import ERROR
from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.network import Network

INTERVAL_BITS = 256
WIDEST_ENCLOSURE = ERROR / 10**8
"""No enclosure of a power is wider than this share of its value."""
KEPT_DIGITS = 53
"""A value that is not exact is rounded to so many digits. That stays within `ERROR`, and lets ties show as ties."""
REMEMBERED_POWERS = 1 << 17
SCREENED_FROM = 200_000
"""From this product of players and edges on, arcs that are far from any shortest path are skipped."""
SCREEN_MARGIN = 1e-8
"""How far: well above the rounding error of a floating-point path of even ten million arcs."""
UNDERFLOW = 1e-290
"""Floating-point prices below this may have lost their digits, so they never rule out an arc."""

Pairs = list[tuple[Fraction, Fraction]]


@cache
def _intervals() -> Any:
    """An interval context of our own, so that a program's use of ``mpmath.iv`` keeps its precision."""
    from mpmath.ctx_iv import MPIntervalContext

    context = MPIntervalContext()
    context.prec = INTERVAL_BITS
    return context


@lru_cache(REMEMBERED_POWERS)
def enclose_power(base: Fraction, power: Fraction) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound on ``base ** power``, for a base above 0."""
    from mpmath.libmp import to_rational

    interval = _intervals().mpf
    enclosure = (interval(base.numerator) / base.denominator) ** (interval(power.numerator) / power.denominator)
    lower, upper = (Fraction(*map(int, to_rational(end))) for end in enclosure._mpi_)
    if upper > lower * (1 + WIDEST_ENCLOSURE):
        raise ArithmeticError(f"{INTERVAL_BITS} bits do not suffice for the power {power}")
    return lower, upper


def _fractions(pairs: Any) -> Pairs:
    def fraction(value: float | Fraction) -> Fraction:
        return value if isinstance(value, Fraction) else exact(value)

    return [(fraction(first), fraction(second)) for first, second in pairs]


class ExactCosts:
    """A game's cost functions and weights as it was written, with the fixed costs lowered by `subsidies`."""

    def __init__(self, game: Game, subsidies: Mapping[int, Fraction] | None = None) -> None:
        self.a = game.fractions("a")
        self.b = game.fractions("b")
        self.weight = game.fractions("weight")
        for edge, amount in (subsidies or {}).items():
            self.b[edge] -= amount
        self._terms = [[term for term in _fractions(terms) if term[0]] for terms in game.terms]
        self._points = [[point for point in _fractions(points) if point[0]] for points in game.points]
        self.exact = all(power.denominator == 1 for terms in self._terms for _, power in terms)

    def unit_price(self, edge: int, load: Fraction) -> Fraction:
        """The edge's cost at a `load` above 0, divided by that load."""
        price = self.a[edge] + self.b[edge] / load
        for coefficient, power in self._terms[edge]:
            whole = power.denominator == 1
            price += coefficient * (load ** (power.numerator - 1) if whole else enclose_power(load, power - 1)[0])
        if self._points[edge]:
            price += self._line(self._points[edge], load) / load
        return price

    @staticmethod
    def _line(points: Pairs, load: Fraction) -> Fraction:
        """The line from (0, 0) through `points`, which goes on with its last slope."""
        after = min(bisect_left(points, load, key=lambda point: point[0]), len(points) - 1)
        low_load, low_cost = points[after - 1] if after else (Fraction(0), Fraction(0))
        high_load, high_cost = points[after]
        return low_cost + (high_cost - low_cost) * (load - low_load) / (high_load - low_load)

    def rounded(self, value: Fraction) -> Fraction:
        """A cost or ratio as it is reported: unchanged if the arithmetic is exact, and else to `KEPT_DIGITS`."""
        return value if self.exact else Fraction(Context(KEPT_DIGITS).divide(value.numerator, value.denominator))


class ExactProfile:
    """A profile's loads, costs and α."""

    def __init__(self, profile: Profile, costs: ExactCosts) -> None:
        game = profile.game
        self._game = game
        self._paths = profile._paths
        self._costs = costs
        self._edges = [tuple((self._paths.of(player) >> 1).tolist()) for player in range(game.n_players)]
        self.load = [Fraction(0)] * game.n_edges
        for weight, edges in zip(costs.weight, self._edges, strict=True):
            for edge in edges:
                self.load[edge] += weight
        self._price = {edge: costs.unit_price(edge, load) for edge, load in enumerate(self.load) if load}
        self._path_price = {edges: sum((self._price[e] for e in edges), Fraction(0)) for edges in set(self._edges)}
        self.cost = costs.rounded(sum((price * self.load[edge] for edge, price in self._price.items()), Fraction(0)))
        self.player_costs = [
            weight * self._path_price[edges] for weight, edges in zip(costs.weight, self._edges, strict=True)
        ]

    def alpha(self, may_screen: bool = True) -> Fraction | float:
        """The largest factor by which a player can cut its cost, with no tolerance. It may be ``math.inf``.

        Unless `may_screen`, no floating-point number takes part.
        """
        game = self._game
        # Just past a kink, a rounded load can give quite another price. So games with points are not screened.
        screened = may_screen and game.n_players * game.n_edges >= SCREENED_FROM and not any(game.points)
        situations = zip(game.source.tolist(), self._costs.weight, self._edges, strict=True)
        unlike_players = {situation: player for player, situation in enumerate(situations)}
        alpha = Fraction(1)
        for player in unlike_players.values():
            now = self._path_price[self._edges[player]]
            if now == 0:
                continue
            best = self._best_response(player, self._near_shortest(player) if screened else None)
            if best == 0:
                return math.inf
            if best * alpha < now:
                alpha = now / best
        return self._costs.rounded(alpha)

    @cached_property
    def _floats(self) -> tuple[Network, Floats]:
        """The network and its loads, for the screen."""
        return self._game._network.with_costs(fixed=np.array(self._costs.b, float)), np.array(self.load, float)

    def _near_shortest(self, player: int) -> Mask:
        """Per arc, whether it may lie on the player's best response, judged in floating point with a wide margin."""
        from ndg_solvers.best_response import prices
        from ndg_solvers.shortest_paths import dijkstra, new_tree

        network, load = self._floats
        length = np.repeat(prices(network, player, self._paths.of(player), load), 2)
        before = new_tree(network.n_nodes)
        after = new_tree(network.n_nodes)
        dijkstra(network.forward, length, before, network.source[player], -1)
        dijkstra(network.backward, length, after, network.target[player], -1)
        through = before.distance[network.arc_tail] + length + after.distance[network.arc_head]
        return through <= before.distance[network.target[player]] * (1 + SCREEN_MARGIN) + UNDERFLOW

    @cached_property
    def _adjacency(self) -> list[list[Any]]:
        return [part.tolist() for part in self._game._network.forward]

    def _best_response(self, player: int, candidates: Mask | None) -> Fraction:
        """The least unit price of a path, by Dijkstra's algorithm on the `candidates` among the arcs, or on all."""
        first, neighbour, arcs, through = self._adjacency
        source = int(self._game.source[player])
        target = int(self._game.target[player])
        own = set(self._edges[player])
        weight = self._costs.weight[player]
        queue = [(Fraction(0), source)]
        settled = set()
        while True:
            distance, node = heapq.heappop(queue)
            if node == target:
                return distance
            if node in settled or not (through[node] or node == source):
                continue
            settled.add(node)
            for slot in range(first[node], first[node + 1]):
                if neighbour[slot] in settled or (candidates is not None and not candidates[arcs[slot]]):
                    continue
                edge = arcs[slot] >> 1
                price = self._price[edge] if edge in own else self._costs.unit_price(edge, self.load[edge] + weight)
                heapq.heappush(queue, (distance + price, neighbour[slot]))
