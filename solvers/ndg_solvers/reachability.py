"""Whether every player has a path. Plain Python, so that reading a game compiles nothing."""

from collections.abc import Callable

import numpy as np

from ndg_solvers.network import Graph, Network


def _searcher(graph: Graph) -> Callable[[int], set[int]]:
    """A function that gives the nodes reached from a node, by depth-first search."""
    first = graph.first.tolist()
    neighbour = graph.neighbour.tolist()
    through = graph.through.tolist()

    def reached_from(start: int) -> set[int]:
        seen = {start}
        stack = [start]
        while stack:
            node = stack.pop()
            for other in neighbour[first[node] : first[node + 1]]:
                if other not in seen:
                    seen.add(other)
                    if through[other]:
                        stack.append(other)
        return seen

    return reached_from


def stranded_player(network: Network) -> int | None:
    """A player whose target cannot be reached, if there is one."""
    reached_from = _searcher(network.forward)
    reaching = _searcher(network.backward)

    # In a well-connected network, two searches from a hub settle nearly everyone.
    doubtful = network.source != network.target
    ways_through = np.diff(network.forward.first) * np.diff(network.backward.first) * network.through
    hub = int(np.argmax(ways_through))
    if network.through[hub]:
        reaches_hub = np.isin(network.source, list(reaching(hub)))
        reached_from_hub = np.isin(network.target, list(reached_from(hub)))
        doubtful &= ~(reaches_hub & reached_from_hub)
    players = np.flatnonzero(doubtful)

    # The others need a search per source, or per target if those are fewer.
    backward = len(np.unique(network.target[players])) < len(np.unique(network.source[players]))
    origin = network.target if backward else network.source
    end = network.source if backward else network.target
    search = reaching if backward else reached_from
    searched = -1
    seen: set[int] = set()
    for player in players[np.argsort(origin[players], kind="stable")].tolist():
        if origin[player] != searched:
            searched = int(origin[player])
            seen = search(searched)
        if end[player] not in seen:
            return int(player)
    return None
