"""Affine games with tens of thousands of profiles, all listed at once with numpy. No code is shared with ndg's.

They are large enough for the reductions and bounds to act. Costs and weights are small whole numbers, so that a gain
is either 0 or far above rounding.
"""

import math
import random
from functools import cache

import numpy as np

import ndg
from oracle import simple_paths

KINDS = ("undirected", "directed", "affine", "multicast", "odd")
"""Odd games have free and parallel edges, a node that cannot be passed, and a player with nowhere to go."""
TIE = 1e-11


class AllProfiles:
    """`cost` and `alpha` have one axis per player, along which its `paths` lie."""

    def __init__(self, game):
        self.paths = [simple_paths(game, player) for player in game.players]
        uses = [self._use(player, game.n_edges) for player in range(game.n_players)]
        load = sum(weight * use for weight, use in zip(game.weight, uses, strict=True))
        unit_price = game.unit_cost + game.fixed_cost / np.where(load > 0, load, np.inf)
        self.cost = (unit_price * load).sum(axis=-1)
        self.alpha = np.ones(self.cost.shape)
        for player, use in enumerate(uses):
            paid = (unit_price * use).sum(axis=-1)
            with np.errstate(divide="ignore", invalid="ignore"):
                np.fmax(self.alpha, paid / paid.min(axis=player, keepdims=True), out=self.alpha)

    def _use(self, player, n_edges):
        use = np.array([[edge in path for edge in range(n_edges)] for path in self.paths[player]])
        shape = [-1 if axis == player else 1 for axis in range(len(self.paths))]
        return use.reshape(*shape, n_edges)

    def equilibria(self, alpha=1):
        """Profile: cost."""
        stable = np.argwhere(self.alpha <= alpha + TIE)
        return {
            tuple(paths[choice] for paths, choice in zip(self.paths, choices, strict=True)): self.cost[tuple(choices)]
            for choices in stable
        }


def _draw(kind, rng):
    directed = kind == "directed" or (kind == "odd" and rng.random() < 0.3)
    affine = kind == "affine" or (kind == "odd" and rng.random() < 0.3)
    rows, columns = rng.choice([(3, 3), (2, 5), (3, 4)])
    nodes = range(rows * columns)
    links = [(node, node + 1) for node in nodes if (node + 1) % columns]
    links += [(node, node + columns) for node in nodes[:-columns]]
    if directed:
        links += [(v, u) for u, v in links]
    edges = [(u, v, rng.randint(10, 30), rng.choice([0, 0.25, 0.5]) * affine) for u, v in links]
    trips = [rng.sample(nodes, 2) for _ in range(rng.randint(4, 5) + directed)]
    blocked = None
    if kind == "multicast":
        trips = [(max(trip), 0) for trip in trips]
    if kind == "odd":
        edges.append((*rng.choice(links), rng.choice([0, 20]), 0))
        trips.append([rng.choice(nodes)] * 2)
        blocked = rng.choice(nodes)
    players = [(*trip, rng.choice([1, 1, 2, 5, 9])) for trip in trips]
    return ndg.Game(edges, players, directed=directed, nodes=[ndg.Node(v, through=v != blocked) for v in nodes])


@cache
def grid_game(kind, seed):
    """A seeded game on a small grid, and all its profiles."""
    rng = random.Random(f"{kind} {seed}")
    while True:
        try:
            game = _draw(kind, rng)
        except ndg.InputError:  # the blocked node cuts a player off
            continue
        if 5000 <= math.prod(len(simple_paths(game, player)) for player in game.players) <= 100_000:
            return game, AllProfiles(game)


def as_flow(game, profile):
    """Per player and arc, whether the profile uses it."""
    paths = ndg.Profile(game, profile)._paths
    flow = np.zeros((game.n_players, 2 * game.n_edges), bool)
    flow[paths.owners(), paths.arcs] = True
    return flow
