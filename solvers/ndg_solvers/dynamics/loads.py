"""Loads that stay accurate while weights come and go, and that remember which edges changed last."""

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
    changed: Ints  # (edges,) a ring of the edges that changed last: change number i is at i modulo its length
    changes: Ints  # (1,) how many there have been


def new_loads(load: Floats, changes: int = 0) -> Loads:
    """The `load` of each edge, with no users counted. Only loads that start at 0 can be shifted."""
    return Loads(
        load=load,
        residue=np.zeros(len(load)),
        users=np.zeros(len(load), np.int64),
        changed=np.zeros(len(load), np.int64),
        changes=np.array([changes]),
    )


@lean_kernel
def shift_load(loads: Loads, edge: int, weight: float) -> None:
    """Add a user of this `weight` to an edge, or remove one if the weight is negative.

    The rounding error comes from the two-sum in D. Knuth, The Art of Computer Programming 2, section 4.2.2.
    """
    loads.changed[loads.changes[0] % len(loads.changed)] = edge
    loads.changes[0] += 1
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
