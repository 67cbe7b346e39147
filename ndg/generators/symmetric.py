"""Complete graphs and rings whose edges all cost the same. A search for worst cases starts from these."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ndg.errors import InputError
from ndg.generators.demands import listed_trips, trips
from ndg.generators.networks import Topology
from ndg.generators.parameters import MOST_ITEMS
from ndg_solvers.arrays import Ints

DEFAULT_NODES = 4


def topology(family: str, nodes: int) -> Topology:
    """The nodes stand on a circle, clockwise from the top."""
    index = np.arange(nodes)
    if family == "ring":
        links = np.column_stack((index, (index + 1) % nodes))
    elif nodes * (nodes - 1) // 2 <= MOST_ITEMS:
        links = np.column_stack(np.triu_indices(nodes, 1))
    else:
        raise InputError(f"a complete graph on {nodes:,} nodes has over {MOST_ITEMS:,} links. Give fewer nodes.")
    angle = 2 * np.pi * index / nodes
    pos = np.column_stack((np.sin(angle), np.cos(angle)))
    return Topology(links, pos.round(9) + 0.0)  # the same on every machine, and without -0.0


def count_nodes(given: Mapping[str, Any]) -> int:
    """By default there are enough for the trips."""
    needed = 1 + max(itertools.chain(*listed_trips(given["trips"]))) if "trips" in given else 0
    nodes = int(given.get("nodes", max(DEFAULT_NODES, needed)))
    if nodes < needed:
        raise InputError(f"the trips name node {needed - 1}, and the nodes are 0 to {nodes - 1}. Give more nodes.")
    return nodes


def ends(nodes: int, given: Mapping[str, Any], rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The players' sources and targets. Where they share a target, it is node 0."""
    if "trips" in given:
        source, target = np.array(listed_trips(given["trips"])).T
        return source, target
    kind = given.get("kind", "general" if "players" in given else "broadcast")
    players = given.get("players", nodes - 1)
    if kind == "general":
        return trips(kind, nodes, players, None, rng)
    return np.resize(np.arange(1, nodes), players), np.zeros(players, np.int64)


def coefficients(given: Mapping[str, Any]) -> tuple[float, float]:
    """a and b. An edge costs 1 unless either is given, or x^P if only a power is."""
    if "a" in given or "b" in given:
        return given.get("a", 0.0), given.get("b", 0.0)
    return (1.0, 0.0) if "power" in given else (0.0, 1.0)
