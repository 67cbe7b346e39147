"""The log of the moves: who moved, what it paid, and how the social cost and the potentials changed."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats
from ndg_solvers.costs import Costs
from ndg_solvers.dynamics.potentials import (
    TermPotentials,
    edge_potentials,
    no_term_potentials,
    term_potentials,
    weight_potential,
)
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network

LOG_COLUMNS = 6
PLAYER, COST_BEFORE, COST_AFTER, SOCIAL_COST, POTENTIAL, TIGHT_POTENTIAL = range(LOG_COLUMNS)
"""The columns of the log, which has a row per move. The last three hold changes."""


class Trace(NamedTuple):
    """The log of one batch of moves, and what it takes to fill it."""

    rows: Floats  # (moves, LOG_COLUMNS); none if no log is kept
    least_weight: float  # the potentials' unit of load
    terms: TermPotentials


def new_trace(network: Network, moves: int) -> Trace:
    if moves == 0:
        return Trace(np.zeros((0, LOG_COLUMNS)), 0.0, no_term_potentials(0))
    return Trace(np.zeros((moves, LOG_COLUMNS)), float(network.weight.min()), term_potentials(network.costs))


@lean_kernel
def log_move(trace: Trace, row: int, player: int, before: float, after: float) -> None:
    """Begin a row."""
    entry = trace.rows[row]
    for column in range(LOG_COLUMNS):
        entry[column] = 0.0
    entry[PLAYER] = player
    entry[COST_BEFORE] = before
    entry[COST_AFTER] = after


@lean_kernel
def log_shift(trace: Trace, row: int, costs: Costs, edge: int, old: float, new: float, weight: float) -> None:
    """Add to a row that an edge's load went from `old` to `new`, as a `weight` joined it, or left if it is negative."""
    entry = trace.rows[row]
    for load, sign in ((old, -1.0), (new, 1.0)):
        cost, paper, tight = edge_potentials(costs, trace.terms, edge, load, trace.least_weight)
        entry[SOCIAL_COST] += sign * cost
        entry[POTENTIAL] += sign * paper
        entry[TIGHT_POTENTIAL] += sign * tight
    own = weight_potential(trace.terms, edge, abs(weight))
    entry[TIGHT_POTENTIAL] += own if weight > 0 else -own
