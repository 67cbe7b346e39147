"""Equal players: those with the same source, target and weight."""

from collections.abc import Iterator

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.costs import affine_parts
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
    """Rows ``(player, player, edge)``: in an equilibrium both use the edge or neither does. Costs must be affine.

    If two players with the same ends differ on an edge, one of them gains by joining the other: their gains per unit
    of weight add up to at least ``b w / W²``. `slack` is the gain per unit of weight that a player puts up with.
    """
    _, fixed_cost = affine_parts(network.costs)
    total = network.weight.sum()
    rows = [np.zeros((0, 3), np.int64)]
    for first, *others in _classes(network.source, network.target):
        for other in others:
            least_gain = fixed_cost / total * (min(network.weight[first], network.weight[other]) / total)
            edges = np.flatnonzero(least_gain > 2 * (slack[first] + slack[other]))
            rows.append(np.column_stack(np.broadcast_arrays(first, other, edges)))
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
        for hand in hands:  # like an odometer: a hand that wraps around moves the next one on
            advanced = _next_permutation(hand)
            if advanced:
                break
        else:
            return


def _next_permutation(items: list[list[int]]) -> bool:
    """Step to the next order in place, or wrap around to the first and return False (Knuth, Algorithm 7.2.1.2 L)."""
    pivot = next((i for i in range(len(items) - 2, -1, -1) if items[i] < items[i + 1]), -1)
    if pivot >= 0:
        swap = next(i for i in range(len(items) - 1, pivot, -1) if items[i] > items[pivot])
        items[pivot], items[swap] = items[swap], items[pivot]
    items[pivot + 1 :] = items[pivot + 1 :][::-1]
    return pivot >= 0
