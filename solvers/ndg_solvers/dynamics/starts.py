"""Profiles to start the dynamics from."""

import numpy as np

from ndg_solvers.costs import unit_prices
from ndg_solvers.design.routing import route
from ndg_solvers.dynamics.live_profile import LiveProfile
from ndg_solvers.network import Network, Paths, gather
from ndg_solvers.shortest_paths import dijkstra, new_tree, path_to

STARTS = ("alone", "sequential", "random")
PLAYERS_PER_TREE = 8
"""A shortest-path tree per origin is quicker than a search per player if it serves more players than this."""
ROUNDING = 1e-13
"""Two sums of the same lengths differ by less than this share."""
SEPARATE_DRAWS = 2000
"""In a game with more players, those with one source share their random edge lengths."""
LENGTH_SPREAD = 2.0
"""The standard deviation of the logarithm of a random edge length."""


def starting_paths(network: Network, start: str, rng: np.random.Generator) -> Paths:
    if start == "alone":
        return _lone_paths(network)
    if start == "sequential":
        return _sequential_paths(network)
    return _random_paths(network, rng)


def _sequential_paths(network: Network) -> Paths:
    """Players arrive in order, and each takes its best response to those before it."""
    live = LiveProfile(network, Paths.empty(network.n_players))
    live.visit(np.arange(network.n_players), 1.0, network.n_players)
    return live.paths


def _lone_paths(network: Network) -> Paths:
    """Each player's best path in the empty network."""
    known = _shared_lone_paths(network) if network.costs.affine else Paths.empty(network.n_players)
    live = LiveProfile(network, known, share=False)
    waiting = np.flatnonzero(np.diff(known.offsets) == 0)
    by_origin = np.argsort(live.responder.origin[waiting], kind="stable")
    live.visit(waiting[by_origin], 1.0, network.n_players)
    return live.paths


def _shared_lone_paths(network: Network) -> Paths:
    """Best paths in the empty network, for the players that a tree per origin settles; none for the others.

    With affine costs a path's unit price is linear in 1/w, so one that is best at two weights is best at all between
    them. Players whose path at their group's least weight is not best at its greatest are split into two groups.
    """
    paths = Paths.empty(network.n_players)
    groups = [np.argsort(network.weight, kind="stable")]
    while groups:
        players = groups.pop()
        group = network._replace(
            source=network.source[players], target=network.target[players], weight=network.weight[players]
        )
        origins = min(len(np.unique(group.source)), len(np.unique(group.target)))
        if len(players) <= PLAYERS_PER_TREE * origins:
            continue
        light = unit_prices(network.costs, group.weight[0])
        heavy = unit_prices(network.costs, group.weight[-1])
        found = route(group, light)
        rival = route(group, heavy)
        assert found is not None and rival is not None
        settled = found.lengths(heavy) <= rival.lengths(heavy) * (1 + ROUNDING)
        settled_paths = gather(found.arcs, found.offsets[:-1][settled], np.diff(found.offsets)[settled])
        paths = paths.replaced(players[settled], settled_paths)
        groups += np.array_split(players[~settled], 2)
    return paths


def _random_paths(network: Network, rng: np.random.Generator) -> Paths:
    """Shortest paths under heavy-tailed random lengths, so that any simple path can come up."""
    tree = new_tree(network.n_nodes)
    root = -1
    paths: list[list[int]] = [[]] * network.n_players
    for player in np.argsort(network.source, kind="stable").tolist():
        if network.source[player] != root or network.n_players <= SEPARATE_DRAWS:
            root = network.source[player]
            length = rng.lognormal(0, LENGTH_SPREAD, 2 * network.n_edges)
            dijkstra(network.forward, length, tree, root, -1)
        paths[player] = path_to(tree, network.target[player])
    return Paths.join(paths)
