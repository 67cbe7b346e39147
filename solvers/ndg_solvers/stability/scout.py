"""Finding good equilibria quickly, without proof. They are the other side of the search's bounds."""

from itertools import pairwise

import numpy as np

from ndg_solvers.budget import Budget
from ndg_solvers.dynamics.live_profile import LiveProfile
from ndg_solvers.network import Network, Paths, social_cost
from ndg_solvers.tolerances import TOLERANCE

ROUNDS = 25
"""Dynamics that have not settled after this many rounds are taken to cycle."""
TEMPERATURE = 0.004
"""The typical share by which the local search lets its current equilibrium get worse."""
EDGES_PER_STEP = 3_000_000


class Scout:
    """Dynamics from promising profiles, and an iterated local search over equilibria.

    `best` is the cheapest (or dearest) profile seen in which nobody can cut its cost by more than `factor`, and `value`
    is its cost (or the negative of that).
    """

    def __init__(self, network: Network, factor: float, budget: Budget, seed: int, dearest: bool = False) -> None:
        self.network, self.factor, self.budget, self.sign = network, factor, budget, -1 if dearest else 1
        self.best: Paths | None = None
        self.value = np.inf
        self._rng = np.random.default_rng([seed, 2])
        self._current: tuple[Paths, float] | None = None
        self._tried: set[int] = set()

    def record(self, equilibrium: Paths) -> float:
        value = self.sign * social_cost(self.network, equilibrium)
        if value < self.value:
            self.best, self.value = equilibrium, value
            self._current = equilibrium, value
        return value

    def start_from(self, paths: Paths) -> None:
        if hash(paths.key()) not in self._tried:
            self._tried.add(hash(paths.key()))
            settled = self._settle(self.network, paths, self.factor)
            if settled is not None:
                self.record(settled)
            elif self._current is None:
                self._current = paths, np.inf

    def explore(self, tries: int) -> None:
        """Let the current equilibrium settle at disturbed costs, then at the true ones. Keep it unless much worse."""
        for _ in range(tries):
            if self._current is None or self.budget.spent or not len(self._current[0].arcs):
                return
            paths, value = self._current
            disturbed = self._blur(paths) if self._rng.random() < 0.4 else self._close_and_open(paths)
            shaken = self._settle(disturbed, paths, 1 + TOLERANCE + self._rng.random() * (min(self.factor, 2.0) - 1))
            settled = None if shaken is None else self._settle(self.network, shaken, self.factor)
            if settled is not None:
                new = self.record(settled)
                if new < value + TEMPERATURE * abs(new) * self._rng.exponential():
                    self._current = settled, new

    def _blur(self, paths: Paths) -> Network:
        """Random costs within a few steps of a used node."""
        network, near = self.network, np.zeros(self.network.n_nodes, bool)
        near[network.arc_head[self._rng.choice(paths.arcs)]] = True
        for _ in range(self._rng.integers(1, 5)):
            near[network.arc_head[near[network.arc_tail]]] = True
        inside = near[network.arc_tail[::2]] & near[network.arc_head[::2]]
        noise = np.where(inside, self._rng.lognormal(0, 2, network.n_edges), 1.0)
        return network._replace(costs=network.costs.scaled(noise))

    def _close_and_open(self, paths: Paths) -> Network:
        """A few used edges made very dear, and a few short walks from them made free."""
        network, rng, graph = self.network, self._rng, self.network.forward
        unit_cost, fixed_cost = network.costs.unit.copy(), network.costs.fixed.copy()
        for arc in rng.choice(np.unique(paths.arcs), rng.integers(1, 4)):
            if rng.random() < 0.5:
                unit_cost[arc >> 1] += 4 * social_cost(network, paths) / network.weight.min()
                continue
            node = network.arc_tail[arc ^ (not network.directed and rng.integers(2))]
            for _ in range(rng.integers(1, 4)):
                if graph.first[node] < graph.first[node + 1]:
                    slot = rng.integers(graph.first[node], graph.first[node + 1])
                    fixed_cost[graph.arc[slot] >> 1], node = 0.0, graph.neighbour[slot]
        return network.with_costs(unit=unit_cost, fixed=fixed_cost)

    def _settle(self, network: Network, paths: Paths, factor: float) -> Paths | None:
        live, k = LiveProfile(network, paths), network.n_players
        batches = [*range(0, k, 1 + EDGES_PER_STEP // (network.n_edges + 1)), k]
        order = self._rng.permutation(k) if len(batches) == 2 else np.argsort(live.responder.origin, kind="stable")
        for rounds in range(ROUNDS):
            live.recount()
            before = live.moves
            for low, high in pairwise(batches):
                if (low or rounds) and self.budget.spent:
                    return None
                live.visit(order[low:high], factor, k)
            if live.moves == before:
                return live.paths
        return None
