"""Equal players: those with the same source, target and weight."""

from collections.abc import Iterator

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.network import Network, Paths


def _classes(*columns: np.ndarray) -> list[list[int]]:
    classes: dict[tuple[float, ...], list[int]] = {}
    for player, key in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        classes.setdefault(key, []).append(player)
    return [players for players in classes.values() if len(players) > 1]


def equal_players(network: Network) -> list[list[int]]:
    """The classes of two or more."""
    return _classes(network.source, network.target, network.weight)


def companions(network: Network, slack: Floats) -> Ints:
    """Rows ``(player, player, edge)``: in an equilibrium both use the edge or neither does.

    If two players with the same ends differ on an edge, one of them gains by joining the other: their gains per unit
    of weight add up to at least ``b w / W²``. `slack` is the gain per unit of weight that a player puts up with.
    """
    rows, total = [np.zeros((0, 3), np.int64)], network.weight.sum()
    for players in _classes(network.source, network.target):
        for pair in ([players[0], other] for other in players[1:]):
            edges = np.flatnonzero(
                network.costs.fixed / total * (network.weight[pair].min() / total) > 2 * slack[pair].sum()
            )
            rows.append(np.column_stack(np.broadcast_arrays(*pair, edges)))
    return np.concatenate(rows)


def rearrangements(paths: Paths, classes: list[list[int]]) -> Iterator[Paths]:
    """Each distinct way to hand the same paths to equal players. The first is the same for all of them."""
    chosen = [paths.of(player).tolist() for player in range(len(paths.offsets) - 1)]
    hands = [sorted(chosen[player] for player in players) for players in classes]
    while True:
        for players, hand in zip(classes, hands, strict=True):
            for player, path in zip(players, hand, strict=True):
                chosen[player] = path
        yield Paths.join(chosen)
        if not any(_next_permutation(hand) for hand in hands):
            return


def _next_permutation(items: list[list[int]]) -> bool:
    """Step to the next order in place, or wrap around to the first and return False."""
    pivot = next((i for i in range(len(items) - 2, -1, -1) if items[i] < items[i + 1]), -1)
    if pivot >= 0:
        swap = next(i for i in range(len(items) - 1, pivot, -1) if items[i] > items[pivot])
        items[pivot], items[swap] = items[swap], items[pivot]
    items[pivot + 1 :] = items[pivot + 1 :][::-1]
    return pivot >= 0
