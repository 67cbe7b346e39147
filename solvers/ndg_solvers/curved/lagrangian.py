"""A Lagrangian bound for any costs, raised by the volume algorithm.

Each player pays a toll per edge. What remains splits into a shortest path per player and a choice of users per edge
(`edge_choice`). Any tolls of 0 or more give a valid bound, so no solver has to be trusted for it.

References
----------
F. Barahona, R. Anbil. The volume algorithm: producing primal solutions with a subgradient method. Mathematical
Programming, 2000.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.budget import Budget
from ndg_solvers.costs.kernels import cost_table
from ndg_solvers.costs.shapes import Parts
from ndg_solvers.curved.edge_choice import Auction, greatest_profit, new_auction, rank_bidders
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Network
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree

ROUND = 40
"""Steps between two attempts to exclude arcs."""
FIRST_PACE, SLOWEST_PACE, FASTEST_PACE = 0.1, 0.002, 2.0
"""The share of the gap that a step aims to close."""
SPEED_UP, SLOW_DOWN = 1.1, 0.92
"""What a step that raises the bound, or does not, multiplies the pace by."""
LEAST_MIX = 0.04
"""The least weight of the newest subgradient in their running mean."""
OVERSHOOT = 1.001
"""Steps aim a little above the goal, so that they do not shrink to nothing near it."""
MOST_FORCED_BIDDERS = 100
"""With more bidders on an edge, exclusion does not ask what forcing each player onto it would cost."""
ROUNDING = 1e-14
"""The share of all tolls and profits by which rounding could have lifted the bound."""


class _Work(NamedTuple):
    profit: Floats  # (edges,)
    subgradient: Floats  # (edges, players) the player's use of the edge, less the edge's choice of the player
    uses: Floats  # (players, arcs) counts the shortest paths
    length: Floats  # (arcs,)
    auction: Auction
    tree: Tree
    back: Tree


@lean_kernel
def _set_lengths(toll: Floats, allowed: Mask, player: int, length: Floats) -> None:
    for arc in range(len(length)):
        length[arc] = toll[arc >> 1, player] if allowed[player, arc] else np.inf


@lean_kernel
def _evaluate(network: Network, parts: Parts, allowed: Mask, toll: Floats, work: _Work) -> float:
    """The bound for `toll` (edges, players). Fills `profit` and `subgradient` in `work`, and adds to `uses`."""
    auction = work.auction
    profits = 0.0
    for edge in range(len(toll)):
        count = rank_bidders(auction, toll[edge], network.weight)
        work.profit[edge] = greatest_profit(parts, edge, toll[edge], network.weight, auction, count, NONE)
        profits += work.profit[edge]
        for player in range(len(network.weight)):
            work.subgradient[edge, player] = -auction.share[player] if toll[edge, player] > 0 else 0.0
    paid = 0.0
    for player, node in enumerate(network.target):
        _set_lengths(toll, allowed, player, work.length)
        dijkstra(network.forward, work.length, work.tree, network.source[player], node)
        if work.tree.distance[node] == np.inf:
            return np.inf
        paid += work.tree.distance[node]
        while node != network.source[player]:
            work.subgradient[work.tree.via[node] >> 1, player] += 1.0
            work.uses[player, work.tree.via[node]] += 1.0
            node = work.tree.parent[node]
    return paid - profits - ROUNDING * (paid + profits)


@lean_kernel
def _price_forcing(network: Network, parts: Parts, allowed: Mask, toll: Floats, work: _Work, raised: Floats) -> None:
    """Fill `raised` (edges, players): the toll, plus the profit that the edge loses if it must carry the player."""
    for edge in range(len(toll)):
        count = rank_bidders(work.auction, toll[edge], network.weight)
        for player in range(len(network.weight)):
            raised[edge, player] = toll[edge, player]
            if count <= MOST_FORCED_BIDDERS and (allowed[player, 2 * edge] or allowed[player, 2 * edge + 1]):
                forced = greatest_profit(parts, edge, toll[edge], network.weight, work.auction, count, player)
                raised[edge, player] += max(0.0, work.profit[edge] - forced)


@lean_kernel
def _exclude_arcs(network: Network, allowed: Mask, toll: Floats, raised: Floats, work: _Work, gap: float) -> None:
    """Disallow, in place, each arc whose use would lift the bound by more than `gap`."""
    for player, target in enumerate(network.target):
        _set_lengths(toll, allowed, player, work.length)
        dijkstra(network.forward, work.length, work.tree, network.source[player], target)
        longest = work.tree.distance[target] + gap
        _set_lengths(raised, allowed, player, work.length)
        dijkstra(network.forward, work.length, work.tree, network.source[player], NONE)
        dijkstra(network.backward, work.length, work.back, target, NONE)
        for arc in range(len(work.length)):
            ends = work.tree.distance[network.arc_tail[arc]] + work.back.distance[network.arc_head[arc]]
            if ends == np.inf or ends + work.length[arc] > longest:
                allowed[player, arc] = False


class CurvedLagrangian:
    """A bound on all profiles that use only `allowed` arcs (players, arcs), which `exclude` narrows in place."""

    def __init__(self, network: Network, parts: Parts, allowed: Mask, prices: Floats) -> None:
        """The first tolls are `prices` (edges,) per unit of weight."""
        self.network = network
        self.parts = parts
        self.allowed = allowed
        self.toll = np.outer(prices, network.weight)  # (edges, players)
        self._alone = cost_table(network.costs, np.tile(network.weight, (network.n_edges, 1)))  # (edges, players)
        self._scale = np.maximum(self._alone, self.toll)  # (edges, players) how far a step moves each toll
        self._work = _Work(
            profit=np.zeros(network.n_edges),
            subgradient=np.zeros(self.toll.shape),
            uses=np.zeros(allowed.shape),
            length=np.zeros(2 * network.n_edges),
            auction=new_auction(network.n_players),
            tree=new_tree(network.n_nodes),
            back=new_tree(network.n_nodes),
        )
        self._pace = FIRST_PACE
        self._steps = 0
        self._refresh()
        self._direction = self._work.subgradient.copy()  # their running mean

    def _evaluate(self, toll: Floats) -> float:
        return _evaluate(self.network, self.parts, self.allowed, toll, self._work)

    def _refresh(self) -> None:
        """Take in what is no longer allowed."""
        usable = (self.allowed[:, ::2] | self.allowed[:, 1::2]).T
        self.toll *= usable
        self._scale *= usable
        self.bound = self._evaluate(self.toll)
        self.profit = self._work.profit.copy()  # (edges,) at `toll`

    def ascend(self, goal: float, budget: Budget) -> Floats:
        """One round of steps that raise the bound toward `goal`. Returns their mean flow (players, arcs)."""
        self._work.uses.fill(0)
        first_step = self._steps
        self._pace = max(self._pace, SLOWEST_PACE)
        scale = np.minimum(self._scale, goal)
        for _ in range(ROUND):
            slope = self._direction * ((self._direction > 0) | (self.toll > 0))
            norm = float((slope * slope * scale).sum())
            if self.bound >= goal or norm == 0 or budget.spent:
                break
            size = self._pace * (OVERSHOOT * goal - self.bound) / norm
            trial = np.maximum(self.toll + size * scale * slope, 0.0)
            bound = self._evaluate(trial)
            self._steps += 1
            self._direction += max(LEAST_MIX, 2 / (2 + self._steps)) * (self._work.subgradient - self._direction)
            if bound > self.bound:
                self.bound = bound
                self.toll = trial
                self.profit = self._work.profit.copy()
                self._pace = min(FASTEST_PACE, SPEED_UP * self._pace)
            else:
                self._pace *= SLOW_DOWN
        return self._work.uses / max(1, self._steps - first_step)

    def exclude(self, cap: float) -> None:
        """Disallow the arcs that no profile of cost at most `cap` uses."""
        self.allowed &= np.repeat(cap >= self._alone.T, 2, axis=1)
        self._refresh()
        if self.bound <= cap < np.inf:
            raised = np.empty(self.toll.shape)
            _price_forcing(self.network, self.parts, self.allowed, self.toll, self._work, raised)
            _exclude_arcs(self.network, self.allowed, self.toll, raised, self._work, cap - self.bound)
            self._refresh()
