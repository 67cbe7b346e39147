"""The Dreyfus-Wagner recursion as an A* search, for players that all start at one root.

A label is a node and a set of players, and stands for a tree that serves them from that node. It grows by an arc or
merges with another label at its node. Labels are taken in the order of a lower bound on the whole design, which comes
from tolls whose total per arc is within the fixed cost. The first label that serves everyone from the root is optimal.
The pruning by `_ceiling` is that of Hougardy, Silvanus and Vygen's Dijkstra-Steiner algorithm.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.budget import Budget
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Network
from ndg_solvers.shortest_paths import Tree, dijkstra, new_tree, pop, push
from ndg_solvers.tolerances import TOLERANCE

MAX_PLAYERS = 40
WORK_PER_STEP = 2_000_000
PAUSED, SOLVED, EXHAUSTED, FULL = range(4)


class _Labels(NamedTuple):
    node: Ints
    players: Ints  # a bit per player
    queue: Tree  # per label: its cost, and the label that it grew from and the arc, or -2 less the second label
    table: Ints  # open addressing, from a node and a set to the label
    newest: Ints  # per node, the label settled last, which heads a chain through `older`
    older: Ints
    settled_at: Floats  # a settled label's bound
    counts: Ints  # the number of labels, the size of the queue, and the last label taken
    distance: Floats  # per node and player: the distance from the root under the player's tolls
    approach: Floats  # per node: the bound with no player served yet
    apart: Floats  # per node, the distances to the targets and the root; empty unless this is a plain Steiner problem
    cap: float


@lean_kernel
def _find(labels: _Labels, node: int, players: int) -> int:
    """The label for a node and a set, made with an infinite cost if it is new."""
    table, mask = labels.table, len(labels.table) - 1
    slot = (((players ^ (players >> 29)) * 0x2545F4914F6CDD1D + node * 0x369DEA0F31A53F85) >> 24) & mask
    while table[slot] >= 0 and (labels.node[table[slot]] != node or labels.players[table[slot]] != players):
        slot = (slot + 1) & mask
    if table[slot] < 0:
        label = table[slot] = labels.counts[0]
        labels.node[label], labels.players[label] = node, players
        labels.queue.distance[label], labels.queue.place[label] = np.inf, -1
        labels.counts[0] += 1
    return table[slot]


@lean_kernel
def _offer(labels: _Labels, node: int, players: int, cost: float, bound: float, parent: int, via: int) -> None:
    label, queue = _find(labels, node, players), labels.queue
    if cost < queue.distance[label] and (queue.place[label] >= 0 or queue.distance[label] == np.inf):
        queue.distance[label], queue.parent[label], queue.via[label] = cost, parent, via
        labels.counts[1] = push(queue, labels.counts[1], label, bound)


@lean_kernel
def _ceiling(labels: _Labels, target: Ints, node: int, players: int, cost: float) -> float:
    """The least known cost of tying `players` to a terminal outside them. No optimum spends more on their subtree."""
    if not len(labels.apart):
        return np.inf
    record, costs = _find(labels, NONE, players), labels.queue.distance
    if costs[record] == np.inf:
        labels.settled_at[record] = np.inf  # for a record: the distance between its players and the other terminals
        for player, end in enumerate(target):
            for other in range(len(target) + 1 if players >> player & 1 else 0):
                if not players >> other & 1:
                    labels.settled_at[record] = min(labels.settled_at[record], labels.apart[end, other])
    costs[record] = min(costs[record], cost + labels.settled_at[record])
    for other in range(len(target) + 1):
        if not players >> other & 1:
            costs[record] = min(costs[record], cost + labels.apart[node, other])
    return costs[record] * (1 + TOLERANCE)


@lean_kernel
def _search(network: Network, labels: _Labels, work: int) -> int:
    graph, queue, root, k = network.backward, labels.queue, network.source[0], len(network.weight)
    for player in range(0 if labels.counts[0] else k):
        node = network.target[player]
        _offer(labels, node, 1 << player, np.float64(0.0), labels.approach[node], NONE, NONE)
    while work > 0:
        if labels.counts[1] == 0:
            return EXHAUSTED
        if 2 * labels.counts[0] + 2 + len(network.arc_tail) > len(labels.node):
            return FULL
        bound = queue.key[0]
        labels.counts[1] -= 1
        label = labels.counts[2] = pop(queue, labels.counts[1])
        node, players, cost = labels.node[label], labels.players[label], queue.distance[label]
        if node == root and players == (1 << k) - 1:
            return SOLVED
        ceiling = _ceiling(labels, network.target, node, players, cost)
        work -= 8
        if cost > ceiling:
            continue
        weight, base = 0.0, cost
        for player in range(k):
            if players >> player & 1:
                weight += network.weight[player]
                base -= labels.distance[network.target[player], player]
        for slot in range(graph.first[node], graph.first[node + 1] if node != root else 0):
            other, arc = graph.neighbour[slot], graph.arc[slot]
            price = network.costs.fixed[arc >> 1] + weight * network.costs.unit[arc >> 1]
            longer = base + price + labels.approach[other]
            for player in range(k):
                longer += labels.distance[other, player] if players >> player & 1 else 0.0
            if longer <= labels.cap and cost + price <= ceiling and (graph.through[other] or other == root):
                _offer(labels, other, players, cost + price, longer, label, arc)
            work -= 8
        other = labels.newest[node]
        labels.older[label], labels.newest[node], labels.settled_at[label] = other, label, bound
        while other >= 0:
            if not players & labels.players[other]:
                joint = bound + labels.settled_at[other] - labels.approach[node]
                if joint <= labels.cap:
                    _offer(
                        labels,
                        node,
                        players | labels.players[other],
                        cost + queue.distance[other],
                        joint,
                        label,
                        -2 - other,
                    )
                    work -= 8
            other = labels.older[other]
            work -= 1
    return PAUSED


def _distances(network: Network, searches: Iterable[tuple[Floats, int]]) -> Floats:
    """A column per search, each given by its arc lengths and its start."""
    tree, columns = new_tree(network.n_nodes), []
    for length, start in searches:
        dijkstra(network.forward, length, tree, start, -1)
        columns.append(tree.distance.copy())
    return np.column_stack(columns)


def search_subsets(network: Network, toll: Floats, cap: float, size: int, budget: Budget) -> tuple[float, Mask | None]:
    """A bound on the designs that cost at most `cap`, and the optimum's edges if the search gets that far.

    There is room for `size` labels, of which about half can be filled.
    """
    root, unit_cost, fixed_cost = network.source[0], np.repeat(network.costs.unit, 2), np.repeat(network.costs.fixed, 2)
    distance = _distances(
        network, ((own + weight * unit_cost, root) for own, weight in zip(toll, network.weight, strict=True))
    )
    bound = float(distance[network.target, np.arange(network.n_players)].sum())
    approach = bound + _distances(network, [(np.maximum(fixed_cost - toll.sum(axis=0), 0), root)]).ravel()
    plain = not network.directed and network.through.all() and not unit_cost.any()
    apart = _distances(network, ((fixed_cost, end) for end in (*network.target, root))) if plain else np.zeros((0, 0))
    size += 2 * network.n_edges
    node, players, older, via, parent, heap, place = np.empty((7, size), np.int64)
    cost, key, settled_at = np.empty((3, size))
    table, newest, counts = np.full(1 << size.bit_length(), -1), np.full(network.n_nodes, -1), np.zeros(3, np.int64)
    queue = Tree(cost, via, parent, heap, key, place)
    labels = _Labels(node, players, queue, table, newest, older, settled_at, counts, distance, approach, apart, cap)
    state = _search(network, labels, WORK_PER_STEP)
    while state == PAUSED and not budget.spent:
        state = _search(network, labels, WORK_PER_STEP)
    if state == SOLVED:
        return float(cost[counts[2]]), _design(queue, counts[2], network.n_edges)
    return max(bound, float(key[0])) if counts[1] else np.inf, None


def _design(queue: Tree, top: int, n_edges: int) -> Mask:
    built, stack = np.zeros(n_edges, bool), [top]
    while stack:
        label = stack.pop()
        if queue.via[label] >= 0:
            built[queue.via[label] >> 1] = True
        stack += [part for part in (queue.parent[label], -2 - queue.via[label]) if part >= 0]
    return built
