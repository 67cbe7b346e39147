"""Games with known answers.

References
----------
E. Anshelevich, A. Dasgupta, J. Kleinberg, É. Tardos, T. Wexler, T. Roughgarden. The Price of Stability for Network
Design with Fair Cost Allocation.
"""

from fractions import Fraction

from ndg.errors import InputError
from ndg.game import Game
from ndg.quantities import exact
from ndg.rows import Edge, Node, Player

MOST_DOUBLINGS = 25
"""With more players, the heaviest one's gain comes too close to the tolerance for ties."""


def harmonic(players: int, delta: float) -> Game:
    """The optimum costs 1 + δ and the only equilibrium H(n)."""
    return _hub([Fraction(1, i + 1) for i in range(players)], [1] * players, delta)


def doubling(players: int, delta: float) -> Game:
    """With weights 1, 2, 4, ..., the optimum costs 1 + δ and the only equilibrium n / 2."""
    if players > MOST_DOUBLINGS:
        raise InputError(f"players is {players}, and the weights double. Give at most {MOST_DOUBLINGS} players.")
    return _hub([Fraction(1, 2)] * players, [2**i for i in range(players)], delta)


def two_links(players: int) -> Game:
    """Parallel links of cost 1 and n. The price of stability is 1 and the price of anarchy n."""
    return Game([("s", "t", 1), ("s", "t", players)], [("s", "t")] * players, nodes=[("s", (0, 0)), ("t", (1, 0))])


def _hub(own_costs: list[Fraction], weights: list[int], delta: float) -> Game:
    """Each player has a link of its own to the target, and a free one to a hub whose link costs 1 + δ."""
    n = len(weights)
    sources = [f"s{i + 1}" for i in range(n)]
    edges = [e for s, cost in zip(sources, own_costs, strict=True) for e in (Edge(s, "t", cost), Edge(s, "hub", 0))]
    # The sources stand to one side, so that the hub's link crosses none of them.
    nodes = [Node(s, (1 + 2 * i / n, 0)) for i, s in enumerate(sources)] + [Node("hub", (0, -1)), Node("t", (0, 1))]
    players = [Player(s, "t", weight) for s, weight in zip(sources, weights, strict=True)]
    return Game([*edges, Edge("hub", "t", 1 + exact(delta))], players, nodes=nodes)
