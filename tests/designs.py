"""Games with too many profiles to list, and their optimum by trying every design. No code is shared with ndg's."""

import random
from functools import cache

import numpy as np

import ndg

KINDS = ("forest", "directed", "affine", "busy", "rooted")


def cost_of_every_design(game):
    """Entry d is the cost of building the edges whose bits are set in d, by Bellman-Ford on all designs at once."""
    designs = np.arange(2**game.n_edges)
    number = {node: index for index, node in enumerate(game.nodes)}
    arcs = []
    total = np.zeros(len(designs))
    for index, edge in enumerate(game.edges):
        built = designs >> index & 1
        total += built * float(edge.b)
        length = np.where(built, float(edge.a), np.inf)
        arcs += [(number[u], number[v], length) for u, v in [edge[:2], edge[1::-1]][: 2 - game.directed]]
    for source in {player.source for player in game.players}:
        distance = np.full((len(number), len(designs)), np.inf)
        distance[number[source]] = 0
        before = None
        while not np.array_equal(before, distance):
            before = distance.copy()
            for tail, head, length in arcs:
                if game.through[tail] or tail == number[source]:
                    np.minimum(distance[head], distance[tail] + length, out=distance[head])
        total += sum(float(p.weight) * distance[number[p.target]] for p in game.players if p.source == source)
    return total


def _draw(kind, rng):
    n_nodes = {"forest": 9, "directed": 6, "affine": 8, "busy": 7, "rooted": 8}[kind]
    directed = kind == "directed" or (kind in ("busy", "rooted") and rng.random() < 0.4)
    links = [(node, (node + 1) % n_nodes) for node in range(n_nodes)]
    links += [tuple(rng.sample(range(n_nodes), 2)) for _ in range(14 - n_nodes)]
    low, free = rng.choice([(1, 0), (10, 0), (10, 0), (10, 0.1)])
    unit = {"forest": 0, "directed": rng.choice([0, 0, 0.2]), "affine": 0.3, "busy": 0.3, "rooted": 1}[kind]
    scale = rng.choice([1, 1, 1e-9, 1e9])
    edges = [
        (u, v, scale * rng.randint(low, 20) * (rng.random() >= free), scale * unit * rng.random()) for u, v in links
    ]
    nodes = rng.sample(range(n_nodes), n_nodes)
    if kind in ("forest", "affine"):
        trips = [*zip(nodes[:8:2], nodes[1::2], strict=False)][: rng.randint(3, 4)]
        trips += [tuple(rng.sample(nodes, 2))] * (rng.random() < 0.3)
    elif kind == "rooted":
        trips = [(nodes[0], node) for node in nodes[1:6]]
    else:
        trips = [tuple(rng.sample(nodes, 2)) for _ in range(25 if kind == "busy" else 7)]
    blocked = rng.choice([None, None, None, rng.choice(nodes)])
    rows = [ndg.Node(node, through=node != blocked) for node in range(n_nodes)]
    return ndg.Game(edges, [(*trip, rng.randint(1, 5)) for trip in trips], directed=directed, nodes=rows)


@cache
def design_game(kind, seed):
    """A seeded game with 14 edges, and the cost of each of its designs."""
    rng = random.Random(f"{kind} {seed}")
    while True:
        try:
            game = _draw(kind, rng)
        except ndg.InputError:
            continue
        return game, cost_of_every_design(game)
