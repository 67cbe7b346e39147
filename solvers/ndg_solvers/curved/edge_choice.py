"""An edge's side of the Lagrangian: which players to carry, if each pays its toll and the edge pays its cost.

The greatest profit gives the cut ``cost >= tolls of the users - profit``, which every profile obeys.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.costs.kernels import edge_cost, marginal_cost
from ndg_solvers.costs.shapes import Parts
from ndg_solvers.jit import lean_kernel
from ndg_solvers.shortest_paths import Tree, new_tree, pop, push

ENUMERATED = 6
"""Up to this many bidders, every subset is tried."""


class Auction(NamedTuple):
    """The buffers of `greatest_profit`."""

    bidders: Ints  # (players,) those with a toll above 0, by falling toll per unit of weight
    share: Floats  # (players,) how much of each player the best choice carries
    subset_load: Floats  # (2 ** ENUMERATED,)
    subset_income: Floats  # (2 ** ENUMERATED,)
    heap: Tree  # over the players


def new_auction(n_players: int) -> Auction:
    return Auction(
        bidders=np.zeros(n_players, np.int64),
        share=np.zeros(n_players),
        subset_load=np.zeros(1 << ENUMERATED),
        subset_income=np.zeros(1 << ENUMERATED),
        heap=new_tree(n_players),
    )


@lean_kernel
def rank_bidders(auction: Auction, toll: Floats, weight: Floats) -> int:
    """Fill ``auction.bidders`` for one edge's tolls (players,), and return their number."""
    count = 0
    for player in range(len(toll)):
        if toll[player] > 0:
            count = push(auction.heap, count, player, -toll[player] / weight[player])
    for place in range(count):
        auction.bidders[place] = pop(auction.heap, count - 1 - place)
    return count


@lean_kernel
def greatest_profit(
    parts: Parts, edge: int, toll: Floats, weight: Floats, auction: Auction, count: int, forced: int
) -> float:
    """At least the greatest profit from any set of the `count` ranked bidders. Fills ``auction.share`` for them.

    With a `forced` player other than -1, only the sets that hold it count. The value is exact if the edge's cost is
    concave or the bidders are few.
    """
    for place in range(count):
        auction.share[auction.bidders[place]] = 0.0
    if count <= ENUMERATED and parts.has_convex[edge]:
        return _try_subsets(parts, edge, toll, weight, auction, count, forced)
    return _try_prefixes(parts, edge, toll, weight, auction, count, forced)


@lean_kernel
def _try_subsets(
    parts: Parts, edge: int, toll: Floats, weight: Floats, auction: Auction, count: int, forced: int
) -> float:
    load = auction.subset_load
    income = auction.subset_income
    load[0] = weight[forced] if forced >= 0 else 0.0
    income[0] = toll[forced] if forced >= 0 else 0.0
    best = income[0] - edge_cost(parts.whole, edge, load[0]) if forced >= 0 else 0.0
    chosen = 0
    for place in range(count):
        player = auction.bidders[place]
        bit = 1 << place
        for subset in range(bit):
            load[bit + subset] = load[subset] + (0.0 if player == forced else weight[player])
            income[bit + subset] = income[subset] + (0.0 if player == forced else toll[player])
            profit = income[bit + subset] - edge_cost(parts.whole, edge, load[bit + subset])
            if profit > best:
                best = profit
                chosen = bit + subset
    for place in range(count):
        auction.share[auction.bidders[place]] = (chosen >> place) & 1
    return best


@lean_kernel
def _try_prefixes(
    parts: Parts, edge: int, toll: Floats, weight: Floats, auction: Auction, count: int, forced: int
) -> float:
    """Dantzig's bound for the knapsack problem: take the bidders in rank, and the last one in part."""
    load = weight[forced] if forced >= 0 else 0.0
    income = toll[forced] if forced >= 0 else 0.0
    best = income - edge_cost(parts.whole, edge, load) if forced >= 0 else 0.0
    last = -1
    last_share = 0.0
    for place in range(count):
        player = auction.bidders[place]
        if player == forced:
            continue
        if parts.has_convex[edge]:
            share, cost = _sag(parts, edge, load, load + weight[player])
            if income + share * toll[player] - cost > best:
                best = income + share * toll[player] - cost
                last = place
                last_share = share
        load += weight[player]
        income += toll[player]
        profit = income - edge_cost(parts.whole, edge, load)
        if profit > best:
            best = profit
            last = place
            last_share = 1.0
    for place in range(last + 1):
        auction.share[auction.bidders[place]] = last_share if place == last else 1.0
    return best


@lean_kernel
def _sag(parts: Parts, edge: int, low: float, high: float) -> tuple[float, float]:
    """Between two loads the cost lies above the concave part's chord plus the convex part's two tangents.

    Returns the share of the way at which the tangents meet, and that lower cost there.
    """
    width = high - low
    convex_low = edge_cost(parts.convex, edge, low) if low > 0 else 0.0
    concave_low = edge_cost(parts.concave, edge, low) if low > 0 else 0.0
    rise = edge_cost(parts.convex, edge, high) - convex_low
    first = marginal_cost(parts.convex, edge, low) * width
    second = marginal_cost(parts.convex, edge, high) * width
    share = min(1.0, max(0.0, (second - rise) / (second - first))) if second > first else 0.0
    affine = parts.whole.unit[edge] * (low + share * width) + parts.whole.fixed[edge]
    chord = concave_low + share * (edge_cost(parts.concave, edge, high) - concave_low)
    return share, affine + chord + convex_low + share * first
