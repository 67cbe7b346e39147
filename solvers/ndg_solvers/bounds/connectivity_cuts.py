"""Cuts that say that a commodity's demand must be able to cross every border between its source and its target.

They come from maximum flows, with the creep flow, back cuts and nested cuts of Koch and Martin, "Solving Steiner tree
problems in graphs to optimality", Networks 32 (1998).
"""

from typing import Any, NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.cut_model import Commodities
from ndg_solvers.jit import NONE, lean_kernel
from ndg_solvers.lp.matrix import Matrix, add_row
from ndg_solvers.network import Graph

LEAST_VIOLATION = 1e-5
CREEP = 1e-7
"""Added to each capacity, so that among the minimum cuts one with few arcs is found."""
EMPTY = 1e-10
"""Less capacity than this counts as none."""
NESTED = 1
"""How often a cut's arcs are opened, to find another behind it."""
OUTWARD: Any = np.True_
INWARD: Any = np.False_
"""Directions of a search. Plain literals would make numba compile each callee twice."""
RECENT_ROWS = 400
"""A cut is compared with so many rows before it, as many commodities find the same."""


class Residual(NamedTuple):
    """A flow in the making. The residual arc a goes along arc a, and ``a + arcs`` against it."""

    first: Ints  # (nodes + 1,) adjacency lists of the residual arcs
    step: Ints  # (slots,) residual arcs
    head: Ints  # (2 * arcs,)
    opposite: Ints  # (2 * arcs,)
    room: Floats  # (2 * arcs,)
    via: Ints  # (nodes,) the residual arc by which a node was reached
    reached: Mask  # (nodes,)
    queue: Ints  # (nodes,)
    columns: Ints  # (arcs + 1,) a row in the making
    values: Floats  # (arcs + 1,)


def new_residual(forward: Graph, arc_tail: Ints, arc_head: Ints) -> Residual:
    n_nodes = len(forward.through)
    n_arcs = len(arc_tail)
    steps = np.concatenate((forward.arc, forward.arc + n_arcs))
    tails = np.concatenate((arc_tail, arc_head))[steps]
    order = np.argsort(tails, kind="stable")
    return Residual(
        first=np.searchsorted(tails[order], np.arange(n_nodes + 1)),
        step=steps[order],
        head=np.concatenate((arc_head, arc_tail)),
        opposite=np.roll(np.arange(2 * n_arcs), n_arcs),
        room=np.zeros(2 * n_arcs),
        via=np.zeros(n_nodes, np.int64),
        reached=np.zeros(n_nodes, bool),
        queue=np.zeros(n_nodes, np.int64),
        columns=np.zeros(n_arcs + 1, np.int64),
        values=np.zeros(n_arcs + 1),
    )


@lean_kernel
def add_connectivity_cuts(
    commodities: Commodities, chosen: Ints, x: Floats, upper: Floats, residual: Residual, matrix: Matrix
) -> int:
    """Add to `matrix` the cuts that `x` breaks for the `chosen` commodities. Returns the number of searches made.

    Columns whose `upper` bound is 0 are left out.
    """
    searches = 0
    for commodity in chosen:
        demand = commodities.demand[commodity]
        missing = 1.0 if demand < 0 else x[demand]
        if missing > LEAST_VIOLATION and commodities.source[commodity] != commodities.target[commodity]:
            searches += _separate(commodities, commodity, missing, x, upper, residual, matrix)
    return searches


@lean_kernel
def _separate(
    commodities: Commodities,
    commodity: int,
    missing: float,
    x: Floats,
    upper: Floats,
    residual: Residual,
    matrix: Matrix,
) -> int:
    source = commodities.source[commodity]
    target = commodities.target[commodity]
    demand = commodities.demand[commodity]
    capacity = commodities.capacity[commodity]
    for arc, column in enumerate(capacity):
        residual.room[arc] = x[column] if column >= 0 else 0.0
        residual.room[arc + len(capacity)] = 0.0
    missing, searches = _push_flow(residual, source, target, missing)
    if missing <= LEAST_VIOLATION:
        return searches
    for arc, column in enumerate(capacity):
        if column >= 0 and upper[column] > 0:
            residual.room[arc] += CREEP
    for _ in range(1 + NESTED):
        missing, more = _push_flow(residual, source, target, missing)
        searches += more + 2
        if missing <= LEAST_VIOLATION:
            break
        _add_cut(capacity, demand, upper, residual, matrix, OUTWARD)
        _search(residual, target, NONE, INWARD)
        _add_cut(capacity, demand, upper, residual, matrix, INWARD)
        _open_cut(capacity, upper, residual)
    return searches


@lean_kernel
def _search(residual: Residual, start: int, goal: int, outward: bool) -> bool:
    """Breadth first: mark the nodes that `start` reaches, or that reach it. Stops, with True, at `goal`."""
    for node in range(len(residual.reached)):
        residual.reached[node] = False
    residual.reached[start] = True
    residual.queue[0] = start
    taken = 0
    size = 1
    while taken < size:
        node = residual.queue[taken]
        taken += 1
        for slot in range(residual.first[node], residual.first[node + 1]):
            step = residual.step[slot]
            other = residual.head[step]
            if residual.room[step if outward else residual.opposite[step]] > EMPTY and not residual.reached[other]:
                residual.reached[other] = True
                residual.via[other] = step
                if other == goal:
                    return True
                residual.queue[size] = other
                size += 1
    return False


@lean_kernel
def augment(residual: Residual, via: Ints, source: int, target: int, most: float) -> float:
    """Send up to `most` along the residual arcs that `via` (nodes,) gives, and return how much that is."""
    node = target
    while node != source:
        most = min(most, residual.room[via[node]])
        node = residual.head[residual.opposite[via[node]]]
    node = target
    while node != source:
        back = residual.opposite[via[node]]
        residual.room[via[node]] -= most
        residual.room[back] += most
        node = residual.head[back]
    return most


@lean_kernel
def _push_flow(residual: Residual, source: int, target: int, missing: float) -> tuple[float, int]:
    """Returns what is still `missing`, and the number of searches. If any is, the source's side is marked."""
    searches = 1
    while missing > LEAST_VIOLATION and _search(residual, source, target, OUTWARD):
        missing -= augment(residual, residual.via, source, target, missing)
        searches += 1
    return missing, searches


@lean_kernel
def _crosses(residual: Residual, arc: int, outward: bool) -> bool:
    tail = residual.head[residual.opposite[arc]]
    return residual.reached[tail] == outward and residual.reached[residual.head[arc]] != outward


@lean_kernel
def _add_cut(capacity: Ints, demand: int, upper: Floats, residual: Residual, matrix: Matrix, outward: bool) -> None:
    """The capacity of the arcs out of the marked nodes, or into them, is at least the demand."""
    size = 0
    for arc, column in enumerate(capacity):
        if column >= 0 and upper[column] > 0 and _crosses(residual, arc, outward):
            residual.columns[size] = column
            residual.values[size] = 1.0
            size += 1
    if demand >= 0:
        residual.columns[size] = demand
        residual.values[size] = -1.0
        size += 1
    if not _is_recent(matrix, residual.columns, size):
        add_row(matrix, residual.columns, residual.values, size, 1.0 if demand < 0 else 0.0)


@lean_kernel
def _is_recent(matrix: Matrix, columns: Ints, size: int) -> bool:
    for row in range(max(0, matrix.n_rows[0] - RECENT_ROWS), matrix.n_rows[0]):
        first = matrix.start[row]
        if matrix.start[row + 1] - first == size and matrix.idle[row] == 0:
            same = 0
            while same < size and matrix.column[first + same] == columns[same]:
                same += 1
            if same == size:
                return True
    return False


@lean_kernel
def _open_cut(capacity: Ints, upper: Floats, residual: Residual) -> None:
    """Give the arcs into the marked nodes room for any demand."""
    for arc, column in enumerate(capacity):
        if column >= 0 and upper[column] > 0 and _crosses(residual, arc, INWARD):
            residual.room[arc] += 1.0
