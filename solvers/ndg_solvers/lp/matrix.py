"""Rows ``A x >= side`` in buffers of a fixed size, so that kernels can add to them."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.jit import lean_kernel

PERMANENT = -(2**40)
"""The `idle` count of a row that is never to be dropped for being slack."""


class Matrix(NamedTuple):
    """The first ``n_rows[0]`` rows are in use. `index_columns` brings the view by columns up to date."""

    n_rows: Ints  # (1,)
    start: Ints  # (rows + 1,)
    column: Ints  # (terms,)
    value: Floats  # (terms,)
    side: Floats  # (rows,)
    idle: Ints  # (rows,) for how many rounds the row has been slack
    column_start: Ints  # (columns + 1,)
    column_row: Ints  # (terms,)
    column_value: Floats  # (terms,)


def new_matrix(n_columns: int, most_rows: int, most_terms: int) -> Matrix:
    """Memory is touched only as rows are added."""
    return Matrix(
        n_rows=np.zeros(1, np.int64),
        start=np.zeros(most_rows + 1, np.int64),
        column=np.empty(most_terms, np.int64),
        value=np.empty(most_terms),
        side=np.empty(most_rows),
        idle=np.empty(most_rows, np.int64),
        column_start=np.zeros(n_columns + 1, np.int64),
        column_row=np.empty(most_terms, np.int64),
        column_value=np.empty(most_terms),
    )


@lean_kernel
def add_row(matrix: Matrix, columns: Ints, values: Floats, size: int, side: float) -> bool:
    """Add a row with the first `size` of the given terms, if there is room."""
    row = matrix.n_rows[0]
    first = matrix.start[row]
    if row == len(matrix.side) or first + size > len(matrix.value):
        return False
    for term in range(size):
        matrix.column[first + term] = columns[term]
        matrix.value[first + term] = values[term]
    matrix.start[row + 1] = first + size
    matrix.side[row] = side
    matrix.idle[row] = 0
    matrix.n_rows[0] += 1
    return True


@lean_kernel
def row_total(matrix: Matrix, row: int, x: Floats) -> float:
    total = 0.0
    for term in range(matrix.start[row], matrix.start[row + 1]):
        total += matrix.value[term] * x[matrix.column[term]]
    return total


@lean_kernel
def subtract_row(matrix: Matrix, row: int, factor: float, target: Floats) -> None:
    """Take `factor` times a row from `target` (columns,)."""
    for term in range(matrix.start[row], matrix.start[row + 1]):
        target[matrix.column[term]] -= factor * matrix.value[term]


@lean_kernel
def index_columns(matrix: Matrix) -> None:
    """Sort the terms by column, by counting."""
    start = matrix.column_start
    for column in range(len(start)):
        start[column] = 0
    for term in range(matrix.start[matrix.n_rows[0]]):
        start[matrix.column[term]] += 1
    for column in range(1, len(start)):
        start[column] += start[column - 1]
    for row in range(matrix.n_rows[0]):
        for term in range(matrix.start[row], matrix.start[row + 1]):
            column = matrix.column[term]
            start[column] -= 1
            matrix.column_row[start[column]] = row
            matrix.column_value[start[column]] = matrix.value[term]


@lean_kernel
def dual_bound(matrix: Matrix, cost: Floats, lower: Floats, upper: Floats, dual: Floats, reduced: Floats) -> float:
    """The bound that any `dual` (rows,) proves, as all columns have finite bounds. Fills `reduced` (columns,).

    Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", Math. Programming 99 (2004).
    """
    bound = 0.0
    for column in range(len(cost)):
        reduced[column] = cost[column]
    for row in range(matrix.n_rows[0]):
        if dual[row] > 0:
            bound += dual[row] * matrix.side[row]
            subtract_row(matrix, row, dual[row], reduced)
    for column in range(len(cost)):
        bound += reduced[column] * (lower[column] if reduced[column] > 0 else upper[column])
    return bound
