"""Lower bounds for the A* searches of the players from one origin.

No player pays less for an edge than its least unit price between the present load and that load with the heaviest
player added. A shortest-path tree under these lengths therefore bounds what any of them pays per unit of weight. When
moves push prices below the tree's lengths, no path has lost more than all edges together. So the bounds still hold less
that *deficit*, and the tree is mended only when the deficit has made them weak.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.costs import Costs
from ndg_solvers.costs.kernels import least_unit_price
from ndg_solvers.dynamics.adjacency import Adjacency, Indices, new_indices
from ndg_solvers.dynamics.loads import Loads
from ndg_solvers.dynamics.trees import Mender, find_margins, mend_tree, new_mender
from ndg_solvers.jit import inline_kernel, lean_kernel
from ndg_solvers.network import Network

GUIDED_FROM = 50_000
"""Below this product of players and edges, guides save less than they take to set up."""
SEARCHES_PER_TREE = 8
"""A tree costs about as much as this many searches without one. So an origin with fewer players gets none, and a row's
tree is mended at most once in so many searches."""
GUIDE_BYTES = 100_000_000
"""The most memory for all rows together. Beyond it, origins share rows."""
HEAVY_PART = 5
WEIGHT_MARGIN = 1.3
"""The heaviest of every `HEAVY_PART` players at an origin would weaken its tree for all. They go without it, unless
they are within this factor of the others."""
WEAK_DEFICIT = 0.03
"""A tree is too weak for a player if its deficit is above this share of the player's bound."""


class Guides(NamedTuple):
    """One tree per row."""

    row: Ints  # (players,) -1 for a player without a guide
    least_weight: float
    max_weight: Floats  # (nodes,) the largest weight that an origin's tree guides
    holder: Ints  # (rows,) the origin whose tree the row holds, or -1
    length: Floats  # (rows, edges) the least price that each edge has had since the tree was mended
    deficit: Floats  # (rows,) by how much the lengths have fallen in all; inf if that is not known
    seen: Ints  # (rows,) the number of the loads' changes that `deficit` covers
    wait: Ints  # (rows,) the searches until the tree may be mended again
    bound: Floats  # (rows, nodes) the tree's distances from the origin
    entry: Indices  # (rows, nodes) this and the next as `find_margins` gives them
    margin: Floats  # (rows, nodes)
    slots: Indices  # (rows, nodes) the tree, as `mend_tree` keeps it
    n_slots: Ints  # (rows,)
    mender: Mender


def new_guides(network: Network, origin: Ints, outward: Adjacency, one_pass: bool) -> Guides | None:
    """Rows for the busy ones among the players' origins, if any. Trees are grown when they are first needed.

    If the players come in `one_pass`, origin by origin, a single row serves them all.
    """
    n_nodes = network.n_nodes
    if network.n_players * network.n_edges < GUIDED_FROM:
        return None
    counts = np.bincount(origin, minlength=n_nodes)
    busy = np.flatnonzero(counts >= SEARCHES_PER_TREE)
    if len(busy) == 0:
        return None
    row_bytes = 8 * network.n_edges + 24 * n_nodes
    rows = 1 if one_pass else min(len(busy), 1 + GUIDE_BYTES // row_bytes)
    origin_row = np.full(n_nodes, -1)
    origin_row[busy] = np.arange(len(busy)) % rows

    sorted_weight = network.weight[np.lexsort((network.weight, origin))]
    heaviest_of_the_others = np.cumsum(counts) - 1 - counts // HEAVY_PART
    guided = network.weight <= WEIGHT_MARGIN * sorted_weight[heaviest_of_the_others[origin]]
    max_weight = np.zeros(n_nodes)
    np.maximum.at(max_weight, origin[guided], network.weight[guided])
    return Guides(
        row=np.where(guided, origin_row[origin], -1),
        least_weight=float(network.weight.min()),
        max_weight=max_weight,
        holder=np.full(rows, -1),
        length=np.zeros((rows, network.n_edges)),
        deficit=np.zeros(rows),
        seen=np.zeros(rows, np.int64),
        wait=np.zeros(rows, np.int64),
        bound=np.zeros((rows, n_nodes)),
        entry=new_indices((rows, n_nodes)),
        margin=np.zeros((rows, n_nodes)),
        slots=new_indices((rows, n_nodes)),
        n_slots=np.zeros(rows, np.int64),
        mender=new_mender(outward),
    )


@inline_kernel
def _least_price(guides: Guides, origin: int, costs: Costs, edge: int, load: float) -> float:
    return least_unit_price(costs, edge, max(load, guides.least_weight), load + guides.max_weight[origin])


@lean_kernel
def _catch_up(guides: Guides, row: int, origin: int, costs: Costs, loads: Loads) -> None:
    """Add to a row's deficit what the changes of the loads since the last look have taken from its lengths."""
    changes = loads.changes[0]
    if changes - guides.seen[row] > len(loads.changed):
        guides.deficit[row] = np.inf
    if guides.deficit[row] < np.inf:
        for change in range(guides.seen[row], changes):
            edge = loads.changed[change % len(loads.changed)]
            price = _least_price(guides, origin, costs, edge, loads.load[edge])
            if price < guides.length[row, edge]:
                guides.deficit[row] += guides.length[row, edge] - price
                guides.length[row, edge] = price
    guides.seen[row] = changes


@lean_kernel
def _mend(guides: Guides, row: int, origin: int, costs: Costs, loads: Loads) -> None:
    """Fill a row with the tree of `origin` at the present loads."""
    length = guides.length[row]
    for edge, load in enumerate(loads.load):
        length[edge] = _least_price(guides, origin, costs, edge, load)
    slots = guides.slots[row]
    bound = guides.bound[row]
    old_slots = guides.n_slots[row] if guides.holder[row] == origin else 0
    n_slots = mend_tree(guides.mender, origin, length, slots, old_slots, bound)
    find_margins(guides.mender, origin, length, slots[:n_slots], bound, guides.entry[row], guides.margin[row])
    guides.n_slots[row] = n_slots
    guides.holder[row] = origin
    guides.deficit[row] = 0.0
    guides.seen[row] = loads.changes[0]
    guides.wait[row] = SEARCHES_PER_TREE


@inline_kernel
def guide_for(guides: Guides, player: int, origin: int, end: int, costs: Costs, loads: Loads) -> int:
    """The row that guides this player's search, brought up to date, or -1 if it has to go without."""
    row = guides.row[player]
    if row < 0:
        return -1
    guides.wait[row] -= 1
    if guides.holder[row] == origin:
        if guides.seen[row] != loads.changes[0]:
            _catch_up(guides, row, origin, costs, loads)
        if guides.deficit[row] <= WEAK_DEFICIT * guides.bound[row, end]:
            return row
    if guides.wait[row] > 0:
        return -1
    _mend(guides, row, origin, costs, loads)
    return row
