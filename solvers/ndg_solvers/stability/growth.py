"""Branching on paths, arc by arc from both ends, with propagation as the only bound.

Fixed pieces of path cap what everyone else would put up with. This is strong where a linear relaxation is weak: in
showing that there is no further equilibrium, and in finding the dearest, where fractional flows share edges and pay for
them in full at once.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.jit import lean_kernel
from ndg_solvers.milp import TooLarge
from ndg_solvers.network import Network, Paths
from ndg_solvers.stability.region import Region
from ndg_solvers.stability.symmetry import equal_players

DIVE = 100
"""Nodes taken depth first before the most promising open one gets a turn."""
DIVE_BYTES = 500_000_000


class _Node(NamedTuple):
    bound: float
    allowed: Mask
    required: Mask


@lean_kernel
def _find_forks(network: Network, allowed: Mask, forks: Ints, turns: Floats) -> None:
    """From each end of each player, follow the only allowed arc to the first node with a choice.

    The fork with the least turn is branched on. Heavy players go first, but nobody runs far ahead, since loads are
    known only where all have passed. Without a fork the turn is infinite.
    """
    for end in range(2):
        graph, starts = (network.backward, network.target) if end else (network.forward, network.source)
        for player, node in enumerate(starts):
            depth, choices, following = 0, 1, node
            while choices == 1 and depth <= len(graph.through):
                node, choices, depth = following, 0, depth + 1
                for slot in range(graph.first[node], graph.first[node + 1]):
                    if allowed[player, graph.arc[slot]]:
                        choices, following = choices + 1, graph.neighbour[slot]
            forks[end, player], turns[end, player] = (
                node,
                depth / network.weight[player] ** 0.5 if choices > 1 else np.inf,
            )


class _Frontier:
    """Open nodes. It dives depth first, but now and then parks the dive, packed, and takes the best node instead."""

    def __init__(self, region: Region) -> None:
        self._region, self._order = region, count(0, -1)
        self._parked: list[tuple[float, int, bytes]] = []
        self.stack = [_Node(region.bound, region.allowed.copy(), region.required.copy())]

    def __iter__(self) -> Iterator[_Node]:
        region, (k, width) = self._region, self._region.allowed.shape
        for taken in count():
            if not self.stack or (taken % DIVE == 0 and not region.crowded(len(self._parked), k * width // 5)):
                for node in self.stack:
                    heapq.heappush(
                        self._parked, (node.bound, next(self._order), np.packbits(np.hstack(node[1:])).tobytes())
                    )
                if not self._parked or self._parked[0][0] > region.cap:
                    return
                bound, _, packed = heapq.heappop(self._parked)
                region.raise_bound(bound)
                bits = (
                    np.unpackbits(np.frombuffer(packed, np.uint8), count=3 * k * width // 2).view(bool).reshape(k, -1)
                )
                self.stack[:] = [_Node(bound, bits[:, :width].copy(), bits[:, width:].copy())]
            if len(self.stack) * 1.5 * k * width > DIVE_BYTES:
                raise TooLarge(f"the search for the dearest equilibrium would need over {DIVE_BYTES // 10**6} MB")
            yield self.stack.pop()


def grow_paths(region: Region, branch_bound: Callable[[], float]) -> Iterator[Paths | None]:
    """Yield None per node, and each new equilibrium. `branch_bound` bounds the value in the branch last narrowed."""
    network, frontier = region.network, _Frontier(region)
    twins = {player: np.array(players) for players in equal_players(network) for player in players}
    forks, turns = np.zeros((2, network.n_players), np.int64), np.zeros((2, network.n_players))
    for bound, allowed, required in frontier:
        region.budget.check()
        yield None
        if bound > region.cap or not region.narrow(allowed, required):
            continue
        bound = max(bound, branch_bound())
        if bound > region.cap:
            continue
        _find_forks(network, allowed, forks, turns)
        end, player = divmod(int(turns.argmin()), network.n_players)
        if turns[end, player] == np.inf:
            paths = region.decode(allowed.astype(float))
            if paths is not None and not len(region.unstable(paths)) and region.is_new(paths):
                yield paths
            continue
        ahead, behind = (network.backward, network.forward) if end else (network.forward, network.backward)
        alike: Any = player
        if player in twins:
            same = (allowed[twins[player]] == allowed[player]).all(axis=1)
            alike = twins[player][same & (required[twins[player]] == required[player]).all(axis=1)]
        slots = slice(*ahead.first[forks[end, player] :][:2])
        for arc, reached in zip(ahead.arc[slots], ahead.neighbour[slots], strict=True):
            if allowed[player, arc]:
                child = allowed.copy()
                own = child[player]
                own[ahead.arc[slots]] = own[behind.arc[behind.first[reached] : behind.first[reached + 1]]] = False
                own[arc] = True
                frontier.stack.append(_Node(bound, child, required.copy()))
                allowed[alike, arc] = False  # had an equal player taken this arc, the two could swap
