"""A linear program that is solved again and again, as rows come and go and bounds tighten."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, select_runs
from ndg_solvers.budget import Budget
from ndg_solvers.lp.basis import new_basis, new_scratch
from ndg_solvers.lp.matrix import PERMANENT, dual_bound, index_columns, new_matrix
from ndg_solvers.lp.pivots import CUT_OFF, FULL, OPTIMAL, iterate
from ndg_solvers.lp.upkeep import drop_rows, invert, recompute
from ndg_solvers.milp import Problem, Rows

MAX_CORE = 2500
"""The most tight rows. A pivot costs up to the square of their number."""
ADDED_ROWS, ADDED_TERMS = 12_000, 2_000_000
"""Room for rows beyond the problem's own."""
PIVOTS_PER_RUN = 150
"""Between two runs the values are recomputed, and the clock is read."""
MAX_RUNS = 200
"""A solve that takes more runs is going round in circles."""
PERTURBATION = 1e-9
"""Costs are raised by up to this much, unevenly, so that no two ratios tie."""
GREATEST_ERROR = 1e-7
"""With more error than this in the tight rows, the core is inverted afresh."""


class Unsolvable(Exception):
    """The program is too large or too ill-conditioned for this method."""


class Snapshot(NamedTuple):
    """Rows and a basis, packed small, to go on from later."""

    start: Ints  # (rows + 1,)
    column: Ints  # (terms,)
    value: Floats  # (terms,)
    side: Floats  # (rows,)
    idle: Ints  # (rows,)
    basic: Ints  # (core,)
    tight: Ints  # (core,)

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


def first_snapshot(rows: Rows) -> Snapshot:
    """Each finite side of `rows` as a permanent row, with no basis yet."""
    has_lower = np.flatnonzero(np.isfinite(rows.lower))
    has_upper = np.flatnonzero(np.isfinite(rows.upper))
    chosen = np.concatenate((has_lower, has_upper))
    sizes = np.diff(rows.start)[chosen]
    start, terms = select_runs(rows.start[chosen], sizes)
    sign = np.where(np.arange(len(chosen)) < len(has_lower), 1.0, -1.0)
    return Snapshot(
        start=start,
        column=rows.column[terms],
        value=rows.value[terms] * np.repeat(sign, sizes),
        side=np.concatenate((rows.lower[has_lower], -rows.upper[has_upper])),
        idle=np.full(len(chosen), PERMANENT),
        basic=np.zeros(0, np.int64),
        tight=np.zeros(0, np.int64),
    )


class DualSimplex:
    """For a `problem` with finite bounds, and costs and coefficients near 1. `load` gives it its rows.

    Between solves the owner may add rows to `matrix`, and tighten `lower` and `upper` in place. `values` and
    `reduced_costs` belong to the last solve. `work` counts roughly the nanoseconds spent.
    """

    def __init__(self, problem: Problem) -> None:
        n_columns = len(problem.cost)
        most_rows = 2 * len(problem.rows.lower) + ADDED_ROWS
        n_slots = min(n_columns + 1, MAX_CORE)
        self.matrix = new_matrix(n_columns, most_rows, 2 * len(problem.rows.value) + ADDED_TERMS)
        self._basis = new_basis(n_columns + most_rows, n_slots)
        self._scratch = new_scratch(n_columns + most_rows, n_slots)
        self._cost = problem.cost
        noise = PERTURBATION * np.random.default_rng(0).uniform(0.5, 1, n_columns)
        self._perturbed = problem.cost + noise / np.maximum(1, problem.upper)
        self.lower = self._basis.lower[:n_columns]
        self.upper = self._basis.upper[:n_columns]
        self.values = self._basis.value[:n_columns]
        self.reduced_costs = np.zeros(n_columns)
        self.work = 0

    def load(self, snapshot: Snapshot, budget: Budget) -> None:
        """Go on from `snapshot`. What follows does not depend on what this object solved before."""
        matrix = self.matrix
        matrix.n_rows[0] = len(snapshot.side)
        for name in ("start", "column", "value", "side", "idle"):
            part = getattr(snapshot, name)
            getattr(matrix, name)[: len(part)] = part
        index_columns(matrix)
        self._invert(snapshot.basic, snapshot.tight, budget)

    def save(self) -> Snapshot:
        matrix = self.matrix
        n_rows = matrix.n_rows[0]
        n_terms = matrix.start[n_rows]
        size = self._basis.size[0]
        return Snapshot(
            start=matrix.start[: n_rows + 1].astype(np.int32),
            column=matrix.column[:n_terms].astype(np.min_scalar_type(len(self._cost))),
            value=matrix.value[:n_terms].copy(),
            side=matrix.side[:n_rows].copy(),
            idle=matrix.idle[:n_rows].copy(),
            basic=self._basis.basic[:size].copy(),
            tight=self._basis.tight[:size].copy(),
        )

    def drop_rows(self, most_idle: int) -> None:
        """Drop the added rows that have been slack at more than `most_idle` calls in a row."""
        drop_rows(self.matrix, self._basis, most_idle)

    def solve(self, cutoff: float, budget: Budget) -> float:
        """A proven bound: the optimum, or less if the budget ran out, or more than the finite `cutoff`."""
        index_columns(self.matrix)
        for _ in range(MAX_RUNS):
            room = cutoff - self._recompute(budget) + PERTURBATION * len(self._cost)
            state, pivots = iterate(self.matrix, self._basis, self._scratch, max(room, 0.0), PIVOTS_PER_RUN)
            self._count(pivots + 2)
            if state == FULL:
                raise Unsolvable
            if state in (OPTIMAL, CUT_OFF) or budget.spent:
                bound = self._bound()
                if state != CUT_OFF or bound > cutoff:
                    return bound
                self._clear()  # the dual values do not prove what the pivots claim
        raise Unsolvable

    def _bound(self) -> float:
        dual = self._basis.reduced[len(self._cost) :]
        return dual_bound(self.matrix, self._cost, self.lower, self.upper, dual, self.reduced_costs)

    def _recompute(self, budget: Budget) -> float:
        """Returns the objective."""
        basis = self._basis
        objective, error = recompute(self.matrix, basis, self._scratch, self._perturbed)
        if not error <= GREATEST_ERROR:
            size = basis.size[0]
            self._invert(basis.basic[:size].copy(), basis.tight[:size].copy(), budget)
            objective, _ = recompute(self.matrix, basis, self._scratch, self._perturbed)
        return objective

    def _invert(self, basic: Ints, tight: Ints, budget: Budget) -> None:
        """Falls back on the empty core, which is always dual feasible."""
        self._clear()
        for first in range(0, len(basic), PIVOTS_PER_RUN):
            budget.check()
            if not invert(self.matrix, self._basis, self._scratch, basic[first : first + PIVOTS_PER_RUN], tight):
                self._clear()
                return
        self._count(len(basic) // 4)

    def _clear(self) -> None:
        basis = self._basis
        basis.size[0] = 0
        basis.slot.fill(-1)
        for part in (basis.value, basis.reduced, basis.weight):
            part.fill(0.0)

    def _count(self, pivots: int) -> None:
        n_rows = self.matrix.n_rows[0]
        size = self._basis.size[0]
        self.work += pivots * int(size * size // 3 + self.matrix.start[n_rows] + 4 * (len(self._cost) + n_rows))
