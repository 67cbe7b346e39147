"""Adjacency lists for the inner loops of best responses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ndg_solvers.arrays import Mask
from ndg_solvers.network import Graph

Indices = NDArray[np.uint32]
"""numba tests every signed index for being negative. Unsigned ones make a search about a fifth quicker."""


class Adjacency(NamedTuple):
    """The fields of a `Graph`, as `Indices`."""

    first: Indices  # (nodes + 1,)
    neighbour: Indices  # (slots,)
    arc: Indices  # (slots,)
    through: Mask  # (nodes,)


def adjacency_of(graph: Graph) -> Adjacency:
    first, neighbour, arc = (column.astype(np.uint32) for column in (graph.first, graph.neighbour, graph.arc))
    return Adjacency(first, neighbour, arc, graph.through)


def new_indices(shape: int | tuple[int, int]) -> Indices:
    return np.zeros(shape, np.uint32)
