"""Loads that stay accurate while weights come and go."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.jit import lean_kernel

LEAST_REMAINDER = 1e-32
"""An edge that still has users keeps at least this share of the weight that left, so that its load is never 0."""


class Loads(NamedTuple):
    load: Floats  # (edges,)
    residue: Floats  # (edges,) what rounding took from the load, so that a light player survives a heavy one's leaving
    users: Ints  # (edges,)


def new_loads(n_edges: int) -> Loads:
    return Loads(load=np.zeros(n_edges), residue=np.zeros(n_edges), users=np.zeros(n_edges, np.int64))


@lean_kernel
def shift_load(loads: Loads, edge: int, weight: float) -> None:
    """Add a user of this `weight` to an edge, or remove one if the weight is negative.

    The rounding error comes from the two-sum in D. Knuth, The Art of Computer Programming 2, section 4.2.2.
    """
    loads.users[edge] += 1 if weight > 0 else -1
    if loads.users[edge] == 0:
        loads.load[edge] = 0.0
        loads.residue[edge] = 0.0
        return
    old = loads.load[edge]
    rounded = old + weight
    added = rounded - old
    error = (old - (rounded - added)) + (weight - added)
    residue = loads.residue[edge] + error
    new = max(rounded + residue, abs(weight) * LEAST_REMAINDER)
    loads.load[edge] = new
    loads.residue[edge] = residue - (new - rounded)
