"""The iterations of the dual simplex method.

The leaving variable is chosen by dual steepest edge: Forrest and Goldfarb, Mathematical Programming 57 (1992). The
ratio test has the two passes of Harris, Mathematical Programming 5 (1973).
"""

import numpy as np

from ndg_solvers.arrays import Floats
from ndg_solvers.jit import lean_kernel
from ndg_solvers.lp.basis import (
    NEGLIGIBLE,
    Basis,
    Scratch,
    add_multiple,
    clear,
    exchange,
    express,
    fill_pivot_row,
    follow,
    move_column,
    spread,
)
from ndg_solvers.lp.matrix import Matrix

PRIMAL_TOLERANCE = 1e-9
DUAL_TOLERANCE = 1e-11
"""Both suit coefficients and costs near 1."""
LEAST_PIVOT = 1e-7
LEAST_WEIGHT = 1e-6
"""Keeps rounding from making a weight 0 or negative."""
OPTIMAL, CUT_OFF, PAUSED, FULL = range(4)


@lean_kernel
def iterate(matrix: Matrix, basis: Basis, scratch: Scratch, room: float, most_pivots: int) -> tuple[int, int]:
    """Pivot until the basis is optimal or the objective has risen by more than `room`. Returns a state and a count.

    After CUT_OFF only the dual values mean anything.
    """
    n_columns = len(matrix.column_start) - 1
    n_variables = n_columns + matrix.n_rows[0]
    for pivots in range(most_pivots):
        leaving = _choose_leaving(basis, n_columns, n_variables)
        if leaving < 0:
            return OPTIMAL, pivots
        if basis.size[0] == len(basis.basic):
            return FULL, pivots
        goal = min(max(basis.value[leaving], basis.lower[leaving]), basis.upper[leaving])
        shortfall = goal - basis.value[leaving]
        basis.weight[leaving] = express(matrix, basis, leaving, scratch.by_tight)
        fill_pivot_row(matrix, basis, leaving, scratch.by_tight, scratch.by_variable)
        entering, ratio = _choose_entering(basis, scratch, n_variables, shortfall)
        enough = (room + 1) / abs(shortfall)
        dual_step = min(ratio, enough) * (1.0 if shortfall > 0 else -1.0)
        add_multiple(basis.reduced, scratch.by_variable, -dual_step, n_variables)
        basis.reduced[leaving] = dual_step
        room -= dual_step * shortfall
        if room < 0:
            return CUT_OFF, pivots
        basis.reduced[entering] = 0.0
        _pivot(matrix, basis, scratch, entering, leaving, shortfall)
        basis.value[leaving] = goal
    return PAUSED, most_pivots


@lean_kernel
def _choose_leaving(basis: Basis, n_columns: int, n_variables: int) -> int:
    """The variable furthest outside its bounds, measured against its weight, or -1."""
    leaving = -1
    best = 0.0
    for index in range(basis.size[0] + n_variables - n_columns):
        variable = basis.basic[index] if index < basis.size[0] else index - basis.size[0] + n_columns
        excess = max(basis.lower[variable] - basis.value[variable], basis.value[variable] - basis.upper[variable])
        if excess > PRIMAL_TOLERANCE and excess * excess > best * basis.weight[variable]:
            best = excess * excess / basis.weight[variable]
            leaving = variable
    return leaving


@lean_kernel
def _choose_entering(basis: Basis, scratch: Scratch, n_variables: int, shortfall: float) -> tuple[int, float]:
    """The variable that makes up for `shortfall` most cheaply, and its cost per unit: inf if there is none."""
    rate = scratch.by_variable
    n_listed = 0
    limit = np.inf
    for variable in range(n_variables):
        if abs(rate[variable]) > LEAST_PIVOT and basis.lower[variable] < basis.upper[variable]:
            way = -1.0 if basis.value[variable] >= basis.upper[variable] else 1.0
            if way * rate[variable] * shortfall > 0:
                scratch.listed[n_listed] = variable
                n_listed += 1
                limit = min(limit, (max(0.0, way * basis.reduced[variable]) + DUAL_TOLERANCE) / abs(rate[variable]))
    entering = -1
    ratio = np.inf
    largest = 0.0
    for index in range(n_listed):
        variable = scratch.listed[index]
        way = -1.0 if basis.value[variable] >= basis.upper[variable] else 1.0
        own = max(0.0, way * basis.reduced[variable]) / abs(rate[variable])
        if own <= limit and abs(rate[variable]) > largest:
            entering = variable
            ratio = own
            largest = abs(rate[variable])
    return entering, ratio


@lean_kernel
def _pivot(matrix: Matrix, basis: Basis, scratch: Scratch, entering: int, leaving: int, shortfall: float) -> None:
    """Update the values, the weights and the core."""
    n_columns = len(matrix.column_start) - 1
    pivot = scratch.by_variable[entering]
    _fill_overlap(matrix, basis, scratch)
    follow(matrix, basis, entering, scratch.of_basic)
    spread(matrix, basis, scratch.of_basic, scratch.change)
    if entering < n_columns:
        move_column(matrix, entering, np.float64(1.0), scratch.change)
    for slot in range(basis.size[0]):  # tight rows stay tight exactly
        scratch.change[n_columns + basis.tight[slot]] = 0.0
    scratch.change[entering] = 1.0
    add_multiple(basis.value, scratch.change, shortfall / pivot, n_columns + matrix.n_rows[0])
    leaving_weight = basis.weight[leaving]
    _update_weights(basis.weight, scratch.change, scratch.overlap, n_columns + matrix.n_rows[0], pivot, leaving_weight)
    basis.weight[entering] = max(LEAST_WEIGHT, leaving_weight / (pivot * pivot))
    exchange(basis, n_columns, entering, leaving, pivot, scratch.by_tight, scratch.of_basic)


@lean_kernel
def _fill_overlap(matrix: Matrix, basis: Basis, scratch: Scratch) -> None:
    size = basis.size[0]
    clear(scratch.of_basic, size)
    for slot in range(size):
        if abs(scratch.by_tight[slot]) > NEGLIGIBLE:
            add_multiple(scratch.of_basic, basis.inverse[slot], scratch.by_tight[slot], size)
    spread(matrix, basis, scratch.of_basic, scratch.overlap)


@lean_kernel
def _update_weights(
    weight: Floats, change: Floats, overlap: Floats, n_variables: int, pivot: float, leaving_weight: float
) -> None:
    per_change = 1 / pivot
    for variable in range(n_variables):
        share = change[variable] * per_change
        updated = weight[variable] + share * (share * leaving_weight - 2 * overlap[variable])
        weight[variable] = updated if updated > LEAST_WEIGHT else LEAST_WEIGHT
