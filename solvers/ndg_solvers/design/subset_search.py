"""The Dreyfus-Wagner recursion as an A* search, for affine costs and players that all start at one root.

A label grows by an arc or merges with another label at its node. Labels are taken in the order of a lower bound on the
whole design, which comes from tolls whose total per arc is within the fixed cost. The first label that serves everyone
from the root is optimal.

Dreyfus and Wagner, "The Steiner problem in graphs", Networks 1 (1971). The pruning by `_ceiling` is that of Hougardy,
Silvanus and Vygen, "Dijkstra meets Steiner", Mathematical Programming Computation 9 (2017).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.costs import affine_parts
from ndg_solvers.design.labels import (
    LAST_TAKEN,
    N_LABELS,
    N_QUEUED,
    Labels,
    edges_of,
    find,
    merged_with,
    new_labels,
    offer,
)
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Network
from ndg_solvers.shortest_paths import dijkstra, new_tree, pop
from ndg_solvers.tolerances import TOLERANCE

MAX_PLAYERS = 40
"""With more players the sets are too many, however good the bounds."""
WORK_PER_STEP = 2_000_000
"""Work between two looks at the clock. Comparing two labels counts 1."""
OFFER_WORK = 8
"""The work of taking or making a label."""
NANOSECONDS = 5
"""Roughly what one unit of that work takes."""
PAUSED, SOLVED, EXHAUSTED, FULL = range(4)


class _Guide(NamedTuple):
    """The costs, and what bounds a label."""

    unit_cost: Floats  # (edges,)
    fixed_cost: Floats  # (edges,)
    distance: Floats  # (nodes, players) from the root, under the player's tolls
    approach: Floats  # (nodes,) the bound with no player served yet
    apart: Floats  # (nodes, players + 1) to the targets and the root; empty unless this is a plain Steiner problem
    cap: float


@lean_kernel
def _ceiling(labels: Labels, apart: Floats, target: Ints, node: int, players: int, cost: float) -> float:
    """The least known cost of tying `players` to a terminal outside them. No optimum spends more on their subtree.

    It is kept in a label without a node, whose `settled_at` is the distance from its players to the other terminals.
    """
    if not len(apart):
        return np.inf
    record = find(labels, NONE, players)
    least = labels.queue.distance[record]
    if least == np.inf:
        labels.settled_at[record] = _distance_to_others(apart, target, players)
    least = min(least, cost + labels.settled_at[record])
    for other in range(len(target) + 1):
        if not players >> other & 1:
            least = min(least, cost + apart[node, other])
    labels.queue.distance[record] = least
    return least * (1 + TOLERANCE)


@lean_kernel
def _distance_to_others(apart: Floats, target: Ints, players: int) -> float:
    least = np.inf
    for player, end in enumerate(target):
        if players >> player & 1:
            for other in range(len(target) + 1):
                if not players >> other & 1:
                    least = min(least, apart[end, other])
    return least


@lean_kernel
def _extend(network: Network, guide: _Guide, labels: Labels, label: int, ceiling: float) -> int:
    """Offer the label's tree with each arc into its node. Returns the work done."""
    graph = network.backward
    node = labels.node[label]
    players = labels.players[label]
    cost = labels.queue.distance[label]
    weight = 0.0
    base = cost
    for player in range(len(network.weight)):
        if players >> player & 1:
            weight += network.weight[player]
            base -= guide.distance[network.target[player], player]
    for slot in range(graph.first[node], graph.first[node + 1]):
        tail = graph.neighbour[slot]
        arc = graph.arc[slot]
        added = guide.fixed_cost[arc >> 1] + weight * guide.unit_cost[arc >> 1]
        bound = base + added + guide.approach[tail]
        for player in range(len(network.weight)):
            bound += guide.distance[tail, player] if players >> player & 1 else 0.0
        passable = graph.through[tail] or tail == network.source[0]
        if bound <= guide.cap and cost + added <= ceiling and passable:
            offer(labels, tail, players, cost + added, bound, label, arc)
    return OFFER_WORK * (graph.first[node + 1] - graph.first[node])


@lean_kernel
def _merge(guide: _Guide, labels: Labels, label: int, bound: float) -> int:
    """Settle the label, and offer its union with each one settled at its node before. Returns the work done."""
    node = labels.node[label]
    players = labels.players[label]
    other = labels.newest[node]
    labels.older[label] = other
    labels.newest[node] = label
    labels.settled_at[label] = bound
    work = 0
    while other >= 0:
        if not players & labels.players[other]:
            joint = bound + labels.settled_at[other] - guide.approach[node]
            if joint <= guide.cap:
                cost = labels.queue.distance[label] + labels.queue.distance[other]
                offer(labels, node, players | labels.players[other], cost, joint, label, merged_with(other))
                work += OFFER_WORK
        other = labels.older[other]
        work += 1
    return work


@lean_kernel
def _search(network: Network, guide: _Guide, labels: Labels, work: int) -> tuple[int, int]:
    """Go on for about so much `work`. Returns the state of the search, and the work that is left."""
    counts = labels.counts
    root = network.source[0]
    everyone = (1 << len(network.weight)) - 1
    if counts[N_LABELS] == 0:
        for player, node in enumerate(network.target):
            offer(labels, node, 1 << player, np.float64(0.0), guide.approach[node], NONE, NONE)
    while work > 0:
        if counts[N_QUEUED] == 0:
            return EXHAUSTED, work
        if 2 * counts[N_LABELS] + 2 + len(network.arc_tail) > len(labels.node):
            return FULL, work
        bound = labels.queue.key[0]
        counts[N_QUEUED] -= 1
        label = pop(labels.queue, counts[N_QUEUED])
        counts[LAST_TAKEN] = label
        node = labels.node[label]
        if node == root and labels.players[label] == everyone:
            return SOLVED, work
        cost = labels.queue.distance[label]
        ceiling = _ceiling(labels, guide.apart, network.target, node, labels.players[label], cost)
        work -= OFFER_WORK
        if cost <= ceiling:
            if node != root:
                work -= _extend(network, guide, labels, label, ceiling)
            work -= _merge(guide, labels, label, bound)
    return PAUSED, work


def _distances(network: Network, searches: Iterable[tuple[Floats, int]]) -> Floats:
    """A column per search, each given by its arc lengths and its start."""
    tree = new_tree(network.n_nodes)
    columns = []
    for length, start in searches:
        dijkstra(network.forward, length, tree, start, -1)
        columns.append(tree.distance.copy())
    return np.column_stack(columns)


def _build_guide(network: Network, toll: Floats) -> _Guide:
    root = network.source[0]
    unit_cost, fixed_cost = affine_parts(network.costs)
    arc_unit_cost = np.repeat(unit_cost, 2)
    arc_fixed_cost = np.repeat(fixed_cost, 2)
    tolled = (own + weight * arc_unit_cost for own, weight in zip(toll, network.weight, strict=True))
    distance = _distances(network, ((length, root) for length in tolled))
    bound = float(distance[network.target, np.arange(network.n_players)].sum())
    slack = np.maximum(arc_fixed_cost - toll.sum(axis=0), 0)
    approach = bound + _distances(network, [(slack, root)]).ravel()
    apart = np.zeros((0, 0))
    if not network.directed and network.through.all() and not unit_cost.any():
        apart = _distances(network, ((arc_fixed_cost, end) for end in (*network.target, root)))
    return _Guide(unit_cost, fixed_cost, distance, approach, apart, np.inf)


class SubsetSearch:
    """There is room for `size` labels, of which about half can be filled.

    `bound` holds for the designs within every cap given so far, and `design` is the optimum's edges once it is found.
    """

    def __init__(self, network: Network, toll: Floats, size: int) -> None:
        self._network = network
        self._guide = _build_guide(network, toll)
        self._labels = new_labels(size + 2 * network.n_edges, network.n_nodes)
        self.bound = float(self._guide.approach[network.source[0]])
        self.design: Mask | None = None
        self.over = False

    def advance(self, cap: float) -> int:
        """Go on a little, among the designs that cost at most `cap`. Returns the work, roughly in nanoseconds."""
        labels = self._labels
        state, left = _search(self._network, self._guide._replace(cap=cap), labels, WORK_PER_STEP)
        self.over = state != PAUSED
        if state == SOLVED:
            top = labels.counts[LAST_TAKEN]
            self.design = edges_of(labels, top, self._network.n_edges)
            self.bound = float(labels.queue.distance[top])
        else:
            self.bound = max(self.bound, float(labels.queue.key[0])) if labels.counts[N_QUEUED] else np.inf
        return NANOSECONDS * (WORK_PER_STEP - left)
