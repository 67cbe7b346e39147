"""Where players travel, and what they weigh."""

import re

import numpy as np

from ndg.errors import InputError
from ndg_solvers.arrays import Floats, Ints

KINDS = ("general", "multicast", "broadcast")
WEIGHTS = ("equal", "uniform", "heavy-tailed")


def trips(kind: str, nodes: int, players: int, layer: Floats | None, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Sources and targets. With each node's `layer`, every trip ends in the last one."""
    if kind == "general" and layer is not None:
        return rng.choice(np.flatnonzero(layer == 0), players), rng.choice(np.flatnonzero(layer == layer[-1]), players)
    if kind == "general":
        source, offset = rng.integers((0, 1), nodes, size=(players, 2)).T
        return source, (source + offset) % nodes
    root = nodes - 1 if layer is not None else rng.integers(nodes)
    others = np.delete(np.arange(nodes), root)
    source = others if kind == "broadcast" else np.resize(rng.permutation(others), players)
    return source, np.full(len(source), root)


def listed_trips(text: str) -> list[tuple[int, int]]:
    """The pairs in a text like ``"0-1 2-3"``. Empty if the text is anything else."""
    matches = [re.fullmatch(r"([0-9]{1,7})-([0-9]{1,7})", word) for word in text.replace(",", " ").split()]
    return [(int(match[1]), int(match[2])) for match in matches if match] if all(matches) else []


def listed_weights(text: str) -> list[float]:
    """The numbers in a text like ``"1,2,4"``. Empty if the text is anything else."""
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        return []


def draw_weights(distribution: str, players: int, max_weight: float | None, rng: np.random.Generator) -> Floats:
    """Weights from 1 to `max_weight`, unless they are listed. The least is 1, as the paper's formulas assume."""
    if listed := listed_weights(distribution):
        if len(listed) != players:
            raise InputError(f"weights lists {len(listed)}, and the game has {players} players. Give one for each.")
        return np.array(listed)
    draw = rng.random(players)
    if distribution == "equal":
        return np.ones(players)
    if distribution == "uniform":
        weight = 1 + draw * ((max_weight or 10) - 1)
    else:  # a truncated Pareto distribution of shape 1
        weight = 1 / (1 - draw * (1 - 1 / (max_weight or 100)))
    weight[weight.argmin()] = 1
    return weight
