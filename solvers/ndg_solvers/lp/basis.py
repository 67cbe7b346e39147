"""A simplex basis as the dense inverse of its core: the square of tight rows and basic columns.

The *variables* are the n columns, followed by the slack of each row. Most rows are slack and most columns at a bound,
so the core stays small however many there are.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.jit import lean_kernel
from ndg_solvers.lp.matrix import Matrix, subtract_row

NEGLIGIBLE = 1e-13
"""Smaller factors are rounding noise, and skipping them keeps the work sparse."""


class Basis(NamedTuple):
    """The first ``size[0]`` slots are in use."""

    size: Ints  # (1,)
    inverse: Floats  # (slots, slots) how each basic column moves with the slack of each tight row, which comes first
    basic: Ints  # (slots,) columns
    tight: Ints  # (slots,) rows
    slot: Ints  # (variables,) the place of a column in `basic` or of a row in `tight`, or -1
    value: Floats  # (variables,)
    reduced: Floats  # (variables,) reduced costs; that of a slack is its row's dual value
    weight: Floats  # (variables,) the squared norm of a basic variable's row of the whole inverse
    lower: Floats  # (variables,)
    upper: Floats  # (variables,)


class Scratch(NamedTuple):
    by_tight: Floats  # (slots,) how the leaving variable moves with the slack of each tight row
    by_variable: Floats  # (variables,) the same for every nonbasic variable: the pivot row
    of_basic: Floats  # (slots,) how each basic column moves with the entering variable
    change: Floats  # (variables,) the same for every variable: the pivot column
    overlap: Floats  # (variables,) each row of the whole inverse times that of the leaving variable
    listed: Ints  # (variables,)


def new_basis(n_variables: int, n_slots: int) -> Basis:
    return Basis(
        size=np.zeros(1, np.int64),
        inverse=np.empty((n_slots, n_slots)),
        basic=np.zeros(n_slots, np.int64),
        tight=np.zeros(n_slots, np.int64),
        slot=np.full(n_variables, -1),
        value=np.zeros(n_variables),
        reduced=np.zeros(n_variables),
        weight=np.zeros(n_variables),
        lower=np.zeros(n_variables),
        upper=np.full(n_variables, np.inf),
    )


def new_scratch(n_variables: int, n_slots: int) -> Scratch:
    return Scratch(
        by_tight=np.zeros(n_slots),
        by_variable=np.zeros(n_variables),
        of_basic=np.zeros(n_slots),
        change=np.zeros(n_variables),
        overlap=np.zeros(n_variables),
        listed=np.zeros(n_variables, np.int64),
    )


@lean_kernel
def clear(values: Floats, size: int) -> None:
    for index in range(size):
        values[index] = 0.0


@lean_kernel
def add_multiple(target: Floats, source: Floats, factor: float, size: int) -> None:
    for index in range(size):
        target[index] += factor * source[index]


@lean_kernel
def express(matrix: Matrix, basis: Basis, variable: int, by_tight: Floats) -> float:
    """Fill `by_tight` for a basic column or the slack of a row that is not tight. Returns the variable's weight."""
    n_columns = len(matrix.column_start) - 1
    size = basis.size[0]
    weight = 0.0
    if variable < n_columns:
        place = basis.slot[variable]
        for slot in range(size):
            by_tight[slot] = basis.inverse[slot, place]
    else:
        weight = 1.0
        clear(by_tight, size)
        for term in range(matrix.start[variable - n_columns], matrix.start[variable - n_columns + 1]):
            place = basis.slot[matrix.column[term]]
            value = matrix.value[term]
            if place >= 0:
                for slot in range(size):
                    by_tight[slot] += value * basis.inverse[slot, place]
    for slot in range(size):
        weight += by_tight[slot] * by_tight[slot]
    return weight


@lean_kernel
def fill_pivot_row(matrix: Matrix, basis: Basis, leaving: int, by_tight: Floats, by_variable: Floats) -> None:
    """Fill `by_variable` from the `by_tight` of the leaving variable."""
    n_columns = len(matrix.column_start) - 1
    clear(by_variable, n_columns + matrix.n_rows[0])
    if leaving >= n_columns:
        subtract_row(matrix, leaving - n_columns, np.float64(-1.0), by_variable)
    for slot in range(basis.size[0]):
        if abs(by_tight[slot]) > NEGLIGIBLE:
            subtract_row(matrix, basis.tight[slot], by_tight[slot], by_variable)
            by_variable[n_columns + basis.tight[slot]] = by_tight[slot]
    for slot in range(basis.size[0]):
        by_variable[basis.basic[slot]] = 0.0


@lean_kernel
def follow(matrix: Matrix, basis: Basis, entering: int, of_basic: Floats) -> None:
    """Fill `of_basic` for a nonbasic column or the slack of a tight row."""
    n_columns = len(matrix.column_start) - 1
    size = basis.size[0]
    clear(of_basic, size)
    if entering >= n_columns:
        add_multiple(of_basic, basis.inverse[basis.slot[entering]], np.float64(1.0), size)
        return
    for term in range(matrix.column_start[entering], matrix.column_start[entering + 1]):
        slot = basis.slot[n_columns + matrix.column_row[term]]
        if slot >= 0:
            add_multiple(of_basic, basis.inverse[slot], -matrix.column_value[term], size)


@lean_kernel
def move_column(matrix: Matrix, column: int, amount: float, change: Floats) -> None:
    """Add to `change` (variables,) a column's move, and what that does to the slacks."""
    n_columns = len(matrix.column_start) - 1
    change[column] += amount
    for term in range(matrix.column_start[column], matrix.column_start[column + 1]):
        change[n_columns + matrix.column_row[term]] += amount * matrix.column_value[term]


@lean_kernel
def spread(matrix: Matrix, basis: Basis, of_basic: Floats, change: Floats) -> None:
    """Fill `change` (variables,) with the moves `of_basic` columns, and what they do to the slacks."""
    clear(change, len(matrix.column_start) - 1 + matrix.n_rows[0])
    for slot in range(basis.size[0]):
        if abs(of_basic[slot]) > NEGLIGIBLE:
            move_column(matrix, basis.basic[slot], of_basic[slot], change)


@lean_kernel
def exchange(
    basis: Basis, n_columns: int, entering: int, leaving: int, pivot: float, by_tight: Floats, of_basic: Floats
) -> None:
    """Update the core and its inverse. There must be a free slot.

    An entering column first gets a slot of its own, as if its bound were a tight row. The leaving variable then takes
    the place of the entering one among the tight rows. If it is a column, it gives up both of its slots.
    """
    if entering < n_columns:
        place = _open_slot(basis, entering, of_basic)
    else:
        place = basis.slot[entering]
        basis.slot[entering] = -1
    size = basis.size[0]
    pivot_row = basis.inverse[place]
    for slot in range(size):
        pivot_row[slot] /= pivot
    for slot in range(size):
        if slot != place and abs(by_tight[slot]) > NEGLIGIBLE:
            add_multiple(basis.inverse[slot], pivot_row, -by_tight[slot], size)
    if leaving < n_columns:
        _close_slot(basis, n_columns, leaving, place)
    else:
        basis.tight[place] = leaving - n_columns
        basis.slot[leaving] = place


@lean_kernel
def _open_slot(basis: Basis, column: int, of_basic: Floats) -> int:
    last = basis.size[0]
    for slot in range(last):
        basis.inverse[last, slot] = of_basic[slot]
        basis.inverse[slot, last] = 0.0
    basis.inverse[last, last] = 1.0
    basis.basic[last] = column
    basis.slot[column] = last
    basis.size[0] += 1
    return last


@lean_kernel
def _close_slot(basis: Basis, n_columns: int, column: int, tight_place: int) -> None:
    """Move the last tight row to `tight_place`, and the last basic column to the place of `column`."""
    last = basis.size[0] - 1
    if tight_place != last:
        for slot in range(last + 1):
            basis.inverse[tight_place, slot] = basis.inverse[last, slot]
        basis.tight[tight_place] = basis.tight[last]
        basis.slot[n_columns + basis.tight[last]] = tight_place
    place = basis.slot[column]
    for slot in range(last):
        basis.inverse[slot, place] = basis.inverse[slot, last]
    basis.basic[place] = basis.basic[last]
    basis.slot[basis.basic[last]] = place
    basis.slot[column] = -1
    basis.size[0] = last
