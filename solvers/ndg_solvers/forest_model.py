"""The forest layer with flow variables, on top of a MILP solver's model."""

import numpy as np

from ndg_solvers.arrays import Ints, Mask
from ndg_solvers.bounds.forest import Forest, build_forest, forest_components
from ndg_solvers.milp import MAX_COLUMNS, Problem, Rows, make_rows, number_columns, stack
from ndg_solvers.network import Network


def with_forest_layer(
    problem: Problem, network: Network, edges: Mask, built: Ints, most_columns: int = MAX_COLUMNS
) -> Problem:
    """`problem` with the layer's continuous, costless columns and its rows after its own. Directed games get none.

    `edges` are those that a profile may use, and `built` (edges,) the columns of y, with -1 for one that is free to
    use. The smallest components are left out if the layer would have more than `most_columns` flow variables.
    """
    groups = forest_components(network, most_columns / max(1, 2 * int(edges.sum())))
    if network.directed or not groups:
        return problem
    forest = build_forest(network, groups, edges, built, len(problem.cost))
    usable = (forest.orientation[forest.tree] >= 0) & (network.arc_tail != forest.target[:, None])
    flow = number_columns(usable, len(problem.cost) + forest.n_columns)
    added = forest.n_columns + np.count_nonzero(usable)
    return Problem(
        cost=np.append(problem.cost, np.zeros(added)),
        lower=np.append(problem.lower, np.zeros(added)),
        upper=np.append(problem.upper, np.ones(added)),
        integer=np.append(problem.integer, np.zeros(added, bool)),
        rows=stack([problem.rows, forest.rows, *_branch_rows(network, forest, flow)]),
    )


def _branch_rows(network: Network, forest: Forest, flow: Ints) -> list[Rows]:
    """Each branch's `flow` (branches, arcs) carries its demand, within its tree's orientation."""
    first_row = network.n_nodes * np.arange(len(flow))
    balance = [
        (first_row[:, None] + network.arc_tail, flow, 1),
        (first_row[:, None] + network.arc_head, flow, -1),
        (first_row + forest.source, forest.demand, -1),
        (first_row + forest.target, forest.demand, 1),
    ]
    branch, arc = np.nonzero(flow >= 0)
    row = np.arange(len(arc))
    capacity = [(row, flow[branch, arc], 1), (row, forest.orientation[forest.tree[branch], arc], -1)]
    return [make_rows(balance, lower=0.0), make_rows(capacity)]
