"""The one MILP formulation: an edge variable y, a unit flow per commodity, and the links between them."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.flows import Flows, edges_in
from ndg_solvers.milp import MAX_COLUMNS, Problem, TooLarge, make_rows, stack
from ndg_solvers.network import Network

MAX_PLAYER_EDGES = 2_000_000
"""Beyond this product of players and edges no flow model is set up, not even for a Lagrangian bound."""


class FlowModel(NamedTuple):
    """The problem, and the column of each variable; -1 where it is fixed at 0. Only y is marked as integer."""

    problem: Problem
    built: Ints  # per edge
    flow: Ints  # per commodity and arc


def require_modest_size(network: Network) -> None:
    if network.n_players * max(network.n_edges, network.n_nodes) > MAX_PLAYER_EDGES:
        raise TooLarge(f"a MILP needs players × edges of at most {MAX_PLAYER_EDGES:,}")


def number_columns(present: Mask, first: int) -> Ints:
    columns = np.full(present.shape, -1)
    columns[present] = first + np.arange(np.count_nonzero(present))
    return columns


def values_at(columns: Ints, values: Floats) -> Floats:
    return np.append(values, 0.0)[columns]


def build_flow_model(network: Network, flows: Flows, allowed: Mask, scale: float) -> FlowModel:
    """Minimise `scale` times the social cost over flows on `allowed` arcs. Every commodity must have a path."""
    n, m = network.n_nodes, network.n_edges
    if np.count_nonzero(allowed) > MAX_COLUMNS:
        raise TooLarge(f"its MILP would have over {MAX_COLUMNS:,} flow variables")
    built = number_columns(edges_in(allowed) & (network.costs.fixed > 0), 0)
    flow = number_columns(allowed, built.max(initial=-1) + 1)
    commodity, arc = np.nonzero(allowed)
    supply = np.zeros((len(flows.source), n))
    supply[np.arange(len(supply)), flows.source] = 1
    supply[np.arange(len(supply)), flows.target] -= 1
    ends = (network.arc_tail[arc], 1), (network.arc_head[arc], -1)
    balance = make_rows([(commodity * n + node, flow[allowed], sign) for node, sign in ends], *[supply.ravel()] * 2)

    # An orientation is worth its variables only where several flows of a group could cross an edge both ways.
    owner = np.repeat(np.arange(len(supply)), np.diff(flows.first_link))
    link, used = np.nonzero(allowed[owner] & np.repeat(built >= 0, 2))
    group, seen, column = flows.group[link], used ^ flows.flip[link], flow[owner[link], used]
    ways = np.zeros((flows.n_groups, m, 2), bool)
    ways[group, seen >> 1, seen & 1] = True
    users = np.unique(link * m + (seen >> 1))
    several = np.bincount(flows.group[users // m] * m + users % m, minlength=flows.n_groups * m).reshape(-1, m) > 1
    crossed = ways.all(axis=2) & several
    oriented = number_columns(np.repeat(crossed, 2, axis=1), flow.max(initial=-1) + 1)
    via = crossed[group, seen >> 1]
    row, limit = link * 2 * m + seen, oriented[group, seen]
    turn_group, turn_edge = np.nonzero(crossed)
    turns = np.arange(len(turn_edge))
    plain = owner[link[~via]] * m + (used[~via] >> 1)
    pairs = np.unique(plain)
    pair_flows = [(pairs, flow[pairs // m, 2 * (pairs % m) + side], 1) for side in (0, 1)]
    rows = [
        balance,
        make_rows([(row[via], column[via], 1), (row[via], limit[via], -1)]),
        make_rows(
            [(turns, oriented[turn_group, 2 * turn_edge + side], 1) for side in (0, 1)]
            + [(turns, built[turn_edge], -1)]
        ),
        make_rows([*pair_flows, (pairs, built[pairs % m], -1)]),
    ]
    costs = (
        network.costs.fixed[built >= 0],
        flows.weight[commodity] * network.costs.unit[arc >> 1],
        np.zeros(2 * len(turns)),
    )
    cost = np.concatenate(costs) * scale
    integer = np.arange(len(cost)) < len(costs[0])
    return FlowModel(Problem(cost, np.zeros(len(cost)), np.ones(len(cost)), integer, stack(rows)), built, flow)
