"""Profiles to start the dynamics from."""

import numpy as np

from ndg_solvers.design.routing import route
from ndg_solvers.dynamics.live_profile import LiveProfile
from ndg_solvers.network import Network, Paths, gather
from ndg_solvers.shortest_paths import dijkstra, new_tree, path_to

STARTS = ("alone", "sequential", "random")
PLAYERS_PER_TREE = 8
SEPARATE_DRAWS = 2000
"""In a game with more players, those with one source share their random edge lengths."""


def starting_paths(network: Network, start: str, rng: np.random.Generator) -> Paths:
    if start == "random":
        return _random_paths(network, rng)
    known = _shared_lone_paths(network) if start == "alone" else Paths.empty(network.n_players)
    live = LiveProfile(network, known, share=start == "sequential")
    players = np.flatnonzero(np.diff(known.offsets) == 0)
    if start == "alone":
        players = players[np.argsort(live.responder.origin[players], kind="stable")]
    live.visit(players, 1.0, network.n_players)
    return live.paths


def _shared_lone_paths(network: Network) -> Paths:
    """Best paths in the empty network, for the players that a tree per origin settles; none for the others.

    A path's unit price ``a + b / w`` is linear in 1/w. One that is best at two weights is best at all between them.
    """
    paths, groups = Paths.empty(network.n_players), [np.argsort(network.weight, kind="stable")]
    while groups:
        players = groups.pop()
        some = network._replace(
            source=network.source[players], target=network.target[players], weight=network.weight[players]
        )
        if len(players) <= PLAYERS_PER_TREE * min(len(np.unique(some.source)), len(np.unique(some.target))):
            continue
        light, heavy = (network.costs.unit + network.costs.fixed / some.weight[end] for end in (0, -1))
        found, rival = route(some, light), route(some, heavy)
        assert found is not None and rival is not None
        settled = found.lengths(heavy) <= rival.lengths(heavy) * (1 + 1e-13)
        paths = paths.replaced(
            players[settled], gather(found.arcs, found.offsets[:-1][settled], np.diff(found.offsets)[settled])
        )
        groups += np.array_split(players[~settled], 2)
    return paths


def _random_paths(network: Network, rng: np.random.Generator) -> Paths:
    """Shortest paths under heavy-tailed random lengths, so that any simple path can come up."""
    tree, origin = new_tree(network.n_nodes), -1
    paths: list[list[int]] = [[]] * network.n_players
    for player in np.argsort(network.source, kind="stable").tolist():
        if network.source[player] != origin or network.n_players <= SEPARATE_DRAWS:
            origin = network.source[player]
            dijkstra(network.forward, rng.lognormal(0, 2, 2 * network.n_edges), tree, origin, -1)
        paths[player] = path_to(tree, network.target[player])
    return Paths.join(paths)
