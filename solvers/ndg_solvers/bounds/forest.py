"""The forest layer: weightless rows which say that the built edges hold a forest that connects every trip.

The trips link their ends into *components*, which are numbered largest first and each have a root. z(k, l) = 1 if
component l lies in the tree of root k <= l. Each root has its own orientation o(k), and all of them share one y. Every
profile's edges hold such a forest, whatever the costs, so the layer is valid for the optimum and for equilibria.

Schmidt, Zey and Margot, "Stronger MIP formulations for the Steiner forest problem", Math. Programming 186 (2021).
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Ints, Mask
from ndg_solvers.bounds.flows import components
from ndg_solvers.milp import Rows, make_rows, number_columns, stack
from ndg_solvers.network import Network


class Forest(NamedTuple):
    """The layer's columns, with -1 for a variable fixed at 0, and its rows.

    To complete it, each *branch* must carry a flow of its `demand` from `source` to `target` within its tree's
    orientation. That is left to the model, which may use flow variables or cuts.
    """

    orientation: Ints  # (trees, arcs) the columns of o
    member: Ints  # (trees, components) the columns of z
    n_columns: int
    rows: Rows
    tree: Ints  # (branches,)
    source: Ints  # (branches,) the tree's root
    target: Ints  # (branches,)
    demand: Ints  # (branches,) a column of z


def forest_components(network: Network, most_branches: float = np.inf) -> list[list[int]]:
    """The components, largest first, each with its root first. The smallest are left out to keep to `most_branches`."""
    moving = network.source != network.target
    found = sorted(components(network.source[moving], network.target[moving]), key=len, reverse=True)
    n_branches = np.cumsum([(number + 1) * len(nodes) - 1 for number, nodes in enumerate(found)])
    return found[: np.count_nonzero(n_branches <= most_branches)]


def build_forest(network: Network, groups: list[list[int]], edges: Mask, built: Ints, first: int) -> Forest:
    """The layer for some of the `forest_components` on the `edges` of an undirected network.

    `built` (edges,) holds the columns of y, with -1 for an edge that is free to use. New columns start at `first`.
    The edges must connect each of the `groups`.
    """
    n_trees = len(groups)
    root = np.array([nodes[0] for nodes in groups])
    component = np.full(network.n_nodes, -1)
    for number, nodes in enumerate(groups):
        component[nodes] = number
    orientation = number_columns(_tree_arcs(network, edges, component, root), first)
    n_orientations = int(np.count_nonzero(orientation >= 0))
    member = number_columns(np.triu(np.ones((n_trees, n_trees), bool)), first + n_orientations)
    reached = component >= np.arange(n_trees)[:, None]
    reached[np.arange(n_trees), root] = False
    tree, target = np.nonzero(reached)
    demand = member[tree, component[target]]
    rows = [
        *_membership_rows(member),
        *_sharing_rows(orientation, built),
        *_degree_rows(network, orientation, component, tree * network.n_nodes + target, demand),
    ]
    return Forest(
        orientation=orientation,
        member=member,
        n_columns=int(n_orientations + np.count_nonzero(member >= 0)),
        rows=stack(rows),
        tree=tree.copy(),
        source=root[tree],
        target=target.copy(),
        demand=demand,
    )


def _tree_arcs(network: Network, edges: Mask, component: Ints, root: Ints) -> Mask:
    """Per tree, the arcs that it may hold: none into its root, and none at a terminal of an earlier component.

    A node that cannot be passed is in no tree unless a trip ends there. If one does, the layer may pass it.
    """
    tree = np.arange(len(root))[:, None]
    is_end = np.isin(np.arange(network.n_nodes), (network.source, network.target))
    open_node = np.where(component >= 0, component >= tree, network.through | is_end)
    tail = network.arc_tail
    head = network.arc_head
    return np.repeat(edges, 2) & (tail != head) & open_node[:, tail] & open_node[:, head] & (head != root[:, None])


def _membership_rows(member: Ints) -> list[Rows]:
    """Each component lies in one tree, and only in one whose root lies in it too."""
    in_one_tree = make_rows([(np.arange(len(member)), member, 1)], 1.0, 1.0)
    tree, later = np.triu_indices(len(member), 1)
    row = np.arange(len(tree))
    return [in_one_tree, make_rows([(row, member[tree, later], 1), (row, member[tree, tree], -1)])]


def _sharing_rows(orientation: Ints, built: Ints) -> list[Rows]:
    """All trees together use an edge at most once, and only if it is built."""
    edge = np.arange(len(built))
    terms = [(np.repeat(edge, 2), orientation, 1), (edge, built, -1)]
    return [make_rows(terms, upper=np.where(built >= 0, 0.0, 1.0))]


def _degree_rows(network: Network, orientation: Ints, component: Ints, branch_row: Ints, demand: Ints) -> list[Rows]:
    """A tree enters its terminals once. Any other node is entered at most once in all, and is no leaf."""
    first_row = network.n_nodes * np.arange(len(orientation))[:, None]
    head_row = first_row + network.arc_head
    tail_row = first_row + network.arc_tail
    into_terminal = np.where(component[network.arc_head] >= 0, orientation, -1)
    into_other = np.where(component[network.arc_head] < 0, orientation, -1)
    out_of_other = np.where(component[network.arc_tail] < 0, orientation, -1)
    return [
        make_rows([(head_row, into_terminal, 1), (branch_row, demand, -1)], lower=0.0),
        make_rows([(network.arc_head, into_other, 1)], upper=1.0),
        make_rows([(head_row, into_other, 1), (tail_row, out_of_other, -1)]),
    ]
