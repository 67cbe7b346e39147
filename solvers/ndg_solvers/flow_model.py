"""The one MILP formulation: an edge variable y, a unit flow per commodity, and the links between them."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.flows import Flows, edges_in
from ndg_solvers.budget import physical_memory
from ndg_solvers.costs import affine_parts
from ndg_solvers.milp import MAX_COLUMNS, Problem, Rows, TooLarge, make_rows, number_columns, stack
from ndg_solvers.network import Network

MAX_PLAYER_EDGES = 2_000_000
"""Beyond this product of players and edges no flow model is set up, unless `most_player_edges` allows more."""
BYTES_PER_PLAYER_EDGE = 200
"""The Lagrangian bound's peak, with two links per player."""
MEMORY_SHARE = 0.25
HOPELESS_PLAYER_EDGES = 10_000_000
"""Beyond this, the volume algorithm gets too few steps in a minute to beat the simple bounds."""


class FlowModel(NamedTuple):
    """The problem, and the column of each variable; -1 where it is fixed at 0. Only y is marked as integer."""

    problem: Problem
    built: Ints  # (edges,)
    flow: Ints  # (commodities, arcs)


def most_player_edges() -> int:
    """The limit for a Lagrangian bound on this machine, in whole millions."""
    fitting = int(MEMORY_SHARE * physical_memory() / BYTES_PER_PLAYER_EDGE) // 10**6 * 10**6
    return max(MAX_PLAYER_EDGES, min(fitting, HOPELESS_PLAYER_EDGES))


def require_modest_size(network: Network) -> None:
    if network.n_players * max(network.n_edges, network.n_nodes) > MAX_PLAYER_EDGES:
        raise TooLarge(f"a MILP needs players × edges of at most {MAX_PLAYER_EDGES:,}")


def values_at(columns: Ints, values: Floats) -> Floats:
    """The `values` of some columns, with 0 for the column -1."""
    return np.append(values, 0.0)[columns]


def build_flow_model(network: Network, flows: Flows, allowed: Mask, scale: float) -> FlowModel:
    """Minimise `scale` times the affine social cost over flows on `allowed` arcs. Every commodity must have a path."""
    unit_cost, fixed_cost = affine_parts(network.costs)
    if np.count_nonzero(allowed) > MAX_COLUMNS:
        raise TooLarge(f"its MILP would have over {MAX_COLUMNS:,} flow variables")
    built = number_columns(edges_in(allowed) & (fixed_cost > 0), 0)
    flow = number_columns(allowed, int(built.max(initial=-1)) + 1)
    capacity_rows, n_orientations = _capacity_rows(flows, built, flow)
    commodity, arc = np.nonzero(allowed)
    routing_cost = flows.weight[commodity] * unit_cost[arc >> 1]
    cost = np.concatenate((fixed_cost[built >= 0], routing_cost, np.zeros(n_orientations))) * scale
    problem = Problem(
        cost=cost,
        lower=np.zeros(len(cost)),
        upper=np.ones(len(cost)),
        integer=np.arange(len(cost)) < np.count_nonzero(built >= 0),
        rows=stack([_conservation_rows(network, flows, flow), *capacity_rows]),
    )
    return FlowModel(problem, built, flow)


def _conservation_rows(network: Network, flows: Flows, flow: Ints) -> Rows:
    """One unit leaves each commodity's source and reaches its target."""
    commodities = np.arange(len(flows.source))
    supply = np.zeros((len(commodities), network.n_nodes))
    supply[commodities, flows.source] = 1
    supply[commodities, flows.target] -= 1
    commodity, arc = np.nonzero(flow >= 0)
    leaving = (commodity * network.n_nodes + network.arc_tail[arc], flow[commodity, arc], 1)
    entering = (commodity * network.n_nodes + network.arc_head[arc], flow[commodity, arc], -1)
    return make_rows([leaving, entering], supply.ravel(), supply.ravel())


def _capacity_rows(flows: Flows, built: Ints, flow: Ints) -> tuple[list[Rows], int]:
    """The rows that keep flows on built edges, and the number of orientation columns that they add after the flows."""
    n_edges = len(built)
    owner = np.repeat(np.arange(len(flows.source)), np.diff(flows.first_link))
    link, arc = np.nonzero((flow >= 0)[owner] & np.repeat(built >= 0, 2))
    group = flows.group[link]
    from_root = arc ^ flows.flip[link]
    contested = _contested_edges(flows, link, from_root, n_edges)
    orientation = number_columns(np.repeat(contested, 2, axis=1), int(flow.max(initial=-1)) + 1)
    oriented = contested[group, arc >> 1]

    # x(uv) <= o(uv)
    row = (link * 2 * n_edges + from_root)[oriented]
    flow_terms = (row, flow[owner[link], arc][oriented], 1)
    within_orientation = make_rows([flow_terms, (row, orientation[group, from_root][oriented], -1)])

    # o(uv) + o(vu) <= y
    group, edge = np.nonzero(contested)
    one_way = _both_ways_within(orientation, group, edge, built)

    # x(uv) + x(vu) <= y
    pairs = np.unique(owner[link[~oriented]] * n_edges + (arc[~oriented] >> 1))
    within_edge = _both_ways_within(flow, pairs // n_edges, pairs % n_edges, built)
    return [within_orientation, one_way, within_edge], 2 * len(edge)


def _contested_edges(flows: Flows, link: Ints, from_root: Ints, n_edges: int) -> Mask:
    """Per group and edge, whether several flows could cross it both ways. Only there is an orientation worth having."""
    ways = np.zeros((flows.n_groups, n_edges, 2), bool)
    ways[flows.group[link], from_root >> 1, from_root & 1] = True
    user, edge = np.divmod(np.unique(link * n_edges + (from_root >> 1)), n_edges)
    n_users = np.bincount(flows.group[user] * n_edges + edge, minlength=flows.n_groups * n_edges)
    return ways.all(axis=2) & (n_users.reshape(-1, n_edges) > 1)


def _both_ways_within(columns: Ints, owner: Ints, edge: Ints, built: Ints) -> Rows:
    """For each pair of an `owner` and an `edge`: the owner's two `columns` at that edge add up to at most y."""
    row = np.arange(len(edge))
    return make_rows(
        [(row, columns[owner, 2 * edge], 1), (row, columns[owner, 2 * edge + 1], 1), (row, built[edge], -1)]
    )
