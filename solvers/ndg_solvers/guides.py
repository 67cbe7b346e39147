"""Lower bounds for the A* searches of all players from one origin.

Take a cap above every load. Shortest paths under the least unit prices up to the caps bound what any player from the
origin pays per unit of weight. One such tree guides their searches until a load outgrows its cap.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.costs import Costs
from ndg_solvers.costs.kernels import least_unit_price
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.network import Graph, Network
from ndg_solvers.shortest_paths import Tree, dijkstra

PLAYERS_PER_GUIDE = 8
"""An origin with fewer players gets no tree: it would cost more than it saves."""
GUIDE_ENTRIES = 8_000_000
"""The most numbers that all trees and their caps hold together. Beyond it, origins share rows."""
UNGUIDED_PART = 32
"""The heaviest of every this many players at an origin may go without its tree, which it would weaken for all."""
WEIGHT_MARGIN = 1.3
"""A cap leaves room for this many times the weight of the heaviest other player."""
LOAD_MARGIN = 1.005
"""A cap also lets the load grow by this factor. Higher caps last longer and guide worse."""


class Guides(NamedTuple):
    """One tree per row. Row 0 is all zeros, which turns A* into Dijkstra's algorithm."""

    row: Ints  # (players,)
    max_weight: Floats  # (nodes,) the largest weight that an origin's tree guides
    bound: Floats  # (rows, nodes) no guided player pays less per unit of weight between the origin and the node
    cap: Floats  # (rows, edges)
    holder: Ints  # (rows,) the origin whose tree the row holds, or -1
    room: Floats  # (rows,) how much weight fits under all caps
    checked: Ints  # (rows,) the version of the loads for which `room` holds
    length: Floats  # (arcs,) scratch


def new_guides(network: Network, origin: Ints) -> Guides:
    """Rows for the busy ones among the players' origins. Trees are grown when they are first needed."""
    counts = np.bincount(origin, minlength=network.n_nodes)
    busy = np.flatnonzero((counts >= PLAYERS_PER_GUIDE) & network.costs.affine)
    trees = max(1, min(len(busy), GUIDE_ENTRIES // (network.n_nodes + network.n_edges)))
    origin_row = np.zeros(network.n_nodes, np.int64)
    max_weight = np.zeros(network.n_nodes)
    if len(busy):
        origin_row[busy] = 1 + np.arange(len(busy)) % trees
        sorted_weight = network.weight[np.lexsort((network.weight, origin))]
        heaviest_guided = np.cumsum(counts) - 1 - counts // UNGUIDED_PART
        max_weight[busy] = WEIGHT_MARGIN * sorted_weight[heaviest_guided[busy]]
    rows = 1 + trees
    return Guides(
        row=origin_row[origin] * (network.weight <= max_weight[origin]),
        max_weight=max_weight,
        bound=np.zeros((rows, network.n_nodes)),
        cap=np.zeros((rows, network.n_edges)),
        holder=np.full(rows, -1),
        room=np.zeros(rows),
        checked=np.full(rows, -1),
        length=np.zeros(2 * network.n_edges),
    )


@lean_kernel
def still_guides(guides: Guides, row: int, origin: int, weight: float, load: Floats, version: int) -> bool:
    """Whether a row holds a tree that is valid for this origin and weight. Updates its `room`."""
    if guides.holder[row] != origin:
        return False
    if guides.checked[row] != version:
        cap = guides.cap[row]
        room = np.inf
        for edge in range(len(load)):
            room = min(room, cap[edge] - load[edge])
        guides.room[row] = room
        guides.checked[row] = version
    return weight <= guides.room[row]


@lean_kernel
def regrow(
    guides: Guides, row: int, origin: int, outward: Graph, costs: Costs, load: Floats, version: int, tree: Tree
) -> None:
    """Fill a row with new caps and the tree of `origin`. `tree` is scratch, and is left with infinite distances."""
    for edge in range(len(load)):
        cap = LOAD_MARGIN * load[edge] + guides.max_weight[origin]
        guides.cap[row, edge] = cap
        length = least_unit_price(costs, edge, 0.0, cap)
        guides.length[2 * edge] = length
        guides.length[2 * edge + 1] = length
    dijkstra(outward, guides.length, tree, origin, NONE)
    for node in range(len(tree.distance)):
        guides.bound[row, node] = tree.distance[node]
        tree.distance[node] = np.inf
    guides.holder[row] = origin
    guides.room[row] = guides.max_weight[origin]
    guides.checked[row] = version
