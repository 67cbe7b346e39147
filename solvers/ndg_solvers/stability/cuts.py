"""Inequalities that every equilibrium obeys and a given unstable profile does not."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.best_response import prices
from ndg_solvers.network import Network, Paths, loads_of
from ndg_solvers.shortest_paths import dijkstra, new_tree, path_to, shortest_path
from ndg_solvers.stability.region import Region
from ndg_solvers.stability.symmetry import equal_players

STRETCHES = 6
"""Detour cuts per player and profile."""
LONGEST_PATH = 1000
"""A longer path is cut as a whole, since its stretches are too many."""
SMALLEST_COEFFICIENT = 1e-6
"""Smaller ones are rounded up, which keeps a cut valid and the solver sane."""


class Cut(NamedTuple):
    """``value @ x[terms] >= lower``, where x is flat: a player's index times the number of arcs, plus the arc."""

    terms: Ints
    value: Floats
    lower: float


def other_profile_cut(network: Network, paths: Paths) -> Cut:
    """At least one player has another path."""
    index = paths.owners() * 2 * network.n_edges + paths.arcs
    return Cut(index, np.full(len(index), -1.0), 1.0 - len(index))


def ordering_cuts(network: Network) -> list[Cut]:
    """Sort equal players by a score of their paths. Every profile has a rearrangement that obeys this."""
    arcs, width = network.forward.arc, 2 * network.n_edges
    score = np.random.default_rng(0).integers(1, 16, len(arcs)) / 4
    return [
        Cut(np.concatenate((first * width + arcs, second * width + arcs)), np.concatenate((-score, score)), 0.0)
        for players in equal_players(network)
        for first, second in pairwise(players)
    ]


def subtour_cuts(network: Network, flow: Floats, paths: Paths) -> list[Cut]:
    """Cut off the cycles that an integer flow carries beside `paths`. They would pay shares for others."""
    spare = flow > 0.5
    spare[paths.owners(), paths.arcs] = False
    cuts = []
    for player in np.flatnonzero(spare.any(axis=1)):
        arcs = np.flatnonzero(spare[player])
        following = dict(zip(network.arc_tail[arcs].tolist(), network.arc_head[arcs].tolist(), strict=True))
        node, seen = next(iter(following)), []
        while node not in seen:
            seen.append(node)
            node = following[node]
        inside = np.zeros(network.n_nodes, bool)
        inside[seen[seen.index(node) :]] = True
        within = np.flatnonzero(inside[network.arc_tail] & inside[network.arc_head])
        cuts.append(Cut(player * flow.shape[1] + within, np.full(len(within), -1.0), 1.0 - inside.sum()))
    return cuts


def simple_path_cuts(network: Network, flow: Floats) -> list[Cut]:
    """Those of these that `flow` breaks: a path enters a node at most once, and does not turn back."""
    k, n, width = network.n_players, network.n_nodes, flow.shape[1]
    players, arcs = np.nonzero(flow > 1e-6)
    inflow = np.bincount(players * n + network.arc_head[arcs], flow[players, arcs], k * n).reshape(k, n)
    graph, cuts = network.backward, []
    for player, node in np.argwhere(inflow > 1.001):
        entering = graph.arc[graph.first[node] : graph.first[node + 1]]
        cuts.append(Cut(player * width + entering, np.full(len(entering), -1.0), -1.0))
    back = flow[players, arcs ^ 1]
    turning = (back > 1e-6) & (flow[players, arcs] + back > inflow[players, network.arc_head[arcs]] + 0.001)
    for player, arc in zip(players[turning], arcs[turning], strict=True):
        entering = graph.arc[graph.first[network.arc_head[arc]] : graph.first[network.arc_head[arc] + 1]]
        terms = np.where(entering == arc, arc ^ 1, entering)
        cuts.append(Cut(player * width + terms, np.where(entering == arc, -1.0, 1.0), 0.0))
    return cuts


class Deviations:
    """The detour cuts of one profile. They hold for the equilibria of `region` (docs/methods.md)."""

    def __init__(self, region: Region, paths: Paths) -> None:
        network = self.network = region.network
        self.region, self.paths, self.factor = region, paths, region.factor
        self.load = loads_of(network, paths)
        self.uses = np.zeros((network.n_players, network.n_edges), bool)
        self.uses[paths.owners(), paths.arcs >> 1] = True

    def cuts(self, player: int) -> Iterator[Cut]:
        network, arcs = self.network, self.paths.of(player)
        price = prices(network, player, arcs, self.load)
        # In an equilibrium no detour saves more than (α - 1) times the cost of the best response.
        slack, local = self.region.ceiling[player] * (1 - 1 / self.factor), False
        for stretch, detour, gain in self._detours(arcs, price, slack) if len(arcs) <= LONGEST_PATH else ():
            local = True
            yield self._cut(player, stretch, detour, 1.0, gain)
        if not local or self.factor > 1.001:
            cost, response = shortest_path(network, np.repeat(price, 2), network.source[player], network.target[player])
            gain = price[arcs >> 1].sum() - self.factor * cost
            if gain > 0:
                yield self._cut(player, arcs, np.array(response), self.factor, gain)

    def _detours(self, arcs: Ints, price: Floats, slack: float) -> Iterator[tuple[Ints, Ints, float]]:
        """The shortest stretches of a path that gain more from a detour than the stretches inside them do."""
        network, size = self.network, len(arcs)
        nodes = np.append(network.arc_tail[arcs[0]], network.arc_head[arcs])
        length, tree, gain = np.repeat(price, 2), new_tree(network.n_nodes), np.zeros((size + 1, size + 1))
        length[arcs] = length[arcs ^ 1] = np.inf
        for start in range(size):
            self.region.budget.check()
            dijkstra(network.forward, length, tree, nodes[start], -1)
            gain[start, start + 1 :] = np.cumsum(price[arcs[start:] >> 1]) - tree.distance[nodes[start + 1 :]] - slack
        starts, ends = np.nonzero((gain[:-1, 1:] > np.maximum(gain[1:, 1:], gain[:-1, :-1])) & (gain[:-1, 1:] > 0))
        for pick in np.argsort(ends - starts, kind="stable")[:STRETCHES]:
            start, end = starts[pick], ends[pick] + 1
            dijkstra(network.forward, length, tree, nodes[start], nodes[end])
            yield arcs[start:end], np.array(path_to(tree, nodes[end])), gain[start, end]

    def _cut(self, player: int, stretch: Ints, detour: Ints, factor: float, gain: float) -> Cut:
        """The player leaves `stretch`, or others join it or leave `detour` by enough to undo `gain`."""
        network, width, weight = self.network, 2 * self.network.n_edges, self.network.weight
        own, others = weight[player], (np.arange(network.n_players) != player)[:, None]
        mine, theirs = set((stretch >> 1).tolist()), detour >> 1
        left = np.array(sorted(mine.difference(theirs.tolist())), np.int64)
        load = self.load[left]
        joining = (
            own / load * network.costs.fixed[left] * weight[:, None] / (load + weight[:, None]) * ~self.uses[:, left]
        )
        # The price is convex in the others' load, so the chord down to the load that must stay lies above it.
        present = self.uses[:, theirs] & others
        movable = present & ~self.region.required[:, theirs]
        full, staying = own + weight @ present, own + weight @ (present & ~movable)
        worth = (factor - np.array([edge in mine for edge in theirs.tolist()])) * network.costs.fixed[theirs]
        with np.errstate(over="ignore", invalid="ignore"):
            leaving = np.where(movable, worth * (own / staying) * (weight[:, None] / full), 0.0)
            change = np.hstack((joining, leaving)) / gain
        who, where = np.nonzero(change)
        value = np.clip(change[who, where], SMALLEST_COEFFICIENT, 1.0) * np.where(where < len(left), 1, -1)
        index = who * width + 2 * np.concatenate((left, theirs))[where]

        graph, inner = network.forward, network.arc_tail[stretch[1:]]
        exits = np.concatenate([stretch[:0], *(graph.arc[graph.first[v] : graph.first[v + 1]] for v in inner)])
        exits = exits[~np.isin(exits >> 1, stretch >> 1)]
        first = stretch[:1]
        return Cut(
            np.concatenate((index, index + 1, player * width + first, player * width + exits)),
            np.concatenate((value, value, [-1.0], np.ones(len(exits)))),
            float(value[value < 0].sum()),
        )
