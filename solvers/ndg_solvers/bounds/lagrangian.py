"""Lagrangian bounds on the cost of a profile, raised by Barahona and Anbil's volume algorithm.

Each link pays a toll per arc instead of obeying ``flow <= orientation``. What remains splits into a shortest path per
commodity and a choice per edge. Any tolls of 0 or more give a valid bound, so no solver has to be trusted for it.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.flows import Flows
from ndg_solvers.budget import Budget
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Graph, Network, subnetwork
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree

ROUND = 50
"""Iterations between two attempts to find a better profile or to exclude arcs."""
PROBE_FAILURES = 8
WORTH_PROBING = 1000
"""With fewer allowed arcs than this, the MILP is quicker than probing the edges."""


class _Work(NamedTuple):
    toll: Floats  # per link and arc, with the arc seen from the group's root
    income: Floats  # per group and arc
    profit: Floats  # per edge: its income in the best orientations, less its fixed cost
    length: Floats
    direction: Floats  # per link and arc: the running mean of the subgradients
    built: Floats  # per edge: the running mean of y
    chosen: Floats


@lean_kernel
def _set_lengths(flows: Flows, k: int, unit_cost: Floats, allowed: Mask, toll: Floats, length: Floats) -> None:
    for arc in range(len(length)):
        length[arc] = flows.weight[k] * unit_cost[arc >> 1] if allowed[k, arc] else np.inf
    for link in range(flows.first_link[k], flows.first_link[k + 1]):
        flip = flows.flip[link]
        for arc in range(len(length)):
            length[arc] += toll[link, arc ^ flip]


@lean_kernel
def _evaluate(
    graph: Graph,
    unit_cost: Floats,
    fixed_cost: Floats,
    flows: Flows,
    allowed: Mask,
    work: _Work,
    tree: Tree,
    mix: float,
) -> float:
    """The bound for ``work.toll``. The share `mix` of its subgradient goes into the running means."""
    income, arcs, bound = work.income, len(work.length), 0.0
    for group in range(flows.n_groups):
        for arc in range(arcs):
            income[group, arc] = 0.0
    for link, group in enumerate(flows.group):
        for arc in range(arcs):
            income[group, arc] += work.toll[link, arc]
    for edge, cost in enumerate(fixed_cost):
        profit = -cost
        for group in range(flows.n_groups):
            profit += max(income[group, 2 * edge], income[group, 2 * edge + 1])
        work.profit[edge] = profit
        work.built[edge] += mix * ((profit > 0) - work.built[edge])
        bound -= max(profit, 0.0)
    previous = -1
    for link, group in enumerate(flows.group):
        if group != previous:
            previous = group
            for edge in range(arcs // 2):
                forward, share = income[group, 2 * edge] >= income[group, 2 * edge + 1], mix * (work.profit[edge] > 0)
                work.chosen[2 * edge], work.chosen[2 * edge + 1] = share * forward, share * (not forward)
        for arc in range(arcs):
            work.direction[link, arc] = (1 - mix) * work.direction[link, arc] - work.chosen[arc]
    for k, node in enumerate(flows.target):
        _set_lengths(flows, k, unit_cost, allowed, work.toll, work.length)
        dijkstra(graph, work.length, tree, flows.source[k], node)
        bound += tree.distance[node]
        while bound < np.inf and node != flows.source[k]:
            for link in range(flows.first_link[k], flows.first_link[k + 1]):
                work.direction[link, tree.via[node] ^ flows.flip[link]] += mix
            node = tree.parent[node]
    return bound


@lean_kernel
def _step(center: Floats, scale: Floats, work: _Work, rise: float, norm: Floats) -> None:
    """Put into ``work.toll`` the point along the mean subgradient at which the bound would go up by `rise`."""
    for arc in range(len(norm)):
        norm[arc] = 0.0
    for link in range(len(center)):
        for arc in range(len(norm)):
            slope = work.direction[link, arc]
            norm[arc] += slope * slope if (slope > 0) | (center[link, arc] > 0) else 0.0
    total = 0.0
    for arc in range(len(norm)):
        total += norm[arc] * scale[arc]
    size = rise / total if total > 0 else 0.0
    for link in range(len(center)):
        for arc in range(len(norm)):
            work.toll[link, arc] = max(0.0, center[link, arc] + size * scale[arc] * work.direction[link, arc])


@lean_kernel
def _bound_arcs(
    forward: Graph,
    backward: Graph,
    tail: Ints,
    unit_cost: Floats,
    flows: Flows,
    allowed: Mask,
    work: _Work,
    tree: Tree,
    back: Tree,
    extra: Floats,
) -> None:
    """By how much the bound rises if a commodity must use an arc, and so must open every edge of its path."""
    length = work.length
    for k, target in enumerate(flows.target):
        _set_lengths(flows, k, unit_cost, allowed, work.toll, length)
        dijkstra(forward, length, tree, flows.source[k], target)
        shortest = tree.distance[target]
        for arc in range(len(length)):
            turning = 0.0
            for link in range(flows.first_link[k], flows.first_link[k + 1]):
                group, seen = flows.group[link], arc ^ flows.flip[link]
                turning += max(0.0, work.income[group, seen ^ 1] - work.income[group, seen])
            length[arc] += max(0.0, turning - work.profit[arc >> 1]) if work.profit[arc >> 1] <= 0 else turning
        dijkstra(forward, length, tree, flows.source[k], NONE)
        dijkstra(backward, length, back, target, NONE)
        for arc in range(len(length)):
            extra[k, arc] = tree.distance[tail[arc]] + length[arc] + back.distance[tail[arc ^ 1]] - shortest


class Lagrangian:
    """A bound on all profiles that use only `allowed` arcs. `exclude` narrows these."""

    def __init__(self, network: Network, flows: Flows, allowed: Mask, toll: Floats | None = None) -> None:
        self.network, self.flows, self.allowed = network, flows, allowed
        m, links = network.n_edges, len(flows.group)
        self.toll = np.zeros((links, 2 * m)) if toll is None else toll
        income, direction = np.zeros((flows.n_groups, 2 * m)), np.zeros((links, 2 * m))
        self._work = _Work(
            self.toll.copy(), income, np.zeros(m), np.zeros(2 * m), direction, np.zeros(m), np.zeros(2 * m)
        )
        self._tree, self._back = new_tree(network.n_nodes), new_tree(network.n_nodes)
        self._scale = np.repeat(network.costs.fixed, 2)
        self._pace, self._steps = 0.1, 0
        self.bound = self._evaluate(1.0)

    @property
    def built(self) -> Floats:
        """Per edge, an estimate of y in the linear relaxation."""
        return self._work.built

    def _evaluate(self, mix: float) -> float:
        net = self.network
        return _evaluate(
            net.forward, net.costs.unit, net.costs.fixed, self.flows, self.allowed, self._work, self._tree, mix
        )

    def ascend(self, goal: float, budget: Budget) -> None:
        """One round of steps that raise the bound toward `goal`, the cost of a known profile."""
        self._pace = max(self._pace, 0.001)
        for _ in range(ROUND):
            if self.bound >= goal or budget.spent:
                return
            self._steps += 1
            _step(self.toll, self._scale, self._work, self._pace * (1.001 * goal - self.bound), self._work.length)
            bound = self._evaluate(max(0.03, 2 / (2 + self._steps)))
            if bound > self.bound:
                self.bound, self._pace = bound, min(2.0, 1.1 * self._pace)
                self.toll, self._work = self._work.toll, self._work._replace(toll=self.toll)
            else:
                self._pace *= 0.92

    def exclude(self, cap: float) -> None:
        """Disallow the arcs that no profile of cost at most `cap` uses."""
        net, extra = self.network, np.empty(self.allowed.shape)
        np.copyto(self._work.toll, self.toll)
        self.bound = self._evaluate(0.0)
        if self.bound <= cap:
            graphs = net.forward, net.backward, net.arc_tail
            _bound_arcs(*graphs, net.costs.unit, self.flows, self.allowed, self._work, self._tree, self._back, extra)
            self.allowed &= extra <= cap - self.bound
            self.bound = self._evaluate(0.0)

    def exclude_edges(self, cap: float, budget: Budget) -> None:
        """Disallow each edge for which, supposing that it is built, a round of ascent passes `cap`."""
        failures = 0
        for edge in np.argsort(self._work.profit, kind="stable"):  # the least promising first
            arcs, cost = slice(2 * edge, 2 * edge + 2), self.network.costs.fixed[edge]
            if failures > PROBE_FAILURES or budget.spent:
                break
            if self.built[edge] < 0.5 and cost > 0 and self.allowed[:, arcs].any():
                paid = self.network.costs.fixed.copy()
                paid[edge] = 0
                trial = Lagrangian(self.network.with_costs(fixed=paid), self.flows, self.allowed, self.toll.copy())
                trial._scale, trial._steps, trial._pace = self._scale, 10, 0.5
                np.copyto(trial._work.direction, self._work.direction)
                trial.ascend(cap - cost, budget)
                if trial.bound + cost > cap:
                    self.allowed[:, arcs], failures = False, 0
                else:
                    failures += 1
        self.ascend(cap, budget)
        self.exclude(cap)

    def on_edges(self, edges: Ints) -> "Lagrangian":
        """The same bound on the network of `edges` alone, which must hold all allowed arcs."""
        network, k = subnetwork(self.network, edges, *self.flows[:3]), self.network.n_players
        flows, arcs = (
            self.flows._replace(source=network.source, target=network.target),
            (2 * edges[:, None] + (0, 1)).ravel(),
        )
        network = network._replace(source=network.source[:k], target=network.target[:k], weight=network.weight[:k])
        return Lagrangian(network, flows, self.allowed.take(arcs, axis=1), self.toll.take(arcs, axis=1))
