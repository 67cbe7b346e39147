"""The equilibria that a search is after, and what is known about them so far."""

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.best_response import unstable_players
from ndg_solvers.bounds.flows import Flows, build_flows, edges_in, usable_arcs
from ndg_solvers.bounds.lagrangian import WORTH_PROBING, Lagrangian
from ndg_solvers.budget import Budget
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network, Paths
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree
from ndg_solvers.stability.propagation import Propagator
from ndg_solvers.stability.symmetry import companions
from ndg_solvers.tolerances import TOLERANCE

QUEUE_BYTES = 300_000_000
"""A search tree whose open nodes take more memory than this goes on depth first."""


@lean_kernel
def _follow(network: Network, length: Floats, tree: Tree, offsets: Ints, arcs: Ints) -> bool:
    for player, node in enumerate(network.source):
        dijkstra(network.backward, length[player], tree, network.target[player], node)
        if tree.distance[node] == np.inf:
            return False
        offsets[player + 1] = offsets[player]
        while node != network.target[player]:
            arcs[offsets[player + 1]], node = tree.via[node], tree.parent[node]
            offsets[player + 1] += 1
    return True


class Region:
    """Profiles in which nobody can cut its cost by more than `factor`, and whose value is at most `cap`.

    The *value* is the social cost, or its negative when the dearest equilibrium is sought. The owner may lower `cap` at
    any time. `bound` is a lower bound on the value of those not yet found, up to swaps of equal players.

    After `reduce`, all of them use only `allowed` arcs and all `required` edges, and no player pays more than its
    `ceiling`.
    """

    allowed: Mask
    required: Mask
    ceiling: Floats
    companions: Ints

    def __init__(self, network: Network, factor: float, budget: Budget, *, cap: float, bound: float) -> None:
        self.network, self.factor, self.budget, self.cap, self.bound = network, factor, budget, cap, bound
        self._propagate, self._found = Propagator(network, factor), set[bytes]()

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def crowded(self, nodes: int, size: int) -> bool:
        return nodes * (size + 300) > QUEUE_BYTES

    def reduce(self) -> bool:
        """Apply what stability alone implies. Returns False if that leaves nothing."""
        network = self.network
        self.allowed = usable_arcs(network, build_flows(network, np.zeros(network.n_players, bool), connect=False))
        self.required = np.zeros((network.n_players, network.n_edges), bool)
        feasible = self._propagate(self.allowed, self.required)
        self.ceiling = self._propagate.ceiling.copy()
        self.companions = companions(network, self._slack())
        return feasible

    def narrow(self, allowed: Mask, required: Mask) -> bool:
        """Draw the consequences of a branch, in place. Returns False if it holds no equilibrium."""
        if len(self.companions):
            first, second, edge = self.companions.T
            for one, other in ((first, second), (second, first)):
                shut = ~(allowed[other, 2 * edge] | allowed[other, 2 * edge + 1])
                allowed[one[shut], 2 * edge[shut]] = allowed[one[shut], 2 * edge[shut] + 1] = False
        return self._propagate(allowed, required)

    def cheapest_value(self) -> float:
        """A bound on the cost of the equilibria in the branch last narrowed."""
        return float(self._propagate.floor.sum()) / (1 + TOLERANCE)

    def dearest_value(self) -> float:
        """A bound on the negative cost of the equilibria in the branch last narrowed."""
        return -min(float(self._propagate.ceiling.sum()) / (1 + TOLERANCE), self._propagate.total_cost())

    def reduce_by_cost(self) -> tuple[Flows, Mask] | None:
        """Also apply the cap on the cost. Returns the flow model's commodities and arcs, or None if nothing is left."""
        network, k, sizes = self.network, self.network.n_players, list[int]()
        cap = min(self.cap, self.ceiling.sum() * (1 + TOLERANCE))
        price = (network.costs.unit + network.costs.fixed / network.weight.sum())[network.costs.fixed > 0]
        flows = build_flows(network, self._slack() < price.min(initial=np.inf) / 2)
        allowed = usable_arcs(network, flows)
        allowed[:k] = self.allowed
        allowed &= np.repeat(edges_in(self.allowed) & (network.costs.fixed <= cap), 2)
        relaxation, self.allowed = Lagrangian(network, flows, allowed), allowed[:k]
        while len(sizes) < 4 or sizes[-1] < 0.97 * sizes[-3]:
            self.budget.check()
            relaxation.ascend(min(cap, 1.02 * max(self.bound, relaxation.bound)) or cap, self.budget)
            relaxation.exclude(cap)
            self.raise_bound(relaxation.bound)
            if relaxation.bound > cap or not self.narrow(self.allowed, self.required):
                return None
            allowed &= np.repeat(edges_in(self.allowed), 2)
            sizes.append(int(allowed.sum()))
        if sizes[-1] > WORTH_PROBING:
            relaxation.exclude_edges(cap, self.budget.part(0.3))
            if not self.narrow(self.allowed, self.required):
                return None
        self.ceiling = self._propagate.ceiling.copy()
        relaxation.exclude(cap)  # leaves each commodity a path, or the bound infinite
        return (flows, allowed) if relaxation.bound <= cap else None

    def _slack(self) -> Floats:
        """Per player and unit of weight, the most that a detour can save in an equilibrium."""
        return self.ceiling / self.network.weight * (1 - 1 / self.factor)

    def decode(self, flow: Floats) -> Paths | None:
        """For each player the path that carries most of its flow."""
        network = self.network
        length = np.where(flow > 1e-6, 1.001 - np.minimum(flow, 1), np.inf)
        offsets, arcs = np.zeros(network.n_players + 1, np.int64), np.empty(np.count_nonzero(flow > 1e-6), np.int64)
        found = _follow(network, length, new_tree(network.n_nodes), offsets, arcs)
        return Paths(offsets, arcs[: offsets[-1]]) if found else None

    def unstable(self, paths: Paths) -> Ints:
        return unstable_players(self.network, paths, self.factor)

    def is_new(self, equilibrium: Paths) -> bool:
        """True the first time that it is asked about a profile."""
        known = len(self._found)
        self._found.add(equilibrium.key())
        return len(self._found) > known
